"""What it costs to cycle a battery so hard that it wears out before its calendar life."""

import numpy as np

from cozeb.linear import Linear, linear
from cozeb.models.economics.ownership import Purchase
from cozeb.models.economics.weights import CostWeights
from cozeb.models.plant.optimal.programme import Programme
from cozeb.year import HOURS

RATES = 2000
"""Rates of wear at which the cost is tried."""
ROUNDING_KWH = 1e-4


def _least_slope(programme: Programme, weights: CostWeights) -> float:
    """The least present cost of using up one more life a year, for each unit of price."""
    battery = programme.study.system.battery
    calendar_rate, most_rate = 1 / battery.life_years, HOURS / 2 / battery.life_cycles
    if most_rate <= calendar_rate:
        return 0.0
    lives_a_year = np.geomspace(calendar_rate, most_rate, RATES)
    unit = Purchase(np.ones(RATES), 1 / lives_a_year, wears_out=True)
    incentive = weights.incentive("battery")
    # A grant makes the first life cheaper to use up, and is at most the whole price.
    grants = (0, 1 if incentive.per_unit else incentive.share)
    costs = np.array([weights.ownership("battery", unit, grant).total for grant in grants])
    slopes = (costs[:, 1:] - costs[:, :1]) / (lives_a_year[1:] - calendar_rate)
    return max(float(slopes.min()), 0.0)


def _worn_beyond_age_kwh(programme: Programme, mean_share: float) -> Linear:
    """The capacity that cycling uses up in a year, less what age would take."""
    if "battery_throughput" not in programme.flows:
        return linear(0.0)
    battery = programme.study.system.battery
    moved_kwh = (programme.flows["battery_throughput"] * programme.span.durations).sum()
    moved_in_a_life = 2 * (battery.max_charge - battery.min_charge) * battery.life_cycles
    worn_kwh = moved_kwh * (mean_share / moved_in_a_life)
    return linear(worn_kwh - programme.size_of("battery") / battery.life_years)


def cycles_out(programme: Programme) -> bool:
    """Return whether the last solution wears the battery out before its calendar life."""
    return bool(programme.model.value(_worn_beyond_age_kwh(programme, 1))[0] > ROUNDING_KWH)


def cycling_cost(
    programme: Programme, weights: CostWeights, price_per_kwh: float, mean_share: float = 1
) -> Linear:
    """Return a lower bound on the present cost of the battery's life that cycling takes away.

    `price_per_kwh` is the whole battery's price over its capacity. `mean_share` is the mean
    year's cycling over that of the programme's year. The cost ties all hours together, which slows
    the solver several times, so add it only where `cycles_out`.
    """
    beyond_kwh = programme.model.variables(1)
    programme.model.at_most(_worn_beyond_age_kwh(programme, mean_share), beyond_kwh)
    return beyond_kwh * (price_per_kwh * _least_slope(programme, weights))
