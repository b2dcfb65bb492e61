"""The fields of a URDB record that are billed."""

from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.models.economics.billing_calendar import QUARTERS, SATURDAY, SCHEDULE_SHAPE
from cozeb.models.economics.metering import Metering
from cozeb.models.economics.rates import ALWAYS, FREE, MONTHS, Charge, Rates
from cozeb.models.economics.tiers import Tier, Tiers
from cozeb.models.economics.urdb.record import Record
from cozeb.study.tariff import MAX_ENTRIES, Ratchet
from cozeb.year import DAYS_IN_MONTH

KW_IN_UNIT = {"kw": 1, "kva": 1, "hp": 0.7457}
ENERGY_UNITS = ("kwh", *(f"kwh/{unit}" for unit in KW_IN_UNIT))
TIER_KEYS = {"rate", "adj", "max", "unit", "sell"}
NO_END = 1e12
"""Some records end their last tier at a huge number."""
EXPORT_RULES: dict[str, Metering] = {
    "net metering": "net_by_period",
    "net billing instantaneous": "feed_in",
    "net billing hourly": "feed_in_carried",
    "buy all sell all": "buy_all_sell_all",
}
"""Each value of `dgrules`, read as PySAM's converter reads it."""


class Row(NamedTuple):
    """One tier of a record."""

    rate: float
    end: float
    unit: str
    """In lower case, without "daily"."""
    is_daily: bool
    sell: float | None


def _row(record: Record, tier: dict[str, Any], place: str, default_unit: str) -> Row:
    rate, adjustment, end, sell = (
        record.as_number(tier.get(key), f"{place}.{key}", is_limit=key == "max")
        for key in ("rate", "adj", "max", "sell")
    )
    if unknown := sorted(set(tier) - TIER_KEYS):
        record.remarks.warnings.append(f"`{place}.{unknown[0][:40]}` is unknown, and not billed.")
    written = str(tier.get("unit") or default_unit)
    unit = "".join(written.lower().split())
    base = unit.removesuffix("daily")
    known = ENERGY_UNITS if place.startswith("energy") else tuple(KW_IN_UNIT)
    if base not in known:
        raise record.remarks.refusal(
            f"`{place}` is in {written[:40]!r}. Use one of {', '.join(known)}, or that and daily."
        )
    if base.endswith("kva"):
        record.remarks.warnings.append("Demand in kVA is billed as kW, at a power factor of 1.")
    is_priced = any(tier.get(key) not in (None, "") for key in ("rate", "adj"))
    # A block in kWh/kW may leave its rates to the tiers within it.
    if not is_priced and "/" not in base:
        record.remarks.warnings.append(f"A tier of `{place}` has no `rate`, and costs nothing.")
    sold_at = None if tier.get("sell") in (None, "") else sell
    return Row(rate + adjustment, end if 0 < end < NO_END else inf, base, unit != base, sold_at)


def _periods(record: Record, name: str, default_unit: str) -> list[list[Row]]:
    given, periods = record.get(name) or [], []
    malformed = record.remarks.refusal(
        f'`{name}` must be a list of periods, each a list of tiers such as [[{{"rate": 0.1}}]], '
        f"and at most {MAX_ENTRIES} of either."
    )
    if not isinstance(given, list) or len(given) > MAX_ENTRIES:
        raise malformed
    for number, period in enumerate(given):
        # The bulk download wraps each period's tiers in an object of one key.
        tiers = next(iter(period.values()), None) if isinstance(period, dict) else period
        if not isinstance(tiers, list) or len(tiers) > MAX_ENTRIES:
            raise malformed
        if not all(isinstance(tier, dict) for tier in tiers):
            raise malformed
        periods.append([_row(record, tier, f"{name}[{number}]", default_unit) for tier in tiers])
    return periods


def _indices(record: Record, name: str, shape: tuple[int, ...], periods: list[list[Row]]) -> Ints:
    """Which period holds. A record of one period needs no schedule."""
    table = record.table(name, shape)
    if table is None and len(periods) > 1:
        raise record.remarks.refusal(
            f"it has {len(periods)} periods and no `{name}` to say when each holds. Add it."
        )
    indices = np.zeros(shape) if table is None else table
    priced = [number for number, rows in enumerate(periods) if rows]
    if len(unknown := indices[~np.isin(indices, priced)]):
        raise record.remarks.refusal(
            f"`{name}` names period {unknown[0]:g}, which has no rate. Periods count from 0."
        )
    return indices.astype(int)


def _schedule(record: Record, kind: str, periods: list[list[Row]]) -> Ints:
    weekday, weekend = (
        _indices(record, f"{kind}{days}schedule", (12, 24), periods)
        for days in ("weekday", "weekend")
    )
    week = np.stack([weekday if day < SATURDAY else weekend for day in range(7)], axis=1)
    return week.repeat(QUARTERS, axis=2)


def _checked(record: Record, name: str, steps: list[Tier]) -> Tiers:
    ends = [(tier.up_to_per_kw, tier.up_to) for tier in steps]
    for (per_kw, amount), (next_per_kw, next_amount) in pairwise(ends):
        if per_kw == next_per_kw and next_amount <= amount:
            raise record.remarks.refusal(
                f"in `{name}`, each tier but the last needs a `max` above the one before. "
                "Count each from zero."
            )
    if min(ends[-1]) < inf and len(steps) > 1:
        record.remarks.notes.append(f"In `{name}`, the last tier's rate holds beyond its `max`.")
    return Tiers((*steps[:-1], Tier(steps[-1].rate)))


def _energy_tiers(record: Record, rows: list[Row], days: int) -> Tiers:
    """As in SAM, a tier in kWh/kW that is followed by limits in kWh is a block that they divide."""
    steps, block_per_kw = [], inf
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        end = row.end * (days if row.is_daily else 1)
        if row.unit == "kwh":
            steps.append(Tier(row.rate, end, block_per_kw))
            continue
        per_kw = end / KW_IN_UNIT[row.unit.removeprefix("kwh/")]
        if following and following.unit == "kwh" and following.end < inf:
            block_per_kw = per_kw
        else:
            block_per_kw = inf
            steps.append(Tier(row.rate, inf, per_kw))
    return _checked(record, "energyratestructure", steps)


def _demand_tiers(record: Record, name: str, rows: list[Row], days: int) -> Tiers:
    steps = []
    for row in rows:
        kw, times_billed = KW_IN_UNIT[row.unit], days if row.is_daily else 1
        steps.append(Tier(row.rate * times_billed / kw, row.end * kw))
    return _checked(record, name, steps)


def _energy(record: Record) -> tuple[list[Charge], Floats | None]:
    """The charges, and the schedule of selling prices where any are given."""
    periods = _periods(record, "energyratestructure", "kWh")
    if not periods:
        record.remarks.warnings.append("It has no `energyratestructure`, so energy costs nothing.")
        return [Charge(ALWAYS, [FREE] * 12)], None
    schedule = _schedule(record, "energy", periods)
    fuel = record.table("fueladjustmentsmonthly", (12,))
    if fuel is None or not fuel.any():
        fuel = np.zeros(12)
    else:
        record.remarks.warnings.append(
            "`fueladjustmentsmonthly` is added to every energy rate. Remove it if their `adj` "
            "holds it already."
        )
    charges, sell = [], np.zeros(SCHEDULE_SHAPE)
    for number in np.unique(schedule):
        rows = periods[number]
        tiers = [_energy_tiers(record, rows, DAYS_IN_MONTH[m]).raised(fuel[m]) for m in MONTHS]
        charges.append(Charge(schedule == number, tiers))
        selling = [row.sell for row in rows if row.sell is not None]
        sell[schedule == number] = selling[0] if selling else 0
        if len(set(selling)) > 1:
            record.remarks.warnings.append("`sell` differs by tier, and only the first is used.")
    return charges, sell if sell.any() else None


def _demand_periods(record: Record, name: str, unit_field: str) -> list[list[Row]]:
    return _periods(record, name, record.text(unit_field) or "kW")


def _time_of_use_demand(record: Record) -> list[Charge]:
    name = "demandratestructure"
    periods = _demand_periods(record, name, "demandrateunit")
    if not any(row.rate for rows in periods for row in rows):
        return []
    schedule = _schedule(record, "demand", periods)
    return [
        Charge(
            schedule == number,
            [_demand_tiers(record, name, periods[number], days) for days in DAYS_IN_MONTH],
        )
        for number in np.unique(schedule)
    ]


def _monthly_demand(record: Record) -> Charge:
    name, tiers = "flatdemandstructure", [FREE] * 12
    periods = _demand_periods(record, name, "flatdemandunit")
    if any(row.rate for rows in periods for row in rows):
        seasons = _indices(record, "flatdemandmonths", (12,), periods)
        tiers = [_demand_tiers(record, name, periods[seasons[m]], DAYS_IN_MONTH[m]) for m in MONTHS]
    return Charge(ALWAYS, tiers, _ratchet(record))


def _ratchet(record: Record) -> Ratchet | None:
    share, lookback = record.number("lookbackpercent"), record.number("lookbackrange")
    counted = record.table("lookbackmonths", (12,))
    if not share:
        return None
    if not 0 < share <= 1:
        raise record.remarks.refusal(
            f"`lookbackpercent` is {share:g}. Write it as a fraction: 0.8 for 80 %."
        )
    if counted is not None and not np.isin(counted, (0, 1)).all():
        raise record.remarks.refusal("`lookbackmonths` must be true or false for each month.")
    months = [] if counted is None else (np.flatnonzero(counted) + 1).tolist()
    if lookback < 0 or lookback % 1:
        raise record.remarks.refusal(f"`lookbackrange` is {lookback:g}. Write a count of months.")
    if not (lookback or months):
        record.remarks.warnings.append(
            "`lookbackpercent` is not billed, since neither `lookbackrange` nor `lookbackmonths` "
            "says which months count. If the tariff has a ratchet, write it as `ratchet`."
        )
        return None
    return Ratchet(share=share, lookback=int(min(lookback, 12) or 11), months=months or None)


def _by_month(record: Record, name: str, older_name: str, unit_field: str) -> tuple[Floats, bool]:
    """A charge in each month, and whether it is written by the year."""
    amount, older = record.number(name), record.number(older_name)
    written = record.text(unit_field) or "$/month"
    interval = written.lower().rpartition("/")[2].strip()
    shares = {"day": np.array(DAYS_IN_MONTH), "month": np.ones(12), "year": np.ones(12) / 12}
    if amount and interval not in shares:
        raise record.remarks.refusal(
            f"`{unit_field}` is {written!r}. Use $/day, $/month or $/year."
        )
    charges = amount * shares.get(interval, np.zeros(12))
    if not older:
        return charges, interval == "year"
    if amount and not np.isclose(charges.mean(), older, rtol=0.02):
        record.remarks.warnings.append(f"`{name}` is not billed, since `{older_name}` is.")
    return np.full(12, older), False


def _export_terms(record: Record, sell: Floats | None) -> tuple[Metering, Floats | None]:
    """The rule, and its selling prices. As in SAM, a rule without prices pays nothing."""
    rule, warnings = record.text("dgrules"), record.remarks.warnings
    if record.text("usenetmetering").lower() in ("true", "1"):
        rule = rule or "Net Metering"
    metering = EXPORT_RULES.get(rule.lower())
    if metering is None:
        if rule:
            warnings.append(f"`dgrules` is {rule[:40]!r}, which is unknown, so exports are sold.")
        return "feed_in", sell
    if sell is None or metering == "net_by_period":
        return metering, np.zeros(SCHEDULE_SHAPE)
    return metering, sell


def rates_in(record: Record) -> Rates:
    energy, sell = _energy(record)
    metering, feed_in = _export_terms(record, sell)
    fixed, _ = _by_month(record, "fixedchargefirstmeter", "fixedmonthlycharge", "fixedchargeunits")
    minimum, is_yearly = _by_month(record, "mincharge", "minmonthlycharge", "minchargeunits")
    return Rates(
        energy=energy,
        monthly_demand=_monthly_demand(record),
        demand=_time_of_use_demand(record),
        fixed_charge=fixed,
        monthly_minimum=np.zeros(12) if is_yearly else minimum,
        yearly_minimum=max(record.number("annualmincharge"), minimum.sum() if is_yearly else 0),
        metering=metering,
        feed_in=feed_in,
        carries_as_sam=True,
    )
