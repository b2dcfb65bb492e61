"""Places on the 8,760-hour calendar, and the filling of gaps in it."""

import numpy as np

from cozeb.arrays import Bools, Floats, Ints
from cozeb.year import HOURS, MONTH_OF_HOUR, MONTH_STARTS

MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def name_hour(hour: int) -> str:
    """The start of an hour of the year, as in `6 November 01:00`."""
    month = int(MONTH_OF_HOUR[hour % HOURS]) - 1
    day, clock = divmod(hour % HOURS - int(MONTH_STARTS[month]), 24)
    return f"{day + 1} {MONTH_NAMES[month]} {clock:02}:00"


def mean_by_slot(slots: Ints, values: Floats, count: int = HOURS) -> Floats:
    """The mean of the known values in each slot; NaN where there is none."""
    known = ~np.isnan(values)
    totals = np.bincount(slots[known], values[known], count)
    records = np.bincount(slots[known], minlength=count)
    return np.where(records > 0, totals / np.maximum(records, 1), np.nan)


def gap_lengths(missing: Bools) -> Ints:
    """For each hour, the length of the gap that it lies in. The year wraps round."""
    if missing.all():
        return np.full(len(missing), len(missing))
    first_known = int(np.argmin(missing))
    turned = np.roll(missing, -first_known)
    gap = np.cumsum(~turned)
    lengths = np.bincount(gap, turned).astype(np.int64)[gap] * turned
    return np.roll(lengths, first_known)


def longest_gap(missing: Bools) -> tuple[int, int]:
    """The first hour of the longest gap, and its length."""
    lengths = gap_lengths(missing)
    starts = (lengths == lengths.max()) & ~np.roll(missing, 1)
    return int(np.argmax(starts)), int(lengths.max())


def interpolate(values: Floats) -> Floats:
    """Straight lines across every gap. The year wraps round."""
    known = np.flatnonzero(~np.isnan(values))
    if len(known) in (0, len(values)):
        return values
    return np.interp(np.arange(len(values)), known, values[known], period=len(values))


def fill_gaps(values: Floats, *, straight_up_to: int, cycle: int) -> Floats:
    """Short gaps by a straight line; longer ones from the same hour of the cycles either side."""
    missing = np.isnan(values)
    filled = np.where(gap_lengths(missing) <= straight_up_to, interpolate(values), np.nan)
    for phase in np.unique(np.flatnonzero(np.isnan(filled)) % cycle):
        filled[phase::cycle] = interpolate(filled[phase::cycle])
    return interpolate(filled)
