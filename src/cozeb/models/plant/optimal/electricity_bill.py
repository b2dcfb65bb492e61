"""A tariff as linear costs. It is exact where rates rise with use, and else a lower bound."""

from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.linear import Linear, Model, linear
from cozeb.models.economics.tariff import Tariff
from cozeb.models.economics.tiers import Tiers
from cozeb.models.plant.optimal.span import Span
from cozeb.year import MONTH_OF_HOUR


class Exchange(NamedTuple):
    """With the grid, in each step [kW]."""

    bought: Linear
    sold: Linear
    most_bought_kw: Floats
    """No operation imports more. Falling tiers are bounded up to it."""


def _tiered(model: Model, tiers: Tiers, amount: Linear, most: float) -> Linear:
    lines = tiers.lines_below(most)
    if len(lines) == 1:
        return amount * lines[0][0] + lines[0][1]
    charge = model.variables(1, low=-np.inf)
    for slope, intercept in lines:
        model.at_most(amount * slope + intercept, charge)
    return charge


def demand_charges(
    model: Model, tariff: Tariff, span: Span, exchange: Exchange, peaks_kw: Floats | None
) -> Linear:
    """For the whole of each month that the span touches, given the peaks before it."""
    total, slots = linear(0.0), tariff.slot_count
    if not tariff.charges_demand:
        return total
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
            total += _tiered(model, window.tiers, billed, max(most_kw, window.least_kw))
    return total


def _per_step(span: Span, hourly: Floats) -> Floats:
    """An hourly price as what 1 kW through each step costs."""
    return np.bincount(span.steps, hourly[span.hours], len(span)) * span.step_hours


def energy_charges(
    model: Model, tariff: Tariff, span: Span, exchange: Exchange
) -> tuple[Linear, Linear]:
    """What is paid net of metered credits, and what feed-in earns in each step, as a cost.

    Less than a year is priced at the span's own `buy_price` and `sell_price`.
    """
    bought, sold, durations = exchange.bought, exchange.sold, span.durations
    if not span.is_year:
        paid = bought * (span.series["buy_price"] * durations)
        return paid.sum(), sold * (-span.series["sell_price"] * durations)
    net, fed_in = bought, sold
    if tariff.net_metering:
        fed_in = model.variables(len(span), high=sold)
        net = bought - (sold - fed_in)
        model.at_most(0.0, (net * durations).sum())
    prices, surcharges = tariff.surcharges()
    paid = (net * _per_step(span, prices)).sum()
    for month, tiers in surcharges.items():
        in_month = _per_step(span, 1.0 * np.equal(MONTH_OF_HOUR, month + 1))
        # Falling tiers give most back on gross imports, which keeps this a lower bound.
        counted = bought if min(tiers.rates) < 0 else net
        most_kwh = float(exchange.most_bought_kw @ in_month)
        paid += _tiered(model, tiers, (counted * in_month).sum(), most_kwh)
    return paid, fed_in * -_per_step(span, tariff.feed_in_price)
