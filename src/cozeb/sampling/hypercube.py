"""Latin hypercubes over a design space."""

import numpy as np

from cozeb.arrays import Value
from cozeb.study.methods import Sampling
from cozeb.study.space import Space

RUNS_PER_INPUT = 10
LEAST_RUNS = 20
MOST_RUNS_TO_SPREAD = 500
"""Beyond this many a hypercube is even enough as drawn, and spreading it would take long."""


def run_counts(space: Space, settings: Sampling) -> tuple[int, int]:
    """How many runs train the surrogate, and how many test it."""
    if not space.free:
        return 0, 0
    runs = settings.runs or max(LEAST_RUNS, RUNS_PER_INPUT * len(space.free))
    return runs, settings.test_runs or min(max(4, runs // 5), 120)


def hypercube(space: Space, runs: int, seed: int, stream: int = 0) -> list[dict[str, Value]]:
    """Designs spread over the space. Each stream of a seed is independent of the others."""
    from scipy.stats import qmc

    sampler = qmc.LatinHypercube(
        len(space.free),
        optimization="random-cd" if runs <= MOST_RUNS_TO_SPREAD else None,
        rng=np.random.default_rng([seed, stream]),
    )
    return space.designs(sampler.random(runs))
