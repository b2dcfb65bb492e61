"""A year of measured or exported loads, or of any hourly quantity such as a price."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.readers.columns import choose_columns, read_tables
from cozeb.readers.hours import name_hour
from cozeb.readers.remarks import Remarks
from cozeb.readers.series import Reading, as_kw, check_is_demand, read_column, timeline_of
from cozeb.readers.stamps import DateOrder
from cozeb.readers.timeline import Timeline
from cozeb.readers.units import UNIT_CHOICES, named_unit
from cozeb.readers.whole_year import hourly_means, one_year, weekdays_of

DEFAULT_METERS = {
    "electricity": ("Electricity:Facility",),
    "cooling": ("DistrictCooling:Facility",),
    "heating": ("DistrictHeatingWater:Facility", "DistrictHeating:Facility"),
    "hot_water": ("WaterSystems:DistrictHeatingWater", "WaterSystems:DistrictHeating"),
}
"""The EnergyPlus meter that each load is read from, where no column is named."""
_ASK_FOR_UNIT = f"Set --unit (study key `unit`) to one of {UNIT_CHOICES}."


@dataclass(frozen=True)
class LoadSeries:
    kw: Floats
    """The mean of each of the 8,760 hours."""
    column: str | None
    """Its heading; or its number, where it has none and is one of several."""
    unit: str
    """Of the values in the file."""
    first_weekday: int | None
    """Monday is 0. None unless the file has dates with years."""
    weekdays: Ints | None
    """The true one of each of the 365 days. A leap day or a mid-year start breaks their order."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class HourlySeries:
    """As `LoadSeries`, with the values in the file's own unit."""

    values: Floats
    column: str | None
    first_weekday: int | None
    weekdays: Ints | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_load(
    path: Path,
    *,
    column: str | None = None,
    unit: str | None = None,
    date_order: DateOrder | None = None,
    time_zone: float | None = None,
    kind: str = "electricity",
) -> LoadSeries:
    """Read a year of load. What the file may look like is in docs/input-files.md.

    `column` may add several, as `A + B`. UTC stamps are moved to `time_zone` [h ahead of UTC].
    """
    remarks = Remarks(f"The load file {path}")
    given = None if unit is None else named_unit(unit)
    readings = _read(
        path, "load file", column, date_order, time_zone, remarks, DEFAULT_METERS[kind]
    )
    parts, units = [], []
    for reading in readings:
        check_is_demand(reading, remarks)
        power, found = as_kw(reading, given, path, remarks, ask=_ASK_FOR_UNIT)
        parts.append(hourly_means(power, reading.timeline, remarks))
        units.append(found.name)
    kw = np.sum(parts, axis=0)
    _doubt_shape(kw, remarks)
    name = " + ".join(reading.name or "" for reading in readings) or None
    weekdays = weekdays_of(readings[0].timeline)
    return LoadSeries(kw, name, " and ".join(dict.fromkeys(units)), *weekdays, *remarks.said())


def read_hourly(
    path: Path,
    *,
    column: str | None = None,
    date_order: DateOrder | None = None,
    time_zone: float | None = None,
) -> HourlySeries:
    """Read one column as it stands. Values may be negative; finer steps are averaged."""
    remarks = Remarks(f"The hourly file {path}")
    readings = _read(path, "hourly file", column, date_order, time_zone, remarks, meters=None)
    parts = [hourly_means(reading.values, reading.timeline, remarks) for reading in readings]
    name = " + ".join(reading.name or "" for reading in readings) or None
    weekdays = weekdays_of(readings[0].timeline)
    return HourlySeries(np.sum(parts, axis=0), name, *weekdays, *remarks.said())


def _read(
    path: Path,
    what: str,
    wanted: str | None,
    date_order: DateOrder | None,
    time_zone: float | None,
    remarks: Remarks,
    meters: Sequence[str] | None,
) -> list[Reading]:
    """`meters` are the default columns of a load, and None for any other quantity."""
    tables = read_tables(path, what, remarks)

    @cache
    def year_of(place: int) -> Timeline:
        table = tables[place]
        return one_year(timeline_of(table, date_order, time_zone), table.layout.remarks)

    # A file that is not a year is refused before its reader is asked to choose a column.
    if len(tables) == 1:
        year_of(0)
    columns = choose_columns(
        tables, wanted, remarks, is_load=meters is not None, defaults=meters or ()
    )
    for column in columns:
        table = f" of {column.layout.name!r}" if column.layout.name else ""
        if column.heading or table or len(column.table.columns) > 1:
            remarks.notes.append(f"Values are from column {column.label!r}{table}.")
    return [read_column(c, year_of(tables.index(c.table)), remarks) for c in columns]


def _doubt_shape(kw: Floats, remarks: Remarks) -> None:
    if not kw.any():
        remarks.warnings.append("The load is zero throughout.")
    elif kw.max() > 10 * np.percentile(kw[kw > 0], 99):
        remarks.warnings.append(
            f"The peak of {kw.max():,.0f} kW at {name_hour(int(kw.argmax()))} is over ten times "
            "the usual highest load. It will size the plant: check that it is real."
        )
