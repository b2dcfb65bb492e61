"""The polish: follow ridges downhill, try neighbouring basins, and end with Hooke–Jeeves."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from cozeb.arrays import Floats
from cozeb.stages.search.box import Box
from cozeb.stages.search.pattern import pattern_search
from cozeb.stages.search.ridge import POLLS, Walker, walk
from cozeb.stages.search.trials import Found, Objective, Trials

Jumps: TypeAlias = Callable[[Floats], Floats]
"""Maps one point (d,) to its counterparts (n, d) in other basins, such as 2 × 40 for 1 × 80 kW."""

_STEP = 0.05


def polish(
    objective: Objective,
    box: Box,
    start: Floats,
    *,
    max_evaluations: int,
    step: float = _STEP,
    jumps: Jumps | None = None,
    seed: int = 0,
) -> Found:
    """Search locally from a point, or from the best of several rows."""
    trials = Trials(objective, box, max_evaluations)
    trials.evaluate_start(start if np.size(start) else None)
    if not trials.count:
        trials.evaluate(np.full((1, box.dimension), 0.5))
    refine(trials, jumps, np.random.default_rng(seed), step)
    return trials.found(trials.spread_of_best())


def refine(
    trials: Trials, jumps: Jumps | None, rng: np.random.Generator, step: float = _STEP
) -> None:
    """Improve on the best point tried so far, within what is left of the budget."""
    with trials.allowance(round(0.93 * trials.left)):
        leader = Walker(trials, trials.best(), step)
        with trials.allowance(trials.left // 6):
            walk(trials, [leader], 40, 1e-3, rng)
        walk(trials, [leader], trials.left // POLLS, 1e-5, rng)
    with trials.allowance(trials.left):
        pattern_search(trials, trials.best(), step)
