# Bayraktar's (2015) form of problem: every choice is a product or a step, the search is a
# particle swarm, and the measure is global cost against a base case. Prices are illustrative.
format_version: 1
name: Office from a catalogue
seed: 1
weather: chicago

building:
  template: office
  office: {storeys: 2}

envelope:
  algorithm: pso
  variables:
    wall_insulation: {min: 0, max: 0.15, step: 0.025, cost: {per_m3: 150, per_m2: 4}}
    roof_insulation: {min: 0, max: 0.15, step: 0.025, cost: {per_m3: 150, per_m2: 4}}
    window_to_wall_ratio: {options: [0.15, 0.25, 0.35, 0.45]}
    glazing: {catalogue: catalogues/glazing.csv}
    daylight_dimming: {options: [false, true], cost: {per_m2: 8, life_years: 15}}

sampling:
  runs: auto              # simulate until the design is settled

system:
  algorithm: pso
  variables:
    boiler_product: {catalogue: catalogues/boilers.csv}
    chiller_product: {catalogue: catalogues/chillers.csv}
    pv_product: {catalogue: catalogues/pv_modules.csv}
    pv_area: {min: 0, max: 400, step: 20}         # m², filled with whole modules
    collector_product: {catalogue: catalogues/collectors.csv}
    collector_area: {min: 0, max: 20, step: 2.5}  # m²
    tank_volume: {options: [0, 0.3, 0.6, 1]}      # m³
  pv: {tilt: 30, life_years: 25, maintenance: 0.01}
  boiler: {maintenance: 0.02}
  chiller: {maintenance: 0.02, life_years: 20}

economics:
  years: 25
  discount_rate: 0.03
  residual_value: true
  gas_price: 0.05
  water_price: 3          # USD/m³
  escalation: {electricity: 0.01, gas: 0.02}
  tariff: {price: 0.14, feed_in_price: 0.05}

penalties:
  discomfort: 0
  grid_impact: 0

constraints:
  heat_sizing: {min: 0.99, max: 1.25}             # capacity over the peak load
  cooling_sizing: {min: 0.99, max: 1.15}
  payback_years: {max: 25}
  ppd: {max: 15}                                  # %

base_case:                # what would be built without this study
  envelope:
    wall_insulation: 0
    roof_insulation: 0
    window_to_wall_ratio: 0.25
    glazing: double-clear
    daylight_dimming: false
  system:                 # the cheapest that fit
    boiler_product: {catalogue: catalogues/boilers.csv}
    chiller_product: {catalogue: catalogues/chillers.csv}
