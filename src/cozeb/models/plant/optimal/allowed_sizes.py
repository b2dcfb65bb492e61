"""The sizes that a study allows, which least sizes, steps and whole units break into pieces."""

from collections.abc import Callable, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from cozeb.arrays import Design, Value
from cozeb.models.plant.equipment import Equipment
from cozeb.parts.registry import PARTS
from cozeb.study.space import Space, Variable

MOST_PIECES = 200
"""Of one size. Steps finer than this count as a range."""


class Piece(NamedTuple):
    """A stretch of sizes that can be bought, in the part's unit. It may be a single size."""

    low: float
    high: float
    choices: Design
    """The values of the variables that give `low`."""


def _stretches(variable: Variable, *, in_steps: bool) -> list[tuple[Value, Value]]:
    if variable.options and (in_steps or variable.is_fixed):
        return [(option, option) for option in variable.options]
    least = min(filter(None, map(float, variable.options)), default=getattr(variable, "least", 0))
    if least > variable.low == 0:
        return [(0, 0), (least, variable.high)]
    return [(max(least, variable.low), variable.high)]


def allowed_sizes(
    name: str, space: Space, equip: Callable[[Sequence[Design]], Equipment]
) -> list[Piece]:
    """Return the pieces of one size: that of a part, a PV array or a store's power.

    `equip` gives the plants of some values of the variables. Sizes are read from those, since a
    roof or whole modules may cut what a variable asks for.
    """
    names = [*PARTS[name].sized_by, f"{name}_count"] if name in PARTS else [name]
    variables = space.only(names).variables
    in_steps = prod(len(variable.options) or 2 for variable in variables.values()) <= MOST_PIECES
    boxes = list(product(*(_stretches(one, in_steps=in_steps) for one in variables.values())))
    lowest, highest = (
        [{key: ends[end] for key, ends in zip(variables, box, strict=True)} for box in boxes]
        for end in (0, 1)
    )
    smallest, largest = equip(lowest), equip(highest)
    return [
        Piece(smallest.only(at).first_size(name), largest.only(at).first_size(name), choices)
        for at, choices in enumerate(lowest)
    ]
