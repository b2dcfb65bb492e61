# A school in Chicago that must make as much energy as it uses. More storeys are cheaper to build,
# but leave less roof for PV, so its shape and its plant must be chosen together. Prices are
# illustrative; those of the shell and the plant are the defaults.
format_version: 2
name: Net-zero school
seed: 1
weather: chicago

building:
  template: school
  floor_area: 5000        # m², in any shape

envelope:
  variables:
    storeys: {min: 1, max: 3}
    aspect_ratio: {min: 1, max: 4}                # east-west length over width
    window_to_wall_ratio: {min: 0.25, max: 0.5}   # the lower end is a floor for daylight and views
    wall_insulation:                              # m added to the code's
      min: 0
      max: 0.15
      cost: {per_m3: 150, carbon_per_m3: 60, life_years: 60}
    roof_insulation:
      min: 0
      max: 0.2
      cost: {per_m3: 150, carbon_per_m3: 60, life_years: 60}
    glazing_u:                                    # W/(m²·K); the first is the code's
      options: [2.04, 1.4, 0.9]
      cost: {per_m2: [0, 60, 150], carbon_per_m2: [0, 10, 35], life_years: 30}
    heat_recovery:
      options: [0, 0.75]
      cost: {per_m2: 22, carbon_per_m2: 4, life_years: 20}
    economiser:
      options: [false, true]
      cost: {per_m2: 6, carbon_per_m2: 0.5, life_years: 20}
    daylight_dimming:
      options: [false, true]
      cost: {per_m2: 4, carbon_per_m2: 0.3, life_years: 15}

system:
  variables:
    pv_area: {min: 0, max: 3200}                  # m²; a design holds as much as its roof takes
    pv_area_south: {min: 0, max: 600}             # m² on what the windows leave of that façade
    chiller_capacity: {min: 0, max: 620}          # kW of cooling
    heat_pump_capacity: {min: 0, max: 500}        # kW of heat
    boiler_capacity: {min: 0, max: 500}           # kW of heat
  pv: {tilt: 10, ground_coverage_ratio: 0.8}      # on racks, in rows

economics:
  tariff: {price: 0.1275, feed_in_price: 0.03}

balance:
  net_zero: site_energy
  export_credit: 1        # exports count in full
