"""Rows that a file keeps for the hour that clocks skip in spring, as ENTSO-E's prices do."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from cozeb.arrays import Bools, Ints
from cozeb.readers.stamps import DAY_MINUTES, calendar

ZONES = ("Europe/Berlin", "America/New_York", "Australia/Sydney")
"""One for each common set of days on which clocks change."""
NEW_ZEALAND, NEW_ZEALAND_HOURS = "Pacific/Auckland", 12
"""Its clocks go back on the same day as Australia's, and forward a week sooner."""
MOST_HOURS_APART = 2
"""Between the hours that are repeated in a zone and in its neighbours."""
MOST_YEARS = 30


def _changes(zone: str, year: int) -> dict[bool, int]:
    """The hour that is skipped (True) and repeated (False), in minutes since 1970 on the clock."""
    clock, found = ZoneInfo(zone), {}
    start = datetime(year, 1, 1)
    for sunday in (start + timedelta(day) for day in range(6 - start.weekday(), 365, 7)):
        for hour in (sunday + timedelta(hours=count, minutes=30) for count in range(4)):
            before, after = (hour.replace(tzinfo=clock, fold=fold).utcoffset() for fold in (0, 1))
            if before is not None and after is not None and before != after:
                found[after > before] = int(hour.replace(tzinfo=UTC).timestamp()) // 60 - 30
    return found


def is_day_of_change(minute: int, *, is_skipped: bool) -> bool:
    """Whether clocks anywhere common skip an hour on the day of this minute, or else repeat one."""
    year = int(calendar(np.array([minute]))[0][0])
    changes = (_changes(zone, year).get(is_skipped) for zone in (*ZONES, NEW_ZEALAND))
    return any(one is not None and one // DAY_MINUTES == minute // DAY_MINUTES for one in changes)


def in_skipped_hour(minutes: Ints, step: int, time_zone: float | None) -> Bools:
    """Which of these sorted stamps never happened, to judge by an hour that autumn repeats.

    `step` is in minutes, and `time_zone` is the site's [h ahead of UTC].
    """
    skipped = np.zeros(len(minutes), bool)
    repeated = minutes[1:][np.diff(minutes) == 0]
    years = np.unique(calendar(minutes)[0]).tolist()
    if not 0 < len(repeated) <= len(years) * 60 // step or len(years) > MOST_YEARS:
        return skipped
    first, year = int(repeated[0]), int(calendar(repeated[:1])[0][0])
    is_far_east = (time_zone or 0) >= NEW_ZEALAND_HOURS
    for zone in (NEW_ZEALAND, *ZONES) if is_far_east else ZONES:
        autumn = _changes(zone, year).get(False)
        if autumn is None or autumn // DAY_MINUTES != first // DAY_MINUTES:
            continue
        if abs(first - autumn) <= 60 * MOST_HOURS_APART:
            for spring in filter(None, (_changes(zone, one).get(True) for one in years)):
                start = spring + first - autumn
                skipped |= (start <= minutes) & (minutes < start + 60)
            break
    return skipped
