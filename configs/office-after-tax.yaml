# A small office in Tampa whose owner pays income tax, and pays dearly for afternoon power. Should
# it store cold in its own mass, or buy PV? Prices and tax terms are illustrative, and say nothing
# of what the law allows.
format_version: 2
name: Office after tax, with precooling
seed: 1
weather: tampa

building:
  template: office
  floor_area: 600         # m²
  settings: {storeys: 1}

envelope:
  variables:
    precooling: {min: 0, max: 3}                  # K, in the three hours before the dear ones
    overhang_ratio: {min: 0, max: 0.8, cost: {per_m2: 120}}
    roof_insulation: {min: 0, max: 0.15, cost: {per_m3: 150}}         # m added to the code's

system:
  variables:
    pv_area: {min: 0, max: 350}                   # m² on roof racks
    chiller_capacity: {min: 0, max: 80}           # kW of cooling
    boiler_capacity: {min: 0, max: 60}            # kW of heat
  pv: {tilt: 10, ground_coverage_ratio: 0.8}

economics:
  discount_rate: 0.04     # real, and after tax
  tariff:
    price: 0.11
    periods: [{price: 0.55, hours: [16, 20], days: weekdays}]
    feed_in_price: 0.03
  tax:
    rate: 0.26
    inflation: 0.025
    assets:
      pv: {credit: 0.3, depreciation: macrs_5, bonus: 0.4}
      chiller: &plant {depreciation: macrs_7}
      boiler: *plant
      structure: &building                        # a straight line over ten years
        depreciation: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
      ground_floor: *building
      walls: *building
      windows: *building
      roof: *building
      overhang_ratio: *building
      roof_insulation: *building

constraints:
  ppd: {max: 15}          # %
