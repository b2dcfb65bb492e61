"""A tariff as linear costs: a lower bound of its bill, and exact but for `relaxations`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.linear import Linear, Model, linear
from cozeb.models.economics.metering import NEXT_MONTH
from cozeb.models.economics.tariff import EnergyPeriod, Tariff
from cozeb.models.economics.tiers import Tier, Tiers
from cozeb.models.plant.optimal.span import Span
from cozeb.year import HOURS, MONTH_OF_HOUR, MONTH_STARTS


class Exchange(NamedTuple):
    """With the grid, in each step [kW]."""

    bought: Linear
    sold: Linear
    most_bought_kw: Floats
    """No operation imports more. Falling tiers are bounded up to it."""
    renewable: Linear
    most_renewable_kw: Floats
    other_supply: Linear
    """All but PV, wind and the grid."""
    least_load_kw: Floats


def _tiered(model: Model, tiers: Tiers, amount: Linear, most: float) -> Linear:
    lines = tiers.lines_below(most)
    if len(lines) == 1:
        return amount * lines[0][0] + lines[0][1]
    charge = model.variables(1, low=-np.inf)
    for slope, intercept in lines:
        model.at_most(amount * slope + intercept, charge)
    return charge


def _demand_charges(
    model: Model, tariff: Tariff, span: Span, exchange: Exchange, peaks_kw: Floats | None
) -> list[Linear]:
    """For the whole of each month that the span touches, given the peaks before it."""
    by_month, slots = [linear(0.0)] * 12, tariff.slot_count
    if not tariff.charges_demand:
        return by_month
    before = np.zeros(12 * slots) if peaks_kw is None else np.ravel(peaks_kw)
    peaks = model.variables(12 * slots, low=before)
    months = MONTH_OF_HOUR[span.hours] - 1
    places, steps = np.unique([months * slots + tariff.slot[span.hours], span.steps], axis=1)
    model.at_most(exchange.bought[steps], peaks[places])
    of_window = [
        peaks[window.month * slots + own]
        for window, own in zip(tariff.windows, tariff.window_slots, strict=True)
    ]
    most_kw = max(exchange.most_bought_kw.max(), before.max())
    for window, own in zip(tariff.windows, of_window, strict=True):
        if window.month in months and any(window.tiers.rates):
            billed = model.variables(1, low=window.least_kw)
            model.at_most(own, billed)
            for other in window.ratchet_windows:
                model.at_most(of_window[other] * window.ratchet_share, billed)
            charge = _tiered(model, window.tiers, billed, max(most_kw, window.least_kw))
            by_month[window.month] += charge
    return by_month


def _per_step(span: Span, hourly: Floats) -> Floats:
    """An hourly price as what 1 kW through each step costs."""
    return np.bincount(span.steps, hourly[span.hours], len(span)) * span.step_hours


def _total(flow: Linear, span: Span, hourly: Floats) -> Linear:
    """The sum of a flow's energy [kWh], with a weight for each hour of the year."""
    weights = _per_step(span, hourly)
    steps = np.flatnonzero(weights)
    return (flow[steps] * weights[steps]).sum() if len(steps) else linear(0.0)


def _in_month(month: int) -> Floats:
    return 1.0 * np.equal(MONTH_OF_HOUR, month + 1)


def _in_period(period: EnergyPeriod) -> Floats:
    return np.bincount(period.hours, period.shares, HOURS).astype(float)


def _first_rate(tiers: Tiers) -> float:
    """Tiers in kWh per kW are not linear, so they count at their lowest rate."""
    return min(tiers.rates) if tiers.follows_demand else tiers.rates[0]


def _least_rise(all_tiers: Sequence[Tiers]) -> Tiers:
    """At each amount, the least that any of these rates lies above its own first."""
    if not all_tiers or any(tiers.follows_demand for tiers in all_tiers):
        all_tiers = [Tiers.flat(0), *(tiers for tiers in all_tiers if not tiers.follows_demand)]
    ends = sorted({tier.up_to for tiers in all_tiers for tier in tiers.steps} | {np.inf})
    rises = (min(tiers.marginal_rate(end) - tiers.rates[0] for tiers in all_tiers) for end in ends)
    return Tiers(tuple(map(Tier, rises, ends)))


def _tiers_on_month(tariff: Tariff, month: int) -> list[Tiers]:
    """Those of each period that goes by the month's kWh, and flat ones for any other hours."""
    periods = [one for one in tariff.periods if one.month == month and not one.counts_own_kwh]
    is_covered = sum(one.shares.sum() for one in periods) == np.diff(MONTH_STARTS)[month]
    return [period.tiers for period in periods] + ([] if is_covered else [Tiers.flat(0)])


class _Year:
    """A year's energy charge in each month, net of credits, and what feed-in earns."""

    def __init__(self, model: Model, tariff: Tariff, span: Span, exchange: Exchange) -> None:
        self.model, self.tariff, self.span, self.exchange = model, tariff, span, exchange

    def charges(self) -> tuple[list[Linear], Linear]:
        model, tariff, span = self.model, self.tariff, self.span
        bought, sold = self.exchange.bought, self.exchange.sold
        if tariff.metering == "net_by_period":
            return self._net_by_period()
        if tariff.metering == "net_by_value":
            return self._net_by_value(), linear(0.0)
        net, fed_in = bought, sold
        if tariff.metering == "net_by_year":
            fed_in = model.variables(len(span), high=sold)
            net = bought - (sold - fed_in)
            model.at_most(0.0, (net * span.durations).sum())
        return self._priced(net), fed_in * _per_step(span, tariff.feed_in_price)

    def _above_first_rate(self, all_tiers: Sequence[Tiers], kwh: Linear, hours: Floats) -> Linear:
        """`hours` has the share of each hour of the year that counts towards these tiers."""
        rise = _least_rise(all_tiers)
        if self.tariff.metering == "net_by_year" and min(rise.rates) < 0:
            # Falling tiers give most back on gross imports, which keeps this a lower bound.
            kwh = _total(self.exchange.bought, self.span, hours)
        most_kwh = float(self.exchange.most_bought_kw @ _per_step(self.span, hours))
        return _tiered(self.model, rise, kwh, most_kwh)

    def _priced(self, net: Linear) -> list[Linear]:
        tariff, span, prices = self.tariff, self.span, self.tariff.buy_price.copy()
        for period in tariff.periods:
            prices[period.hours] += period.shares * (_first_rate(period.tiers) - period.rate)
        paid = [_total(net, span, prices * _in_month(month)) for month in range(12)]
        for month in {period.month for period in tariff.periods}:
            all_tiers, hours = _tiers_on_month(tariff, month), _in_month(month)
            paid[month] += self._above_first_rate(all_tiers, _total(net, span, hours), hours)
        for period in (one for one in tariff.periods if one.counts_own_kwh):
            hours = _in_period(period)
            kwh = _total(net, span, hours)
            paid[period.month] += self._above_first_rate([period.tiers], kwh, hours)
        return paid

    def _after_credits(
        self, net: Sequence[Linear], carries_to: Sequence[int | None]
    ) -> tuple[Linear, Linear]:
        """As `metering.after_credits`, but free to keep a credit that it could have used."""
        billed, left = self.model.variables(len(net)), self.model.variables(len(net))
        balances = list(net)
        for account, later in enumerate(carries_to):
            self.model.equal(billed[account] - left[account], balances[account])
            if later is not None:
                balances[later] -= left[account]
        return billed, left

    def _net_by_value(self) -> list[Linear]:
        net_kw, prices = self.exchange.bought - self.exchange.sold, self.tariff.buy_price
        net = [_total(net_kw, self.span, prices * _in_month(month)) for month in range(12)]
        billed, _ = self._after_credits(net, NEXT_MONTH)
        return [billed[month] for month in range(12)]

    def _most_surplus(self, hours: Floats) -> Linear:
        """A line above the kWh by which exports pass imports in these hours.

        PV and wind give no surplus until they cover the load, so the line is the chord from no
        output to their most.
        """
        exchange, span, durations = self.exchange, self.span, _per_step(self.span, hours)
        most_kwh = max(float(exchange.most_renewable_kw @ durations), 1e-9)
        share = max(1 - float(exchange.least_load_kw @ durations) / most_kwh, 0)
        return _total(exchange.renewable * share + exchange.other_supply, span, hours)

    def _net_by_period(self) -> tuple[list[Linear], Linear]:
        tariff, span, periods = self.tariff, self.span, self.tariff.periods
        hours = [_in_period(period) for period in periods]
        bought = [_total(self.exchange.bought, span, own) for own in hours]
        sold = [_total(self.exchange.sold, span, own) for own in hours]
        net = [imports - exports for imports, exports in zip(bought, sold, strict=True)]
        billed, left = self._after_credits(net, [period.carries_to for period in periods])
        paid, month_kwh, left_kwh = [linear(0.0)] * 12, [linear(0.0)] * 12, linear(0.0)
        for index, period in enumerate(periods):
            kwh = billed[index]
            # Only a surplus makes credit: it cannot be bought in a cheap month for a dear one.
            new_credit = kwh - net[index]
            self.model.at_most(new_credit, sold[index])
            self.model.at_most(new_credit, self._most_surplus(hours[index]))
            month_kwh[period.month] += kwh
            paid[period.month] += kwh * _first_rate(period.tiers)
            if period.counts_own_kwh:
                paid[period.month] += self._above_first_rate([period.tiers], kwh, hours[index])
            if period.month == 11:
                left_kwh += left[index]
        for month, kwh in enumerate(month_kwh):
            all_tiers = _tiers_on_month(tariff, month)
            paid[month] += self._above_first_rate(all_tiers, kwh, _in_month(month))
        # The true-up is the surplus of all periods together, which is not linear.
        surplus_kwh = self.model.variables(1, high=left_kwh)
        by_month = (self._most_surplus(_in_month(month)) for month in range(12))
        self.model.at_most(surplus_kwh, sum(by_month, linear(0.0)))
        return paid, surplus_kwh * float(tariff.feed_in_price.mean())


def _bounds_minimum(tariff: Tariff) -> bool:
    """Whether the charges before feed-in, made up to the minimum, stay within the real bill."""
    if tariff.metering in ("net_by_period", "net_by_value"):
        return True
    rates = [rate for period in tariff.periods for rate in period.tiers.rates]
    lowest = min(tariff.buy_price.min(), tariff.feed_in_price.min(), *rates)
    return lowest >= 0 and tariff.metering != "net_by_year"


def _minimum_charges(model: Model, tariff: Tariff, charges: Sequence[Linear]) -> Linear:
    if not (tariff.has_minimum and _bounds_minimum(tariff)):
        return linear(0.0)
    added, year = model.variables(12), linear(0.0)
    for month, charge in enumerate(charges):
        bill = charge + tariff.fixed_charge[month] + added[month]
        model.at_most(tariff.monthly_minimum[month], bill)
        year += bill
    model.at_most(tariff.yearly_minimum, year)
    return added


def electricity_costs(
    model: Model, tariff: Tariff, span: Span, exchange: Exchange, peaks_kw: Floats | None
) -> dict[str, Linear]:
    """Each part of the bill but the fixed charge. `electricity` is net of metered credits.

    Less than a year is priced at the span's own `buy_price` and `sell_price`. `peaks_kw` are the
    highest imports before the span, as [month, slot].
    """
    demand = _demand_charges(model, tariff, span, exchange, peaks_kw)
    if span.is_year:
        energy, earned = _Year(model, tariff, span, exchange).charges()
        charges = [one + other for one, other in zip(energy, demand, strict=True)]
        minimum = _minimum_charges(model, tariff, charges)
    else:
        energy = [(exchange.bought * (span.series["buy_price"] * span.durations)).sum()]
        earned, minimum = exchange.sold * (span.series["sell_price"] * span.durations), linear(0.0)
    return {
        "electricity": sum(energy, linear(0.0)),
        "demand_charge": sum(demand, linear(0.0)),
        "minimum_charge": minimum,
        "feed_in": earned * -1.0,
    }


def relaxations(tariff: Tariff) -> list[str]:
    """Why `electricity_costs` may lie below this tariff's bill. Without a reason, it is exact."""
    found, periods = [], tariff.periods
    all_tiers = [one.tiers for one in periods] + [one.tiers for one in tariff.windows]
    if any(sorted(tiers.rates) != list(tiers.rates) for tiers in all_tiers):
        found.append("falling tiers are smoothed from below")
    rises = ({_least_rise([one]) for one in _tiers_on_month(tariff, month)} for month in range(12))
    if any(len(kinds) > 1 for kinds in rises) or any(one.follows_demand for one in all_tiers):
        found.append("tiers that differ by period, or that follow demand, count at their lowest")
    carried = [(one, periods[one.carries_to]) for one in periods if one.carries_to is not None]
    if any(max(later.tiers.rates) > min(one.tiers.rates) for one, later in carried):
        found.append("net-metering credit may be saved for a dearer month")
    is_netted = tariff.metering == "net_by_period"
    if is_netted and tariff.feed_in_price.mean() > min(min(one.tiers.rates) for one in periods):
        found.append("net-metering credit may be saved to sell in December")
    if is_netted and tariff.feed_in_price.any() and len(periods) > 12:
        found.append("the true-up pays for a period's surplus even where another period buys")
    if tariff.metering == "net_by_year" and (np.ptp(tariff.buy_price) or periods):
        found.append("the dearest exports are the ones net-metered")
    if tariff.has_minimum and not _bounds_minimum(tariff):
        found.append("there is no minimum charge")
    elif tariff.has_minimum and tariff.metering.startswith("feed_in"):
        found.append("exports may take a bill below its minimum charge")
    elif tariff.has_minimum and tariff.net_metering:
        found.append("net-metering credit may be saved in a month that pays the minimum charge")
    return found
