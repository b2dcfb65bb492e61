"""A year of hourly dispatch for many plants at once, on all cores."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.models.loads import SERIES
from cozeb.year import HOURS

CARRIED_OVER = ("battery_energy", "tank_c")


@dataclass(frozen=True)
class Fleet:
    """Plants to dispatch, each in one year of its life. Each is a lane of the kernel."""

    settings: Mapping[str, Floats | float]
    """The kernel's SETTINGS and the starting `battery_energy` and `tank_c`: one value a plant."""
    loads: Mapping[str, Floats]
    """Each of SERIES [kW] as [hour, column]. A single column serves every plant."""
    solar: Floats
    """Series whose weighted sum is PV power, as [term, hour, column]: one term, or one column."""
    solar_weights: Floats
    """[term, plant]"""
    columns: Ints
    """The column that each plant reads."""
    hours: Mapping[str, Floats]
    """The kernel's HOUR_FIELDS."""
    by_cost: bool = False
    looks_ahead: bool = False
    has_heat: bool = False


@dataclass(frozen=True)
class Dispatched:
    monthly: Mapping[str, Floats]
    """The kernel's TOTALS, without their `total_` prefix, as [month, plant]."""
    final: Mapping[str, Floats]
    """Each plant's `battery_energy` and `tank_c` as the year ends."""
    hourly: Mapping[str, Floats] = field(default_factory=dict)
    """The kernel's FLOWS for the first plant, where asked for."""


@cache
def _threads(workers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(workers, thread_name_prefix="dispatch")


def _lanes_of(series: Floats, columns: Ints, precision: type) -> Floats:
    """[hour, column] as the [hour, lane] of one block."""
    if len(series) != HOURS:  # the kernel does not check bounds
        raise ValueError(f"a series of shape {series.shape} is not a year of hours")
    if series.shape[1] == 1:
        return np.repeat(series.astype(precision), len(columns), axis=1)
    return np.ascontiguousarray(series[:, columns], dtype=precision)


def dispatch(fleet: Fleet, *, exact: bool, record: bool = False, workers: int = 1) -> Dispatched:
    """Run the year. Exact runs use double precision and solve the co-generators to convergence."""
    from cozeb.models.plant.kernel import block
    from cozeb.models.plant.kernel.year import compiled_year

    precision = np.float64 if exact else np.float32
    count, lanes = len(fleet.columns), block.LANES
    # Copies of the last plant fill the last block.
    plants = np.minimum(np.arange(count + -count % lanes), count - 1).reshape(-1, lanes)
    table = np.zeros((len(block.FIELDS), count), precision)
    for row, name in enumerate(block.FIELDS):
        if row < len(block.SETTINGS) or name in CARRIED_OVER:
            table[row] = fleet.settings[name]
    rows = np.ascontiguousarray(table[:, plants].transpose(1, 0, 2))
    records = rows.reshape(len(rows), -1).view(block.block_type(precision))
    hours = np.empty(HOURS, block.hour_type(precision))
    for name in block.HOUR_FIELDS:
        hours[name] = fleet.hours[name]
    needed = SERIES if fleet.has_heat else SERIES[:2]
    shared = {
        name: _lanes_of(fleet.loads[name], plants[0], precision)
        for name in needed
        if fleet.loads[name].shape[1] == 1
    }
    solar, weights = (
        fleet.solar.astype(precision, copy=False),
        fleet.solar_weights.astype(precision),
    )
    monthly = np.empty((len(rows), 12, len(block.TOTALS), lanes), precision)
    hourly = np.empty((HOURS if record and exact else 0, len(block.FLOWS)), precision)
    kernel = compiled_year(fleet.has_heat, fleet.by_cost, exact)
    waiting = iter(range(len(rows)))

    def run_blocks() -> None:
        reserves = np.zeros((HOURS if fleet.looks_ahead else 1, block.TIERS, lanes), precision)
        pv = np.empty((HOURS, lanes), precision)
        for index in waiting:
            columns = fleet.columns[plants[index]]
            loads = [
                shared[name] if name in shared else _lanes_of(fleet.loads[name], columns, precision)
                for name in needed
            ]
            if solar.shape[2] == 1:
                np.dot(solar[:, :, 0].T, weights[:, plants[index]], out=pv)
            else:
                np.multiply(solar[0][:, columns], weights[0, plants[index]], out=pv)
            # A plant without heat never reads the two heat series.
            series = (*loads, *[pv] * (1 + len(SERIES) - len(loads)))
            recorded = hourly if index == 0 else hourly[:0]
            kernel(records[index], rows[index], hours, series, reserves, monthly[index], recorded)

    helpers = [_threads(workers).submit(run_blocks) for _ in range(min(workers, len(rows)) - 1)]
    run_blocks()
    for helper in helpers:
        helper.result()

    totals = monthly.transpose(2, 1, 0, 3).reshape(len(block.TOTALS), 12, -1)[..., :count]
    names = (name.removeprefix("total_") for name in block.TOTALS)
    return Dispatched(
        dict(zip(names, totals.astype(float), strict=True)),
        {name: records[name].ravel()[:count] for name in CARRIED_OVER},
        dict(zip(block.FLOWS, hourly.T, strict=True)) if len(hourly) else {},
    )
