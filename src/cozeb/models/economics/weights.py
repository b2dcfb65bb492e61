"""What each sum of money counts for in the life-cycle cost.

The appraisal, the envelope stage, the kernel's settings, the sizing programme and the cash flow
all read `CostWeights`, and none of them discounts, escalates, taxes or pays a grant by itself.
Yearly sums fall due at the year's end, and replacements when they happen.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.economics.bills import ESCALATES_WITH
from cozeb.models.economics.ownership import Ownership, Purchase, replacement_count
from cozeb.models.economics.tax import Relief, relief
from cozeb.study.economics import Economics, Incentive

NO_INCENTIVE = Incentive(share=0)
LONGEST_LIFE_YEARS = 1e6
"""Of a machine that never runs."""


class CashFlow(NamedTuple):
    """Each kind of cost in each year, from year 0, the start. Income is negative."""

    undiscounted: dict[str, Floats]
    """In today's money, with escalation, and after any tax."""
    present: dict[str, Floats]
    """These add up to the life-cycle cost."""


class CostWeights:
    """A study's discounting, escalation, incentives, tax and residual value, in real terms."""

    def __init__(self, economics: Economics) -> None:
        self._economics = economics
        self.years = economics.years
        self._after_tax = 1 - economics.tax.rate if economics.tax else 1.0
        """What is left of a deductible cost, or of taxed income."""
        self.annuity = float(self._present_values(0).sum())
        """The present value of one unit of running cost in each year, after any tax."""

    def _present_values(self, escalation: float) -> Floats:
        ratio = (1 + escalation) / (1 + self._economics.discount_rate)
        return ratio ** np.arange(1.0, self.years + 1) * self._after_tax

    def _discount(self, times_years: Floats) -> Floats:
        return (1 + self._economics.discount_rate) ** -times_years

    def _relief(self, name: str) -> Relief:
        return relief(self._economics.tax, name, self._economics.discount_rate, self.years)

    def _taxed_price(self, name: str, price: Floats, granted: Floats) -> Floats:
        """What the credit and the depreciation go by."""
        asset = self._economics.tax.assets.get(name) if self._economics.tax else None
        return price - granted if asset and asset.grant_lowers_basis else price

    def _escalation(self, bill: str) -> float:
        return float(getattr(self._economics.escalation, ESCALATES_WITH[bill]))

    def of_bill(self, bill: str) -> Floats:
        """Return the present value of one unit of a bill at today's prices, in each year."""
        return self._present_values(self._escalation(bill))

    @property
    def dispatch_prices(self) -> dict[str, float]:
        """What dispatch sets against the tariff for a kWh of each fuel. They are today's prices.

        Tax takes the same share off every bill, export and replacement, so it changes no choice
        among them.
        """
        return self._economics.fuel_prices

    def wear_price(self, price: Floats, life_hours: float) -> Floats:
        """Return what dispatch charges for a running hour: its share of a replacement."""
        return price / life_hours

    def incentive(self, name: str) -> Incentive:
        """Return the terms of the grant for a part of the plant or of the envelope."""
        return self._economics.incentives.get(name, NO_INCENTIVE)

    def grant(self, name: str, purchase: Purchase) -> Floats:
        """Return what is paid with the first purchase, which is never more than its price."""
        incentive = self.incentive(name)
        earned = incentive.share * purchase.price + incentive.per_unit * purchase.units
        return np.clip(earned, 0, np.clip(purchase.price, 0, incentive.cap))

    def ownership(self, name: str, purchase: Purchase, grant: float | None = None) -> Ownership:
        """Return the global cost of EN 15459: bought, kept up, and replaced at each life's end.

        Only the first purchase gets the grant. The residual value is a share of the price paid for
        the one that stands at the end, so it is net of the grant until the first replacement.

        Likewise only the first purchase gets a tax credit and is depreciated. Upkeep and
        replacements are deducted when they are paid. The residual value is net of the tax saved.

        Where use sets the life and no residual value is credited, the last replacement is charged
        for the share of its life that falls within the study. Otherwise one more running hour
        could add a whole machine in the final days, and a search would settle on that edge.

        Every replacement embodies its carbon whole, and none is credited. A `grant` takes the
        place of the study's, for a programme that works the grant out by itself.
        """
        economics, price = self._economics, purchase.price
        zero = np.zeros(np.shape(price))
        granted = self.grant(name, purchase) if grant is None else zero + grant
        life = np.minimum(purchase.life_years, LONGEST_LIFE_YEARS)
        replacements = replacement_count(life, self.years)
        life_left = np.maximum(replacements + 1 - self.years / life, 0)
        decay = life * np.log1p(economics.discount_rate)
        repeats = _geometric_sum(decay, replacements) if economics.discount_rate else replacements
        last_discount = np.exp(-decay * replacements)
        if purchase.wears_out and not economics.residual_value:
            repeats = repeats - (replacements > 0) * life_left * last_discount
        taxed = self._taxed_price(name, price, granted)
        tax_credit, depreciation = (taxed * saved.sum() for saved in self._relief(name))
        renewal_price = price * self._after_tax
        first_price = price - granted - tax_credit - depreciation
        last_paid = np.where(replacements == 0, first_price, renewal_price)
        end_discount = (1 + economics.discount_rate) ** -self.years
        # At a negative discount rate the life left could outweigh the price, and earn money.
        credited = np.minimum(life_left * end_discount, last_discount)
        upkeep = price * purchase.upkeep_share * self.annuity
        return Ownership(
            capital=price,
            replacement=renewal_price * repeats,
            maintenance=upkeep + purchase.yearly_upkeep * self.annuity,
            residual=0 - last_paid * credited * economics.residual_value,
            incentive=0 - granted,
            tax_credit=0 - tax_credit,
            depreciation=0 - depreciation,
            life_years=zero + life,
            embodied_kg=zero + purchase.embodied_kg * (1 + replacements),
            renewal_price=renewal_price,
            first_life_years=zero + life,
        )

    def renewal(self, purchase: Purchase, free_years: int) -> Ownership:
        """Return the cost of what stands already: its upkeep, and its price when it is bought anew.

        That is after `free_years`, which may outlast the study. It gets no grant.
        """
        yearly_upkeep = purchase.price * purchase.upkeep_share + purchase.yearly_upkeep
        if free_years >= self.years:
            standing = Purchase(0 * purchase.price, self.years, yearly_upkeep=yearly_upkeep)
            return self.ownership("", standing, grant=0)
        rest = self._economics.model_copy(update={"years": self.years - free_years, "tax": None})
        later = CostWeights(rest).ownership("", purchase, grant=0)
        # Every purchase of it is a replacement, so all that it costs is deducted.
        discount = self._discount(np.array(float(free_years))) * self._after_tax
        return replace(
            later,
            capital=np.zeros_like(later.capital),
            replacement=(later.capital + later.replacement) * discount,
            maintenance=yearly_upkeep * self.annuity,
            residual=later.residual * discount,
            renewal_price=later.renewal_price * self._after_tax,
            first_life_years=np.full_like(later.life_years, free_years),
        )

    def grant_worth(self, name: str, life_years: Floats | float) -> Floats:
        """Return what one unit of grant takes off the cost, net of residual value and tax."""
        nothing = Purchase(np.zeros(np.shape(life_years)), life_years)
        return -self.ownership(name, nothing, grant=1).total

    def cash_flow(self, owned: Mapping[str, Ownership], bills: Mapping[str, Floats]) -> CashFlow:
        """Return the first design's costs by year. `bills` are by year, at today's prices."""
        year = np.arange(self.years + 1)
        discount = self._discount(year.astype(float))
        total = {
            kind: sum(float(getattr(item, kind)[0]) for item in owned.values())
            for kind in ("capital", "incentive", "maintenance", "residual")
        }
        replaced = sum(map(self._replacements, owned.values()), np.zeros((2, len(year))))
        flows = {
            "capital": total["capital"] * (year == 0),
            "incentive": total["incentive"] * (year == 0),
            "replacement": replaced[0],
            "maintenance": total["maintenance"] / self.annuity * self._after_tax * (year > 0),
            "residual": total["residual"] / discount[-1] * (year == self.years),
        }
        for name, item in owned.items():
            for kind, saved in self._relief(name)._asdict().items():
                if saved.any():
                    by_year = getattr(item, kind)[0] * saved / saved.sum() / discount
                    flows[kind] = flows.get(kind, 0) + by_year
        for name, bill in bills.items():
            flows[name] = np.r_[0, bill] * (1 + self._escalation(name)) ** year * self._after_tax
        present = {name: amounts * discount for name, amounts in flows.items()}
        present["replacement"] = replaced[1]
        return CashFlow(flows, present)

    def _replacements(self, owned: Ownership) -> Floats:
        """A row undiscounted and a row present, with each in the year within which it falls."""
        first, life = owned.first_life_years[0], owned.life_years[0]
        count = int(max(np.ceil((self.years - first) / life - 1e-9), 0))
        times = first + life * np.arange(count)
        discount = self._discount(times)
        present = owned.renewal_price[0] * discount
        # The last may be charged only in part.
        present[-1:] = owned.replacement[0] - present[:-1].sum()
        years = np.ceil(times - 1e-9).astype(int)
        costs = (present / discount, present)
        return np.array([np.bincount(years, cost, self.years + 1) for cost in costs], float)


def _geometric_sum(decay: Floats, count: Floats) -> Floats:
    """The sum of exp(-decay × n) for n from 1 to `count`."""
    # With no terms the decay may be so large that it would overflow.
    within = np.where(count > 0, decay, 1)
    return np.asarray(np.expm1(-within * count) / -np.expm1(within))
