"""The extended Fourier amplitude sensitivity test (Saltelli et al. 1999), by SALib.

Each variable has a curve of its own, along which it oscillates fast and the others slowly. On
short curves the others share one frequency, and SALib gives them one phase too: their effects
then add up or cancel, and a slight variable can seem to explain everything. So here each has a
phase of its own, and every index is a share of the variance over all the curves.

A slow variable that acts in steps, as a list of options does, has fast harmonics that pass for
every other variable's interactions. One more curve, of a dummy variable that the model never
sees, measures this leak (Marino et al. 2008). Interactions that do not stand clear of it count
as none.
"""

import numpy as np

from cozeb.analysis.sensitivity.inputs import (
    checked_response,
    is_constant,
    require_variables,
    unit_problem,
)
from cozeb.arrays import Floats

_SHORTEST_CURVE = 65
_CLEAR_OF_LEAK = 2
"""The leak varies from curve to curve, so a total must be this many times the dummy's."""


def _harmonics(length: int, dimension: int) -> int:
    """The usual 4, or up to 8 if the slow frequencies stay well apart.

    With 4, a strongly curved effect leaks into the total index of the other variables.
    """
    return int(np.clip(np.sqrt((length - 1) / (16 * dimension)), 4, 8))


def _curves(dimension: int, length: int, harmonics: int, rng: np.random.Generator) -> Floats:
    """By curve, point and variable."""
    from SALib.sample import fast_sampler

    points = fast_sampler.sample(unit_problem(dimension), length, M=harmonics, seed=rng)
    # A curve is one whole period, so rolling a column shifts its phase.
    places = np.arange(length)[:, None] + rng.integers(length, size=(dimension, 1, dimension))
    curves = np.take_along_axis(points.reshape(dimension, length, -1), places % length, axis=1)
    return np.asarray(np.clip(curves, 0, 1))


def sample(dimension: int, runs: int, seed: int) -> Floats:
    """One curve a variable, of at least 65 points each, and then the dummy's."""
    require_variables(dimension)
    length = max(_SHORTEST_CURVE, round(runs / dimension))
    harmonics, rng = _harmonics(length, dimension), np.random.default_rng(seed)
    real = _curves(dimension, length, harmonics, rng).reshape(-1, dimension)
    dummy = _curves(dimension + 1, length, harmonics, rng)[-1, :, :-1]
    return np.vstack([real, dummy])


def analyze(points: Floats, response: Floats) -> dict[str, Floats]:
    """Each variable's share of the variance, alone (`first`) and with interactions (`total`).

    `points` must be those of `sample`, complete and in order.
    """
    # SALib's `analyze` adds a bootstrap that warns and draws on NumPy's global random state.
    from SALib.analyze.fast import compute_orders

    runs, dimension = points.shape
    response = checked_response(response, runs)
    length, extra = divmod(runs, dimension + 1)
    if extra or length < _SHORTEST_CURVE:
        raise ValueError("FAST needs every point of its sample")
    harmonics = _harmonics(length, dimension)
    frequency = (length - 1) // (2 * harmonics)
    variance = response[:-length].var()
    shares = np.zeros((2, dimension + 1))
    for axis, curve in enumerate(response.reshape(-1, length)):
        if variance and not is_constant(curve):
            orders = compute_orders(curve, length, harmonics, frequency)
            shares[:, axis] = np.array(orders) * curve.var() / variance
    (first, total), leak = np.clip(shares[:, :-1], 0, 1), shares[1, -1]
    is_clear = total > _CLEAR_OF_LEAK * leak
    return {"first": first, "total": np.where(is_clear, total, first)}
