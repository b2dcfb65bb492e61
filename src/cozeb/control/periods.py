"""What the plant meets, step by step: the user's measurements, or else the design's own year."""

import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.control.clock import (
    DAY_MINUTES,
    STEP_MINUTES,
    STEPS_A_DAY,
    STEPS_AN_HOUR,
    minute_of,
    moment,
    year_starting_on,
)
from cozeb.control.measurements import Measurements
from cozeb.control.plant import POWERS, Conditions, Plant
from cozeb.errors import InputError
from cozeb.readers.timeline import hours_of_year
from cozeb.year import HOURS

SEASON_STARTS = ("01-15", "04-15", "07-15", "10-15")
WEEK_DAYS, YEAR_DAYS = 7, 365
VARIATION = {"electricity_load": 0.05, "pv": 0.15, "wind": 0.15}
"""Standard deviations within the hour, over its mean (assumed). Water smooths the other loads."""
MOST_DEVIATIONS = 2.5


@dataclass(frozen=True)
class Period:
    first_minute: int
    conditions: Floats
    """[step, field of Conditions]"""

    @property
    def minutes(self) -> Ints:
        return self.first_minute + STEP_MINUTES * np.arange(len(self.conditions))

    @property
    def hour_of_step(self) -> Ints:
        """Counted from the period's first hour."""
        return self.minutes // 60 - self.first_minute // 60

    def hours_of_year(self, plant: Plant) -> Ints:
        return plant.hours_of_year(self.first_minute // 60, int(self.hour_of_step[-1]) + 1)

    def hourly(self, values: Floats) -> Floats:
        """The mean of each hour's steps."""
        return np.bincount(self.hour_of_step, values) / np.bincount(self.hour_of_step)


def _variation(seed: int) -> Floats:
    """Factors [hour of the year, step in it, power] that keep each hour's mean. They depend on
    the seed alone, so no data can reach an earlier step through them."""
    noise = np.random.default_rng(seed).standard_normal((HOURS, STEPS_AN_HOUR, len(POWERS)))
    noise = noise.clip(-MOST_DEVIATIONS, MOST_DEVIATIONS)
    noise -= noise.mean(axis=1, keepdims=True)
    return np.asarray(1 + noise * [VARIATION.get(name, 0) for name in POWERS])


def _of_design(plant: Plant, first_minute: int, count: int) -> Period:
    period = Period(first_minute, np.zeros((count, len(Conditions._fields))))
    hours = period.hours_of_year(plant)[period.hour_of_step]
    factors = _variation(plant.study.seed)[hours, period.minutes % 60 // STEP_MINUTES]
    period.conditions[:, :-1] = np.column_stack([plant.year[n][hours] for n in POWERS]) * factors
    return period


def _day_in(year: int, start: str) -> int:
    found = re.fullmatch(r"(\d\d?)-(\d\d?)", str(start).strip())
    try:
        return minute_of(datetime(year, int(found[1]), int(found[2])))  # type: ignore[index]
    except (TypeError, ValueError):
        raise InputError(
            f"start: {start!r} is no day of the year. Give its month and day, as in 07-15."
        ) from None


def _check_days(days: int | None) -> None:
    if days is not None and (isinstance(days, bool) or days not in range(1, YEAR_DAYS + 1)):
        raise InputError(f"days: must be a whole number from 1 to {YEAR_DAYS}, not {days!r}.")


def design_periods(plant: Plant, start: str | None, days: int | None) -> list[Period]:
    """By default, a week of each season."""
    _check_days(days)
    starts = SEASON_STARTS if start is None and days is None else [start or "01-01"]
    year, count = year_starting_on(plant.first_weekday), int(days or WEEK_DAYS) * STEPS_A_DAY
    return [_of_design(plant, _day_in(year, one), count) for one in starts]


def _chosen_steps(read: Measurements, start: str | None, days: int | None) -> slice:
    first, count = 0, len(read.minutes)
    span = " to ".join(f"{moment(read.minutes[end]):%d %b %H:%M}" for end in (0, -1))
    if start is not None:
        day = hours_of_year(np.array([_day_in(2000, start)]))[0] // 24
        if not len(found := np.flatnonzero(hours_of_year(read.minutes) // 24 == day)):
            raise InputError(f"start: {start} is not in the actual data, which run from {span}.")
        first = int(found[0])
    last = count if days is None else min(first + int(days) * STEPS_A_DAY, count)
    if last - first > (YEAR_DAYS + 1) * STEPS_A_DAY:
        raise InputError(
            "The actual data run for over a year. Choose some with --start and --days."
        )
    return slice(first, last)


def actual_period(plant: Plant, read: Measurements, start: str | None, days: int | None) -> Period:
    """By default, all of the file. What it lacks is taken from the design's year."""
    _check_days(days)
    steps = _chosen_steps(read, start, days)
    minutes = read.minutes[steps]
    first_minute = int(minutes[0])
    if not read.has_years and not any(_is_leap_day(one) for one in minutes[::STEPS_A_DAY]):
        new_year = _day_in(year_starting_on(plant.first_weekday), "01-01")
        first_minute = new_year + 60 * int(hours_of_year(minutes[:1])[0]) + first_minute % 60
    period = _of_design(plant, first_minute, len(minutes))
    for name, values in read.values.items():
        if name == "price":
            hours = period.hours_of_year(plant)[period.hour_of_step]
            period.conditions[:, -1] = values[steps] - plant.tariff.buy_price[hours]
        else:
            period.conditions[:, POWERS.index(name)] = values[steps]
    return period


def _is_leap_day(minute: int) -> bool:
    return f"{moment(minute // DAY_MINUTES * DAY_MINUTES):%m-%d}" == "02-29"
