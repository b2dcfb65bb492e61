# Case 2 of Li and Wang (2019): a low-energy building on the grid.
# Prices and efficiencies that are not written here are the paper's; docs/study.md lists them.
format_version: 1
name: Grid-connected low-energy building
seed: 1
weather: tampa            # comes with EnergyPlus; or the path of any EPW file

building:
  template: shed          # one zone, windows on the short walls, PV on a sloping roof

envelope:
  variables:              # a range is searched; a single value is fixed
    orientation: {min: 0, max: 360}               # degrees; at 0 the roof faces the equator
    roof_absorptance: {min: 0.1, max: 0.9}
    window_to_wall_ratio: {min: 0.2, max: 0.6}
    wall_absorptance: {min: 0.1, max: 0.9}
    overhang_ratio: {min: 0.05, max: 0.5}         # depth over window height

sampling:
  runs: auto              # simulate until the design is settled

system:
  dispatch: priority      # the paper's order: PV and wind, battery, co-generators, grid
  grid: {connected: true}
  variables:
    pv_area: {min: 100, max: 1032}                # m²
    wind_capacity: {min: 1, max: 40}              # kW each
    wind_count: {min: 0, max: 3}
    cogen_capacity: {min: 30, max: 150}           # kW each
    cogen_count: {min: 1, max: 3}
    absorption_capacity: {min: 20, max: 200}      # kW each
    absorption_count: {min: 1, max: 5}
    chiller_capacity: {min: 20, max: 200}         # kW each
    chiller_count: {min: 1, max: 5}
    battery_capacity: {min: 10, max: 100}         # kWh

economics:
  years: 30
  discount_rate: 0.08
  fuel_price: 1.3         # USD a litre of diesel
  tariff:
    price: 0.1472         # USD/kWh bought
    feed_in_price: 0.065  # USD/kWh sold

penalties:
  discomfort: 100         # kWh for each unit of winter discomfort
  unmet_cooling: 3        # USD/kWh
  grid_impact: 240        # USD for each unit of the monthly grid impact index

coordination:
  envelope_objective: flat_prices   # the paper's Eq. 3; try whole_life
  variables: [pv_area]              # passed between the stages until it settles
  initial: {pv_area: 100}           # what the first envelope stage assumes
