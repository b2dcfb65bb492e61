"""Rows of any step and span, placed in local standard time."""

from dataclasses import dataclass, replace

import numpy as np

from cozeb.arrays import Bools, Floats, Ints
from cozeb.readers.clock import Clock
from cozeb.readers.day_parts import ROWS_AN_HOUR, may_change_clocks
from cozeb.readers.hours import MONTH_NAMES
from cozeb.readers.remarks import Remarks, counted
from cozeb.readers.skipped_hour import in_skipped_hour, is_day_of_change
from cozeb.readers.stamps import DAY_MINUTES, calendar
from cozeb.year import HOURS, MONTH_STARTS

_BOTH_SEASONS_MINUTES = 300 * DAY_MINUTES
"""A shorter file may lie wholly in summer time, or hold one change of the clocks."""
_COMMON_YEAR, _LEAP_YEAR = (np.datetime64(year, "m").astype(np.int64) for year in ("2001", "2000"))


@dataclass(frozen=True)
class Timeline:
    rows: Ints
    """The rows of data that are used, oldest first."""
    starts: Ints
    """The start of each one's interval, in minutes since 1970."""
    step_minutes: Ints
    """The length of each one's interval."""
    has_years: bool = False
    is_stamped: bool = True
    off_step_minutes: int = 0
    """How far a time zone such as +5:30 has moved the intervals off the local hours."""
    shows_its_clock: bool = False
    """Whether the stamps tell summer time from standard time, by a zone or by a change."""

    def only(self, used: Bools) -> "Timeline":
        steps = self.step_minutes[used]
        return replace(self, rows=self.rows[used], starts=self.starts[used], step_minutes=steps)

    def spell(self, minute: int) -> str:
        return _spell(minute, self.has_years)


def hours_of_year(starts: Ints) -> Ints:
    """Places on the 8,760-hour calendar, where 29 February counts as the 28th."""
    _, month, day = calendar(starts)
    day = day - ((month == 2) & (day == 29))
    return np.asarray(MONTH_STARTS[month - 1] + 24 * (day - 1) + starts % DAY_MINUTES // 60)


def counted_timeline(lines: Ints, remarks: Remarks) -> Timeline:
    """Rows without dates, which must make up exactly one year from 1 January."""
    # Blank lines are missing values if, and only if, the year needs them.
    for places in (np.arange(len(lines)), lines - lines[0]):
        for hours in (HOURS, HOURS + 24):
            per_hour, rest = divmod(int(places[-1]) + 1, hours)
            if rest or per_hour not in ROWS_AN_HOUR or len(lines) < 0.9 * places[-1]:
                continue
            remarks.notes.append(
                f"There are no dates: {hours * per_hour:,} rows are read as one year in steps of "
                f"{60 // per_hour} min from 1 January 00:00."
            )
            step = 60 // per_hour
            starts = places * step + (_COMMON_YEAR if hours == HOURS else _LEAP_YEAR)
            steps = np.full(len(lines), step)
            return Timeline(np.arange(len(lines)), starts, steps, is_stamped=False)
    raise remarks.refusal(
        f"it has {counted(len(lines), 'row')} of numbers, from line {lines[0]} to {lines[-1]}, "
        "and no dates that can be read. A year "
        "has 8,760 hourly rows (8,784 in a leap year), or 2, 3, 4, 6, 12, 30 or 60 times as "
        "many. Give exactly one year, or add time stamps such as 2023-01-31 13:00."
    )


def stamped_timeline(
    clock: Clock, time_zone: float | None, remarks: Remarks, *, of_any_length: bool = False
) -> Timeline:
    """`time_zone` is the site's [h ahead of UTC], where it is known.

    Unless `of_any_length`, the rows are meant to be a year, and so to show both seasons.
    """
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
    if clock.has_years and clock.utc_offsets is None:
        rows = _without_skipped_hour(rows, minutes, step, time_zone, remarks)
    is_short = of_any_length and bool(np.ptp(minutes) <= _BOTH_SEASONS_MINUTES)
    ahead = _summer_minutes(clock, rows, step, time_zone, remarks, is_short=is_short)
    standard = minutes[rows] - ahead
    order = np.argsort(standard, kind="stable")
    rows, standard = rows[order], standard[order]
    steps = _steps(standard, step, marks_end)
    if len(set(steps.tolist())) > 1:
        lengths = " and ".join(map(str, np.unique(steps)))
        remarks.notes.append(f"The step changes within the file: {lengths} min.")
    if marks_end and step > 1:
        standard += standard % step == step - 1  # An hour may end at 00:59.
    starts = standard - steps * marks_end
    from_utc = _minutes_from_utc(clock, time_zone, remarks)
    off_step = from_utc % step
    has_zone = clock.utc_offsets is not None or clock.in_summer is not None
    return Timeline(
        rows,
        starts + from_utc,
        steps,
        clock.has_years,
        off_step_minutes=off_step,
        shows_its_clock=has_zone or bool(ahead.any()),
    )


def with_own_steps(timeline: Timeline, values: Floats, remarks: Remarks) -> Timeline:
    """A column may be coarser than its table: an hourly meter beside quarter-hourly readings."""
    filled = ~np.isnan(values)
    if filled.all() or filled.sum() < 3:
        return timeline
    starts, steps = timeline.starts[filled], timeline.step_minutes[filled]
    own = np.maximum(_steps(starts, _usual_step(starts, remarks), marks_end=False), steps)
    if (own == steps).all():
        return timeline
    widened = timeline.step_minutes.copy()
    widened[filled] = own
    return replace(timeline, step_minutes=widened)


def _spell(minute: int, has_years: bool) -> str:
    year, month, day = (int(part[0]) for part in calendar(np.array([minute])))
    return f"{day} {MONTH_NAMES[month - 1]}" + f" {year}" * has_years


def _minutes_from_utc(clock: Clock, time_zone: float | None, remarks: Remarks) -> int:
    """What to add to a clock that keeps UTC all year."""
    if clock.utc_offsets is None or clock.utc_offsets.any():
        return 0
    if time_zone is None:
        remarks.warnings.append(
            "Times are in UTC, and are used as local standard time. Name the site's weather, whose "
            "time zone will convert them: now the hours may not match the sun or the tariff."
        )
        return 0
    remarks.notes.append(
        f"Times are in UTC, and are moved to the weather's zone, {time_zone:+g} h."
    )
    return round(60 * time_zone)


def _usual_step(minutes: Ints, remarks: Remarks) -> int:
    gaps = np.diff(np.unique(minutes))
    step = int(np.bincount(np.minimum(gaps, 100_000)).argmax()) if len(gaps) else DAY_MINUTES
    if step > 60:
        raise remarks.refusal(
            f"its values are {step / 60:,.4g} h apart. Export hourly or finer values."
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


def _without_skipped_hour(
    rows: Ints, minutes: Ints, step: int, time_zone: float | None, remarks: Remarks
) -> Ints:
    """`rows` are in order of their stamps."""
    stamps = minutes[rows]
    skipped = in_skipped_hour(stamps, step, time_zone)
    # A file that already leaves out another hour of that night keeps its own change.
    days = np.isin(stamps // DAY_MINUTES, stamps[skipped] // DAY_MINUTES)
    if not skipped.any() or (np.diff(stamps, prepend=stamps[0])[days] == step + 60).any():
        return rows
    remarks.notes.append(
        f"Skipped {counted(int(skipped.sum()), 'row')} for the hour that the clock leaves out on "
        f"{_spell(stamps[skipped][0], True)}."
    )
    return np.asarray(rows[~skipped])


def _summer_minutes(
    clock: Clock,
    rows: Ints,
    step: int,
    time_zone: float | None,
    remarks: Remarks,
    *,
    is_short: bool,
) -> Ints:
    """How far each row's clock is ahead of standard time. `rows` are in order of their stamps."""
    named = clock.in_summer
    if clock.utc_offsets is not None and clock.utc_offsets.any():
        standard = clock.utc_offsets.min()
        if is_short and time_zone is not None and standard == 60 * (time_zone + 1):
            standard -= 60
        ahead = clock.utc_offsets[rows] - standard
    elif named is not None and named.any() and (is_short or not named.all()):
        ahead = 60 * named[rows]
    else:
        ahead = 60 * _in_summer(
            clock.minutes[rows], step, clock.has_years, remarks, is_short=is_short
        )
    if ahead.any():
        remarks.notes.append("The clock keeps daylight-saving time; it is moved to standard time.")
    return np.asarray(ahead)


def _in_summer(
    minutes: Ints, step: int, has_years: bool, remarks: Remarks, *, is_short: bool
) -> Bools:
    """Clocks skip an hour on a spring Sunday night, and repeat one on an autumn Sunday night."""
    gaps = np.diff(minutes, prepend=minutes[0] - step)
    year, month, _ = calendar(minutes)
    possible = may_change_clocks(minutes, has_years) & (minutes % DAY_MINUTES <= 240)
    repeats = np.flatnonzero(possible & (gaps == 0))
    _, first, counts = np.unique(minutes[repeats] // DAY_MINUTES, True, return_counts=True)
    ends = repeats[first[counts == 60 // step]]
    starts = np.flatnonzero(possible & (gaps == step + 60))
    if len(ends):
        starts = starts[(month[starts] < 6) != (month[ends[0]] < 6)]
        starts = starts[np.unique(year[starts], return_index=True)[1]]
    seen = np.sort(np.r_[starts, ends])
    is_lone = is_short and has_years and len(seen) == 1
    if is_lone and is_day_of_change(int(minutes[seen[0]]), is_skipped=len(starts) > 0):
        # An hour that was lost on that very night looks the same, so the user is told.
        remarks.warnings.append(
            f"An hour is {'skipped' if len(starts) else 'repeated'} on "
            f"{_spell(minutes[seen[0]], has_years)}, which is read as a change of the clocks. "
            "If it is not, give each hour of that night once."
        )
    elif not (len(starts) and len(ends)):
        if len(seen) and minutes[-1] - minutes[0] > _BOTH_SEASONS_MINUTES:
            remarks.warnings.append(
                f"The clock seems to change on {_spell(minutes[seen[0]], has_years)}, but never "
                "changes back. Stamps are used as given, so summer may be an hour late."
            )
        return np.zeros(len(minutes), dtype=bool)
    changes = np.zeros(len(minutes), dtype=np.int64)
    changes[starts], changes[ends] = 1, -1
    latest = np.maximum.accumulate(np.where(changes != 0, np.arange(len(minutes)), 0))
    summer = np.where(latest == 0, seen[0] in ends, changes[latest] > 0)
    # Within the repeated hour, the first of each pair of rows is still in summer.
    for end in ends:
        summer[end - 1 : end - 1 + 2 * (60 // step) : 2] = True
    return summer
