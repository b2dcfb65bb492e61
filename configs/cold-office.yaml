# An office in Chicago that must be net zero in primary energy. Should a heat pump or
# a gas boiler heat it, and how much envelope is worth buying? Prices are illustrative.
format_version: 1
name: Net-zero office in a cold climate
seed: 1
weather: chicago

building:
  template: office        # perimeter and core zones on each storey
  office: {storeys: 2, heat_recovery: 0.6}

envelope:
  variables:
    window_to_wall_ratio: {min: 0.15, max: 0.55, cost: {per_m2: 150}}
    wall_insulation: {min: 0, max: 0.2, cost: {per_m3: 150}}          # m added
    roof_insulation: {min: 0, max: 0.25, cost: {per_m3: 150}}
    glazing_u:                                                        # W/(m²·K)
      options: [0.9, 1.4, 2.7]
      cost: {per_m2: [110, 40, 0]}
    glazing_shgc: {min: 0.25, max: 0.6}
    daylight_dimming: true

sampling:
  runs: auto              # simulate until the design is settled

system:
  dispatch: least_cost    # the cheapest source in each hour
  variables:
    pv_area: {min: 0, max: 480}                   # m² on roof racks
    pv_area_south: {min: 0, max: 150}             # m² on what the windows leave of that façade
    heat_pump_capacity: {min: 0, max: 150}        # kW of heat at 7 °C outdoors
    boiler_capacity: {min: 0, max: 150}           # kW
    chiller_capacity: {min: 20, max: 150}         # kW
    battery_capacity: {min: 0, max: 200}          # kWh
  pv: {price: 260, efficiency: 0.2, degradation: 0.005, life_years: 30, tilt: 15, maintenance: 0.01}
  heat_pump: {source: air, cop: 3.4, price: 600, maintenance: 0.02}
  boiler: {efficiency: 0.92, price: 120, maintenance: 0.02}
  battery: {price: 350, charge_efficiency: 0.95, discharge_efficiency: 0.95}
  inverter_efficiency: 0.96

economics:
  discount_rate: 0.04
  residual_value: true    # EN 15459 global cost
  gas_price: 0.045        # USD/kWh
  escalation: {electricity: 0.005, gas: 0.015}
  tariff:
    price: 0.10
    periods: [{price: 0.19, hours: [13, 19], days: weekdays}]
    demand_charge: 6      # USD/kW of each month's peak
    feed_in_price: 0.04

penalties:
  discomfort: 0           # the building is heated
  grid_impact: 0

balance:
  net_zero: primary_energy
  export_credit: 1        # exports count in full
  primary_factors: {electricity: 2.5, gas: 1.1}
