"""Rows of any step and span, placed on the one calendar."""

from dataclasses import dataclass

import numpy as np

from cozeb.arrays import Bools, Floats, Ints
from cozeb.readers.clock import Clock
from cozeb.readers.hours import (
    MONTH_NAMES,
    WEEKDAY_NAMES,
    fill_gaps,
    longest_gap,
    mean_by_slot,
    name_hour,
)
from cozeb.readers.remarks import Remarks, counted
from cozeb.readers.stamps import DAY_MINUTES
from cozeb.year import HOURS, MONTH_STARTS

LONGEST_GAP_H = 7 * 24
MOST_MISSING_H = HOURS // 20
STRAIGHT_LINE_H = 3
_ROWS_AN_HOUR = (1, 2, 3, 4, 6, 12, 30, 60)
_LEAP_DAY = np.arange(MONTH_STARTS[2], MONTH_STARTS[2] + 24)


@dataclass(frozen=True)
class Timeline:
    rows: Ints
    """The rows of data that are used."""
    slots: Ints
    """The hour of the year that each falls in."""
    step_minutes: Ints
    """The length of each one's interval."""
    first_weekday: int | None = None
    starts: Ints | None = None
    """The start of each one's interval, if the rows are stamped."""


def counted_timeline(lines: Ints, remarks: Remarks) -> Timeline:
    """Rows without dates, which must make up exactly one year from 1 January."""
    # Blank lines are missing values if, and only if, the year needs them.
    for places in (np.arange(len(lines)), lines - lines[0]):
        for hours in (HOURS, HOURS + 24):
            per_hour, rest = divmod(int(places[-1]) + 1, hours)
            if rest or per_hour not in _ROWS_AN_HOUR or len(lines) < 0.9 * places[-1]:
                continue
            remarks.notes.append(
                f"There are no dates: {hours * per_hour:,} rows are read as one year in steps of "
                f"{60 // per_hour} min from 1 January 00:00."
            )
            slots = places // per_hour
            rows = np.arange(len(lines))
            if hours > HOURS:
                remarks.notes.append("29 February is left out.")
                rows = rows[~np.isin(slots, _LEAP_DAY)]
                slots = np.where(slots > _LEAP_DAY[-1], slots - 24, slots)[rows]
            return Timeline(rows, slots, np.full(len(rows), 60 // per_hour))
    raise remarks.refusal(
        f"it has {counted(len(lines), 'row')} of numbers, from line {lines[0]} to {lines[-1]}, "
        "and no dates that can be read. A year "
        "has 8,760 hourly rows (8,784 in a leap year), or 2, 3, 4, 6, 12, 30 or 60 times as "
        "many. Give exactly one year, or add time stamps such as 2023-01-31 13:00."
    )


def stamped_timeline(clock: Clock, remarks: Remarks) -> Timeline:
    minutes = clock.minutes
    rows: Ints = np.arange(len(minutes))
    if np.median(np.sign(np.diff(minutes))) < 0:
        remarks.notes.append("Rows run from newest to oldest.")
        rows = rows[::-1]
    step = _usual_step(minutes, remarks)
    marks_end = clock.marks_end
    if marks_end is None:
        first, last = minutes[rows[[0, -1]]] if not clock.has_years else np.sort(minutes)[[0, -1]]
        marks_end = bool(first % DAY_MINUTES == step and last % DAY_MINUTES == 0)
    remarks.notes.append(
        f"Rows are {step} min apart, and each stamp is read as the "
        f"{'end' if marks_end else 'start'} of its interval."
    )
    if not clock.has_years:
        rows = _without_sizing_days(rows, minutes, step, remarks)
    rows = rows[np.argsort(minutes[rows], kind="stable")]
    standard = minutes[rows] - _summer_minutes(clock, rows, step, remarks)
    order = np.argsort(standard, kind="stable")
    rows, standard = rows[order], standard[order]
    steps = _steps(standard, step, marks_end)
    if len(set(steps.tolist())) > 1:
        lengths = " and ".join(map(str, np.unique(steps)))
        remarks.notes.append(f"The step changes within the file: {lengths} min.")
    starts = standard - steps * marks_end

    _, month, day = _calendar(starts)
    slots = (MONTH_STARTS[month - 1] + 24 * (day - 1) + starts % DAY_MINUTES // 60) % HOURS
    used = (month != 2) | (day != 29)
    if not used.all():
        remarks.notes.append("29 February is left out.")
    if clock.has_years and used.any():
        used[used] = _one_year(starts[used], slots[used], remarks)
    starts, slots = starts[used], slots[used]
    missing = np.bincount(slots, minlength=HOURS) == 0
    if missing.sum() > MOST_MISSING_H:
        span = f"{_spell(standard[0], clock)} to {_spell(standard[-1], clock)}"
        raise remarks.refusal(
            f"it covers {HOURS - missing.sum():,} of the year's 8,760 hours ({span}). "
            "Give a whole year, which may start on any day."
        )
    weekday = _first_weekday(starts, slots, remarks) if clock.has_years else None
    return Timeline(rows[used], slots, steps[used], weekday, starts)


def hourly_means(values: Floats, timeline: Timeline, remarks: Remarks) -> Floats:
    """8,760 values from one value for each of the timeline's rows, with short gaps filled."""
    if timeline.starts is not None:
        _check_repeats(values, timeline.starts, timeline.slots, remarks)
    hourly = mean_by_slot(timeline.slots, values)
    missing = np.isnan(hourly)
    covered = np.bincount(timeline.slots, timeline.step_minutes * ~np.isnan(values), HOURS)
    if partial := int(((covered < 55) & ~missing).sum()):
        remarks.warnings.append(
            f"Some values are missing within {counted(partial, 'hour')}; the rest are averaged."
        )
    if not missing.any():
        return hourly
    start, length = longest_gap(missing)
    gaps = (
        f"there is no value for {counted(int(missing.sum()), 'hour')}; the longest gap is "
        f"{length:,} h from {name_hour(start)}"
    )
    if length > LONGEST_GAP_H or missing.sum() > MOST_MISSING_H:
        raise remarks.refusal(
            f"{gaps}. At most {MOST_MISSING_H} h are filled, {LONGEST_GAP_H} h at a stretch. "
            "Complete the year."
        )
    remarks.warnings.append(f"T{gaps[1:]}. Gaps are filled from the hours or weeks either side.")
    return fill_gaps(hourly, straight_up_to=STRAIGHT_LINE_H, cycle=7 * 24)


def _calendar(minutes: Ints) -> tuple[Ints, Ints, Ints]:
    days = (minutes // DAY_MINUTES).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    return year + 1970, month + 1, (days - months).astype(np.int64) + 1


def _weekday(minutes: Ints) -> Ints:
    return (minutes // DAY_MINUTES + 3) % 7


def _spell(minute: int, clock: Clock | None = None) -> str:
    year, month, day = (int(part[0]) for part in _calendar(np.array([minute])))
    return f"{day} {MONTH_NAMES[month - 1]}" + (
        f" {year}" if clock is None or clock.has_years else ""
    )


def _usual_step(minutes: Ints, remarks: Remarks) -> int:
    gaps = np.diff(np.unique(minutes))
    step = int(np.bincount(np.minimum(gaps, 100_000)).argmax()) if len(gaps) else DAY_MINUTES
    if step > 60:
        raise remarks.refusal(
            f"its rows are {step / 60:,.4g} h apart. Export hourly or finer values."
        )
    return step


def _steps(minutes: Ints, usual: int, marks_end: bool) -> Ints:
    """Each row's interval. It changes where a new spacing holds for twelve rows or more."""
    distinct, index = np.unique(minutes, return_inverse=True)
    gaps = np.diff(distinct)
    run = np.cumsum(np.diff(gaps, prepend=0) != 0)
    steady = (np.bincount(run)[run] >= 12) & (gaps <= 60)
    if not steady.any():
        return np.full(len(minutes), usual)
    latest = np.maximum.accumulate(np.where(steady, np.arange(len(gaps)), np.argmax(steady)))
    steps = gaps[latest]
    return np.asarray((np.r_[steps[0], steps] if marks_end else np.r_[steps, steps[-1]])[index])


def _without_sizing_days(rows: Ints, minutes: Ints, step: int, remarks: Remarks) -> Ints:
    """EnergyPlus writes its design days ahead of the year, in the same columns."""
    restarts = np.flatnonzero(np.diff(minutes[rows]) < -120) + 1
    whole = [int(start) for start in restarts if (len(rows) - start) * step >= 60 * HOURS]
    if not whole:
        return rows
    remarks.notes.append(f"Skipped {counted(whole[-1], 'row')} of design days ahead of the year.")
    return rows[whole[-1] :]


def _summer_minutes(clock: Clock, rows: Ints, step: int, remarks: Remarks) -> Ints:
    """How far each row's clock is ahead of standard time. `rows` are in order of their stamps."""
    if clock.utc_offsets is not None and clock.utc_offsets.any():
        ahead = clock.utc_offsets[rows] - clock.utc_offsets.min()
    else:
        if clock.utc_offsets is not None:
            remarks.warnings.append(
                "Times are in UTC, and are used as local standard time. Unless the site keeps "
                "UTC, convert them: the hours will not match the sun or the tariff."
            )
        ahead = 60 * _in_summer(clock.minutes[rows], step, clock.has_years, remarks)
    if ahead.any():
        remarks.notes.append("The clock keeps daylight-saving time; it is moved to standard time.")
    return np.asarray(ahead)


def _in_summer(minutes: Ints, step: int, has_years: bool, remarks: Remarks) -> Bools:
    """Clocks skip an hour on a spring Sunday night, and repeat one on an autumn Sunday night."""
    gaps = np.diff(minutes, prepend=minutes[0] - step)
    year, month, _ = _calendar(minutes)
    possible = np.isin(month, (3, 4, 9, 10, 11)) & (minutes % DAY_MINUTES <= 240)
    if has_years:
        possible &= _weekday(minutes) == 6
    repeats = np.flatnonzero(possible & (gaps == 0))
    _, first, counts = np.unique(minutes[repeats] // DAY_MINUTES, True, return_counts=True)
    ends = repeats[first[counts == 60 // step]]
    starts = np.flatnonzero(possible & (gaps == step + 60))
    if len(ends):
        starts = starts[(month[starts] < 6) != (month[ends[0]] < 6)]
        starts = starts[np.unique(year[starts], return_index=True)[1]]
    if not (len(starts) and len(ends)):
        if len(lone := np.r_[starts, ends]) and minutes[-1] - minutes[0] > 300 * DAY_MINUTES:
            remarks.warnings.append(
                f"The clock seems to change on {_spell(minutes[lone[0]])}, but never changes "
                "back. Stamps are used as given, so summer may be an hour late."
            )
        return np.zeros(len(minutes), dtype=bool)
    changes = np.zeros(len(minutes), dtype=np.int64)
    changes[starts], changes[ends] = 1, -1
    latest = np.maximum.accumulate(np.where(changes != 0, np.arange(len(minutes)), 0))
    summer = np.where(latest == 0, ends[0] < starts[0], changes[latest] > 0)
    # Within the repeated hour, the first of each pair of rows is still in summer.
    for end in ends:
        summer[end - 1 : end - 1 + 2 * (60 // step) : 2] = True
    return summer


def _one_year(starts: Ints, slots: Ints, remarks: Remarks) -> Bools:
    """Of more than a year: the latest whole calendar year, or else the latest twelve months."""
    year = _calendar(starts)[0]
    latest = np.zeros(HOURS, dtype=np.int64)
    np.maximum.at(latest, slots, year)
    used = year == latest[slots]
    if not used.all():
        for candidate in np.unique(year)[::-1]:
            missing = np.bincount(slots[year == candidate], minlength=HOURS) == 0
            if missing.sum() <= 24:
                # Hours that the chosen year lacks are filled as gaps.
                used = year == candidate
                break
        remarks.notes.append(
            f"The file holds more than a year; {_spell(starts[used][0])} to "
            f"{_spell(starts[used][-1])} is used."
        )
    if slots[used][0] >= 24 and slots[used][0] < HOURS - 1:
        remarks.notes.append(
            f"The year starts on {_spell(starts[used][0])}; each row keeps its date, so the end "
            "of the file comes first."
        )
    return np.asarray(used)


def _first_weekday(starts: Ints, slots: Ints, remarks: Remarks) -> int:
    """The weekday for 1 January that gives most rows their true weekday."""
    votes = np.bincount((_weekday(starts) - slots // 24) % 7)
    weekday = int(votes.argmax())
    if (share := votes.max() / votes.sum()) < 0.99:
        remarks.notes.append(
            f"The calendar starts on {WEEKDAY_NAMES[weekday]}, which gives {share:.0%} of the rows "
            "their true weekday."
        )
    return weekday


def _check_repeats(values: Floats, starts: Ints, slots: Ints, remarks: Remarks) -> None:
    repeated = np.diff(starts) == 0
    if not repeated.any():
        return
    differing = repeated & (np.abs(np.diff(values)) > 0)
    where = f"first at {name_hour(int(slots[np.argmax(repeated)]))}"
    if differing.sum() > 0.01 * len(starts):
        raise remarks.refusal(
            f"{differing.sum():,} time stamps repeat with different values, {where}. It may hold "
            "several meters, or a 12-hour clock without AM and PM. Keep one row for each interval."
        )
    remarks.warnings.append(
        f"A time stamp repeats in {counted(int(repeated.sum()), 'row')}, {where}; "
        "the values are averaged."
    )
