"""An electricity tariff on the study's calendar: its marginal prices, and the bill that it gives.

Months count from 0. The month is the first axis of every total and of every part of a bill; any
further axes, such as designs and years, pass through.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.models.economics.metering import (
    NET_METERING,
    NEXT_MONTH,
    Metering,
    after_credits,
    credit_applied_later,
)
from cozeb.models.economics.tiers import Tiers
from cozeb.year import HOURS, MONTH_OF_HOUR, MONTH_STARTS


@dataclass(frozen=True, eq=False)
class DemandWindow:
    """A charge on the highest hourly import in some hours of one month. Windows may overlap."""

    month: int
    hours: Ints
    """Of the year."""
    tiers: Tiers
    """Per kW billed. A window that only sets another's ratchet has a rate of zero."""
    ratchet_share: float = 0
    ratchet_windows: tuple[int, ...] = ()
    """At least `ratchet_share` of the peak of each of these, of `Tariff.windows`, is billed."""
    least_kw: float = 0
    """At least this is billed."""


@dataclass(frozen=True, eq=False)
class EnergyPeriod:
    """The hours of one month that share their rates, and their credit under net metering."""

    month: int
    hours: Ints
    shares: Floats
    """Of each of these hours: less than 1 where the period starts or ends within it."""
    tiers: Tiers
    rate: float
    """Of the tier that `Tariff.buy_price` shows."""
    counts_own_kwh: bool = False
    """Whether its tiers go by its own kWh, and not by all of the month's."""
    carries_to: int | None = None
    """The one of `Tariff.periods` that takes over its unused net-metering credit."""


class Usage(NamedTuple):
    """The totals that a bill is made from."""

    import_kwh: Floats
    """[month, slot, ...]; `export_kwh` and `peak_kw` likewise."""
    export_kwh: Floats
    peak_kw: Floats
    import_cost: Floats
    """[month, ...]: each hour's import times `Tariff.buy_price`."""
    export_value: Floats
    """[month, ...]: each hour's export times `Tariff.sell_price`."""


class Bill(NamedTuple):
    """Each part is [month, ...]. Credits are negative."""

    energy: Floats
    demand: Floats
    fixed: Floats
    minimum: Floats
    """What is added to reach the minimum charge."""
    net_metering: Floats
    feed_in: Floats

    @property
    def total(self) -> Floats:
        return np.asarray(np.sum(self, axis=0))


class _Energy(NamedTuple):
    """A bill's energy charge and what exports earn, each as [month, ...] and above zero."""

    charge: Floats
    net_metering: Floats
    feed_in: Floats
    true_up: Floats | float = 0
    """[...]: paid once, at the year's end."""


def _no_months() -> Floats:
    return np.zeros(12)


@dataclass(frozen=True, eq=False)
class Tariff:
    buy_price: Floats
    """[hour], of one more kWh. In a tiered period it is one tier's rate: see `at_margin_of`."""
    feed_in_price: Floats
    """[hour], of a kWh sold and not net-metered."""
    metering: Metering = "feed_in"
    periods: tuple[EnergyPeriod, ...] = ()
    """In order of month. All of them under `net_by_period`, and otherwise those with tiers."""
    windows: tuple[DemandWindow, ...] = ()
    billing_windows: tuple[int, ...] = ()
    """For each month, the window whose billed demand sizes tiers in kWh per kW, if any are."""
    fixed_charge: Floats = field(default_factory=_no_months)
    """[month]"""
    monthly_minimum: Floats = field(default_factory=_no_months)
    yearly_minimum: float = 0

    @property
    def net_metering(self) -> bool:
        return self.metering in NET_METERING

    @property
    def tiered(self) -> tuple[EnergyPeriod, ...]:
        return tuple(period for period in self.periods if not period.tiers.is_flat)

    @property
    def sell_price(self) -> Floats:
        """[hour], of one more kWh exported. Under net metering, that is while credit finds use."""
        return self.buy_price if self.net_metering else self.feed_in_price

    @property
    def has_minimum(self) -> bool:
        return bool(self.yearly_minimum or self.monthly_minimum.any())

    @property
    def charges_demand(self) -> bool:
        return any(any(window.tiers.rates) for window in self.windows)

    @cached_property
    def slot(self) -> Ints:
        """[hour]: within a month, the hours of a slot share their periods and demand windows."""
        groups = [window.hours for window in self.windows]
        for period in self.periods:
            groups += [period.hours[period.shares == share] for share in np.unique(period.shares)]
        slots = np.zeros(HOURS, int)
        for hours in groups:
            slots[hours] += slots.max() + 1
            slots = np.unique(slots, return_inverse=True)[1]
        months = np.split(slots, MONTH_STARTS[1:-1])
        return np.concatenate([np.unique(month, return_inverse=True)[1] for month in months])

    @property
    def slot_count(self) -> int:
        return int(self.slot.max()) + 1

    @cached_property
    def window_slots(self) -> tuple[Ints, ...]:
        """The slots of its month that make up each window."""
        return tuple(np.unique(self.slot[window.hours]) for window in self.windows)

    @cached_property
    def _period_shares(self) -> Floats:
        """[period, slot]: how much of each slot of its month lies in a period."""
        shares = np.zeros((len(self.periods), self.slot_count))
        for row, period in zip(shares, self.periods, strict=True):
            row[self.slot[period.hours]] = period.shares
        return shares

    def _by_period(self, kwh: Floats) -> Floats:
        """[month, slot, ...] as [period, ...]."""
        totals = np.zeros((len(self.periods), *kwh.shape[2:]))
        for index, period in enumerate(self.periods):
            totals[index] = np.tensordot(self._period_shares[index], kwh[period.month], 1)
        return totals

    def _by_month(self, amounts: Floats) -> Floats:
        """[period, ...] as [month, ...]."""
        totals = np.zeros((12, *amounts.shape[1:]))
        for period, amount in zip(self.periods, amounts, strict=True):
            totals[period.month] += amount
        return totals

    def on_meters(
        self, import_kw: Floats, export_kw: Floats, renewable_kw: Floats
    ) -> tuple[Floats, Floats]:
        """What is billed as bought and as sold, for an exchange that is net of PV and wind."""
        if self.metering != "buy_all_sell_all":
            return import_kw, export_kw
        load_kw = import_kw - export_kw + renewable_kw
        return np.maximum(load_kw, 0), renewable_kw + np.maximum(-load_kw, 0)

    def usage(self, import_kw: Floats, export_kw: Floats | None = None) -> Usage:
        """The totals of one year of hourly exchange with the grid."""
        export_kw = np.zeros(HOURS) if export_kw is None else export_kw
        place = (MONTH_OF_HOUR - 1, self.slot)
        bought, sold, peak = np.zeros((3, 12, self.slot_count))
        np.add.at(bought, place, import_kw)
        np.add.at(sold, place, export_kw)
        np.maximum.at(peak, place, import_kw)
        cost = np.add.reduceat(import_kw * self.buy_price, MONTH_STARTS[:-1])
        value = np.add.reduceat(export_kw * self.sell_price, MONTH_STARTS[:-1])
        return Usage(bought, sold, peak, cost, value)

    def hourly_bill(self, import_kw: Floats, export_kw: Floats | None = None) -> Bill:
        return self.bill(self.usage(import_kw, export_kw))

    def billed_kw(self, peak_kw: Floats) -> list[Floats]:
        """The demand that each window bills, from peaks as [month, slot, ...]."""
        peaks = [
            peak_kw[window.month, slots].max(axis=0)
            for window, slots in zip(self.windows, self.window_slots, strict=True)
        ]
        billed = []
        for window, peak in zip(self.windows, peaks, strict=True):
            earlier = np.max([peaks[other] for other in window.ratchet_windows], 0, initial=0)
            billed.append(
                np.maximum(peak, np.maximum(window.ratchet_share * earlier, window.least_kw))
            )
        return billed

    def bill(self, usage: Usage) -> Bill:
        """A year's bill at today's prices."""
        billed_kw = self.billed_kw(usage.peak_kw)
        demand = np.zeros(usage.import_cost.shape)
        for window, kw in zip(self.windows, billed_kw, strict=True):
            demand[window.month] += window.tiers.charge(kw)
        settle = {"net_by_period": self._net_by_period, "net_by_year": self._net_by_year}
        energy, credit, income, true_up = settle.get(self.metering, self._priced)(usage, billed_kw)
        fixed = _spread(self.fixed_charge, demand)
        # As in SAM, the true-up and a second meter's sales do not count towards the minimum.
        on_this_meter = 0 if self.metering == "buy_all_sell_all" else income
        minimum = self._up_to_minimum(energy + demand + fixed - credit - on_this_meter)
        december = _spread(np.eye(12)[11], demand)
        return Bill(energy, demand, fixed, minimum, 0 - credit, 0 - income - december * true_up)

    def _mean_rates(self, own_kwh: Floats, month_kwh: Floats, billed_kw: list[Floats]) -> Floats:
        """[period, ...], over the tiers that these kWh of each period and month reach."""
        rates = np.zeros(own_kwh.shape)
        for index, period in enumerate(self.periods):
            kwh = own_kwh[index] if period.counts_own_kwh else month_kwh[period.month]
            rates[index] = period.tiers.mean_rate(kwh, self._tier_kw(period, billed_kw))
        return rates

    def _tier_kw(self, period: EnergyPeriod, billed_kw: list[Floats]) -> Floats | float:
        return billed_kw[self.billing_windows[period.month]] if self.billing_windows else 0

    def _repriced(self, hourly_value: Floats, kwh: Floats, rates: Floats) -> Floats:
        """A month's value at `buy_price`, with the kWh of each period at these rates instead."""
        shown = _spread(np.array([period.rate for period in self.periods]), kwh)
        return hourly_value + self._by_month((rates - shown) * kwh)

    def _priced(self, usage: Usage, billed_kw: list[Floats]) -> _Energy:
        """Under the rules that value each export at its own hour's price."""
        bought = self._by_period(usage.import_kwh)
        rates = self._mean_rates(bought, usage.import_kwh.sum(axis=1), billed_kw)
        charge = self._repriced(usage.import_cost, bought, rates)
        earned, nothing = usage.export_value.astype(float), np.zeros(charge.shape)
        if self.metering == "net_by_value":
            billed, _ = after_credits(charge - earned, NEXT_MONTH)
            return _Energy(charge, charge - billed, nothing)
        if np.ptp(self.feed_in_price) == 0:
            earned = usage.export_kwh.sum(axis=1) * self.feed_in_price[0]
        if self.metering == "feed_in_carried":
            applied = credit_applied_later(earned, charge)
            return _Energy(charge, nothing, applied, (earned - applied).sum(axis=0))
        return _Energy(charge, nothing, earned)

    def _net_by_period(self, usage: Usage, billed_kw: list[Floats]) -> _Energy:
        bought, sold = self._by_period(usage.import_kwh), self._by_period(usage.export_kwh)
        billed, _ = after_credits(bought - sold, [one.carries_to for one in self.periods])
        rates = self._mean_rates(billed, self._by_month(billed), billed_kw)
        credit = self._by_month(rates * (bought - billed))
        _, surplus = after_credits(self._by_month(bought - sold), NEXT_MONTH)
        true_up = surplus[-1] * self.feed_in_price.mean()
        return _Energy(self._by_month(rates * bought), credit, np.zeros(credit.shape), true_up)

    def _net_by_year(self, usage: Usage, billed_kw: list[Floats]) -> _Energy:
        imported, exported = usage.import_kwh.sum(axis=1), usage.export_kwh.sum(axis=1)
        metered = np.minimum(imported.sum(axis=0) / np.maximum(exported.sum(axis=0), 1e-9), 1)
        bought, sold = self._by_period(usage.import_kwh), self._by_period(usage.export_kwh)
        rates = self._mean_rates(bought - metered * sold, imported - metered * exported, billed_kw)
        charge = self._repriced(usage.import_cost, bought, rates)
        credit = metered * self._repriced(usage.export_value, sold, rates)
        return _Energy(charge, credit, (1 - metered) * exported * self.feed_in_price.mean())

    def _up_to_minimum(self, charges: Floats) -> Floats:
        """As in SAM, a month whose exports earn more than its charges counts as a bill of zero."""
        charges = np.maximum(charges, 0)
        added = np.maximum(_spread(self.monthly_minimum, charges) - charges, 0)
        added[-1] += np.maximum(self.yearly_minimum - (charges + added).sum(axis=0), 0)
        return added

    def at_margin_of(self, import_kw: Floats) -> "Tariff":
        """The same tariff, with `buy_price` at the tiers that this year of imports reaches."""
        if not self.tiered:
            return self
        usage, prices, periods = self.usage(import_kw), self.buy_price.copy(), []
        billed_kw = self.billed_kw(usage.peak_kw)
        for period, own_kwh in zip(self.periods, self._by_period(usage.import_kwh), strict=True):
            kwh = own_kwh if period.counts_own_kwh else usage.import_kwh[period.month].sum()
            rate = period.tiers.marginal_rate(kwh, float(self._tier_kw(period, billed_kw)))
            # In two steps, so that a whole hour's price is exactly the rate.
            prices[period.hours] -= period.shares * period.rate
            prices[period.hours] += period.shares * rate
            periods.append(replace(period, rate=rate))
        return replace(self, buy_price=prices, periods=tuple(periods))


def _spread(values: Floats, like: Floats) -> Floats:
    """One value for each entry of the first axis, on all further axes."""
    return np.zeros(like.shape) + values.reshape(-1, *[1] * (like.ndim - 1))
