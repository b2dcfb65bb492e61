format_version: 1
name: Specimen
weather: tampa
building:
  template: shed
  shed: {steps_per_hour: 1}
envelope:
  evaluations: 300
  variables:
    orientation: {min: 0, max: 360}
    roof_insulation: {min: 0, max: 0.1, step: 0.05, cost: {per_m3: 120}}
    glazing_shgc: 0.5
system:
  evaluations: 600
  variables:
    pv_area: 300
    chiller_capacity: {min: 20, max: 200}
economics:
  tariff:
    periods: [{price: 0.3, hours: [16, 21], days: weekdays}]
constraints:
  capital_cost: {max: 500000}
sampling: {runs: 4, test_runs: 3}
surrogate: {members: 2, refinement_runs: 0, finalists: 1}
coordination: {max_loops: 1}
