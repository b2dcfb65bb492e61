"""Where a sheet's series lie: its preamble, headings, rows of data, and what each column holds."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

from cozeb.readers.numerals import is_missing, numeral
from cozeb.readers.remarks import Remarks, counted
from cozeb.readers.stamps import Stamp, date_in, parse_stamp
from cozeb.readers.table import Sheet
from cozeb.readers.units import is_unit, units_in

Content: TypeAlias = Literal["stamp", "number", "text", "blank"]
MAX_COLUMNS = 2000
_SUMMARY = re.compile(
    r"\W*(?:grand |sub|annual |monthly |daily )?"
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
    channel: str = ""
    """The meter or channel of these rows, where the table holds several."""

    @property
    def name(self) -> str:
        return f"{self.sheet.name} {self.channel}".strip()

    def cells(self, column: int) -> list[str]:
        return [self.sheet.rows[row][column] for row in self.body]

    def columns_of(self, content: Content) -> list[int]:
        return [column for column, held in enumerate(self.contents) if held == content]

    @cached_property
    def stamps(self) -> dict[int, list[Stamp | None]]:
        """The cells of each column of dates or times."""
        parsed = {}
        for column in self.columns_of("stamp"):
            cells = self.cells(column)
            known = {cell: parse_stamp(cell) for cell in set(cells)}
            parsed[column] = [known[cell] for cell in cells]
        return parsed

    def rewritten(self, headings: list[str], rows: list[list[str]], lines: list[int]) -> "Layout":
        sheet = replace(self.sheet, rows=rows, lines=lines, has_own_columns=False)
        body, contents = list(range(len(rows))), _column_contents(rows)
        return replace(self, sheet=sheet, headings=headings, contents=contents, body=body)


def _content(cell: str) -> Content:
    if is_missing(cell):
        return "blank"
    found = numeral(cell)
    # 20170101 and 1 PM are numerals too.
    if (found is None or len(cell) >= 8 or found.suffix) and parse_stamp(cell):
        return "stamp"
    return "number" if found else "text"


def _column_contents(rows: list[list[str]]) -> list[Content]:
    contents: list[Content] = []
    for column in zip(*rows, strict=True):
        filled = list(filter(None, column))
        # A prime stride does not fall in step with the hours of the day.
        stride = next((n for n in (4999, 499, 47, 7) if len(filled) > 50 * n), 1)
        counts = Counter(map(_content, filled[::stride]))
        del counts["blank"]
        contents.append(counts.most_common(1)[0][0] if counts else "blank")
    return contents


def _has_time(cell: str) -> bool:
    stamp = parse_stamp(cell)
    return stamp is not None and stamp.minute is not None


class _RowKinds:
    """Tells rows of data from the titles, headings and totals around and among them."""

    def __init__(self, rows: list[list[str]]) -> None:
        usual = rows[len(rows) // 20 :]
        contents = list(enumerate(_column_contents(usual)))
        self.numeric = [column for column, held in contents if held == "number"]
        self.stamped = [column for column, held in contents if held == "stamp"]
        sample = usual[:: len(usual) // 1000 + 1]
        filled = [sum(map(bool, column)) for column in zip(*sample, strict=True)]
        enough = 0.6 * max((filled[column] for column in self.numeric), default=0)
        self.on_every_row = [column for column in self.stamped if filled[column] > enough]
        self.timed = [
            column
            for column in self.on_every_row
            if sum(_has_time(row[column]) for row in sample) > filled[column] / 2
        ]

    def has_number(self, row: list[str]) -> bool:
        return any(numeral(row[column]) for column in self.numeric)

    def is_summary(self, row: list[str]) -> bool:
        labels = [next(filter(None, row)), *(row[column] for column in self.on_every_row)]
        return any(map(_SUMMARY.match, labels))

    def is_data(self, row: list[str]) -> bool:
        cells = [row[column] for column in self.numeric]
        words = [cell for cell in cells if not (numeral(cell) or is_missing(cell))]
        stamps = {column: parse_stamp(row[column]) for column in self.stamped if row[column]}
        found = [stamps.get(column) for column in self.on_every_row]
        if found and all(found):
            is_title = not self.has_number(row) and not all(_has_time(row[c]) for c in self.timed)
            return not any(map(parse_stamp, words)) and not is_title
        is_placed = any(found) if found else all(stamps.values())
        return is_placed and not words and self.has_number(row) and not self.is_summary(row)

    def is_remark(self, row: list[str]) -> bool:
        """A row that is neither data nor a remark is kept, so that its fault is named later."""
        times = [row[column] for column in self.on_every_row]
        is_plain = all(time[:1].isdigit() for time in times) and numeral(row[self.numeric[-1]])
        if (times and is_plain) or self.is_data(row):
            return False
        if self.is_summary(row) or row[0].startswith("# "):
            return True
        if self.has_number(row):
            return any(times) and not re.search(r"\d", "".join(times))
        # Without time stamps, a missing value holds its place in the year.
        return bool(times or date_in(" ".join(row)))


def find_layouts(sheet: Sheet, of_file: Remarks) -> list[Layout]:
    """A table for each different row of headings; none if no run of rows has numbers in it."""
    remarks = of_file.blank()
    rows = sheet.rows
    if len(rows[0]) > MAX_COLUMNS:
        raise remarks.refusal(
            f"it has {len(rows[0]):,} columns, and the limit is {MAX_COLUMNS:,}. "
            "Put each series down a column, with one row for each interval."
        )
    kinds = _RowKinds(rows)
    pairs = (n for n in range(len(rows) - 1) if all(map(kinds.is_data, rows[n : n + 2])))
    if not kinds.numeric or (first := next(pairs, None)) is None:
        return []
    last = next(n for n in reversed(range(len(rows))) if kinds.is_data(rows[n]))
    while not kinds.on_every_row and first > 0 and all(map(is_missing, rows[first - 1])):
        first -= 1
    while not kinds.on_every_row and last + 1 < len(rows) and all(map(is_missing, rows[last + 1])):
        last += 1
    numeric = [c for c in kinds.numeric if any(row[c] for row in rows[first : last + 1])]
    top, headings = _headings(rows[:first], numeric, len(rows[0]))

    repeated = rows[top:first]
    bodies: dict[tuple[str, ...], list[int]] = {}
    body = bodies[tuple(headings)] = []
    for number, row in enumerate(rows[first : last + 1], first):
        if row in repeated:
            body = bodies[tuple(headings)] if _is_headings(row, numeric, headings) else body
        elif not kinds.is_remark(row):
            body.append(number)
        elif _is_headings(row, numeric, headings):
            body = bodies.setdefault(tuple(_tidy(row)), [])

    if top:
        remarks.notes.append(f"Skipped {counted(top, 'line')} above the table.")
    if skipped := len(rows) - first - sum(map(len, bodies.values())):
        remarks.notes.append(f"Skipped {counted(skipped, 'line')} of totals, headings or remarks.")
    below = (n for n in range(last + 1, len(rows)) if not kinds.is_remark(rows[n]))
    if lost := [n for n in below if kinds.on_every_row and kinds.has_number(rows[n])]:
        remarks.warnings.append(
            f"Left out {counted(len(lost), 'row')} of numbers from {sheet.place(lost[0])} on, "
            "with no time that can be read."
        )
    layouts = []
    for names, body in bodies.items():
        if body:
            contents = _column_contents([rows[number] for number in body])
            layouts.append(Layout(sheet, rows[:top], list(names), contents, body, remarks.copy()))
            _check_width(layouts[-1])
    return layouts


def _tidy(row: list[str]) -> list[str]:
    return [" ".join(cell.lstrip("# ").split()) for cell in row]


def _unbracketed(text: str) -> str:
    return text[1:-1] if text[0] + text[-1] in ("[]", "()") else text


def _is_headings(row: list[str], numeric: list[int], above: list[str]) -> bool:
    """Whether a row among the data heads what follows, which may be in another unit."""
    if not any(above) or any(_content(row[column]) != "text" for column in numeric):
        return False
    is_alike = any(cell and cell == name for cell, name in zip(row, above, strict=True))
    return is_alike or any(units_in(row[column]) for column in numeric)


def _headings(above: list[list[str]], numeric: list[int], width: int) -> tuple[int, list[str]]:
    """The row that the headings start on, and the headings, which may take two rows."""
    for bottom in reversed(range(max(len(above) - 4, 0), len(above))):
        row = above[bottom]
        is_total = _SUMMARY.match(next(filter(None, row))) and any(map(numeral, row))
        is_title = len(numeric) > 1 and not any(row[1:])
        if is_total or is_title or all(is_missing(row[column]) for column in numeric):
            continue
        lower = _tidy(row)
        upper = _tidy(above[bottom - 1]) if bottom else []
        if not (upper and all(upper[column] for column in numeric)):
            return bottom, lower
        if any(is_unit(upper[column]) for column in numeric) and not upper[0]:
            upper, lower = lower, upper
        has_units = any(is_unit(lower[column]) for column in numeric)
        is_short = all(len(lower[column].split()) <= 1 for column in numeric)
        # Names and the row that qualifies them seldom both fill the corner above the times.
        is_staggered = 0 not in numeric and bool(upper[0]) != bool(lower[0])
        is_staggered &= not any(line[c][:1].isdigit() for line in (upper, lower) for c in numeric)
        if (has_units and is_short) or is_staggered:
            return bottom - 1, [
                f"{name} [{_unbracketed(detail)}]" if name and detail else name or detail
                for name, detail in zip(upper, lower, strict=True)
            ]
        return bottom, lower
    return len(above), [""] * width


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
