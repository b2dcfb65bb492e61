"""Elementary effects (Morris 1991; Campolongo et al. 2007), by SALib, on a grid of four levels."""

import numpy as np

from cozeb.analysis.sensitivity.inputs import checked_response, is_constant, unit_problem
from cozeb.arrays import Floats


def sample(dimension: int, runs: int, seed: int) -> Floats:
    """Whole trajectories of `dimension` + 1 points, at least two of them."""
    from SALib.sample import morris

    problem = unit_problem(dimension)
    trajectories = max(2, round(runs / (dimension + 1)))
    points = morris.sample(problem, trajectories, seed=np.random.default_rng(seed))
    return np.asarray(np.clip(points, 0, 1))


def analyze(points: Floats, response: Floats) -> dict[str, Floats]:
    """The effects' mean size (`mu_star`) and standard deviation (`sigma`).

    Both are in the response's unit, per whole range of the variable. `points` must be those of
    `sample`, complete and in order.
    """
    from SALib.analyze import morris

    runs, dimension = points.shape
    response = checked_response(response, runs)
    if runs % (dimension + 1) or runs < 2 * (dimension + 1):
        raise ValueError("Morris needs every point of its sample")
    paths = np.asarray(points, dtype=float).reshape(-1, dimension + 1, dimension)
    moved = np.diff(paths, axis=1) != 0
    if (moved.sum(axis=1) != 1).any() or (moved.sum(axis=2) != 1).any():
        raise ValueError("Morris needs the points of its sample, in their order")
    if is_constant(response):
        response = np.zeros(runs)
    effects = morris.analyze(
        unit_problem(dimension), paths.reshape(runs, -1), response, num_resamples=2, seed=1
    )
    return {name: np.array(effects[name], dtype=float) for name in ("mu_star", "sigma")}
