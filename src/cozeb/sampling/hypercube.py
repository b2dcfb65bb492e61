"""Latin hypercubes over a design space."""

import numpy as np

from cozeb.arrays import Value
from cozeb.study.methods import Sampling
from cozeb.study.space import Space

RUNS_PER_INPUT = 12
LEAST_RUNS = 20
MOST_RUNS_TO_SPREAD = 500
"""Beyond this many a hypercube is even enough as drawn, and spreading it would take long."""


def run_counts(space: Space, settings: Sampling) -> tuple[int, int]:
    """How many runs train the surrogate, and how many test it."""
    if not space.free:
        return 0, 0
    runs = settings.runs or max(LEAST_RUNS, RUNS_PER_INPUT * len(space.free))
    return runs, settings.test_runs or min(max(4, runs // 6), 120)


def hypercube(space: Space, runs: int, seed: int, *, for_testing: bool) -> list[dict[str, Value]]:
    """Designs spread over the space: evenly for testing, and denser near the bounds for training.

    Optima lie on bounds, and a fit errs most there unless its points crowd as Chebyshev's do.
    """
    from scipy.stats import qmc

    sampler = qmc.LatinHypercube(
        len(space.free),
        optimization="random-cd" if runs <= MOST_RUNS_TO_SPREAD else None,
        rng=np.random.default_rng([seed, for_testing]),
    )
    points = sampler.random(runs)
    if not for_testing:
        has_ends = [not (variable.options or variable.period) for variable in space.free]
        points[:, has_ends] = (1 - np.cos(np.pi * points[:, has_ends])) / 2
    return space.designs(points)
