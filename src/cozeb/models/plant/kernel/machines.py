"""Chillers, co-generators, pumps and fans in one lane (Li and Wang 2019, Eq. 15–27)."""

import numpy as np

from cozeb.models.plant.kernel.block import ONE, TINY, ZERO, Block, clip, inlined

_EIGHT, _NINE, _TEN, _TWELVE, _TWENTY = (np.float32(value) for value in (8, 9, 10, 12, 20))


@inlined
def units_running(load: float, unit: float) -> float:
    """The fewest units that carry a load, and at least one."""
    return max(np.ceil(load / unit - TINY), ONE)  # type: ignore[no-any-return]


@inlined
def cooling_auxiliary_power(b: Block, j: int) -> float:
    """Eq. 24–27, each scaled to its design power at the peak cooling load."""
    flow = b.cooling_load[j] * b.per_peak_cooling[j]
    power: float = (
        b.pump_kw[j] * flow * (_TEN - flow) / _NINE
        + b.fan_kw[j] * flow * (_EIGHT + _TWELVE * flow * flow) / _TWENTY
        + b.tower_kw[j] * flow * np.sqrt(flow)
        + b.condenser_kw[j]
    )
    return power if flow > ZERO else ZERO


@inlined
def chiller_power(b: Block, j: int, cooling: float) -> float:
    """Eq. 19–21, or a catalogue's part-load curve. Below its least load a chiller cycles."""
    unit = b.chiller_unit_kw[j]
    load = max(cooling / (units_running(cooling, unit) * unit), b.chiller_min_load[j])
    input_ratio = b.eir_a[j] + load * (b.eir_b[j] + load * b.eir_c[j])
    cop = b.cop_a[j] + load * (b.cop_b[j] + load * b.cop_c[j])
    power: float = cooling * input_ratio / (load * cop)
    return power


@inlined
def cogen_efficiency(b: Block, j: int, load: float) -> float:
    efficiency: float = b.cogen_a[j] + load * (b.cogen_b[j] + load * b.cogen_c[j])
    return efficiency


@inlined
def cogens_running(b: Block, j: int, output: float) -> float:
    running: float = max(units_running(output, b.cogen_unit_kw[j]), b.least_running[j])
    return running


@inlined
def cogen_fuel(b: Block, j: int, output: float) -> float:
    load = output / (cogens_running(b, j, output) * b.cogen_unit_kw[j])
    return output / cogen_efficiency(b, j, load)


@inlined
def heat_from(b: Block, j: int, heat: float) -> tuple[float, float, float, float]:
    """What the heat pump, boiler, district heat and heater each give, in this hour's order."""
    return (
        clip(heat - b.before_heat_pump[j], ZERO, b.heat_pump_limit[j]),
        clip(heat - b.before_boiler[j], ZERO, b.boiler_kw[j]),
        clip(heat - b.before_district[j], ZERO, b.district_kw[j]),
        clip(heat - b.before_heater[j], ZERO, b.heater_kw[j]),
    )


@inlined
def use_waste_heat(b: Block, j: int, waste: float) -> tuple[float, float, float]:
    """Absorption cooling, electric cooling and the heat left over, from co-generator heat."""
    recovered = waste * b.heat_recovery[j]
    absorbed = min(recovered * b.absorption_cop[j], min(b.absorption_kw[j], b.cooling_load[j]))
    electric = min(b.cooling_load[j] - absorbed, b.chiller_kw[j])
    return absorbed, electric, max(recovered - absorbed / b.absorption_cop[j], ZERO)


@inlined
def demand_at(b: Block, j: int, output: float, has_heat: bool) -> float:
    """Electricity that building and plant draw while the co-generators give `output`."""
    _, electric, spare_heat = use_waste_heat(b, j, cogen_fuel(b, j, output) - output)
    demand: float = b.base_demand[j] + chiller_power(b, j, electric)
    if has_heat:
        pumped, _, _, heated = heat_from(b, j, b.heat_left[j] - spare_heat)
        demand += pumped * b.heat_pump_eir[j] + heated
    return demand
