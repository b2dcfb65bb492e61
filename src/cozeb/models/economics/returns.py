"""The internal rate of return of an investment."""

import numpy as np

from cozeb.arrays import Floats

NEGLIGIBLE = 1e-9
"""Of the largest yearly amount. Less is the rounding of two equal costs."""


def internal_rate_of_return(gains: Floats) -> float | None:
    """Return the yearly rate at which these gains, from year 0, are worth nothing today.

    There is none unless they begin with an outlay. Gains that change sign more than once can have
    several such rates. Then the only one above zero is given, and otherwise none.
    """
    gains = np.trim_zeros(np.where(np.abs(gains) > NEGLIGIBLE * np.abs(gains).max(), gains, 0))
    if len(gains) < 2 or gains[0] > 0:
        return None
    # Their worth in the last year is a polynomial in 1 + rate.
    roots = np.roots(gains)
    rates = roots.real[(roots.imag == 0) & (roots.real > 0)] - 1
    if (rates > 0).any():
        rates = rates[rates > 0]
    return float(rates[0]) if len(rates) == 1 else None
