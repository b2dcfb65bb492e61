# The standalone building again, but the envelope costs money and both stages
# minimise one whole-life objective. Envelope prices are illustrative.
format_version: 1
name: Off-grid building with a costed envelope
seed: 1
weather: tampa

building:
  template: shed

envelope:
  variables:
    orientation: {min: 0, max: 360}
    window_to_wall_ratio: {min: 0.2, max: 0.6, cost: {per_m2: 150}}   # over the wall it replaces
    overhang_ratio: {min: 0, max: 0.5, cost: {per_m2: 90, life_years: 20}}
    roof_insulation: {min: 0, max: 0.15, cost: {per_m3: 120}}         # m added
    glazing_shgc:
      options: [0.3, 0.5, 0.7]
      cost: {per_m2: [70, 30, 0]}                 # one price for each option
    roof_absorptance: 0.3
    wall_absorptance: 0.3

sampling:
  runs: auto              # simulate until the design is settled

system:
  dispatch: priority
  grid: {connected: false}
  variables:
    pv_area: {min: 100, max: 1032}                # m²
    cogen_capacity: {min: 10, max: 100}           # kW each
    cogen_count: {min: 1, max: 2}
    absorption_capacity: {min: 0, max: 100}       # kW
    chiller_capacity: {min: 20, max: 150}         # kW each
    chiller_count: {min: 1, max: 3}
    battery_capacity: {min: 10, max: 400}         # kWh

economics:
  fuel_price: 1.3         # USD a litre of diesel

coordination:
  envelope_objective: whole_life
  initial: {pv_area: 100}
