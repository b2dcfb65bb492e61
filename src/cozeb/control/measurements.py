"""The user's files of actual data and of forecasts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.control.clock import STEP_MINUTES, moment
from cozeb.control.plant import POWERS, Plant
from cozeb.errors import InputError
from cozeb.models.economics.billing_calendar import utc_offsets
from cozeb.readers.headings import PRICE, price_unit
from cozeb.readers.intervals import Intervals, read_intervals
from cozeb.readers.quantities import FORECAST, Wanted, quantity_called
from cozeb.readers.stamps import DateOrder
from cozeb.readers.timeline import hours_of_year
from cozeb.year import HOURS

FAR_FROM_TARIFF = 10


@dataclass(frozen=True)
class FileOptions:
    """How the user says that the files are to be read."""

    of_actual: Mapping[str, str] = field(default_factory=dict)
    """A heading for each quantity."""
    of_forecast: Mapping[str, str] = field(default_factory=dict)
    date_order: DateOrder | None = None


def file_options(
    columns: Mapping[str, str | int] | None,
    date_order: DateOrder | None,
    *,
    has_actual: bool,
    has_forecast: bool,
) -> FileOptions:
    """A column is the actual data's, unless it is marked as the forecast's or there are none."""
    if not isinstance(columns, Mapping | None):
        raise InputError(f"columns: needs a heading for each quantity, not {columns!r}.")
    if (columns or date_order) and not (has_actual or has_forecast):
        raise InputError("--column and --date-order need a file: give --actual or --forecast.")
    of_actual, of_forecast = dict[str, str](), dict[str, str]()
    for name, heading in (columns or {}).items():
        is_marked = str(name).startswith(FORECAST)
        if is_marked and not has_forecast:
            raise InputError(f"--column {name} needs a file: give --forecast.")
        named = of_forecast if is_marked or not has_actual else of_actual
        quantity = quantity_called(str(name).removeprefix(FORECAST))
        if quantity in named:
            raise InputError(f"--column names the {quantity} twice. Add columns as in 'A + B'.")
        named[quantity] = str(heading).strip()
    return FileOptions(of_actual, of_forecast, date_order)


@dataclass(frozen=True)
class Measurements:
    minutes: Ints
    """The start of each of the controller's steps, since 1970."""
    has_years: bool
    values: dict[str, Floats]
    """Of the POWERS that the file holds [kW], and its `price` [currency a kWh]."""
    headings: dict[str, str]
    """What each was read from."""
    notes: list[str]
    warnings: list[str]


def _doubts_on_price(read: Intervals, plant: Plant, wanted: Wanted) -> list[str]:
    if PRICE not in read.values:
        return []
    doubts, heading = [], read.sources[PRICE].heading
    mean, usual = read.values[PRICE].mean(), float(plant.tariff.buy_price.mean())
    if mean > FAR_FROM_TARIFF * usual > 0:
        doubts.append(
            f"{heading!r} averages {mean:,.4g} a kWh, and the study's tariff {usual:.3g}."
        )
        if not read.sources[PRICE].unit:
            example = wanted.naming(PRICE, f"{heading} [cents/kWh]")
            raise InputError(f"{doubts[0]} Give its unit, as in {example}, or [$/MWh] or [$/kWh].")
    own, of_study = (
        price_unit(text).currency for text in (heading, plant.study.economics.currency)
    )
    if own and of_study and own != of_study:
        doubts.append(f"{heading!r} is in {own}, and the study in {of_study}. It is not converted.")
    return doubts


def _doubts_on_clock(read: Intervals, what: str, plant: Plant) -> list[str]:
    """A meter's clock often keeps summer time, which a file shows only across a change."""
    if read.shows_its_clock or not plant.daylight_saving:
        return []
    offsets = utc_offsets(plant.daylight_saving, moment(read.starts[0]).year)
    if (offsets[hours_of_year(read.starts)] == offsets.min()).any():
        return []
    return [
        f"The {what}'s times name no zone, and are read as standard time. If they are summer "
        "time, they meet the tariff an hour late: end each with DST or its offset from UTC."
    ]


def read_actual(path: Path, plant: Plant, options: FileOptions) -> Measurements:
    replaced = [name for name in POWERS if plant.year[name].any()]
    wanted = Wanted(options.of_actual, replaced=replaced, is_only_pv=_is_only_pv(plant))
    return _read(path, "actual data file", plant, wanted, options.date_order)


def read_forecast(path: Path, plant: Plant, options: FileOptions) -> Measurements:
    wanted = Wanted(
        options.of_forecast, options.of_actual, is_forecast=True, is_only_pv=_is_only_pv(plant)
    )
    return _read(path, "forecast file", plant, wanted, options.date_order)


def _is_only_pv(plant: Plant) -> bool:
    return not (plant.generator or plant.year["wind"].any() or plant.year["solar_heat"].any())


def _read(
    path: Path, what: str, plant: Plant, wanted: Wanted, date_order: DateOrder | None
) -> Measurements:
    """A longer interval's value holds through it: a line to the next one would look ahead."""
    read = read_intervals(path, what, wanted, date_order=date_order, time_zone=plant.time_zone)
    skipped = -int(read.starts[0]) % STEP_MINUTES
    count = (len(read.starts) * read.step_minutes - skipped) // STEP_MINUTES
    if count < 1:
        raise InputError(f"The {what} {path} holds under {STEP_MINUTES} minutes. Give more.")
    values, notes = {}, []
    for name, means in read.values.items():
        heading, unit = read.sources[name].heading, read.sources[name].unit or "money a kWh"
        if name in plant.kept_loads:
            notes.append(f"In the {what}, {heading!r} is left to the model's own plant.")
            continue
        by_minute = np.repeat(means, read.step_minutes)[skipped:][: count * STEP_MINUTES]
        values[name] = by_minute.reshape(count, STEP_MINUTES).mean(axis=1)
        notes.append(f"In the {what}, {heading!r} is read as {name}, in {unit}.")
    doubts = [
        *read.warnings,
        *_doubts_on_price(read, plant, wanted),
        *_doubts_on_clock(read, what, plant),
    ]
    minutes = read.starts[0] + skipped + STEP_MINUTES * np.arange(count)
    headings = {name: read.sources[name].heading for name in values}
    return Measurements(minutes, read.has_years, values, headings, [*notes, *read.notes], doubts)


def forecast_by_hour(read: Measurements) -> Floats:
    """[hour of a year, POWERS and then price], and NaN where the file has none."""
    hours = hours_of_year(read.minutes)
    counts = np.bincount(hours, minlength=HOURS)
    table = np.full((HOURS, len(POWERS) + 1), np.nan)
    for name, values in read.values.items():
        sums = np.bincount(hours, values, HOURS)
        table[counts > 0, (*POWERS, "price").index(name)] = sums[counts > 0] / counts[counts > 0]
    return table
