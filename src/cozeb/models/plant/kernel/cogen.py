"""Co-generator output. It drives the absorption chillers, which changes the power it must give."""

import numpy as np

from cozeb.models.plant.kernel.block import (
    HALF,
    LANES,
    ONE,
    TINY,
    TWO,
    ZERO,
    Block,
    clip,
    inlined,
)
from cozeb.models.plant.kernel.machines import cogen_efficiency, demand_at, units_running

BISECTIONS = 40
SECANT_STEPS = 3
_STEEPEST = np.float32(8)


@inlined
def cooling_shortfall(b: Block, j: int) -> float:
    """Cooling that only the absorption chillers can give."""
    return clip(b.cooling_load[j] - b.chiller_kw[j], ZERO, b.absorption_kw[j])


@inlined
def find_cooling_output(b: Block, exact: bool) -> None:
    """Set `cooling_output`, the least output whose heat covers the cooling shortfall."""
    short = 0
    for j in range(LANES):
        b.cooling_output[j] = ZERO
        b.least_running[j] = ONE
        short |= cooling_shortfall(b, j) > ZERO
    if not short:
        return
    # `high` holds each running unit's waste heat over its capacity, and `low` its part load.
    for j in range(LANES):
        at_full_load = ONE / cogen_efficiency(b, j, ONE) - ONE
        waste = cooling_shortfall(b, j) / max(b.absorption_cop[j] * b.heat_recovery[j], TINY)
        full_units = min(waste / at_full_load, b.cogen_kw[j]) / b.cogen_unit_kw[j]
        b.least_running[j] = units_running(full_units, ONE)
        b.low[j] = full_units / b.least_running[j]
        b.high[j] = b.low[j] * at_full_load
    # Newton's method on load − (load + waste)·efficiency = 0.
    for _ in range(20 if exact else 5):
        for j in range(LANES):
            load, fuel = b.low[j], b.low[j] + b.high[j]
            efficiency = cogen_efficiency(b, j, load)
            slope = ONE - efficiency - fuel * (b.cogen_b[j] + TWO * load * b.cogen_c[j])
            step = (load - fuel * efficiency) / max(slope, ONE / _STEEPEST)
            b.low[j] = clip(load - step, ZERO, ONE)
    for j in range(LANES):
        output = b.low[j] * b.least_running[j] * b.cogen_unit_kw[j]
        b.cooling_output[j] = min(output, b.cogen_kw[j])


@inlined
def power_gap(b: Block, j: int, output: float, has_heat: bool) -> float:
    """Demand that neither `output` nor `other_supply` meets."""
    gap: float = demand_at(b, j, output, has_heat) - b.other_supply[j] - output
    return gap


@inlined
def bisect_output(b: Block, has_heat: bool) -> None:
    """Set `cogen` to the least output from `low` to `high` that closes the power gap."""
    for j in range(LANES):
        b.high[j] = b.high[j] if power_gap(b, j, b.low[j], has_heat) > ZERO else b.low[j]
    for _ in range(BISECTIONS):
        for j in range(LANES):
            middle = HALF * (b.low[j] + b.high[j])
            is_short = power_gap(b, j, middle, has_heat) > ZERO
            b.low[j] = middle if is_short else b.low[j]
            b.high[j] = b.high[j] if is_short else middle
    for j in range(LANES):
        b.cogen[j] = b.high[j]


@inlined
def estimate_output(b: Block, has_heat: bool) -> None:
    """The same in a few secant steps. The last errs high, so that no load goes unmet by it."""
    for j in range(LANES):
        gap = power_gap(b, j, b.low[j], has_heat)
        b.last_output[j], b.last_gap[j] = b.low[j], gap
        b.cogen[j] = clip(b.low[j] + gap, b.low[j], b.high[j])
    for step in range(SECANT_STEPS):
        steepest = ONE if step == SECANT_STEPS - 1 else _STEEPEST
        least_gap = ZERO if step == SECANT_STEPS - 1 else -ONE / TINY
        for j in range(LANES):
            output = b.cogen[j]
            gap = power_gap(b, j, output, has_heat)
            moved = max(abs(output - b.last_output[j]), TINY)
            slope = clip(abs(gap - b.last_gap[j]) / moved, ONE, steepest)
            b.last_output[j], b.last_gap[j] = output, gap
            b.cogen[j] = clip(output + max(gap, least_gap) / slope, b.low[j], b.high[j])
