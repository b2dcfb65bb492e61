"""Rank regression on a Latin hypercube (Helton and Davis 2003). It sees only monotonic effects."""

import numpy as np

from cozeb.analysis.sensitivity.inputs import checked_response, is_constant, require_variables
from cozeb.arrays import Floats

_SPARE_RUNS = 10


def sample(dimension: int, runs: int, seed: int) -> Floats:
    """A Latin hypercube of `runs` points, but at least 10 more than there are variables."""
    from scipy.stats import qmc

    require_variables(dimension)
    hypercube = qmc.LatinHypercube(dimension, rng=seed)
    return np.asarray(hypercube.random(max(runs, dimension + _SPARE_RUNS)))


def analyze(points: Floats, response: Floats) -> dict[str, Floats]:
    """Standardised rank regression (`srrc`) and partial rank correlation (`prcc`) coefficients.

    Both are signed. Any points will do, so failed runs may be left out.
    """
    from scipy.stats import rankdata, zscore

    response = checked_response(response, len(points))
    varied = np.ptp(points, axis=0) > 0
    if len(points) < varied.sum() + 2:
        raise ValueError("rank regression needs two more runs than variables")
    srrc, prcc = np.zeros((2, points.shape[1]))
    if varied.any() and not is_constant(response):
        inputs, output = zscore(rankdata(points[:, varied], axis=0)), zscore(rankdata(response))
        inverse = np.linalg.pinv(inputs.T @ inputs)
        slopes = inverse @ inputs.T @ output
        slopes[np.abs(slopes) < 1e-10] = 0.0
        unexplained = np.sum((output - inputs @ slopes) ** 2)
        # The partial correlation follows from the one fit, as t / √(t² + degrees of freedom).
        norm = np.sqrt(slopes**2 + unexplained * np.diag(inverse))
        srrc[varied] = slopes
        prcc[varied] = slopes / np.where(norm > 0, norm, 1.0)
    return {"srrc": srrc, "prcc": prcc}
