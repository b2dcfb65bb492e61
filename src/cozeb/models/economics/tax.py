"""The tax that a first purchase saves, by REopt's `effective_cost`. `CostWeights` applies it.

A credit and a deduction are fixed in the money of the day of purchase, so they are the only sums
that inflation erodes.
"""

from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.study.tax import Tax


class Relief(NamedTuple):
    """The present value of the tax saved by one unit of price, in each year from year 0."""

    tax_credit: Floats
    depreciation: Floats


def nominal_rate(real_rate: float, inflation: float) -> float:
    """Return a yearly rate with inflation in it, by Fisher's equation."""
    return (1 + real_rate) * (1 + inflation) - 1


def relief(tax: Tax | None, name: str, discount_rate: float, years: int) -> Relief:
    """Return what an asset saves in a study of these years, at this real discount rate.

    The credit and the bonus come at the end of the first year. Deductions that fall after the
    study's end still count, and are listed in its last year.
    """
    credit, depreciation = np.zeros((2, years + 1))
    if tax is None or (asset := tax.assets.get(name)) is None:
        return Relief(credit, depreciation)
    discount = 1 / (1 + nominal_rate(discount_rate, tax.inflation))
    credit[1] = asset.credit * discount
    deducted = (1 - asset.bonus) * np.array(asset.yearly_shares)
    deducted[:1] += asset.bonus
    year = np.arange(1, len(deducted) + 1)
    saved = tax.rate * asset.basis_share * deducted * discount**year
    np.add.at(depreciation, np.minimum(year, years), saved)
    return Relief(credit, depreciation)
