"""Electricity prices hour by hour, and what they signal to a battery."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cozeb.arrays import Floats
from cozeb.study.economics import Tariff
from cozeb.year import HOURS, MONTH_OF_HOUR

DEAR = 2
"""Hours are in tier 0, 1 or 2: the lowest, middle or highest part of their day's price range."""
TIER_EDGES = (0.1, 0.6)


def hourly_prices(tariff: Tariff, first_weekday: int) -> Floats:
    """The price of a kWh bought in each hour, from the flat price and the periods."""
    hour_of_day = np.arange(HOURS) % 24
    is_weekend = (np.arange(HOURS) // 24 + first_weekday) % 7 >= 5
    prices = np.full(HOURS, float(tariff.price))
    for period in tariff.periods:
        start, end = period.hours
        after, before = hour_of_day >= start, hour_of_day < end
        holds = after & before if start < end else after | before
        if period.days != "all":
            holds &= is_weekend == (period.days == "weekends")
        if period.months:
            holds &= np.isin(MONTH_OF_HOUR, period.months)
        prices[holds] = period.price
    return prices


def battery_signals(buy: Floats, sell: Floats, round_trip: float) -> dict[str, Floats]:
    """For each hour: its `tier`; its `fill_tier`, above which the next day's hours repay charging
    from the grid now; and whether storing a surplus beats selling it."""
    next_day = sliding_window_view(np.concatenate([buy, buy[:23]]), 24)
    # The day around the hour, so that a peak's last hour is still measured against the peak.
    around = sliding_window_view(np.concatenate([buy[-12:], buy, buy[:23]]), 36)
    cheapest, spread = around.min(axis=1), np.ptp(around, axis=1)
    tier = sum(buy > cheapest + edge * spread for edge in TIER_EDGES) + np.zeros(HOURS)
    if not spread.any():
        tier[:] = DEAR
    tiers_ahead = sliding_window_view(np.concatenate([tier, tier[:23]]), 24)
    fill_tier = np.full(HOURS, float(DEAR))
    # Only the cheapest hours fill: others would buy back what the hour before them gave out.
    for lowest in (2, 1):
        least_saved = np.where(tiers_ahead >= lowest, next_day, np.inf).min(axis=1)
        pays = np.isfinite(least_saved) & (least_saved * round_trip > buy) & (tier == 0)
        fill_tier[pays] = lowest - 1
    stores_surplus = next_day.max(axis=1) * round_trip > sell
    return {"tier": tier, "fill_tier": fill_tier, "stores_surplus": stores_surplus.astype(float)}
