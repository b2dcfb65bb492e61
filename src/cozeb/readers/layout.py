"""Where a sheet's series lie: its preamble, headings, rows of data, and what each column holds."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, TypeAlias

from cozeb.readers.numerals import is_missing, numeral
from cozeb.readers.remarks import Remarks, counted
from cozeb.readers.stamps import parse_stamp
from cozeb.readers.table import Sheet
from cozeb.readers.units import units_in

Content: TypeAlias = Literal["stamp", "number", "text", "blank"]
MAX_COLUMNS = 2000
_SUMMARY = re.compile(
    r"\W*(?:grand |sub|annual |monthly )?"
    r"(?:totals?|totale|sum|summe|gesamt|average|avg|mean|max(?:imum)?|min(?:imum)?|peak)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    preamble: list[list[str]]
    headings: list[str]
    """Empty where a column has none."""
    contents: list[Content]
    body: list[int]
    """The sheet's rows that hold data."""
    remarks: Remarks

    def cells(self, column: int) -> list[str]:
        return [self.sheet.rows[row][column] for row in self.body]

    def columns_of(self, content: Content) -> list[int]:
        return [column for column, held in enumerate(self.contents) if held == content]


def _content(cell: str) -> Content:
    if is_missing(cell):
        return "blank"
    found = numeral(cell)
    # 20170101 and 1 PM are numerals too.
    if (found is None or len(cell) >= 8 or found.suffix) and parse_stamp(cell):
        return "stamp"
    return "number" if found else "text"


def _column_contents(rows: list[list[str]]) -> list[Content]:
    # A prime stride does not fall in step with the hours of the day.
    stride = next((n for n in (4999, 499, 47, 7) if len(rows) > 50 * n), 1)
    contents: list[Content] = []
    for column in zip(*rows[len(rows) // 20 :: stride], strict=True):
        counts = Counter(map(_content, column))
        del counts["blank"]
        contents.append(counts.most_common(1)[0][0] if counts else "blank")
    return contents


def find_layout(sheet: Sheet, subject: str) -> Layout | None:
    """None if the sheet has no run of rows with numbers in them."""
    remarks = Remarks(subject)
    rows = sheet.rows
    if len(rows[0]) > MAX_COLUMNS:
        raise remarks.refusal(
            f"it has {len(rows[0]):,} columns, and the limit is {MAX_COLUMNS:,}. "
            "Put each series down a column, with one row for each interval."
        )
    contents = _column_contents(rows)
    stamped = [column for column, held in enumerate(contents) if held == "stamp"]
    numeric = [column for column, held in enumerate(contents) if held == "number"]

    def is_data(row: list[str]) -> bool:
        cells = [row[column] for column in numeric]
        others = [cell for cell in cells if not (numeral(cell) or is_missing(cell))]
        if stamped:
            has_time = all(parse_stamp(row[column]) for column in stamped)
            return has_time and not any(map(parse_stamp, others))
        return not others and any(map(numeral, cells)) and not _is_summary(row)

    first = next((n for n in range(len(rows) - 1) if all(map(is_data, rows[n : n + 2]))), None)
    if first is None or not numeric:
        return None
    last = next(n for n in reversed(range(len(rows))) if is_data(rows[n]))
    # Without time stamps, a missing value at either end still holds its place in the year.
    while not stamped and first > 0 and all(map(is_missing, rows[first - 1])):
        first -= 1
    while not stamped and last + 1 < len(rows) and all(map(is_missing, rows[last + 1])):
        last += 1
    top, headings = _headings(rows[:first], contents)
    repeated = rows[top:first]
    body = [
        n
        for n in range(first, last + 1)
        if not (rows[n] in repeated or _is_summary(rows[n]) or rows[n][0].startswith("# "))
    ]
    if top:
        remarks.notes.append(f"Skipped {counted(top, 'line')} above the table.")
    if skipped := len(rows) - first - len(body):
        remarks.notes.append(f"Skipped {counted(skipped, 'line')} of totals, headings or remarks.")
    layout = Layout(sheet, rows[:top], headings, contents, body, remarks)
    _check_width(layout)
    return _one_row_an_interval(layout)


def _is_summary(row: list[str]) -> bool:
    """A row led by a word such as Total, and with no time stamp."""
    label = next(cell for cell in row if cell)
    return bool(_SUMMARY.match(label)) and not any(map(parse_stamp, row[:4]))


def _headings(above: list[list[str]], contents: list[Content]) -> tuple[int, list[str]]:
    """The row that the headings start on, and the headings, joined to a row of units if any."""
    numeric = [column for column, held in enumerate(contents) if held == "number"]
    for top in reversed(range(max(len(above) - 4, 0), len(above))):
        row = above[top]
        if all(map(is_missing, row)) or (_is_summary(row) and any(map(numeral, row))):
            continue
        if not any(row[column] for column in numeric):
            continue
        headings = [" ".join(cell.lstrip("# ").split()) for cell in row]
        only_units = all(len(row[column].strip("[]()")) <= 7 for column in numeric) and any(
            units_in(row[column]) and len(row[column].split()) == 1 for column in numeric
        )
        if top and only_units and all(above[top - 1][column] for column in numeric):
            pairs = zip(above[top - 1], headings, strict=True)
            return top - 1, [
                f"{name} [{unit.strip('[]()')}]".strip() if unit else name for name, unit in pairs
            ]
        return top, headings
    return len(above), [""] * len(contents)


def _check_width(layout: Layout) -> None:
    """A cell beyond the last heading is most often half of a number with a comma in it."""
    sheet = layout.sheet
    if sheet.separator != "," or not any(layout.headings):
        return
    width = max(column for column, heading in enumerate(layout.headings) if heading) + 1
    for row in layout.body:
        if any(cell[:1].isdigit() for cell in sheet.rows[row][width:]):
            raise layout.remarks.refusal(
                f"{sheet.place(row)} has more cells than there are headings. If its numbers hold "
                "commas, separate the columns by semicolons; otherwise name every column."
            )


def _one_row_an_interval(layout: Layout) -> Layout:
    """Unfold a table that has a row for each day and a column for each time of day."""
    dates = layout.columns_of("stamp")
    times = {}
    for column in layout.columns_of("number"):
        label = re.sub(r"(?i)^(?:he|hour|hr|h)[ _]*", "", layout.headings[column])
        stamp = parse_stamp(f"{label}:00" if label.isdigit() else label)
        if stamp and stamp.day is None and stamp.minute is not None:
            times[column] = stamp.minute
    if len(dates) != 1 or len(times) not in (24, 48, 96):
        return layout
    minutes = list(times.values())
    minutes[-1] = minutes[-1] or 1440
    if any(after <= before for before, after in pairwise(minutes)):
        return layout
    sheet = layout.sheet
    clocks = ["{:02}:{:02}".format(*divmod(minute, 60)) for minute in minutes]
    rows = [
        [sheet.rows[row][dates[0]], clock, sheet.rows[row][column]]
        for row in layout.body
        for column, clock in zip(times, clocks, strict=True)
    ]
    lines = [sheet.lines[row] for row in layout.body for _ in times]
    layout.remarks.notes.append(f"Each row holds the {len(times)} values of one day.")
    return replace(
        layout,
        sheet=replace(sheet, rows=rows, lines=lines),
        headings=["Date", "Time", ""],
        contents=["stamp", "stamp", "number"],
        body=list(range(len(rows))),
    )
