"""Particle swarm optimisation on pymoo's velocity equation, applied to whole arrays."""

import numpy as np

from cozeb.arrays import Ints
from cozeb.stages.search.genetic import mutate
from cozeb.stages.search.trials import Stall, Trials

_INERTIA = 0.6
_PULL = 1.6
_TOP_SPEED = 0.3
_INFORMANTS = 8
_MUTANT_SHARE = 0.1


def fly(trials: Trials, rows: Ints, stall: Stall, rng: np.random.Generator) -> None:
    """Move a particle from each of `rows`, drawn to its own best and the best of a few others."""
    from pymoo.algorithms.soo.nonconvex.pso import pso_equation

    box, size = trials.box, len(rows)
    position = trials.points[rows]
    velocity = rng.uniform(-_TOP_SPEED, _TOP_SPEED, position.shape)
    top_speed = np.maximum(_TOP_SPEED, box.level_width)
    while not stall.after(trials.best(rows)):
        informant = trials.order(rows)[rng.integers(size, size=(_INFORMANTS, size)).min(axis=0)]
        own, social = trials.points[rows], trials.points[rows[informant]]
        moved, velocity = pso_equation(
            position,
            position + box.offset(position, own),
            position + box.offset(position, social),
            velocity,
            top_speed,
            _INERTIA,
            _PULL,
            _PULL,
            random_state=rng,
        )
        moved = np.where(box.unordered, np.where(rng.random(own.shape) < 0.5, own, social), moved)
        # Without mutants, a swarm that agrees on a bound or a level could never leave it.
        mutants = rng.permutation(size)[: max(1, round(_MUTANT_SHARE * size))]
        moved[mutants] = mutate(box, social[mutants], rng)
        position = box.confine(moved)
        velocity[(position != moved) & ~box.periodic] = 0.0
        tried = trials.evaluate(position)
        rows = np.where(trials.beats(tried, rows), tried, rows)
