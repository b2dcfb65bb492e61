"""The direction test (Li 2020, chapter 4): is a variable worth searching, or best at a bound?"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from cozeb.analysis.sensitivity.inputs import checked_response
from cozeb.arrays import Floats

Verdict: TypeAlias = Literal["opposed", "interior", "lower", "upper", "inert"]


@dataclass(frozen=True)
class Direction:
    verdict: Verdict
    """`opposed`: no setting suits both outputs. `lower`, `upper`: that bound suits both.
    `interior`: only a setting between the bounds does. `inert`: every setting does."""
    best: int | None
    """The place in the sweep that suits both outputs best; None if they are opposed."""
    energy_change: Floats
    """At each setting, the change from the base case as a fraction of it."""
    discomfort_change: Floats

    @property
    def worth_searching(self) -> bool:
        return self.verdict in ("opposed", "interior")


def direction(
    energy: Floats,
    discomfort: Floats,
    base: tuple[float, float] | None = None,
    tolerance: float = 1e-3,
) -> Direction:
    """Judge a sweep of one variable from its lower to its upper bound, the others held fixed.

    The outputs are judged apart, so no weight between them matters. A setting suits an output
    when within `tolerance` of its least, as a fraction of the base case. `base` is that case's
    energy and discomfort; by default, the sweep's means.
    """
    if len(energy) < 2:
        raise ValueError("a sweep needs at least its two bounds")
    outputs = np.array([checked_response(values, len(energy)) for values in (energy, discomfort)])
    reference = outputs.mean(axis=1) if base is None else checked_response(np.array(base), 2)
    # A base case may have no discomfort at all; changes are then fractions of the largest.
    scale = np.where(reference != 0, np.abs(reference), np.abs(outputs).max(axis=1))
    changes = (outputs - reference[:, None]) / np.where(scale > 0, scale, 1.0)[:, None]
    regret = (changes - changes.min(axis=1, keepdims=True)).max(axis=0)
    bound = 0 if regret[0] <= regret[-1] else len(regret) - 1
    if regret.min() > tolerance:
        return Direction("opposed", None, *changes)
    if regret.max() <= tolerance:
        return Direction("inert", int(regret.argmin()), *changes)
    if regret[bound] <= tolerance:
        return Direction("upper" if bound else "lower", bound, *changes)
    return Direction("interior", int(regret.argmin()), *changes)
