"""The time of each row of a table, on the file's own clock."""

from dataclasses import dataclass

import numpy as np

from cozeb.arrays import Bools, Ints
from cozeb.readers.day_parts import ROWS_AN_HOUR, may_change_clocks, on_the_clock
from cozeb.readers.layout import Layout
from cozeb.readers.stamps import DAY_MINUTES, DateOrder, Day, Stamp, day_number, evident_order
from cozeb.readers.time_columns import SAYS_UTC, Source, TimeColumns, marks_end


@dataclass(frozen=True)
class Clock:
    minutes: Ints
    """Since 1970 on the file's own clock, one for each row."""
    has_years: bool
    marks_end: bool | None
    """Whether a stamp is the end of its interval; None if the file does not say."""
    utc_offsets: Ints | None = None
    in_summer: Bools | None = None
    """Which stamps name a zone's daylight-saving time; None if none names a zone."""


def read_clock(layout: Layout, found: TimeColumns, date_order: DateOrder | None) -> Clock:
    days = [stamp.day for stamp in _checked(layout, found.dates, needs_day=True) if stamp.day]
    midnights = _day_numbers(layout, days, date_order) * DAY_MINUTES
    has_years = all(day.year for day in days)
    times = found.times
    # An hour's number that repeats within the hour does not place a row.
    if times is None or (times.step and len(days) > 1.5 * len(set(found.moments))):
        return Clock(_spread_over_days(layout, midnights, has_years), has_years, marks_end=False)
    stamps = _checked(layout, times, needs_day=False)
    minutes = np.array([stamp.minute or 0 for stamp in stamps])
    # A day's last interval may end at 00:00 and still bear that day's date.
    late = np.r_[False, (np.diff(midnights) == 0) & (minutes[:-1] >= 23 * 60)] & (minutes == 0)
    if late.sum() > (minutes == 0).sum() / 2 and midnights[0] <= midnights[-1]:
        minutes[late] = DAY_MINUTES

    utc_offsets = None
    zone = [" ".join(row) for row in layout.preamble[-100:] if "zone" in row[0].lower()]
    if None not in (offsets := [stamp.utc_offset for stamp in stamps]):
        utc_offsets = np.array(offsets)
    elif any(map(SAYS_UTC.search, [found.dates.heading, times.heading, *zone])):
        utc_offsets = np.zeros_like(minutes)
    if times.step:
        starts = on_the_clock(midnights, minutes - minutes.min(), times.step, has_years)
        return Clock(starts, has_years, False, utc_offsets)
    is_end = marks_end(times.heading)
    if is_end is None and (minutes == DAY_MINUTES).any():
        is_end = True
    named = [stamp.is_summer for stamp in stamps]
    in_summer = None if set(named) == {None} else np.array([bool(one) for one in named])
    return Clock(midnights + minutes, has_years, is_end, utc_offsets, in_summer)


def _checked(layout: Layout, source: Source, *, needs_day: bool) -> list[Stamp]:
    stamps = []
    for row, stamp in zip(layout.body, source.stamps, strict=True):
        if stamp is None or (needs_day and stamp.day is None):
            cell = layout.sheet.rows[row][source.columns[0]]
            raise layout.remarks.refusal(
                f"{layout.sheet.place(row)} has {cell[:40]!r} where a date or time should be. "
                "Write it like 2023-01-31 13:00, or remove the row."
            )
        stamps.append(stamp)
    return stamps


def _day_numbers(layout: Layout, days: list[Day], date_order: DateOrder | None) -> Ints:
    distinct = list(dict.fromkeys(days))
    order = date_order or evident_order(distinct)
    option = layout.remarks.option("date_order")
    if any(day.in_doubt for day in distinct):
        if order is None and any(day.first != day.second for day in distinct):
            raise layout.remarks.refusal(
                "no day is above 12, so its dates could be day first or month first. Set "
                f"{option} to day_first or month_first, or write dates as 2023-01-31."
            )
        layout.remarks.notes.append(f"Dates are {(order or 'month_first').replace('_', ' ')}.")
    has_leap_day = any({day.first, day.second} == {2, 29} for day in distinct)
    numbers = {day: day_number(day, order, 2000 if has_leap_day else 2001) for day in distinct}
    for day, number in numbers.items():
        if number is None:
            how = f" when read {order.replace('_', ' ')}" if order and day.in_doubt else ""
            raise layout.remarks.refusal(
                f"the date on {layout.sheet.place(layout.body[days.index(day)])} does not exist"
                f"{how}. Correct it{f', or {option}' if date_order else ''}."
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


def _spread_over_days(layout: Layout, midnights: Ints, has_years: bool) -> Ints:
    """With dates but no times, each day's rows are taken to run evenly through it."""
    days, day_of_row, counts = np.unique(midnights, return_inverse=True, return_counts=True)
    usual = int(np.median(counts))
    if usual < 24:
        return midnights
    is_change = may_change_clocks(days, has_years) & (abs(counts - usual) == usual // 24)
    is_even = usual / 24 in ROWS_AN_HOUR and ((counts == usual) | is_change).all()
    if not is_even or (np.diff(midnights) < 0).any():
        raise layout.remarks.refusal(
            "its rows have dates but no times of day, and are not the same number for each day, "
            "oldest first. Add the time of each row."
        )
    layout.remarks.notes.append(
        "Rows have no time of day, and are taken in order through each day."
    )
    place = np.argsort(np.argsort(day_of_row, kind="stable"))
    rank = place - (np.cumsum(counts) - counts)[day_of_row]
    step = DAY_MINUTES // usual
    return on_the_clock(midnights, rank * step, step, has_years)
