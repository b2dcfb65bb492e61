"""Ranges of size that skip what is too small to buy."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cozeb.arrays import Floats
from cozeb.parts.registry import PART_OF
from cozeb.study.space import Space, Variable
from cozeb.study.system import System


@dataclass(frozen=True)
class SizeRange(Variable):
    """A range in which a value below `least` becomes `least`, or zero if that is nearer."""

    least: float = 0

    def decode(self, unit_values: Floats) -> NDArray[Any]:
        sizes = super().decode(unit_values)
        is_absent = (sizes < self.least / 2) & (self.low == 0)
        return np.where(is_absent, 0.0, np.maximum(sizes, self.least))


def with_least_sizes(space: Space, system: System) -> Space:
    """A fixed size stays as written, and so does a range that ends below the least size."""

    def narrowed(variable: Variable) -> Variable:
        if (part := PART_OF.get(variable.name)) is None:
            return variable
        least = getattr(system, part.name).least_size
        if variable.name not in part.sized_by or not variable.low < least <= variable.high:
            return variable
        if not variable.options:
            return SizeRange(**vars(variable), least=least)
        options = tuple(size for size in variable.options if not 0 < float(size) < least)
        return replace(variable, options=options, low=float(options[0]))

    return Space(map(narrowed, space.variables.values()))
