"""The user's files of actual data and of forecasts."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.control.clock import STEP_MINUTES
from cozeb.control.plant import POWERS, Plant
from cozeb.errors import InputError
from cozeb.parts.registry import COLUMNS, csv_column
from cozeb.readers.intervals import Quantity, read_intervals
from cozeb.readers.timeline import hours_of_year
from cozeb.year import HOURS

_OWN_OUTPUTS = "|".join(csv_column(one).replace("_", " ") for one in COLUMNS if one not in POWERS)
_OTHER_THINGS = (
    r"grid(?! price)|\bnet\b|export|feed.?in|self|batter|powerwall|pump|chiller|window"
    r"|factor|set.?point|temp|flow|speed|direction|radia|co2|carbon|\bk?g ?/"
)
"""Meters that the plant's own running moves, and quantities that are no load, output or price."""
WORDS = {
    "price": r"price|tariff|\brate\b|/ ?[km]wh",
    "solar_heat": r"solar heat|solar thermal|collector",
    "wind": r"wind",
    "pv": r"\bpv|photovolt|solar|generation|produc",
    "cooling_load": r"cool",
    "hot_water_load": r"hot water|\bdhw",
    "heating_load": r"heat",
    "electricity_load": r"load|demand|consum|electric|\buse\b|usage|power|home|building|site",
}
"""A column is the first that its heading fits."""
_NEVER_READ = (
    rf"(?:{_OWN_OUTPUTS})$|.*(?:{_OTHER_THINGS})"
    # The electricity of cooling or heating is the plant's, and no load.
    r"|(?=.*(?:cool|heat|hot water)).*electric"
)
QUANTITIES = {
    name: Quantity(rf"^(?!{_NEVER_READ}).*(?:{words})", is_power=name != "price")
    for name, words in WORDS.items()
}
PER_MWH = re.compile(r"(?i)mwh")
HUNDREDTHS = re.compile(r"(?i)¢|(?<![a-z])(?:cents?|ct|pence|[cp] ?/ ?kwh)(?![a-z])")
FAR_FROM_TARIFF = 10


@dataclass(frozen=True)
class Measurements:
    minutes: Ints
    """The start of each of the controller's steps, since 1970."""
    has_years: bool
    values: dict[str, Floats]
    """Of the POWERS that the file holds [kW], and its `price` [currency a kWh]."""
    notes: list[str]
    warnings: list[str]


def _per_kwh(prices: Floats, heading: str, plant: Plant, warnings: list[str]) -> Floats:
    if PER_MWH.search(heading):
        prices = prices / 1000
    elif HUNDREDTHS.search(heading.replace("_", " ")):
        prices = prices / 100
    usual = float(plant.tariff.buy_price.mean())
    if prices.mean() > FAR_FROM_TARIFF * usual > 0:
        warnings.append(
            f"{heading!r} averages {prices.mean():,.4g} a kWh, and the study's tariff {usual:.3g}. "
            "If it is in cents or per MWh, say so in its heading."
        )
    return prices


def read_measurements(path: Path, what: str, plant: Plant) -> Measurements:
    """A longer interval's value holds through it: a line to the next one would look ahead."""
    read = read_intervals(path, what, QUANTITIES, time_zone=plant.time_zone, past_only=True)
    skipped = -int(read.starts[0]) % STEP_MINUTES
    count = (len(read.starts) * read.step_minutes - skipped) // STEP_MINUTES
    if count < 1:
        raise InputError(f"The {what} {path} holds under {STEP_MINUTES} minutes. Give more.")
    values, warnings = {}, list(read.warnings)
    for name, means in read.values.items():
        by_minute = np.repeat(means, read.step_minutes)[skipped:][: count * STEP_MINUTES]
        values[name] = by_minute.reshape(count, STEP_MINUTES).mean(axis=1)
        if name == "price":
            values[name] = _per_kwh(values[name], read.headings[name], plant, warnings)
        else:
            values[name] = np.maximum(values[name], 0)
    columns = ", ".join(f"{name} from {heading!r}" for name, heading in read.headings.items())
    notes = [f"The {what} gives {columns}, every {read.step_minutes} minutes.", *read.notes]
    minutes = read.starts[0] + skipped + STEP_MINUTES * np.arange(count)
    return Measurements(minutes, read.weekdays is not None, values, notes, warnings)


def forecast_by_hour(read: Measurements) -> Floats:
    """[hour of a year, POWERS and then price], and NaN where the file has none."""
    hours = hours_of_year(read.minutes)
    counts = np.bincount(hours, minlength=HOURS)
    table = np.full((HOURS, len(POWERS) + 1), np.nan)
    for name, values in read.values.items():
        sums = np.bincount(hours, values, HOURS)
        table[counts > 0, (*POWERS, "price").index(name)] = sums[counts > 0] / counts[counts > 0]
    return table
