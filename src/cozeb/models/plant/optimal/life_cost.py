"""One year of a programme as a lower bound on a whole life of running costs.

The years differ in the age of their PV and in what their money is worth. Blend their operations
in proportion to the present worth of their electricity: since the programme is linear, the blend
is an operation of one year, whose PV is of the blended age. Any other cost is worth a little more
against electricity in some years than in others, and takes the year that is kindest to it.
"""

from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.linear import Linear, linear
from cozeb.models.economics.bills import ESCALATES_WITH
from cozeb.models.economics.ownership import Purchase
from cozeb.models.economics.tiers import Tier, Tiers
from cozeb.models.economics.weights import CostWeights
from cozeb.models.plant.optimal.programme import Programme
from cozeb.parts import carriers
from cozeb.year import HOURS

WEAR_RATES = 400


class Worth(NamedTuple):
    """What a unit of the blended year counts for over the life, at least and at most."""

    least: float
    most: float

    def of(self, cost: Linear) -> Linear:
        """At its lowest, for a cost whose variables are never negative."""
        factors = cost.factors * np.where(cost.factors > 0, *self)
        constant = cost.constant * np.where(cost.constant > 0, *self)
        return Linear(cost.rows, cost.columns, factors, constant).sum()


class Blend:
    def __init__(self, weights: CostWeights) -> None:
        self.weights = weights
        present = weights.of_bill("electricity")
        self.shares = present / present.sum()
        """Of each year of the life."""
        self.undiscounted = self._worth(np.ones(weights.years))

    def _worth(self, yearly: Floats) -> Worth:
        return Worth(float((yearly / self.shares).min()), float((yearly / self.shares).max()))

    def of_bill(self, bill: str) -> Worth:
        return self._worth(self.weights.of_bill(bill))


def _carbon_kg(programme: Programme, hourly_kg_kwh: Floats) -> Linear:
    balance, flows = programme.study.balance, programme.flows
    net_import = flows["grid_import"] - flows["grid_export"] * balance.export_credit
    burnt = (
        programme.carried(fuel, supplied=False) * getattr(balance.carbon_factors, fuel.name)
        for fuel in carriers.BOUGHT
    )
    return sum(burnt, net_import * hourly_kg_kwh)


def _wear_cost(programme: Programme, part: str, blend: Blend, price: float) -> Linear:
    """Replacements and residual value lost by use, for a machine of this price for each kW.

    A grant makes the first life cheaper to use up. It is at most its rate on each kW, and at most
    its cap, and each of the two gives a lower bound.
    """
    weights, model = blend.weights, programme.model
    most_rate = HOURS / getattr(programme.study.system, part).life_hours
    lives_a_year = np.linspace(0, most_rate, WEAR_RATES + 1)
    life_years = 1 / np.maximum(lives_a_year, 1e-9)
    one_kw = Purchase(np.full(len(life_years), price), life_years, wears_out=True)
    worn_kw, cost = model.variables(1), model.variables(1)
    model.at_most(blend.undiscounted.of(programme.wear[part]) / weights.years, worn_kw)

    def stay_above(grant_per_kw: float, less: float) -> None:
        per_kw = weights.ownership(part, one_kw, grant=grant_per_kw).total
        slopes = np.diff(per_kw) / np.diff(lives_a_year)
        curve = Tiers(tuple(map(Tier, slopes, lives_a_year[1:])))
        for slope, intercept in curve.lines_below(most_rate):
            # One step back, so that the line stays below the curve between the rates tried.
            at_rest = intercept - slope * lives_a_year[1]
            model.at_most(worn_kw * slope + programme.size_of(part) * at_rest - less, cost)

    incentive = weights.incentive(part)
    stay_above(min(incentive.share * price + incentive.per_unit, price), less=0)
    if incentive.cap is not None:
        stay_above(0, less=incentive.cap * float(np.ptp(weights.grant_worth(part, life_years))))
    return cost


def running_cost(
    programme: Programme, blend: Blend, carbon_kg_kwh: Floats, least_prices: dict[str, float]
) -> Linear:
    """Bills, wear and penalties. `least_prices` are per kW of each part that wears."""
    costs, total = programme.costs, linear(0.0)
    for name in filter(costs.__contains__, ESCALATES_WITH):
        total += blend.of_bill(name).of(costs[name])
    total += blend.undiscounted.of(costs["unmet"])
    if price := programme.study.penalties.carbon:
        total += blend.undiscounted.of(_carbon_kg(programme, carbon_kg_kwh) * price)
    for part in programme.wear:
        total += _wear_cost(programme, part, blend, least_prices[part])
    return total
