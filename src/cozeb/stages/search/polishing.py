"""The polish: follow ridges downhill, try neighbouring basins, and end with Hooke–Jeeves."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from cozeb.arrays import Floats
from cozeb.stages.search.box import Box
from cozeb.stages.search.pattern import pattern_search
from cozeb.stages.search.ridge import POLLS, Walker, walk
from cozeb.stages.search.trials import Found, Objective, Trials, seeded

Jumps: TypeAlias = Callable[[Floats], Floats]
"""Maps one point (d,) to its counterparts (n, d) in other basins, such as 2 × 40 for 1 × 80 kW."""

_STEP = 0.05
# Each stage may spend this share of the evaluations left when it starts.
_RACE_SHARE = 0.75
_FINISH_SHARE = 0.85
# Fractions of the cost: enough to choose between basins, and enough to stop.
_ROUGH = 5e-4
_FINE = 1e-6
_HEAD_START_STEPS = 30
_KNOWN_BASINS = 3
_RIVALS_ABREAST = 3
_BASIN_WIDTH = 0.1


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
    """Search locally from a point, or from the best of several rows.

    `jumps` names the basins to try from each new leader; by default they are those one level or
    one option away. A jump need not land well, as each is polished for as long as it may win.
    """
    trials = Trials(objective, box, max_evaluations)
    if not 0 < step <= 1:
        raise ValueError("step is a fraction of the cube's side, above 0 and at most 1")
    trials.evaluate_start(start)
    if not trials.count:
        raise ValueError("start needs at least one point")
    refine(trials, jumps, seeded(seed), step)
    return trials.found(trials.spread_of_best())


def refine(
    trials: Trials, jumps: Jumps | None, rng: np.random.Generator, step: float = _STEP
) -> None:
    """Improve on the best point tried so far, within what is left of the budget."""
    walkers = [Walker(trials, trials.best(), step)]
    with trials.allowance(round(_RACE_SHARE * trials.left)):
        _race(trials, walkers, jumps or trials.box.neighbours, step, rng)
    with trials.allowance(round(_FINISH_SHARE * trials.left)):
        walk(trials, [_leader(trials, walkers)], trials.left // POLLS, _FINE, rng)
        # On a rough floor, a second descent may settle in a deeper hollow.
        walk(trials, [Walker(trials, trials.best(), step / 2)], trials.left // POLLS, _FINE, rng)
    with trials.allowance(trials.left):
        pattern_search(trials, trials.best(), step)


def _race(
    trials: Trials, walkers: list[Walker], jumps: Jumps, step: float, rng: np.random.Generator
) -> None:
    """Advance the walkers that may yet win, and add walkers in the basins next to the leader's."""
    walk(trials, walkers, _HEAD_START_STEPS, _ROUGH, rng)
    for row in trials.one_a_cell(trials.ranked(), np.inf)[:_KNOWN_BASINS]:
        _enter(trials, walkers, row, step)
    jumped_from: int | None = None
    for _ in range(trials.left // POLLS):
        leader = _leader(trials, walkers)
        if jumped_from is None or trials.beats(leader.best, jumped_from, _ROUGH):
            jumped_from = leader.best
            landings = jumps(trials.points[jumped_from].copy())
            if np.size(landings):
                for row in trials.ranked(trials.evaluate(np.atleast_2d(landings))):
                    _enter(trials, walkers, row, step)
            continue
        to_beat = trials.cost[leader.best] if trials.violation[leader.best] == 0 else np.inf
        rivals = [
            walker
            for walker in walkers
            if walker is not leader and walker.hope < to_beat and not walker.settled(_ROUGH)
        ]
        if not rivals and leader.settled(_ROUGH):
            return
        places = trials.order(np.array([walker.best for walker in rivals], dtype=int))
        walk(
            trials, [leader, *(rivals[place] for place in places[:_RIVALS_ABREAST])], 3, _ROUGH, rng
        )


def _leader(trials: Trials, walkers: list[Walker]) -> Walker:
    return walkers[int(trials.order(np.array([walker.best for walker in walkers]))[0])]


def _enter(trials: Trials, walkers: list[Walker], row: int, step: float) -> None:
    """Start a walker at a row, unless one nearby in the same basin has done as well."""
    box = trials.box
    bests = np.array([walker.best for walker in walkers])
    apart = np.abs(box.offset(trials.points[bests], trials.points[row]))
    same = (apart[:, ~box.gradual] == 0).all(axis=1)
    # A jump that changes no level claims a second basin along the gradual variables.
    if same[trials.order(bests)[0]]:
        same &= (apart < _BASIN_WIDTH).all(axis=1)
    if not (same & ~trials.beats(row, bests)).any():
        walkers[:] = [walker for walker, beaten in zip(walkers, same, strict=True) if not beaten]
        walkers.append(Walker(trials, row, step))
