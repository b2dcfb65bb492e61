"""The paper's order of supply: PV and wind, battery, co-generators, grid (Li 2020, §5.2.2)."""

from cozeb.models.plant.kernel.balance import battery_can_give
from cozeb.models.plant.kernel.block import LANES, ZERO, Block, clip, inlined
from cozeb.models.plant.kernel.machines import demand_at


@inlined
def choose_mode(b: Block, has_heat: bool) -> bool:
    """Let the battery cover the whole deficit or none of it, and bound the co-generators.

    Returns whether their output still has to be solved for, as it does when their heat has a use.
    """
    unsolved = False
    for j in range(LANES):
        deficit = demand_at(b, j, ZERO, has_heat) - b.renewable[j]
        available = battery_can_give(b, j, ZERO)
        runs = (deficit > available) | (b.cooling_output[j] > ZERO)
        b.battery_free[j] = ZERO if runs else available
        b.other_supply[j] = b.renewable[j]
        b.low[j] = b.cooling_output[j]
        b.high[j] = b.cogen_kw[j] if runs else ZERO
        b.cogen[j] = b.solved_output[j] = clip(deficit, b.low[j], b.high[j])
        unsolved |= (b.high[j] > ZERO) & (b.cooling_load[j] + b.heat_left[j] > ZERO)
    return unsolved
