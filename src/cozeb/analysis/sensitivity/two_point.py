"""The two-point estimate (Hong 1998; Li 2020, chapter 7): a mean from two runs an input."""

import numpy as np

from cozeb.arrays import Floats


def scenarios(mean: Floats, deviation: Floats, skewness: Floats) -> tuple[Floats, Floats]:
    """The (2M, M) scenarios of M independent inputs, and their weights, which sum to 1.

    Rows 2i and 2i + 1 move input i above and below its mean. The weighted mean of a response is
    exact for a sum of cubics of single inputs; its spread is rougher, and tails are not seen.
    Scenarios lie about √M standard deviations out, which can be outside a bounded input's range.
    """
    count = len(mean)
    if not count:
        return np.empty((1, 0)), np.ones(1)
    half = np.asarray(skewness, dtype=float)[:, None] / 2
    reach = np.sqrt(count + half**2)
    offsets = half + reach * [1, -1]
    weights = offsets[:, ::-1] * [-1, 1] / (2 * count * reach)
    moves = np.repeat(np.diag(deviation), 2, axis=0) * offsets.reshape(-1, 1)
    return mean + moves, weights.ravel()
