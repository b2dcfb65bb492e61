"""Which column of which sheet holds the series that is wanted."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from cozeb.errors import suggest
from cozeb.readers.clock import time_part_columns
from cozeb.readers.layout import Layout, find_layout
from cozeb.readers.numerals import numeral
from cozeb.readers.remarks import Remarks
from cozeb.readers.table import Sheet, read_sheets
from cozeb.readers.units import names_other_unit, units_in

MAX_SERIES_BYTES = 50_000_000
_SHORTEST_SERIES = 24
_BOOKKEEPING = re.compile(
    r"(?<![a-z])(?:id|number|no|nr|index|account|duration|interval|period|status|flag|quality"
    r"|week(?:day)?|day|hour|unnamed)(?![a-z])"
)
_NOT_A_LOAD = re.compile(r"(?<![a-z])(?:temp|cost|price|humid|volt|power factor)")
_FACILITY_METER = "electricity:facility"
_HOW_TO_CHOOSE = "with --column (study key `column`)"


@dataclass(frozen=True)
class Column:
    layout: Layout
    index: int

    @property
    def heading(self) -> str:
        return self.layout.headings[self.index]

    @property
    def label(self) -> str:
        return self.heading or str(self.index + 1)


def read_layouts(path: Path, what: str, remarks: Remarks) -> list[Layout]:
    """The sheets that hold a series. Sheets that continue one another are joined."""
    sheets = read_sheets(path, what, remarks, max_bytes=MAX_SERIES_BYTES)
    layouts = [found for sheet in sheets if (found := find_layout(sheet, remarks.subject))]
    if not layouts:
        raise remarks.refusal(
            "no column of numbers was found. Give a CSV file or an xlsx workbook with one row for "
            "each hour or finer step, and any date on every row. A workbook's formulas count only "
            "once a spreadsheet program has saved it."
        )
    if joined := _joined(layouts):
        return [joined]
    longest = max(len(layout.body) for layout in layouts)
    return [layout for layout in layouts if len(layout.body) >= min(longest, 8000)]


def _joined(layouts: list[Layout]) -> Layout | None:
    parts = [layout for layout in layouts if len(layout.body) >= _SHORTEST_SERIES]
    if len(parts) < 2 or any(len(part.body) >= 8760 for part in parts):
        return None
    first = parts[0]
    if not first.columns_of("stamp") or any(part.headings != first.headings for part in parts):
        return None
    rows = [part.sheet.rows[row] for part in parts for row in part.body]
    lines = [part.sheet.lines[row] for part in parts for row in part.body]
    name = f"{first.sheet.name} to {parts[-1].sheet.name}"
    return replace(first, sheet=Sheet(name, rows, lines), body=list(range(len(rows))))


def choose_column(
    layouts: list[Layout], wanted: str | None, remarks: Remarks, *, is_load: bool
) -> Column:
    def labels(columns: list[Column]) -> list[str]:
        if len(layouts) == 1:
            return [column.label for column in columns]
        return [f"{column.layout.sheet.name}!{column.label}" for column in columns]

    likely = [column for layout in layouts for column in _likely(layout, is_load)]
    if not likely:
        raise remarks.refusal("it has dates or row numbers, but no column of values. Add one.")
    if wanted is not None:
        choices = _matching(layouts, wanted, likely)
        if not choices:
            raise remarks.refusal(
                f"it has no column of numbers called {wanted!r}. "
                f"{suggest(wanted, labels(likely), most=40)} Name it {_HOW_TO_CHOOSE}."
            )
    else:
        choices = [c for c in likely if is_load and _bare(c.heading) == _FACILITY_METER]
        if len(choices) == 1 and len(likely) > 1:
            remarks.notes.append(
                f"The whole building's electricity meter is the default; choose another "
                f"{_HOW_TO_CHOOSE}."
            )
        choices = choices or likely
    first = choices[0]
    values = first.layout.cells(first.index)
    if all(column.layout.cells(column.index) == values for column in choices[1:]):
        return first
    listed = ", ".join(map(repr, labels(choices)[:40])) + (", ..." if len(choices) > 40 else "")
    raise remarks.refusal(
        f"{len(choices)} columns could be meant: {listed}. Choose one {_HOW_TO_CHOOSE}, by its "
        "name or its number from the left."
    )


def row_counter(layout: Layout, column: int) -> int:
    """1 if a column counts the rows upwards, -1 if downwards, and otherwise 0."""
    found = [numeral(layout.sheet.rows[row][column]) for row in layout.body[:2000]]
    values = [value for n in found if n and (value := n.with_point or n.with_comma) is not None]
    steps = [round(after - before, 2) for before, after in pairwise(values)]
    if not steps or steps.count(steps[0]) < 0.95 * len(steps):
        return 0
    return (steps[0] > 0) - (steps[0] < 0)


def _likely(layout: Layout, is_load: bool) -> list[Column]:
    """The numeric columns, less those that are plainly something else."""
    time_parts = time_part_columns(layout).values()
    columns = [Column(layout, c) for c in layout.columns_of("number") if c not in time_parts]

    def is_other(column: Column) -> bool:
        heading = column.heading.lower()
        if units_in(column.heading):
            return False
        if is_load and (_NOT_A_LOAD.search(heading) or names_other_unit(heading)):
            return True
        if row_counter(layout, column.index):
            return True
        # Such a column names the meter or the step, so it takes few values.
        few = len(set(layout.cells(column.index))) <= (1 if not heading else 400)
        return few and (not heading or bool(_BOOKKEEPING.search(heading)))

    return [column for column in columns if not is_other(column)] or columns


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _bare(heading: str) -> str:
    return _plain(re.sub(r"\[[^\]]*\]|\([^)]*\)", " ", heading))


def _matching(layouts: list[Layout], wanted: str, likely: list[Column]) -> list[Column]:
    """By heading, by heading without its unit, by sheet, or by number; `Sheet!` may come first."""
    wanted = _plain(wanted)
    sheet, _, rest = wanted.partition("!")
    if rest and (named := [one for one in layouts if _plain(one.sheet.name) == sheet]):
        layouts, wanted = named, rest
    columns = [
        Column(layout, index)
        for layout in layouts
        for index, content in enumerate(layout.contents)
        if content == "number" or (content == "blank" and layout.headings[index])
    ]
    with_unit = re.compile(re.escape(wanted) + r" ?[(\[].*")
    return (
        [c for c in columns if _plain(c.heading) == wanted]
        or [
            c
            for c in columns
            if _bare(c.heading) == wanted or with_unit.fullmatch(_plain(c.heading))
        ]
        or [c for c in columns if c.heading and _plain(c.heading) == _bare(wanted)]
        or [c for c in likely if _plain(c.layout.sheet.name) == wanted]
        or [c for c in columns if str(c.index + 1) == wanted]
    )
