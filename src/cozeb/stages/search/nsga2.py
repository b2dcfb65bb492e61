"""NSGA-II (Deb et al. 2002) on pymoo's sorting, crowding and variation, applied to whole arrays."""

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.stages.search.box import Box
from cozeb.stages.search.genetic import breed
from cozeb.stages.search.single import first_population
from cozeb.stages.search.trials import Found, Objective, Report, Trials, seeded

_MOST_POINTS = 300
_PATIENCE = 30
_RESOLUTION = 1e-3


def pareto_front(
    objectives: Objective,
    box: Box,
    *,
    population: int,
    max_evaluations: int,
    seed: int,
    start: Floats | None = None,
    progress: Report | None = None,
) -> Found:
    """The feasible points that no other point tried dominates, by rising first cost.

    `objectives` returns a cost of shape (n, 2 or more). If nothing is feasible, the front is that
    of the points of least violation. A long front is thinned to 300 points, its ends kept.
    """
    rng = seeded(seed)
    trials = Trials(objectives, box, max_evaluations, progress)
    trials.evaluate_start(start)
    with trials.allowance(trials.left):
        seeds = _survivors(trials, np.arange(trials.count), population // 2)
        rows = _survivors(trials, first_population(trials, seeds, population, rng), population)
        mark, idle = rows, 0
        while box.dimension and idle < _PATIENCE:
            children = trials.evaluate(breed(box, trials.points[rows], population, rng))
            rows = _survivors(trials, np.concatenate([rows, children]), population)
            mark, idle = (rows, 0) if _advanced(trials, mark, rows) else (mark, idle + 1)
    return trials.found(_front(trials))


def _survivors(trials: Trials, rows: Ints, size: int) -> Ints:
    """The best distinct rows: by violation, then by front, then the least crowded."""
    from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

    rows = np.unique(rows)
    violation = trials.violation[rows]
    nearest = np.flatnonzero((violation == violation.min(initial=np.inf)) & np.isfinite(violation))
    depth, room = np.full(len(rows), np.inf), np.zeros(len(rows))
    fronts = NonDominatedSorting().do(trials.cost[rows[nearest]], n_stop_if_ranked=size)
    for number, front in enumerate(fronts):
        members = nearest[front]
        depth[members], room[members] = number, _room(trials.cost[rows[members]])
    return rows[np.lexsort((-room, depth, violation))[:size]]


def _room(cost: Floats) -> Floats:
    """The crowding distance of each point of a front. A repeated cost has none."""
    from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

    distinct, firsts = np.unique(cost, axis=0, return_index=True)
    room = np.zeros(len(cost))
    room[firsts] = calc_crowding_distance(distinct)
    return room


def _advanced(trials: Trials, before: Ints, after: Ints) -> bool:
    """Whether some point of `after` is ahead of all `before`, by a visible part of the range."""
    was, least = trials.violation[[before[0], after[0]]]
    if least < was or np.isinf(least):
        return bool(least < was * (1 - _RESOLUTION))
    old, new = (trials.cost[rows[trials.violation[rows] == least]] for rows in (before, after))
    matched = (old <= new[:, None] + _RESOLUTION * np.ptp(new, axis=0)).all(axis=2)
    return not matched.any(axis=1).all()


def _front(trials: Trials) -> Ints:
    from pymoo.util.nds.non_dominated_sorting import find_non_dominated

    violation = trials.violation[: trials.count]
    rows = np.flatnonzero(violation == violation.min())
    if np.isinf(violation.min()):
        return rows[:1]
    rows = rows[find_non_dominated(trials.cost[rows])]
    rows = rows[np.unique(trials.cost[rows], axis=0, return_index=True)[1]]
    while len(rows) > _MOST_POINTS:
        # A few at a time, as dropping every crowded point at once would leave gaps.
        surplus = max(1, (len(rows) - _MOST_POINTS) // 20)
        rows = np.delete(rows, np.argsort(_room(trials.cost[rows]), kind="stable")[:surplus])
    return rows
