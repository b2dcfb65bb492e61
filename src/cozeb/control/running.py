"""A plant through one period: under a strategy, or with all of it known ahead."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.control.clock import STEPS_A_DAY
from cozeb.control.controller import TwoLayers
from cozeb.control.periods import Period
from cozeb.control.plant import Conditions, Plant
from cozeb.models.plant.optimal.installed import Terms
from cozeb.year import MONTH_OF_HOUR, MONTH_STARTS

PURCHASES = ("fuel", "gas", "district_heat", "water")


@dataclass(frozen=True)
class Record:
    period: Period
    flows: dict[str, Floats]
    """In each step: powers [kW], contents [kWh], and `purchases` and `wear` [currency an hour]."""
    scheduled: dict[str, Floats]
    """In each hour."""


def run_strategy(controller: TwoLayers, period: Period, day_done: Callable[[], None]) -> Record:
    rows, schedules = np.empty((len(period.conditions), len(controller.columns))), []
    for step, minute in enumerate(period.minutes.tolist()):
        now = Conditions(*period.conditions[step].tolist())
        rows[step] = list(controller.step(minute, now).values())
        if step == 0 or minute % 60 == 0:
            schedules.append([controller.scheduled.get(name, 0.0) for name in controller.columns])
        if step % STEPS_A_DAY == 0:
            day_done()
    flows, scheduled = (
        dict(zip(controller.columns, np.transpose(table), strict=True))
        for table in (rows, schedules)
    )
    return Record(period, flows, scheduled)


def _with_foresight(
    plant: Plant, conditions: Floats, hours: Ints, starts: dict[str, float]
) -> dict[str, Floats]:
    """Hours of one month, at the least cost."""
    programme = plant.programme(conditions, hours, hours, Terms(starts))
    month_h = np.diff(MONTH_STARTS)[MONTH_OF_HOUR[hours[0]] - 1]
    unseen_share = max(1 - len(hours) / month_h, 0)
    goal = programme.cost - programme.costs["demand_charge"].sum() * unseen_share
    schedule = programme.solve(goal, follow_curves=False)
    # A generator stays at its best efficiency, which running on and off within the hour gives.
    generator = plant.generator.part if plant.generator else None
    if others := [one for name, one in programme.machines.items() if name != generator]:
        for machines in others:
            machines.follow_curve()
        schedule = programme.solve(goal, follow_curves=False)
    bought = sum(programme.model.value(programme.costs[name]) for name in PURCHASES)
    wear = programme.model.value(programme.costs["wear"]) + np.zeros(len(hours))
    return {**schedule.flows, "purchases": np.asarray(bought), "wear": wear}


def run_with_foresight(plant: Plant, period: Period) -> Record:
    """By the linear programme on hourly means, a calendar month at a time."""
    hours = period.hours_of_year(plant)
    conditions = np.column_stack([period.hourly(values) for values in period.conditions.T])
    month_ends = np.flatnonzero(np.diff(MONTH_OF_HOUR[hours])) + 1
    months, starts = [], dict[str, float]()
    for month in np.split(np.arange(len(hours)), month_ends):
        months.append(flows := _with_foresight(plant, conditions[month], hours[month], starts))
        starts = {f"{n}_energy": flows[f"{n}_energy"][-1] for n, _ in plant.stores.values()}
    hourly = {name: np.concatenate([month[name] for month in months]) for name in months[0]}
    return Record(period, {name: kw[period.hour_of_step] for name, kw in hourly.items()}, hourly)
