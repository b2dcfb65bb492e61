"""A tariff as its utility publishes it, by month, kind of day and hour, before any calendar."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from cozeb.arrays import Bools, Floats, Ints
from cozeb.errors import InputError
from cozeb.models.economics.billing_calendar import QUARTERS, SCHEDULE_SHAPE, Calendar
from cozeb.models.economics.metering import SAMS_HOURS, Metering, successor
from cozeb.models.economics.tariff import DemandWindow, EnergyPeriod, Tariff
from cozeb.models.economics.tiers import Tier, Tiers
from cozeb.study import tariff as settings
from cozeb.year import DAYS_IN_MONTH, HOURS, MONTH_OF_HOUR

MONTHS = range(12)
ALWAYS = np.ones(SCHEDULE_SHAPE, bool)
FREE = Tiers.flat(0)
MAX_WINDOWS = 50
"""In one month. A URDB record can have 49: each hour of weekdays and weekends, and the month."""


@dataclass(frozen=True, eq=False)
class Charge:
    """On the energy, or on the peak, of the hours in which a schedule holds."""

    schedule: Bools
    tiers: Sequence[Tiers]
    """For each month."""
    ratchet: settings.Ratchet | None = None
    counts_own_kwh: bool = False

    @property
    def is_free(self) -> bool:
        return not any(any(tiers.rates) for tiers in self.tiers)


NO_CHARGE = Charge(ALWAYS, [FREE] * 12)


@dataclass(frozen=True, eq=False)
class Rates:
    energy: Sequence[Charge] = ()
    """A later one overrides an earlier."""
    monthly_demand: Charge = NO_CHARGE
    """On each month's peak. The demand that it bills also sizes tiers in kWh per kW."""
    demand: Sequence[Charge] = ()
    """All add up."""
    fixed_charge: Floats = field(default_factory=lambda: np.zeros(12))
    monthly_minimum: Floats = field(default_factory=lambda: np.zeros(12))
    yearly_minimum: float = 0
    metering: Metering = "feed_in"
    feed_in: Floats | None = None
    """A schedule of prices per kWh."""
    carries_as_sam: bool = False
    """Whether a period's net-metering credit is lost where SAM cannot place it."""

    @property
    def ratchets_time_of_use(self) -> bool:
        """With no monthly demand charge, its ratchet is a floor under the other demand charges."""
        return self.monthly_demand.is_free and self.monthly_demand.ratchet is not None

    @property
    def follows_weekdays(self) -> bool:
        schedules = [charge.schedule for charge in (*self.energy, *self.demand)]
        return any((schedule != schedule[:, :1]).any() for schedule in schedules)


def schedule_of(times: settings.Times, months: Sequence[int] | None = None) -> Bools:
    start, end = times.hours
    clock = np.arange(24 * QUARTERS) / QUARTERS
    after, before = clock >= start, clock < end
    hours = after & before if start < end else after | before
    days = np.isin(settings.DAY_NAMES, times.day_names)
    in_season = np.isin(np.arange(1, 13), months or range(1, 13))
    return np.asarray(in_season[:, None, None] & days[:, None] & hours)


def _tiers(price: float, later: Sequence[settings.PriceAbove]) -> Tiers:
    rates = [price, *(tier.price for tier in later)]
    ends = [*(tier.above for tier in later), inf]
    return Tiers(tuple(map(Tier, rates, ends)))


def energy_charges(given: settings.Tariff) -> list[Charge]:
    """The flat price, then each period."""
    charges = [Charge(ALWAYS, [_tiers(given.price, given.tiers)] * 12)]
    for period in given.periods:
        tiers = _tiers(period.price, period.tiers)
        schedule = schedule_of(period, period.months)
        counts_own_kwh = period.tiers_count == "period"
        charges.append(Charge(schedule, [tiers] * 12, counts_own_kwh=counts_own_kwh))
    return charges


def _demand_charge(given: settings.DemandCharge) -> Charge:
    # Out of season it is free, and its peaks may still set the ratchet.
    schedule = np.any([schedule_of(times) for times in (given, *given.also)], axis=0)
    tiers, season = _tiers(given.price, given.tiers), given.months or range(1, 13)
    by_month = [tiers if month + 1 in season else FREE for month in MONTHS]
    return Charge(np.asarray(schedule), by_month, given.ratchet)


def _with_contract(rates: Rates, contract: settings.ContractedPower) -> Rates:
    if contract.kw is None:
        years_peak = settings.Ratchet(share=1, lookback=11)
        charge = Charge(ALWAYS, [Tiers.flat(contract.price)] * 12, years_peak)
        return replace(rates, demand=[*rates.demand, charge])
    excess_price = contract.price if contract.excess_price is None else contract.excess_price
    tiers = Tiers((Tier(0, contract.kw), Tier(excess_price)))
    # The floor costs nothing. It tells a controller that lower peaks are not worth shaving.
    excess = Charge(ALWAYS, [tiers] * 12, settings.Ratchet(least_kw=contract.kw))
    fixed_charge = rates.fixed_charge + contract.price * contract.kw
    return replace(rates, demand=[*rates.demand, excess], fixed_charge=fixed_charge)


def _metering(given: settings.Tariff, record: Rates, study_format: int) -> Metering:
    if given.export == "net_metering" and study_format == 1:
        return "net_by_year"
    rules: dict[str, Metering] = {
        "urdb": record.metering,
        "feed_in": "feed_in",
        "net_metering": "net_by_period",
        "buy_all_sell_all": "buy_all_sell_all",
    }
    rule = rules[given.export]
    return "net_by_value" if rule == "net_by_period" and given.hourly else rule


def rates_of(given: settings.Tariff, record: Rates | None, study_format: int) -> Rates:
    """The study's own rates, on top of any record that it names."""
    base = record or Rates(energy_charges(given))
    monthly = Charge(
        ALWAYS,
        [tiers.raised(given.demand_charge) for tiers in base.monthly_demand.tiers],
        given.ratchet or base.monthly_demand.ratchet,
    )
    own_fixed = given.fixed_charge + given.daily_charge * np.array(DAYS_IN_MONTH)
    rates = replace(
        base,
        monthly_demand=monthly,
        demand=[*base.demand, *map(_demand_charge, given.demand)],
        fixed_charge=base.fixed_charge + own_fixed,
        monthly_minimum=np.maximum(base.monthly_minimum, given.minimum_charge),
        yearly_minimum=max(base.yearly_minimum, given.yearly_minimum_charge),
        metering=_metering(given, base, study_format),
    )
    if given.contracted_power:
        rates = _with_contract(rates, given.contracted_power)
    if given.export == "urdb":
        return rates
    return replace(rates, feed_in=None, carries_as_sam=False)


def charge_in_force(energy: Sequence[Charge]) -> Ints:
    """A schedule of which energy charge holds."""
    in_force = np.zeros(SCHEDULE_SHAPE, int)
    for index, charge in enumerate(energy):
        in_force[charge.schedule] = index
    return in_force


def credit_successors(rates: Rates) -> dict[tuple[int, int], int | None]:
    """For each month but the last and each of its energy charges, which one takes its credit."""
    in_force = charge_in_force(rates.energy)
    matched = in_force[:, 0, QUARTERS * np.array(SAMS_HOURS)]
    if not rates.carries_as_sam:
        matched = np.hstack([matched, in_force.reshape(12, -1)])
    return {
        (month, int(charge)): successor(charge, matched[month], matched[month + 1])
        for month in range(11)
        for charge in np.unique(in_force[month])
    }


def _energy_periods(rates: Rates, calendar: Calendar) -> dict[tuple[int, int], EnergyPeriod]:
    """By month and energy charge, in that order. Each shows the rate of its last tier."""
    in_force, periods = charge_in_force(rates.energy), {}
    for index in np.unique(in_force).tolist():
        charge, shares = rates.energy[index], calendar.hourly(in_force == index)
        for month in MONTHS:
            hours = np.flatnonzero((shares > 0) & (month == MONTH_OF_HOUR - 1))
            tiers = charge.tiers[month]
            if (in_force[month] == index).any():
                periods[month, index] = EnergyPeriod(
                    month, hours, shares[hours], tiers, tiers.rates[-1], charge.counts_own_kwh
                )
    return dict(sorted(periods.items()))


def _energy_prices(rates: Rates, calendar: Calendar) -> tuple[Floats, tuple[EnergyPeriod, ...]]:
    """Each hour's price at the last tier, and the periods that the bill must tell apart."""
    periods = _energy_periods(rates, calendar)
    prices = np.zeros(HOURS)
    for period in periods.values():
        prices[period.hours] += period.shares * period.rate
    if rates.metering != "net_by_period":
        return prices, tuple(one for one in periods.values() if not one.tiers.is_flat)
    place = {key: number for number, key in enumerate(periods)}
    for (month, charge), later in credit_successors(rates).items():
        if later is not None:
            carries_to = place[month + 1, later]
            periods[month, charge] = replace(periods[month, charge], carries_to=carries_to)
    return prices, tuple(periods.values())


def _months_looked_back_on(ratchet: settings.Ratchet, month: int) -> list[int]:
    """Every year is alike, so the months before January are this year's last."""
    earlier = {(month - back) % 12 for back in range(1, ratchet.lookback + 1)}
    return sorted(one for one in earlier if not ratchet.months or one + 1 in ratchet.months)


def _windows(
    charge: Charge, calendar: Calendar, first: int, *, keep_free: bool = False
) -> list[DemandWindow]:
    """A window for each month that is charged or looked back on, numbered from `first`."""
    # Demand is an hour's mean, so an hour counts if at least half of it is in the window.
    holds = calendar.hourly(charge.schedule) >= 0.5
    hours = [np.flatnonzero(holds & (month == MONTH_OF_HOUR - 1)) for month in MONTHS]
    ratchet = charge.ratchet or settings.Ratchet(share=0)
    keep_free = keep_free or (bool(ratchet.share) and not charge.is_free)
    months = [m for m in MONTHS if len(hours[m]) and (keep_free or any(charge.tiers[m].rates))]
    windows = []
    for month in months:
        earlier = _months_looked_back_on(ratchet, month) if ratchet.share else []
        numbers = tuple(first + months.index(other) for other in earlier if other in months)
        tiers = charge.tiers[month]
        windows.append(
            DemandWindow(month, hours[month], tiers, ratchet.share, numbers, ratchet.least_kw)
        )
    return windows


def _all_windows(rates: Rates, calendar: Calendar, sizes_tiers: bool) -> list[DemandWindow]:
    """Any windows of whole months come first."""
    lends_ratchet = rates.ratchets_time_of_use
    windows = _windows(rates.monthly_demand, calendar, 0, keep_free=sizes_tiers or lends_ratchet)
    for charge in rates.demand:
        own = _windows(charge, calendar, len(windows))
        if lends_ratchet and not charge.ratchet:
            own = [replace(windows[one.month], hours=one.hours, tiers=one.tiers) for one in own]
        windows += own
    for month, count in Counter(window.month for window in windows).items():
        if count > MAX_WINDOWS:
            raise InputError(
                f"economics.tariff has {count} demand windows in month {month + 1}, and the limit "
                f"is {MAX_WINDOWS}. Join those with the same hours, or leave out the cheapest."
            )
    return windows


def on_calendar(
    rates: Rates, calendar: Calendar, feed_in_price: Floats, hourly_price: Floats | None = None
) -> Tariff:
    """`hourly_price` replaces the rates' energy charges, and their own feed-in `feed_in_price`."""
    prices, periods = _energy_prices(rates, calendar)
    if hourly_price is not None:
        prices, periods = hourly_price, ()
    follows_demand = any(period.tiers.follows_demand for period in periods)
    windows = _all_windows(rates, calendar, follows_demand)
    return Tariff(
        buy_price=prices,
        feed_in_price=feed_in_price if rates.feed_in is None else calendar.hourly(rates.feed_in),
        metering=rates.metering,
        periods=periods,
        windows=tuple(windows),
        billing_windows=tuple(MONTHS) if follows_demand else (),
        fixed_charge=rates.fixed_charge,
        monthly_minimum=rates.monthly_minimum,
        yearly_minimum=rates.yearly_minimum,
    )
