"""What is bought, and what owning it costs. `CostWeights` turns the one into the other."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats

NEVER_PAYS_BACK_YEARS = 1000.0


class Purchase(NamedTuple):
    """A part of the plant or of the envelope in each design, at today's prices."""

    price: Floats
    """Before any incentive."""
    life_years: Floats | float
    upkeep_share: float = 0
    """Of the price, each year."""
    yearly_upkeep: Floats | float = 0
    """Money each year, besides that share."""
    wears_out: bool = False
    """Whether use sets its life."""
    embodied_kg: Floats | float = 0
    """CO₂e of one purchase."""
    units: Floats | float = 0
    """How much is bought, in the unit that an incentive is paid for."""


@dataclass(frozen=True)
class Ownership:
    """Present costs of owning something, after any tax. What comes back is negative."""

    capital: Floats
    replacement: Floats
    maintenance: Floats
    residual: Floats
    incentive: Floats
    tax_credit: Floats
    depreciation: Floats
    """The tax that it saves."""
    life_years: Floats
    embodied_kg: Floats
    """CO₂e of the first purchase and of every replacement."""
    renewal_price: Floats
    """Of each replacement, undiscounted."""
    first_life_years: Floats
    """Until the first replacement."""

    def present_costs(self) -> dict[str, Floats]:
        kinds = ("capital", "incentive", "replacement", "maintenance", "residual")
        reliefs = (kind for kind in ("tax_credit", "depreciation") if getattr(self, kind).any())
        return {kind: getattr(self, kind) for kind in (*kinds, *reliefs)}

    @property
    def paid(self) -> Floats:
        """The first cost, less its incentive."""
        return self.capital + self.incentive

    @property
    def total(self) -> Floats:
        costs = self.capital + self.replacement + self.maintenance + self.residual + self.incentive
        return costs + self.tax_credit + self.depreciation


def replacement_count(life_years: Floats, years: int) -> Floats:
    return np.asarray(np.maximum(np.ceil(years / life_years - 1e-9) - 1, 0))


def simple_payback(extra_capital: Floats, yearly_saving: Floats) -> Floats:
    """Years for savings to repay an outlay, undiscounted; 0 with no outlay."""
    years = np.minimum(extra_capital / np.maximum(yearly_saving, 1e-12), NEVER_PAYS_BACK_YEARS)
    return np.where(extra_capital > 0, years, 0)
