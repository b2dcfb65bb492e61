"""A genetic algorithm on pymoo's operators, applied to whole arrays.

pymoo's own loop keeps an object for each individual, which costs more than the objective does.
"""

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.stages.search.box import Box
from cozeb.stages.search.trials import Stall, Trials

# pymoo's operators approach a bound but never reach it, so they work in a wider box.
_OVERSHOOT = 0.1
_CROSSOVER_INDEX = 5.0
_MUTATION_INDEX = 20.0


def evolve(trials: Trials, rows: Ints, stall: Stall, rng: np.random.Generator) -> None:
    """Breed from the population `rows`; the best of parents and children survive."""
    size = len(rows)
    rows = trials.ranked(rows)
    while not stall.after(rows[0]):
        children = trials.evaluate(breed(trials.box, trials.points[rows], size, rng))
        rows = trials.ranked(np.concatenate([rows, children]))[:size]


def breed(box: Box, ranked: Floats, size: int, rng: np.random.Generator) -> Floats:
    """Children of points ranked best first: binary tournament, crossover, then mutation."""
    from pymoo.operators.crossover.sbx import cross_sbx

    matings = (size + 1) // 2
    parents = ranked[rng.integers(len(ranked), size=(2, 2, matings)).min(axis=0)]
    parents[1] = parents[0] + box.offset(parents[0], parents[1])
    margin = np.where(box.periodic, 1.0, _OVERSHOOT)
    each = np.ones((matings, 1))
    children = cross_sbx(
        parents, -margin, 1 + margin, _CROSSOVER_INDEX * each, 0.5 * each, 0.5 * each,
        random_state=rng,
    )  # fmt: skip
    inherited = np.where(rng.random(parents.shape[1:]) < 0.5, parents, parents[::-1])
    children = np.where(box.unordered, inherited, children)
    return mutate(box, box.snap(np.concatenate(children)[:size]), rng)


def mutate(box: Box, points: Floats, rng: np.random.Generator) -> Floats:
    """Change about one variable a point, by polynomial mutation or by a change of level."""
    from pymoo.operators.mutation.pm import mut_pm

    rate = min(0.5, 1 / box.dimension)
    centred = np.where(box.periodic, 0.5, points)
    margin = np.full(box.dimension, _OVERSHOOT)
    each = np.ones(len(points))
    mutated = mut_pm(
        centred, -margin, 1 + margin, _MUTATION_INDEX * each, rate * each, False, random_state=rng
    )
    moved = points + np.where(box.unordered, 0.0, mutated - centred)
    # Polynomial mutation is too short to leave a wide level.
    relevel = (box.levels > 0) & (rng.random(points.shape) < rate)
    return np.where(relevel, box.change_levels(points, rng), moved)
