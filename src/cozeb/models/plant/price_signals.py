"""What a tariff and the hourly prices signal to the stores."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cozeb.arrays import Floats, Ints
from cozeb.models.economics.tariff import Tariff
from cozeb.models.plant.equipment import Equipment
from cozeb.study.schema import Study
from cozeb.year import HOURS, MONTH_STARTS

DEAR = 2
"""Hours are in tier 0, 1 or 2: the lowest, middle or highest part of their day's price range."""
TIER_EDGES = (0.1, 0.6)
MOST_EDGES = 14
"""Between the values that a stored kWh may take in a month's plan."""
MOST_SEARCHED = {"battery": 7, "cold_store": 4, "heat_store": 4}
"""Of those values, for the search of the import targets, whose time grows with them."""
ABOVE_ALL_PRICES = 1e12
HOURS_OF_HELP = 40
"""Of a month, in which thermal stores expect the battery to help them with the peak."""
WASTE_HEAT_SHARE = 0.05
"""The least price of a co-generator's heat, over that of its power. A plan then takes surplus PV
first, which is surer: the battery may keep the co-generator from running."""
OVER_TARGET_MARGIN = 2
"""On the demand rates, so that a higher target is always cheaper than an hour above it."""


class DemandCharges(NamedTuple):
    """The windows of each month that cost something."""

    windows: Ints
    """How many, as [month]."""
    rates: Floats
    """[month, window], per kW."""
    covers: Ints
    """[month, window, slot]: 1 where the slot's hours count towards the window's peak."""

    @property
    def over_target_price(self) -> float:
        """Put on a kWh bought above an import target."""
        return OVER_TARGET_MARGIN * float(self.rates.sum(axis=1).max())


class Levels(NamedTuple):
    """The values of a stored kWh that a plan tells apart, rising, as [month, level].

    The last two are those of keeping an import target, and of meeting load at all.
    """

    used: Ints
    """How many, as [month]."""
    values: Floats
    widths: Floats
    """Of the range of values that each stands for in the search of the targets; 0 if left out."""
    in_next_month: Ints
    """The level into which each value falls."""


class Outlook(NamedTuple):
    charges: DemandCharges
    levels: Mapping[str, Levels]
    """Of each store."""
    battery_help_price: float
    """Of a kWh from the battery, to the plans of the stores that are made before its own."""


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


def demand_charges(tariff: Tariff, load_kw: Floats) -> DemandCharges:
    """At the tier that each window would reach with this hourly load. Ratchets are left out."""
    charged: list[dict[tuple[int, ...], float]] = [{} for _ in range(12)]
    for window, slots in zip(tariff.windows, tariff.window_slots, strict=True):
        tiers, rates = window.tiers, charged[window.month]
        rate = tiers.marginal_rate(load_kw[window.hours].max(initial=0)) or max(tiers.rates)
        if rate > 0 and len(slots):
            rates[tuple(slots)] = rates.get(tuple(slots), 0) + rate
    count = np.array([len(rates) for rates in charged])
    shape = (12, max(count.max(), 1))
    charges = DemandCharges(count, np.zeros(shape), np.zeros((*shape, tariff.slot_count), int))
    for month, rates in enumerate(charged):
        for at, (covered, rate) in enumerate(rates.items()):
            charges.rates[month, at] = rate
            charges.covers[month, at, list(covered)] = 1
    return charges


def _edges(thresholds: Floats) -> Floats:
    """All the distinct ones, or MOST_EDGES that lie closest where they are many and far apart."""
    distinct, hours = np.unique(thresholds[thresholds > 0].astype(np.float32), return_counts=True)
    if len(distinct) > MOST_EDGES:
        spread = np.cumsum(np.sqrt(hours * np.diff(distinct, prepend=distinct[0])))
        chosen = np.searchsorted(spread, np.linspace(0, spread[-1], MOST_EDGES))
        distinct = distinct[np.unique(chosen)]
    return np.append(0.0, distinct)


def _fewer(widths: Floats, most: int) -> Floats:
    """The narrowest join a neighbour, until no more than `most` are left."""
    widths, left = widths.copy(), np.flatnonzero(widths).tolist()
    while len(left) > most:
        at = int(widths[left].argmin())
        narrowest = left.pop(at)
        neighbour = min(left[max(at - 1, 0) : at + 1], key=lambda level: widths[level])
        widths[neighbour], widths[narrowest] = widths[neighbour] + widths[narrowest], 0
    return widths


def store_levels(
    grid_price: Floats,
    other_prices: Sequence[Floats],
    efficiencies: tuple[float, float],
    charges: DemandCharges,
    most_searched: int,
) -> Levels:
    """One value between each two at which it starts to pay to charge or to discharge.

    Prices are [hour], of a kWh of the store's carrier: the cheapest made from the grid's power, and
    that from every other supply. `efficiencies` are of charging and of discharging.
    """
    charging, discharging = efficiencies
    prices = np.array([grid_price, *other_prices])
    shape = (12, MOST_EDGES + 2)
    levels = Levels(np.zeros(12, int), np.zeros(shape), np.zeros(shape), np.zeros(shape, int))
    all_edges = []
    for month, its in enumerate(np.split(prices, MONTH_STARTS[1:-1], axis=1)):
        edges = _edges(np.concatenate([its / charging, its * discharging], axis=None))
        values = [*(edges[1:] + edges[:-1]) / 2, ABOVE_ALL_PRICES, ABOVE_ALL_PRICES]
        widths = np.diff(edges) * (np.array(values[:-2]) > its[0].min() * discharging)
        widths = np.append(_fewer(widths, most_searched), [charges.over_target_price, 0])
        count = levels.used[month] = len(values)
        levels.values[month, :count] = values
        levels.widths[month, :count] = widths
        all_edges.append(edges)
    for month, count in enumerate(levels.used):
        following, last = all_edges[(month + 1) % 12], levels.used[(month + 1) % 12] - 1
        within = np.searchsorted(following, levels.values[month, : count - 2]) - 1
        levels.in_next_month[month, :count] = [*within, last - 1, last]
    return levels


def outlook_for(
    study: Study, hours: Mapping[str, Floats], plant: Equipment, charges: DemandCharges
) -> Outlook:
    """The levels suit the study's own machines. They need only be near each design's prices."""
    system, economics, has = study.system, study.economics, plant.declared
    buy, always = hours["buy_price"], np.ones(HOURS)
    power, heat, waste_heat = [hours["sell_price"] * system.grid.connected], [], []
    if "boiler" in has:
        heat.append(always * economics.gas_price / system.boiler.efficiency)
    if "district_heat" in has:
        heat.append(always * economics.fuel_prices["district_heat"])
    for_battery = [price / hours["space_eir"] for price in heat if "heat_pump" in has]
    if "cogen" in has:
        cogen, efficiency = system.cogen, sum(system.cogen.efficiency_curve)
        generated = economics.fuel_price_per_kwh / efficiency + cogen.price / cogen.life_hours
        power.append(always * generated)
        if heat_per_kwh := (1 / efficiency - 1) * cogen.heat_recovery:
            heat_price = np.min([buy * hours["space_eir"], *heat], axis=0)
            for_battery.append(generated - heat_per_kwh * heat_price)
            heat.append((generated - buy) / heat_per_kwh)
            waste_heat.append(always * WASTE_HEAT_SHARE * generated)
    help_price = float(buy.mean() + charges.rates.sum(axis=1).mean() / HOURS_OF_HELP)
    to_machines = [*power, always * help_price] if "battery" in has else power
    if "electric_heater" in has:
        heat += [buy, *to_machines]
    eir = {"cold_store": hours["chiller_eir_factor"], "heat_store": hours["space_eir"]}
    prices = {store: [price * eir[store] for price in (buy, *to_machines)] for store in eir}
    prices["heat_store"] += [*heat, *waste_heat]
    # The cold store's values are in the electricity that the chillers take for a kWh of cooling.
    chiller_cop = sum(system.chiller.part_load_cop)
    prices["cold_store"] += [price / system.absorption.cop * chiller_cop for price in waste_heat]
    prices["battery"] = [buy, *power, *for_battery]
    levels = {}
    for store, (from_grid, *others) in prices.items():
        limits = plant.stores[store]
        efficiencies = limits.charge_efficiency, limits.discharge_efficiency
        levels[store] = store_levels(from_grid, others, efficiencies, charges, MOST_SEARCHED[store])
    return Outlook(charges, levels, help_price)
