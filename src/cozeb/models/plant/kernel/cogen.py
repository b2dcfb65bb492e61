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

SEARCH_STEPS, EXACT_STEPS = 8, 80
SEARCH_TOLERANCE, EXACT_TOLERANCE = np.float32(5e-4), np.float32(1e-10)
"""Of one unit's capacity."""
_TYPICAL_SLOPE, _STEEPEST, _LEAST_STEP = np.float32(1.2), np.float32(8), np.float32(1e-20)


@inlined
def cooling_shortfall(b: Block, j: int) -> float:
    """Cooling that only the absorption chillers can give."""
    return clip(b.cooling_load[j] - b.chiller_kw[j], ZERO, b.absorption_kw[j])


@inlined
def find_cooling_output(b: Block, exact: bool) -> None:
    """Set `cooling_output`, the least output whose heat covers the cooling shortfall."""
    # `high` holds each running unit's waste heat over its capacity, and `low` its part load.
    for j in range(LANES):
        at_full_load = ONE / cogen_efficiency(b, j, ONE) - ONE
        waste = cooling_shortfall(b, j) / max(b.absorption_cop[j] * b.heat_recovery[j], TINY)
        full_units = min(waste / at_full_load, b.cogen_kw[j]) / b.cogen_unit_kw[j]
        b.least_running[j] = units_running(full_units, ONE)
        b.low[j] = full_units / b.least_running[j]
        b.high[j] = b.low[j] * at_full_load
    # Newton's method on load − (load + waste)·efficiency = 0.
    for _ in range(20 if exact else 4):
        for j in range(LANES):
            load, fuel = b.low[j], b.low[j] + b.high[j]
            efficiency = cogen_efficiency(b, j, load)
            slope = ONE - efficiency - fuel * (b.cogen_b[j] + TWO * load * b.cogen_c[j])
            step = (load - fuel * efficiency) / max(slope, ONE / _STEEPEST)
            b.low[j] = clip(load - step, ZERO, ONE)
            output = b.low[j] * b.least_running[j] * b.cogen_unit_kw[j]
            b.cooling_output[j] = min(output, b.cogen_kw[j])


@inlined
def solve_output(b: Block, has_heat: bool, exact: bool) -> None:
    """Set `cogen` to the least output from `low` to `high` that closes the power gap.

    Secant steps, with bisections once a jump from starting another unit has slowed them.
    """
    tolerance = EXACT_TOLERANCE if exact else SEARCH_TOLERANCE
    for step in range(EXACT_STEPS if exact else SEARCH_STEPS):
        bisects, is_first = step >= 4 and step % 2 == 0, step == 0
        unsolved = False
        for j in range(LANES):
            output = clip(b.cogen[j], b.low[j], b.high[j])
            gap = demand_at(b, j, output, has_heat) - b.other_supply[j] - output
            low = output if gap > ZERO else b.low[j]
            high = b.high[j] if gap > ZERO else output
            slope = abs(gap - b.last_gap[j]) / max(abs(output - b.last_output[j]), _LEAST_STEP)
            slope = _TYPICAL_SLOPE if is_first else clip(slope, ONE, _STEEPEST)
            is_open = min(abs(gap), high - low) > tolerance * b.cogen_unit_kw[j]
            trial = HALF * (low + high) if bisects else output + gap / slope
            b.cogen[j] = trial if is_open else output
            b.low[j], b.high[j], b.last_output[j], b.last_gap[j] = low, high, output, gap
            # The answer so far errs high, so that no load goes unmet by it.
            b.solved_output[j] = min(output + max(gap, ZERO), high)
            unsolved |= is_open
        if not unsolved:
            break
