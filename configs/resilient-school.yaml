# A small school in Chicago must keep a quarter of its power through a 48-hour outage, from 95 % of
# the hours at which one could start. Dimming the lights cuts the critical load, and so the battery.
# Equipment prices are format 2's defaults; the others are illustrative.
format_version: 2
name: School that lasts 48 hours
seed: 1
weather: chicago

building:
  template: school
  floor_area: 1500        # m²

resilience:
  critical_share: 0.25    # of the lights and equipment
  hours: 48
  survival: 0.95

envelope:
  variables:
    daylight_dimming:
      options: [false, true]
      cost: {per_m2: 4, life_years: 15}
    wall_insulation:                              # m added to the code's
      min: 0
      max: 0.15
      cost: {per_m3: 150, life_years: 60}

system:
  variables:
    pv_area: {min: 0, max: 500}                   # m²
    battery_capacity: {min: 0, max: 600}          # kWh
    battery_power: {min: 0, max: 60}              # kW
    chiller_capacity: {min: 0, max: 250}          # kW of cooling
    boiler_capacity: {min: 0, max: 250}           # kW of heat
  pv: {tilt: 20}

economics:
  tariff: {price: 0.1275, feed_in_price: 0.03}
