"""The values of one column, with their times and their unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import numpy as np

from cozeb.arrays import Floats
from cozeb.errors import InputError
from cozeb.readers.clock import read_clock
from cozeb.readers.columns import Column, Table, row_counter
from cozeb.readers.numerals import numeral, read_numbers
from cozeb.readers.remarks import Remarks, counted, listed
from cozeb.readers.stamps import DateOrder
from cozeb.readers.timeline import Timeline, counted_timeline, stamped_timeline, with_own_steps
from cozeb.readers.units import UNITS, Unit, is_unit, names_other_unit, units_in, units_in_title

LARGEST_ASSUMED_KW = 50_000
"""Values without a unit that go above this are more likely W or J than kW."""
_MISSING_CODES = (999.0, 999.9, 9999.0, 9999.9, 99_999.0, 999_999.0, 9_999_999.0)
_SAYS_UNIT = re.compile(r"(?i)units?\b|uom\b")
_SAYS_HOURLY = re.compile(r"(?i)(?<!half.)(?<!quarter.)(?<!sub.)(?<![a-z])hourly")


@dataclass(frozen=True)
class Reading:
    column: Column
    timeline: Timeline
    values: Floats
    """One for each of the timeline's rows."""

    @property
    def name(self) -> str | None:
        is_alone = len(self.column.layout.columns_of("number")) == 1
        return self.column.heading or (None if is_alone else self.column.label)

    def place(self, position: int) -> str:
        layout = self.column.layout
        return layout.sheet.place(layout.body[self.timeline.rows[position]])


def timeline_of(
    table: Table,
    date_order: DateOrder | None,
    time_zone: float | None,
    *,
    of_any_length: bool = False,
) -> Timeline:
    if date_order not in (None, *get_args(DateOrder)):
        option = table.layout.remarks.option("date_order")
        raise InputError(f"{option} is {date_order!r}. Set it to day_first or month_first.")
    layout = table.layout
    if table.time:
        clock = read_clock(layout, table.time, date_order)
        if len(layout.stamps) > 1:
            names = listed(Column(table, column).label for column in table.time.columns)
            layout.remarks.notes.append(f"Times are from {names}.")
        return stamped_timeline(clock, time_zone, layout.remarks, of_any_length=of_any_length)
    for index in layout.columns_of("text") + layout.columns_of("stamp"):
        cells = layout.cells(index)
        if len(set(cells)) > 300 and re.search(r"\d", cells[0]):
            layout.remarks.warnings.append(
                f"Column {index + 1} ({cells[0][:40]!r}) cannot be read as dates, so the first row "
                "is taken as 1 January 00:00. If it is not, write dates as 2023-01-31 13:00."
            )
    numeric = layout.columns_of("number")
    lines = np.array(layout.sheet.lines)[layout.body]
    if len(numeric) > 1 and row_counter(layout, numeric[0]) < 0:
        raise layout.remarks.refusal("its rows are numbered backwards. Sort them oldest first.")
    if len(lines) % 24 == 1:
        last = read_numbers(layout.sheet, layout.body, numeric[-1], layout.remarks.blank())
        if np.isclose(last[-1], np.nansum(last[:-1]), rtol=1e-3):
            layout.remarks.notes.append("The last row is the total of the rest, and is left out.")
            lines = lines[:-1]
    return counted_timeline(lines, layout.remarks)


def read_column(column: Column, timeline: Timeline, remarks: Remarks) -> Reading:
    layout = column.layout
    values = read_numbers(layout.sheet, layout.body, column.index, remarks)[timeline.rows]
    if np.isnan(values).all():
        raise remarks.refusal(f"column {column.label!r} is empty. Choose another with --column.")
    values = _without_codes(values, remarks)
    if not timeline.is_stamped:
        _check_is_one_year(values, timeline, remarks)
    own = with_own_steps(timeline, values, remarks)
    if own is not timeline:
        step = own.step_minutes.max()
        said = remarks.notes if _SAYS_HOURLY.search(column.heading) else remarks.warnings
        said.append(
            f"Column {column.label!r} has a value every {step} min, in a table of finer steps. "
            f"Each is taken to hold for the whole {step} min."
        )
    remarks.notes += layout.remarks.notes
    remarks.warnings += layout.remarks.warnings
    return Reading(column, own, values)


def as_kw(
    reading: Reading, given: Unit | None, path: Path, remarks: Remarks, *, ask: str
) -> tuple[Floats, Unit]:
    """Each row's mean power, and the file's unit. `ask` tells the user how to name a unit."""
    unit = _unit(reading, given, path, remarks, ask)
    hours = reading.timeline.step_minutes / 60 if unit.is_energy else np.ones(1)
    is_finer = (hours[~np.isnan(reading.values)] < 1).all() if unit.is_energy else False
    if is_finer and not given and _SAYS_HOURLY.search(reading.column.heading):
        raise remarks.refusal(
            f"the heading {reading.column.heading!r} says hourly, but its values are "
            f"{reading.timeline.step_minutes[0]} min apart. If each is its own interval's energy, "
            f"the unit is {unit.name}; if it repeats its hour's, keep one row an hour. {ask}"
        )
    return np.maximum(reading.values, 0) * unit.factor / hours, unit


def _without_codes(values: Floats, remarks: Remarks) -> Floats:
    """Values such as -999 and 9999 are missing where they lie far outside all the others."""
    suspect = np.isin(np.abs(values), _MISSING_CODES) | (np.abs(values) > 1e30)
    others = values[~suspect & ~np.isnan(values)]
    if not (suspect.any() and len(others)):
        return values
    coded = suspect & ((values > 2 * others.max()) | (values < 2 * min(others.min(), 0)))
    if coded.any():
        rows = counted(int(coded.sum()), "row")
        remarks.warnings.append(f"{values[coded][0]:g} is read as a missing value, in {rows}.")
    return np.where(coded, np.nan, values)


def _check_is_one_year(values: Floats, timeline: Timeline, remarks: Remarks) -> None:
    """17,520 rows without dates are a year of half hours, or two years of hours."""
    per_hour = 60 // int(timeline.step_minutes[0])
    if per_hour == 1:
        return
    swing = np.nan_to_num(values - np.nanmean(values))
    as_hours, as_steps = (
        abs((swing * np.exp(2j * np.pi * timeline.rows / rows_a_day)).sum())
        for rows_a_day in (24, 24 * per_hour)
    )
    if as_hours > 10 * as_steps and as_hours > 0.1 * np.abs(swing).sum():
        raise remarks.refusal(
            f"its values repeat every 24 rows, so they seem to be {per_hour} years of hours and "
            "not one year of finer steps. Keep one year, or add time stamps."
        )


def check_is_demand(reading: Reading, remarks: Remarks, *, noise: float = 1e-3) -> None:
    """Negative values within `noise` of the largest, as rounding leaves, count as zero."""
    values = reading.values
    if (negative := values < -noise * np.nanmax(np.abs(values))).any():
        first = int(np.argmax(negative))
        label = f" ({reading.name!r})" if len(reading.column.table.columns) > 1 else ""
        raise remarks.refusal(
            f"the load{label} is negative in {counted(int(negative.sum()), 'row')}, first on "
            f"{reading.place(first)} ({values[first]:g}). Give the building's own demand as "
            "positive values, without exports or generation."
        )
    steps = np.diff(values[~np.isnan(values)])
    if (steps > 0).sum() > 100 and (steps < 0).sum() < 0.005 * (steps > 0).sum():
        raise remarks.refusal(
            f"column {reading.column.label!r} only ever rises, as a meter's running total or a "
            "row number does. Give the use in each interval, or choose another with --column."
        )


def _suffixes(column: Column) -> set[str]:
    cells = set(column.layout.cells(column.index))
    return {found.suffix for cell in cells if (found := numeral(cell))}


def unit_labels(column: Column) -> list[str]:
    """What a column's values end in, and what a column of units says of it."""
    layout, first = column.layout, column.layout.sheet.rows[column.layout.body[0]]
    is_alone = len(column.table.columns) == 1
    beside = [at for at in layout.columns_of("text") if is_alone or at == column.index + 1]
    of_units = [at for at in beside if is_unit(first[at]) or _SAYS_UNIT.match(layout.headings[at])]
    return [*sorted(filter(None, _suffixes(column))), *(first[at] for at in of_units)]


def own_unit(column: Column) -> Unit | None:
    """The one unit that a column's heading, channel or labels name."""
    texts = [column.heading, column.layout.channel, *unit_labels(column)]
    found = {unit for text in texts for unit in units_in(text)}
    return found.pop() if len(found) == 1 else None


def _hints(column: Column, path: Path) -> Iterator[tuple[str, set[Unit]]]:
    """The places that may name the unit, the most direct first."""
    layout, suffixes = column.layout, _suffixes(column)
    if strange := [suffix for suffix in suffixes if suffix and not units_in(suffix)]:
        raise layout.remarks.refusal(
            f"values in column {column.label!r} end in {min(strange)!r}, which is not a unit of "
            "load. Remove it."
        )
    yield "the values", {unit for suffix in suffixes for unit in units_in(suffix)}
    yield "the heading", units_in(column.heading)
    if names_other_unit(column.heading):
        return
    for index in sorted(layout.columns_of("text"), key=lambda index: index != column.index + 1):
        words = set(layout.cells(index))
        if len(words) <= 5:
            yield (
                f"column {Column(column.table, index).label!r}",
                {unit for word in words for unit in units_in(word)},
            )
    # A line that gives a figure, such as the peak, names the unit of that figure only.
    titles = [row for row in layout.preamble[-100:] if not any(map(numeral, row))]
    yield "the lines above the table", {u for row in titles for u in units_in_title(" ".join(row))}
    yield "the sheet's name", units_in_title(layout.name)
    yield "the file's name", units_in_title(path.stem)


def _unit(reading: Reading, given: Unit | None, path: Path, remarks: Remarks, ask: str) -> Unit:
    column = reading.column
    source, found = next((hint for hint in _hints(column, path) if hint[1]), ("", set[Unit]()))
    names = " and ".join(sorted(unit.name for unit in found))
    if len(found) > 1 and source.startswith(("the values", "column")):
        raise remarks.refusal(f"its rows mix {names}. Keep one quantity, in one unit.")
    if given:
        remarks.notes.append(f"The unit is {given.name}, as given.")
        if found and given not in found:
            remarks.warnings.append(f"The unit is given as {given.name}; {source} says {names}.")
        return given
    if len(found) == 1:
        remarks.notes.append(f"The unit is {names}, from {source}.")
        return found.pop()
    subject = f"column {column.heading!r}" if column.heading else "it"
    if found:
        cause = f"{source} names both {names}"
    elif names_other_unit(column.heading):
        cause = f"the heading {column.heading!r} does not name a unit of power or energy"
    elif (reading.timeline.step_minutes[~np.isnan(reading.values)] < 60).any():
        cause = f"{subject} names no unit, and with steps under an hour kW and kWh differ"
    elif (peak := np.nanmax(reading.values)) > LARGEST_ASSUMED_KW:
        cause = f"{subject} names no unit, and values up to {peak:,.0f} are unlikely to be kW"
    else:
        named = f"Column {column.heading!r}" if column.heading else "The file"
        remarks.warnings.append(
            f"{named} names no unit, so its hourly values are read as kW. "
            f"If they are not, {ask[0].lower()}{ask[1:]}"
        )
        return UNITS["kw"]
    raise remarks.refusal(f"{cause}. {ask}")
