"""The slow layer: a day's schedule, hour by hour, by the plant's mixed-integer programme."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.control.game import Outcome, compromise
from cozeb.control.plant import Plant
from cozeb.linear import Linear, Model, linear
from cozeb.models.plant.optimal.installed import Terms
from cozeb.models.plant.optimal.programme import Programme
from cozeb.parts import carriers
from cozeb.year import HOURS

LOOK_AHEAD_H = 12
"""Beyond the day, so that the stores are not run empty by midnight."""
GAME_WEIGHTS = np.linspace(0.1, 0.9, 9)
"""Of cost. The game chooses among the schedules that these give, and the two extremes."""
SLIGHT, OVERRIDING = 1e-4, 1e3
"""Prices of grid impact, over that of electricity, which make it the last aim or the first."""
RESERVE_PRICE_SHARE = 0.02
"""Of the penalty for unmet power, for each kWh that the battery is under its reserve an hour."""
EARLY_FUEL_SURCHARGE = 0.05
"""A generator runs as late as will do, since the sun may yet make it needless."""
NO_GAIN_FROM_SHEDDING = 10
"""kWh of grid impact counted for a kWh unmet, which is more than shedding it could smooth."""
SEARCH_OPTIONS = {
    "mip_rel_gap": 0.005,
    # A limit of time would make the schedule depend on the computer.
    "mip_max_nodes": 20,
    "mip_allow_restart": False,
}
SLOW_HEURISTICS = (
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_root_reduced_cost",
)
"""Switched off for speed alone. HiGHS 1.10 has none of these options."""


class Outlook(NamedTuple):
    """All that is known as a day is scheduled."""

    hours: Ints
    """Of the study's year: the rest of the day, and the look-ahead."""
    forecast: Floats
    """[hour, field of Conditions]"""
    stored_kwh: Mapping[str, float]
    reserve_kwh: float
    """What the battery should keep above its floor."""
    past_exchange_kw: Floats
    """Net import in each of the last hours, up to 24."""
    peaks_kw: Floats
    demand_share: float


def _cost(plant: Plant, programme: Programme, outlook: Outlook) -> Linear:
    cost = programme.cost - programme.costs["demand_charge"].sum() * (1 - outlook.demand_share)
    if plant.generator:
        early = np.linspace(EARLY_FUEL_SURCHARGE, 0, len(outlook.hours))
        cost += (programme.costs["fuel"] * early).sum()
    if outlook.reserve_kwh:
        name, limits = plant.stores[carriers.ELECTRICITY]
        lacking = programme.model.variables(len(outlook.hours))
        kept = programme.flows[f"{name}_energy"] + lacking
        programme.model.at_most(limits.floor_kwh + outlook.reserve_kwh, kept)
        cost += lacking.sum() * (RESERVE_PRICE_SHARE * plant.study.penalties.unmet_power)
    return cost


def _grid_impact(plant: Plant, programme: Programme, past_kw: Floats) -> Linear:
    """The sum of each hour's distance from the mean exchange of the 24 before it [kWh].

    Energy that is thrown away counts too, or wasting it would be a way to smooth the exchange.
    """
    model, flows = programme.model, programme.flows
    exchange = flows["grid_import"] - flows["grid_export"]
    count = len(exchange)
    back = np.arange(count)[:, None] - np.arange(-len(past_kw), count)
    within = (back >= 1) & (back <= 24)
    within[0, 0] |= not len(past_kw)
    weights = within / within.sum(axis=1, keepdims=True)
    of_past, of_planned = np.split(weights, [len(past_kw)], axis=1)
    terms = of_planned @ exchange.matrix().toarray()
    rows, columns = np.nonzero(terms)
    mean = Linear(rows, columns, terms[rows, columns], of_past @ past_kw)
    above, below = model.variables(count), model.variables(count)
    model.equal(exchange - mean, above - below)

    wasted = flows["spilled"] + flows["wasted_cooling"]
    for name, limits in plant.stores.values():
        lost_share = 1 / (limits.charge_efficiency * limits.discharge_efficiency) - 1
        wasted += flows[f"{name}_discharge"] * lost_share
    unmet = sum((flows[flow.name] for flow in carriers.SHORTFALLS), linear(0.0))
    return (above + below + wasted + unmet * NO_GAIN_FROM_SHEDDING).sum()


def _price_of_impact(
    model: Model, cost: Linear, impact: Linear, power_price: float, cost_weight: float | None
) -> float:
    """What a kWh of grid impact is worth in the compromise, found with on/off states relaxed."""

    def outcome(price: float) -> Outcome:
        model.minimise(cost + impact * price)
        return float(model.value(cost)[0]), float(model.value(impact)[0])

    least, most = SLIGHT * power_price, OVERRIDING * power_price
    smoothest, cheapest = outcome(most), outcome(least)
    cost_range, impact_range = smoothest[0] - cheapest[0], cheapest[1] - smoothest[1]
    if impact_range < 1e-6:
        return least

    def price_at(weight: float) -> float:
        price = (1 - weight) / max(weight, 1e-9) * cost_range / impact_range
        return float(np.clip(price, least, most))

    if cost_weight is not None:
        return price_at(cost_weight) if cost_weight else most
    prices = [price_at(weight) for weight in GAME_WEIGHTS[::-1]]
    outcomes = [cheapest, *map(outcome, prices), smoothest]
    return [least, *prices, most][compromise(outcomes, None)]


def _commit(model: Model, units: list[Linear], goal: Linear) -> None:
    """Fix how many units run in each hour. Those of the look-ahead are only rounded up."""
    model.minimise(goal)
    running = [model.value(one) for one in units]
    if any(np.abs(one - one.round())[:-LOOK_AHEAD_H].max() > 1e-6 for one in running):
        for option, value in SEARCH_OPTIONS.items():
            model.set_option(option, value)
        for option in filter(model.has_option, SLOW_HEURISTICS):
            model.set_option(option, False)
        for one in units:
            model.set_whole(one[:-LOOK_AHEAD_H], is_whole=True)
        model.search()
        running = [model.value(one) for one in units]
    for one, count in zip(units, running, strict=True):
        model.set_whole(one, is_whole=False)
        model.fix(one, np.ceil(count - 1e-5))


def schedule(plant: Plant, outlook: Outlook, cost_weight: float | None) -> dict[str, Floats]:
    """Every flow in each hour of the outlook."""
    terms = Terms(outlook.stored_kwh, on_off=True, wastes_cooling=True, peaks_kw=outlook.peaks_kw)
    # The weather, like all else, is expected to repeat the last day's.
    last_day = (outlook.hours[0] - 24 + np.arange(len(outlook.hours)) % 24) % HOURS
    programme = plant.programme(outlook.forecast, outlook.hours, last_day, terms)
    model, goal = programme.model, _cost(plant, programme, outlook)
    units = [one.whole_units for one in programme.machines.values() if one.whole_units]
    for one in units:
        model.set_whole(one, is_whole=False)
    if not plant.is_off_grid:
        impact = _grid_impact(plant, programme, outlook.past_exchange_kw)
        power_price = max(float(np.abs(programme.span.series["buy_price"]).mean()), 1e-3)
        goal += impact * _price_of_impact(model, goal, impact, power_price, cost_weight)
    if units:
        _commit(model, units, goal)
    return programme.solve(goal).flows
