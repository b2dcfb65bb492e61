"""The `economics.tariff` section: what the grid charges and pays."""

import re
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BeforeValidator, Field, field_validator, model_validator

from cozeb.errors import suggest
from cozeb.fields.formats import Unless, by_format, usually
from cozeb.fields.section import Amount, File, Fraction, Positive, Section
from cozeb.fields.written import written
from cozeb.study.hourly_file import PriceFile

MAX_ENTRIES = 300
FULL_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAY_NAMES = tuple(name[:3] for name in FULL_DAY_NAMES)
DAY_GROUPS = {"all": DAY_NAMES, "weekdays": DAY_NAMES[:5], "weekends": DAY_NAMES[5:]}
YEAR_OF_UNDATED = 2001
"""Any year without 29 February, in which to check a date that names none."""


def _clock_time(given: Any) -> int | float:
    """In hours: 18:00 is 18, and 07:30 is 7.5."""
    text = str(given).strip()
    if clock := re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::00)?", text):
        hours = int(clock[1]) + int(clock[2]) / 60
    else:
        hours = float(text) if re.fullmatch(r"\d+(\.\d*)?", text) else -1
    if not 0 <= hours <= 24:
        raise ValueError(f"{text[:40]!r} is not a time. Write 18 or '18:30', on the 24-hour clock")
    if hours % 0.25:
        raise ValueError(
            f"{text} is not on a quarter of an hour. Write it as '07:30', or as '24:00' for the "
            "day's end"
        )
    return hours if hours % 1 else int(hours)


def _day_number(name: str) -> int:
    for number, day in enumerate(FULL_DAY_NAMES):
        if len(name) >= 2 and f"{day}s".startswith(name):
            return number
    raise ValueError(
        f"{name[:40]!r} is not a day. Write all, weekdays or weekends, a list such as "
        "[mon, wed, sat], or a range such as mon-sat"
    )


def _days(given: Any) -> Any:
    """One of DAY_GROUPS, or else the short names of the days, from any list or range of them."""
    written = ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
    written = written.strip().lower()
    if written in DAY_GROUPS:
        return written
    days: set[str] = set()
    for part in map(str.strip, written.split(",")):
        if part in DAY_GROUPS:
            days.update(DAY_GROUPS[part])
            continue
        ends = [_day_number(end.strip()) for end in re.split(r"[-–]| to ", part, maxsplit=1)]
        length = (ends[-1] - ends[0]) % 7 + 1
        days.update(DAY_NAMES[(ends[0] + later) % 7] for later in range(length))
    return [day for day in DAY_NAMES if day in days]


def _holiday(given: Any) -> str:
    text = str(given).strip()
    parts = re.fullmatch(r"(?:(\d{4})-)?(\d\d?)-(\d\d?)", text)
    try:
        if parts:
            date(int(parts[1] or YEAR_OF_UNDATED), int(parts[2]), int(parts[3]))
            return text
    except ValueError:
        pass
    raise ValueError(f"{text!r} is not a date. Write 2023-12-25, or 12-25 for that day of any year")


Hour = Annotated[int | float, BeforeValidator(_clock_time)]
Days = Annotated[Literal["all", "weekdays", "weekends"] | list[str], BeforeValidator(_days)]
Price = Annotated[float, Field(ge=-1e12, le=1e12)]
Month = Annotated[int, Field(ge=1, le=12)]
Holiday = Annotated[str, BeforeValidator(_holiday)]


class Times(Section):
    hours: tuple[Hour, Hour] = Field(
        (0, 24), description="From and to, as 18 or 18:30; `[22, 6]` passes midnight"
    )
    days: Days = Field(
        "all", description="The days it holds on; also named ones, as `[mon, sat]` or `mon-sat`"
    )

    @property
    def day_names(self) -> tuple[str, ...]:
        return DAY_GROUPS[self.days] if isinstance(self.days, str) else tuple(self.days)

    @model_validator(mode="after")
    def _lasts(self) -> Self:
        if self.hours[0] == self.hours[1] or self.hours == (24, 0):
            raise ValueError("hours covers no time. Write [0, 24] for the whole day")
        return self


class PriceAbove(Section):
    above: Positive = Field(description="Where the tier starts: kWh in the month, or kW of demand")
    price: Price = Field(description="Of what lies above")


def _rising(tiers: list[PriceAbove]) -> list[PriceAbove]:
    if any(lower.above >= upper.above for lower, upper in pairwise(tiers)):
        raise ValueError("each `above` must be higher than the one before. Count each from zero")
    return tiers


class TimedPrice(Times):
    price: Price = Field(description="Per kWh")
    months: list[Month] | None = Field(None, min_length=1, description="1 to 12; by default all")
    tiers: list[PriceAbove] = Field(default_factory=list, max_length=MAX_ENTRIES)

    _tiers_rise = field_validator("tiers")(_rising)


class Period(TimedPrice):
    tiers_count: Literal["month", "period"] = Field(
        "month",
        description="Whether its tiers go by all the month's kWh, or by its own in the month",
    )


class Ratchet(Section):
    share: Fraction = Field(0, description="At least this share of an earlier peak is billed")
    lookback: int = Field(11, ge=1, le=60, description="How many months back it looks")
    months: list[Month] | None = Field(
        None, min_length=1, description="Those whose peaks count; by default all"
    )
    least_kw: Amount = Field(0, description="At least this demand is billed")

    @model_validator(mode="after")
    def _sets_a_floor(self) -> Self:
        if not self.model_fields_set & {"share", "least_kw"}:
            raise ValueError("give share or least_kw")
        return self


class DemandCharge(TimedPrice):
    price: Amount = Field(description="Per kW of each month's highest hourly import in its hours")
    also: list[Times] = Field(
        default_factory=list, max_length=MAX_ENTRIES, description="More hours of the same peak"
    )
    ratchet: Ratchet | None = None


class ContractedPower(Section):
    price: Amount = Field(description="Per contracted kW, a month")
    kw: Positive | None = Field(
        None, description="By default each design contracts for its year's highest hourly import"
    )
    excess_price: Amount | None = Field(
        None, description="Per kW by which a month's peak passes `kw`; by default `price`"
    )

    @model_validator(mode="after")
    def _can_be_exceeded(self) -> Self:
        if self.excess_price is not None and self.kw is None:
            raise ValueError("excess_price is paid above the contracted power. Give kw")
        return self


def _record_has_the_only_terms() -> bool:
    has_own_terms = any(written(key) is not None for key in ("feed_in_price", "feed_in_hourly"))
    return bool(written("urdb")) and not has_own_terms


class Tariff(Section):
    urdb: File | None = Field(
        None, description="A JSON record of the Utility Rate Database, in place of `price`"
    )
    price: Amount = by_format(
        0.1472,
        0.1275,
        description="Per kWh bought, outside any period (US commercial mean, EIA 2024; paper)",
    )
    tiers: list[PriceAbove] = Field(
        default_factory=list,
        max_length=MAX_ENTRIES,
        description="Other prices as the month's kWh rise. Periods and `demand` take tiers too",
    )
    periods: list[Period] = Field(
        default_factory=list,
        max_length=MAX_ENTRIES,
        description="Time-of-use prices; a later period overrides an earlier",
    )
    hourly: PriceFile | None = Field(None, description="A price per kWh for each hour of the year")
    demand_charge: Amount = Field(0, description="Per kW of each month's highest hourly import")
    ratchet: Ratchet | None = Field(None, description="A floor under that monthly demand")
    demand: list[DemandCharge] = Field(
        default_factory=list,
        max_length=MAX_ENTRIES,
        description="Time-of-use and seasonal demand charges, which all add up",
    )
    contracted_power: ContractedPower | None = Field(
        None, description="A charge on the size of the connection"
    )
    fixed_charge: Amount = Field(0, description="A month")
    daily_charge: Amount = Field(0, description="A fixed charge for each day")
    minimum_charge: Amount = Field(0, description="The least bill of a month")
    yearly_minimum_charge: Amount = Field(0, description="The least bill of a year")
    export: Literal["feed_in", "net_metering", "buy_all_sell_all", "urdb"] = usually(
        "feed_in",
        Unless(_record_has_the_only_terms, "urdb"),
        description="What [exports](tariffs.md#exports) earn. `urdb`, the record's rule, is the "
        "default with a record unless a feed-in price is given",
    )
    feed_in_price: Amount = by_format(
        0.065, 0.03, description="Per kWh sold (assumed, about the wholesale price; paper)"
    )
    feed_in_hourly: PriceFile | None = Field(None, description="A price per kWh sold in each hour")
    daylight_saving: str | None = Field(
        None,
        description="The time zone whose clock the hours follow, such as `America/New_York`. "
        "By default they are in standard time",
    )
    holidays: list[Holiday] = Field(
        default_factory=list,
        max_length=MAX_ENTRIES,
        description="Billed as Sundays. `12-25` keeps its date, and `2023-05-29` its weekday",
    )
    year: int | None = Field(
        None, ge=1900, le=2200, description="Of load files without dates, for their weekdays"
    )

    _tiers_rise = field_validator("tiers")(_rising)

    @field_validator("daylight_saving", mode="before")
    @classmethod
    def _is_a_time_zone(cls, name: Any) -> Any:
        if name is None or name is False:
            return None
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, TypeError, OSError):
            hint = suggest(str(name), available_timezones())
            raise ValueError(
                "needs the site's time zone, such as America/New_York or Europe/Berlin"
                + (f". {hint}" if hint.startswith("Did you mean") else "")
            ) from None
        return name

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        rivals = [
            ("periods", "hourly"),
            ("tiers", "hourly"),
            ("periods", "urdb"),
            ("tiers", "urdb"),
        ]
        for one, other in rivals:
            if getattr(self, one) and getattr(self, other):
                raise ValueError(f"give {one} or {other}, not both")
        if self.feed_in_hourly and self.export not in ("feed_in", "buy_all_sell_all"):
            raise ValueError("feed_in_hourly prices every export. Set export: feed_in")
        if self.export == "urdb" and not self.urdb:
            raise ValueError("export: urdb needs a record. Give urdb, or use feed_in")
        if self.ratchet and not (self.demand_charge or self.urdb):
            raise ValueError("ratchet acts on demand_charge. Add one, or move it into `demand`")
        return self
