"""Dates and times of day, in the spellings that meters, simulators and spreadsheets use."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias, cast, get_args

import numpy as np

from cozeb.arrays import Ints
from cozeb.readers.hours import MONTH_NAMES

DateOrder: TypeAlias = Literal["day_first", "month_first"]
DAY_MINUTES = 1440

_MONTHS = {name[:3].lower(): number for number, name in enumerate(MONTH_NAMES, 1)}
_SUMMER_ZONES = r"DST|[ECMPA]DT|AKDT|[CEW]EST|MESZ|BST|A[ECW]DT|NZDT"
_STANDARD_ZONES = r"STD|[ECMP]ST|[CEW]ET|MEZ|A[ECW]ST|[HJIKA]ST|AKST|NZST|HKT"
_CLOCK = re.compile(
    r"(?:^|(?<=[\sT_,]))(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?|h|Uhr)?"
    rf" ?\(?(?:(?P<utc>Z|UTC|GMT)|(?P<summer>{_SUMMER_ZONES})"
    rf"|(?P<standard>{_STANDARD_ZONES})|[ECMP]T)?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?)?\)?$",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[T :_]?(\d\d):?(\d\d)(?::?\d\d)?(Z?))?")
_DOTTED_CLOCK = re.compile(r"(?<=\d{4} )(\d\d?)\.(\d\d)(?:\.\d\d)?$")
_BARE_HOUR = re.compile(r"(\d+[-/.]\d\d?[-/.]\d+)[ T](?:HE ?)?(\d\d?)")
_RANGE = re.compile(
    r"(?<=[\dMm]) +(?:[-–]|to) +(?=\d)|(?:(?<=^\d\d:\d\d)|(?<=^\d:\d\d))[-–](?=\d\d?:\d\d$)"
)
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_DATE_FORMS = (
    r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}",
    rf"{_DAY}[-/. ]+[a-z]{{3,9}}(?:[-/., ]+\d{{4}}|[-/]\d\d)?",
    rf"[a-z]{{3,9}}\.? {_DAY}(?:,? \d{{4}})?",
    r"\d\d?/\d\d?",
    r"\d{8}",
)
_DATE = re.compile(rf"(?<![\w:])(?=({'|'.join(_DATE_FORMS)})(?![\d:]))", re.IGNORECASE)
_DAY_NAME = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|(?<=\d)(?:st|nd|rd|th)\b")


class Day(NamedTuple):
    """Month and day; when `in_doubt`, as written, and possibly the other way round."""

    year: int | None
    first: int
    second: int
    in_doubt: bool


class Stamp(NamedTuple):
    day: Day | None
    minute: int | None
    """Of the day; 1,440 for 24:00."""
    utc_offset: int | None = None
    """[min]"""
    is_summer: bool | None = None
    """Whether its zone's name is that of daylight-saving time; None if it does not say."""


def parse_stamp(cell: str) -> Stamp | None:
    """A date, a time of day or both. Of a range, its start."""
    if not 3 <= len(cell) <= 80:
        return None
    text = _RANGE.split(" ".join(cell.split()).lstrip("'"))[0]
    if compact := _COMPACT.fullmatch(text):
        text = compact.expand(r"\1-\2-\3 \4:\5\6" if compact[4] else r"\1-\2-\3")
    if bare := _BARE_HOUR.fullmatch(text):
        text = bare.expand(r"\1 \2:00")
    text = _DOTTED_CLOCK.sub(r"\1:\2", text)
    clock = _CLOCK.search(text)
    if clock is None:
        day = _parse_day(text)
        return Stamp(day, None) if day else None
    before = text[: clock.start()].rstrip("T_, ")
    day = _parse_day(before) if before else None
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    if (before and day is None) or hour > 24 or minute > 59:
        return None
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].lower() == "p")
    offset = 0 if clock["utc"] else None
    if clock["sign"]:
        offset = 60 * int(clock["zone_hour"]) + int(clock["zone_minute"] or 0)
        offset *= -1 if clock["sign"] == "-" else 1
    is_summer = bool(clock["summer"]) if clock["summer"] or clock["standard"] else None
    return Stamp(day, 60 * hour + minute + (int(clock["second"] or 0) >= 30), offset, is_summer)


def date_in(text: str) -> str:
    """The first date within a title or a stamp, as it is written; empty if there is none."""
    dates = (match[1] for match in _DATE.finditer(text[:300]))
    return next((date for date in dates if (stamp := parse_stamp(date)) and stamp.day), "")


@lru_cache(maxsize=4096)
def _parse_day(text: str) -> Day | None:
    text = _DAY_NAME.sub("", text.lower()).strip(" ,")
    if re.fullmatch(r"[-+]?\d*[.,]?\d*|[\d ]+|.*[^\w\s/.,-].*", text):
        return None
    parts = re.findall(r"[a-z]+|[0-9]+", text)
    numbers = [part for part in parts if part.isdigit()]
    words = [part for part in parts if not part.isdigit()]
    if len(parts) not in (2, 3) or len(words) > 1 or any(len(n) not in (1, 2, 4) for n in numbers):
        return None
    year = None
    year_first = len(numbers[0]) == 4
    if len(parts) == 3:
        year = int(numbers.pop(0 if year_first else -1))
        year += 0 if year > 99 else 1900 if year > 68 else 2000
    if words:
        if words[0][:3] not in _MONTHS:
            return None
        day = Day(year, _MONTHS[words[0][:3]], int(numbers[0]), in_doubt=False)
    else:
        day = Day(year, int(numbers[0]), int(numbers[1]), in_doubt=not year_first)
    return day if max(day.first, day.second) <= 31 else None


def evident_order(days: Sequence[Day]) -> DateOrder | None:
    """The order that most of the days above 12 prove, or else that makes the days consecutive."""
    day_first = sum(day.in_doubt and day.first > 12 for day in days)
    month_first = sum(day.in_doubt and day.second > 12 for day in days)
    if day_first != month_first:
        return "day_first" if day_first > month_first else "month_first"
    for order in get_args(DateOrder) if len(days) > 1 else ():
        numbers = [day_number(day, order, 2000) or 0 for day in days]
        if max(numbers) - min(numbers) < len(days):
            return cast(DateOrder, order)
    return None


def calendar(minutes: Ints) -> tuple[Ints, Ints, Ints]:
    """The year, month and day of minutes since 1970."""
    days = (minutes // DAY_MINUTES).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    return year + 1970, month + 1, (days - months).astype(np.int64) + 1


def weekday(minutes: Ints) -> Ints:
    """Of minutes since 1970. Monday is 0."""
    return (minutes // DAY_MINUTES + 3) % 7


def day_number(day: Day, order: DateOrder | None, default_year: int) -> int | None:
    """Days since 1 January 1970, or None if there is no such date."""
    swapped = day.in_doubt and order == "day_first"
    month, day_of_month = (day.second, day.first) if swapped else (day.first, day.second)
    try:
        return (date(day.year or default_year, month, day_of_month) - date(1970, 1, 1)).days
    except (ValueError, OverflowError):
        return None
