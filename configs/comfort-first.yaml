# Comfort first (Athienitis and O'Brien 2015, §5.4): shape a building with no heating or
# cooling for the least summer and winter discomfort, then size PV for what it still uses.
format_version: 1
name: Free-running building, comfort first
seed: 1
weather: tampa

building:
  template: shed
  free_running: true

envelope:
  variables:
    window_to_wall_ratio: {min: 0.2, max: 0.6}
    overhang_ratio: {min: 0.05, max: 0.5}
    roof_absorptance: {min: 0.1, max: 0.9}
    wall_insulation: {min: 0, max: 0.1}           # m added

sampling:
  runs: auto              # simulate until the design is settled

system:
  variables:
    pv_area: {min: 0, max: 1032}                  # m²

penalties:
  discomfort: 0
  grid_impact: 0

balance:
  net_zero: site_energy
  export_credit: 1

coordination:
  envelope_objective: comfort   # summer² + winter² adaptive dissatisfaction
