"""Which column of which table holds the series that is wanted."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from cozeb.errors import suggest
from cozeb.readers.layout import Layout, find_layouts
from cozeb.readers.nem12 import nem12_as_table
from cozeb.readers.numerals import numeral
from cozeb.readers.remarks import Remarks, listed
from cozeb.readers.reshape import (
    IDENTIFIER,
    channels,
    date_every_row,
    days_down,
    one_row_an_interval,
)
from cozeb.readers.table import Sheet, read_sheets
from cozeb.readers.time_columns import TimeColumns, find_time_columns, time_part_columns
from cozeb.readers.units import names_other_unit, units_in
from cozeb.year import HOURS

MAX_SERIES_BYTES = 50_000_000
_SHORTEST_SERIES = 24
_BOOKKEEPING = re.compile(
    r"(?<![a-z])(?:index|duration|interval|period|status|flag|quality|week(?:day)?|day|hour"
    r"|dst|unnamed)(?![a-z])"
)
_NOT_A_LOAD = re.compile(r"(?<![a-z])(?:temp|cost|price|humid|volt|power factor)")


@dataclass(frozen=True, eq=False)
class Table:
    """One row for each interval of one meter."""

    layout: Layout
    time: TimeColumns | None

    @cached_property
    def columns(self) -> "list[Column]":
        """Those that hold numbers other than the time."""
        taken = {
            *time_part_columns(self.layout).values(),
            *(self.time.columns if self.time else ()),
        }
        return [Column(self, c) for c in self.layout.columns_of("number") if c not in taken]


@dataclass(frozen=True)
class Column:
    table: Table
    index: int

    @property
    def layout(self) -> Layout:
        return self.table.layout

    @property
    def heading(self) -> str:
        return self.layout.headings[self.index]

    @property
    def label(self) -> str:
        return self.heading or str(self.index + 1)

    @property
    def full_label(self) -> str:
        """As `--column` takes it where the file holds several tables."""
        if self.layout.channel and len(likely_columns(self.table, is_load=False)) == 1:
            return self.layout.name
        return f"{self.layout.name}!{self.label}" if self.layout.name else self.label


def read_tables(
    path: Path, what: str, remarks: Remarks, *, of_any_length: bool = False
) -> list[Table]:
    """The tables that hold a series. Sheets that continue one another are joined.

    One that is shorter than another is left out, unless it has times and `of_any_length`.
    """
    layouts = [
        one_row_an_interval(date_every_row(layout))
        for sheet in read_sheets(path, what, remarks, max_bytes=MAX_SERIES_BYTES)
        for layout in find_layouts(days_down(nem12_as_table(sheet, remarks)), remarks)
    ]
    if not (layouts := [layout for layout in layouts if layout.body]):
        raise remarks.refusal(
            "no column of numbers was found. Give a CSV file or an xlsx workbook with one row for "
            "each hour or finer step. A workbook's formulas count only once a spreadsheet program "
            "has saved it."
        )
    layouts = _joined(layouts)
    enough = min(max(len(layout.body) for layout in layouts), 8000)
    parts = []
    for layout in layouts:
        if len(layout.body) >= enough or (of_any_length and _moments(layout)):
            parts += channels(layout)
            continue
        place = layout.sheet.place(layout.body[0])
        remarks.notes.append(f"The table from {place} is shorter than another, and is not read.")
    return [Table(layout, find_time_columns(layout)) for layout in parts]


def _moments(layout: Layout) -> set[object]:
    """Its rows' dates, in whatever order they are written, with their times of day; or none."""
    found = find_time_columns(layout)
    moments = found.moments if found and found.times else []
    return {(day.year, frozenset((day.first, day.second)), time) for day, time in moments if day}


def _joined(layouts: list[Layout]) -> list[Layout]:
    parts = [layout for layout in layouts if len(layout.body) >= _SHORTEST_SERIES]
    if len(parts) < 2 or any(len(part.body) >= HOURS for part in parts):
        return layouts
    first = parts[0]
    if not first.columns_of("stamp") or any(part.headings != first.headings for part in parts):
        return layouts
    # Sheets with the same times are of different meters.
    if len(_moments(first) & _moments(parts[1])) > min(len(first.body), len(parts[1].body)) / 2:
        return layouts
    rows = [part.sheet.rows[row] for part in parts for row in part.body]
    lines = [part.sheet.lines[row] for part in parts for row in part.body]
    name = f"{first.sheet.name} to {parts[-1].sheet.name}"
    joined = replace(first, sheet=Sheet(name, rows, lines), body=list(range(len(rows))))
    return [joined, *(layout for layout in layouts if len(layout.body) < _SHORTEST_SERIES)]


def choose_columns(
    tables: list[Table],
    wanted: str | None,
    remarks: Remarks,
    *,
    is_load: bool,
    defaults: Sequence[str] = (),
) -> list[Column]:
    """One column, or those to add where `wanted` is `A + B`. `defaults` are headings to try."""
    how_to_choose = f"with {remarks.option('column')}"

    def labels(columns: list[Column]) -> list[str]:
        return [column.label if len(tables) == 1 else column.full_label for column in columns]

    def only(choices: list[Column]) -> Column:
        first = choices[0]
        values = first.layout.cells(first.index)
        if all(column.layout.cells(column.index) == values for column in choices[1:]):
            return first
        raise remarks.refusal(
            f"{len(choices)} columns could be meant: {listed(labels(choices))}. Choose one "
            f"{how_to_choose}, by its name or its number from the left"
            + (", or add several as in 'A + B'." if is_load else ".")
        )

    likely = [column for table in tables for column in likely_columns(table, is_load=is_load)]
    likely = [column for column in likely if not _is_of_other_unit(column.layout)] or likely
    if not likely:
        raise remarks.refusal("it has dates or row numbers, but no column of values. Add one.")
    if wanted is None:
        by_default = [column for column in likely if _bare(column.heading) in map(_plain, defaults)]
        chosen = [only(by_default or likely)]
        if by_default and len(likely) > 1:
            remarks.notes.append(f"The meter is the default; choose another {how_to_choose}.")
    else:
        chosen = []
        for name in _terms(tables, wanted, likely):
            if not (choices := _matching(tables, name, likely)):
                raise remarks.refusal(
                    f"it has no column of numbers called {name.strip()!r}. "
                    f"{suggest(name, labels(likely), most=40)} Name it {how_to_choose}."
                )
            chosen.append(only(choices))
    if len(set(chosen)) < len(chosen):
        raise remarks.refusal(f"{wanted!r} names one column twice. Remove the repeat.")
    others = [c for table in tables for c in table.columns if c not in chosen]
    if others:
        remarks.notes.append(
            f"Other numbers, not read: {listed(dict.fromkeys(labels(others)), 8)}."
        )
    return chosen


def has_column(tables: list[Table], wanted: str, *, loosely: bool = False) -> bool:
    """Whether a column has this very heading; or `loosely`, whether `choose_columns` finds any."""
    columns = [column for table in tables for column in table.columns]
    if loosely:
        return all(_matching(tables, name, columns) for name in _terms(tables, wanted, columns))
    return any(_plain(column.heading) == _plain(wanted) for column in columns)


def _is_of_other_unit(layout: Layout) -> bool:
    """As a meter's channel of reactive energy is."""
    first = layout.sheet.rows[layout.body[0]]
    return any(names_other_unit(first[column]) for column in layout.columns_of("text"))


def _terms(tables: list[Table], wanted: str, likely: list[Column]) -> list[str]:
    """The names in `A + B`. A name may itself hold a plus sign, as `Active energy A+` does."""
    if any(_plain(column.heading) == _plain(wanted) for column in likely):
        return [wanted]
    for terms in (wanted.split(" + "), wanted.split("+")):
        if len(terms) > 1 and all(_matching(tables, term, likely) for term in terms):
            return terms
    return [wanted] if _matching(tables, wanted, likely) else wanted.split(" + ")


def row_counter(layout: Layout, column: int) -> int:
    """1 if a column counts the rows upwards, -1 if downwards, and otherwise 0."""
    found = [numeral(layout.sheet.rows[row][column]) for row in layout.body[:2000]]
    values = [value for n in found if n and (value := n.with_point or n.with_comma) is not None]
    steps = [round(after - before, 2) for before, after in pairwise(values)]
    if not steps or steps.count(steps[0]) < 0.95 * len(steps):
        return 0
    return (steps[0] > 0) - (steps[0] < 0)


def likely_columns(table: Table, *, is_load: bool) -> list[Column]:
    """The numeric columns, less those that are plainly something else."""
    layout = table.layout

    def is_other(column: Column) -> bool:
        heading, cells = column.heading.lower(), layout.cells(column.index)
        # Too few for a value each hour, as a total for each day is.
        if sum(map(bool, cells)) < min(len(cells), HOURS) / 20:
            return True
        if units_in(column.heading):
            return False
        if is_load and (_NOT_A_LOAD.search(heading) or names_other_unit(heading)):
            return True
        if row_counter(layout, column.index):
            return True
        # A column that names the meter or the step takes few values.
        distinct = set(cells)
        if len(distinct) == 1 and (not heading or re.fullmatch(r"'?\d{7,}", cells[0])):
            return True
        is_named_so = _BOOKKEEPING.search(heading) or IDENTIFIER.search(heading)
        return len(distinct) <= min(400, len(cells) / 2) and bool(is_named_so)

    return [column for column in table.columns if not is_other(column)] or table.columns


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _bare(heading: str) -> str:
    return _plain(re.sub(r"\[[^\]]*\]|\([^)]*\)", " ", heading[:300]))


def _matching(tables: list[Table], wanted: str, likely: list[Column]) -> list[Column]:
    """By heading, by a part of it, by sheet or channel, or by number; `Sheet!` may come first."""
    wanted = _plain(wanted)
    name, _, rest = wanted.partition("!")
    if rest and (named := [table for table in tables if _plain(table.layout.name) == name]):
        tables, wanted = named, rest
    columns = [
        Column(table, index)
        for table in tables
        for index, content in enumerate(table.layout.contents)
        if content == "number" or (content == "blank" and table.layout.headings[index])
    ]
    with_unit = re.compile(re.escape(wanted) + r" ?[(\[].*")
    second_row = re.compile(rf"\[{re.escape(wanted)}(?: ?[(\[].*)?\]$")
    return (
        (
            [c for c in columns if _plain(c.heading) == wanted]
            or [
                c
                for c in columns
                if _bare(c.heading) == wanted or with_unit.fullmatch(_plain(c.heading))
            ]
            or [c for c in columns if c.heading and _plain(c.heading) == _bare(wanted)]
            or [c for c in likely if wanted in (_plain(c.layout.name), _bare(c.layout.channel))]
            or [c for c in columns if second_row.search(_plain(c.heading))]
            or [c for c in columns if str(c.index + 1) == wanted.lstrip("0")]
        )
        if wanted
        else []
    )
