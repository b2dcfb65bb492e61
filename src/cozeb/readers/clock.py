"""The time of each row of a table, from whichever columns tell it."""

import re
from dataclasses import dataclass

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.readers.layout import Layout
from cozeb.readers.numerals import read_numbers
from cozeb.readers.stamps import (
    DAY_MINUTES,
    DateOrder,
    Day,
    Stamp,
    day_number,
    evident_order,
    parse_stamp,
)

_PARTS = {
    "year": r"year|yr|yyyy|jahr",
    "month": r"month|mon?|monat",
    "day": r"day|dy|tag|day of month",
    "hour": r"(?:hour|hr|he|stunde|time)(?: ?(?:ending|beginning|starting|of day))?|h",
    "minute": r"minutes?|min",
    "serial": r"date ?/?time|time ?stamp|date|time|epoch|unix.*|start|start time",
}
_SAYS_END = re.compile(r"(?<![a-z])(?:end(?:e|ing)?|he|to|until|bis)(?![a-z])|end(?:time|date)")
_SAYS_START = re.compile(r"start|begin|(?<![a-z])(?:from|von)(?![a-z])")
_SPREADSHEET_DAYS_TO_1970 = 25_569


@dataclass(frozen=True)
class Clock:
    minutes: Ints
    """Since 1970 on the file's own clock, one for each row."""
    has_years: bool
    marks_end: bool | None
    """Whether a stamp is the end of its interval; None if the file does not say."""
    utc_offsets: Ints | None = None


def time_part_columns(layout: Layout) -> dict[str, int]:
    """The numeric columns whose headings name a part of the date or time."""
    found: dict[str, int] = {}
    for column in layout.columns_of("number"):
        heading = re.sub(r"[(\[].*", "", layout.headings[column].lower().replace("_", " ")).strip()
        for part, pattern in _PARTS.items():
            if re.fullmatch(pattern, heading):
                found.setdefault(part, column)
    return found


def read_clock(layout: Layout, date_order: DateOrder | None) -> Clock | None:
    """None if the rows have no dates."""
    parts = time_part_columns(layout)
    # Of a start and an end, the start is used.
    columns = sorted(layout.columns_of("stamp"), key=lambda c: bool(_marks_end(layout.headings[c])))
    stamps = {column: _stamps(layout, column) for column in columns}
    dated = [c for c in columns if all(stamp.day for stamp in stamps[c])]
    timed = [c for c in columns if len({stamp.minute for stamp in stamps[c]}) > 1]
    date_column = next((c for c in dated if c in timed), dated[0] if dated else None)

    if date_column is not None:
        days = [stamp.day for stamp in stamps[date_column] if stamp.day]
    elif "month" in parts and "day" in parts:
        months, numbers = (_whole(layout, parts[part]).tolist() for part in ("month", "day"))
        years = _whole(layout, parts["year"]).tolist() if "year" in parts else [None] * len(months)
        days = [Day(*day, in_doubt=False) for day in zip(years, months, numbers, strict=True)]
    else:
        serial = _serial_clock(layout, parts["serial"]) if "serial" in parts else None
        if serial is None or (serial.minutes % DAY_MINUTES).any():
            return serial
        dates = (serial.minutes // DAY_MINUTES).astype("datetime64[D]").tolist()
        days = [Day(date.year, date.month, date.day, in_doubt=False) for date in dates]
    midnights = _day_numbers(layout, days, date_order) * DAY_MINUTES
    has_years = all(day.year for day in days)

    if timed:
        column = date_column if date_column is not None and date_column in timed else timed[0]
        minutes = np.array([stamp.minute or 0 for stamp in stamps[column]])
        offsets = [stamp.utc_offset for stamp in stamps[column]]
        marks_end = _marks_end(layout.headings[column])
        # A day's last interval may end at 00:00 and still bear that day's date.
        late = np.r_[False, (np.diff(midnights) == 0) & (minutes[:-1] >= 23 * 60)] & (minutes == 0)
        if late.sum() > (minutes == 0).sum() / 2:
            minutes[late] = DAY_MINUTES
        if marks_end is None and (minutes == DAY_MINUTES).any():
            marks_end = True
        utc_offsets = None if None in offsets else np.array(offsets)
        return Clock(midnights + minutes, has_years, marks_end, utc_offsets)
    if "hour" in parts and (hours := _whole(layout, parts["hour"])).max() <= 25:
        if "minute" in parts:
            minutes = 60 * (hours - (hours.min() == 1)) + _whole(layout, parts["minute"])
            return Clock(midnights + minutes, has_years, None)
        if len(hours) < 1.5 * len(np.unique(midnights + 60 * hours)):
            return Clock(midnights + 60 * hours, has_years, marks_end=bool(hours.min() == 1))
    return Clock(_spread_over_days(layout, midnights), has_years, marks_end=False)


def _marks_end(heading: str) -> bool | None:
    if _SAYS_START.search(heading.lower()):
        return False
    return True if _SAYS_END.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()) else None


def _stamps(layout: Layout, column: int) -> list[Stamp]:
    cells = layout.cells(column)
    known = {cell: parse_stamp(cell) for cell in set(cells)}
    stamps = []
    for row, cell in zip(layout.body, cells, strict=True):
        if (stamp := known[cell]) is None:
            raise layout.remarks.refusal(
                f"{layout.sheet.place(row)} has {cell[:40]!r} where a date or time should be. "
                "Write it like 2023-01-31 13:00, or remove the row."
            )
        stamps.append(stamp)
    return stamps


def _complete(layout: Layout, column: int) -> Floats:
    values = read_numbers(layout.sheet, layout.body, column, layout.remarks)
    if (unusable := ~(np.abs(values) < 1e14)).any():
        place = layout.sheet.place(layout.body[int(np.argmax(unusable))])
        raise layout.remarks.refusal(
            f"{place} has no usable {layout.headings[column]!r}. Fill it in, or remove the row."
        )
    return values


def _whole(layout: Layout, column: int) -> Ints:
    return _complete(layout, column).astype(np.int64)


def _day_numbers(layout: Layout, days: list[Day], date_order: DateOrder | None) -> Ints:
    distinct = list(dict.fromkeys(days))
    order = date_order or evident_order(distinct)
    if any(day.in_doubt for day in distinct):
        if order is None and any(day.first != day.second for day in distinct):
            raise layout.remarks.refusal(
                "no day is above 12, so its dates could be day first or month first. Set the "
                "study key `date_order` to day_first or month_first, or write dates as 2023-01-31."
            )
        layout.remarks.notes.append(f"Dates are {(order or 'month_first').replace('_', ' ')}.")
    has_leap_day = any({day.first, day.second} == {2, 29} for day in distinct)
    numbers = {day: day_number(day, order, 2000 if has_leap_day else 2001) for day in distinct}
    for day, number in numbers.items():
        if number is None:
            how = f" when read {order.replace('_', ' ')}" if order and day.in_doubt else ""
            raise layout.remarks.refusal(
                f"the date on {layout.sheet.place(layout.body[days.index(day)])} does not exist"
                f"{how}. Correct it{', or the study key `date_order`' if date_order else ''}."
            )
    sequence = np.array([numbers[day] for day in days])
    steps = np.diff(sequence)
    is_mixed = len({day.in_doubt for day in distinct}) > 1
    if is_mixed and min((steps > 0).sum(), (steps < 0).sum()) > 2:
        raise layout.remarks.refusal(
            "its dates are in two forms and out of order. A spreadsheet has probably swapped day "
            "and month in some of them. Import the original again with the right date format."
        )
    return sequence


def _serial_clock(layout: Layout, column: int) -> Clock | None:
    """A spreadsheet's day numbers, or Unix time."""
    values = _complete(layout, column)
    low, high = values.min(), values.max()
    if low > 20_000 and high < 80_000:
        layout.remarks.notes.append("Times are a spreadsheet's day numbers.")
        minutes = np.rint((values - _SPREADSHEET_DAYS_TO_1970) * DAY_MINUTES).astype(np.int64)
        return Clock(minutes, has_years=True, marks_end=None)
    for per_minute in (60, 60_000):
        if low / per_minute > 1e7 and high / per_minute < 7e7:
            layout.remarks.notes.append("Times are Unix time.")
            minutes = np.rint(values / per_minute).astype(np.int64)
            return Clock(minutes, True, None, np.zeros_like(minutes))
    return None


def _spread_over_days(layout: Layout, midnights: Ints) -> Ints:
    """With dates but no times, each day's rows are taken to run evenly through it."""
    _, day_of_row, counts = np.unique(midnights, return_inverse=True, return_counts=True)
    usual = int(np.median(counts))
    if usual < 24:
        return midnights
    if (counts != usual).any() or DAY_MINUTES % usual or midnights[0] > midnights[-1]:
        raise layout.remarks.refusal(
            "its rows have dates but no times of day, and are not the same number for each day, "
            "oldest first. Add the time of each row."
        )
    layout.remarks.notes.append(
        "Rows have no time of day, and are taken in order through each day."
    )
    rank = np.argsort(np.argsort(day_of_row, kind="stable")) % usual
    return midnights + rank * (DAY_MINUTES // usual)
