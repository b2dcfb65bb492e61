"""Part-load curves."""

from typing import TypeAlias

import numpy as np

from cozeb.arrays import Floats

Curve: TypeAlias = tuple[float, float, float]
"""a + b·f + c·f², at the part load f."""
PART_LOADS = np.linspace(0, 1, 101)


def at_load(curve: Curve, part_load: Floats) -> Floats:
    return np.asarray(curve[0] + curve[1] * part_load + curve[2] * part_load**2)
