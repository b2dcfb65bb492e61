# The zero-energy building when its use, leakage, climate and tariff are uncertain
# (after Li 2020, chapter 7). `--set uncertainty=null` gives its deterministic twin.
format_version: 1
name: Zero-energy building under uncertainty
seed: 1
weather: tampa

building:
  template: shed

envelope:
  variables:
    orientation: {min: 0, max: 360}
    roof_absorptance: {min: 0.1, max: 0.9}
    window_to_wall_ratio: {min: 0.2, max: 0.6}
    wall_absorptance: {min: 0.1, max: 0.9}
    overhang_ratio: {min: 0.05, max: 0.5}

system:
  variables:
    pv_area: {min: 100, max: 1032}                # m²
    chiller_capacity: {min: 20, max: 200}         # kW each
    chiller_count: {min: 1, max: 3}
    battery_capacity: {min: 0, max: 100}          # kWh

balance:
  net_zero: generation    # under uncertainty, on average over the scenarios

economics:
  tariff: {price: 0.1472} # the paper's, for the design that ignores uncertainty

sampling:
  runs: 72

uncertainty:
  inputs:
    internal_load_factor: {distribution: normal, mean: 1, sd: 0.1}
    infiltration_factor: {distribution: triangular, min: 0.5, mode: 1, max: 2}
    warming_trend: {distribution: uniform, min: 0, max: 0.048}        # K a year
    economics.tariff.price: {distribution: uniform, min: 0.12, max: 0.18}
  method: hypercube       # or two_point
  scenarios: 8
  test_scenarios: 20      # fresh ones, on which both designs are simulated
  measure: mean_discomfort   # or mean, mean_spread, cvar
