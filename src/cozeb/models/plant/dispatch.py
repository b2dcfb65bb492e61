"""A year of hourly dispatch for many plants at once, on all cores."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cozeb.arrays import Floats, Ints
from cozeb.models.loads import SERIES
from cozeb.year import HOURS


@dataclass(frozen=True)
class Fleet:
    """Plants to dispatch, each in one year of its life. Each is a lane of the kernel."""

    settings: Mapping[str, Floats | float]
    """The kernel's SETTINGS and the starting `battery_energy` and `tank_c`: one value a plant."""
    loads: Mapping[str, Floats]
    """Each of SERIES [kW] as [hour, column]. A single column serves every plant."""
    solar: Floats
    """Series that PV power is a weighted sum of, as [term, hour, column]."""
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


def _in_blocks(values: NDArray[Any], lanes: int) -> NDArray[Any]:
    """[..., plant] as [block, ..., lane]. Copies of the last plant fill the last block."""
    count = values.shape[-1]
    padded = values[..., np.minimum(np.arange(count + -count % lanes), count - 1)]
    blocks = padded.reshape(*values.shape[:-1], padded.shape[-1] // lanes, lanes)
    return np.ascontiguousarray(np.moveaxis(blocks, -2, 0))


def dispatch(fleet: Fleet, *, exact: bool, record: bool = False, workers: int = 1) -> Dispatched:
    """Run the year. Exact runs use double precision and solve the co-generators to convergence."""
    from cozeb.models.plant.kernel import block
    from cozeb.models.plant.kernel.year import compiled_year

    precision = np.float64 if exact else np.float32
    count, lanes = len(fleet.columns), block.LANES
    table = np.zeros((len(block.FIELDS), count), precision)
    for name in (*block.SETTINGS, "battery_energy", "tank_c"):
        table[block.FIELDS.index(name)] = fleet.settings[name]
    rows = _in_blocks(table, lanes)
    blocks = rows.reshape(len(rows), -1).view(block.block_type(precision))[:, 0]
    hours = np.empty(HOURS, block.hour_type(precision))
    for name in block.HOUR_FIELDS:
        hours[name] = fleet.hours[name]

    def as_input(series: Floats) -> Floats:
        return np.require(series, precision, ["C_CONTIGUOUS", "WRITEABLE"])

    loads = tuple(as_input(fleet.loads[name]) for name in SERIES)
    solar = as_input(fleet.solar)
    for series in (*loads, *solar):
        # The kernel does not check bounds.
        if len(series) != HOURS or 1 < series.shape[1] <= fleet.columns.max():
            raise ValueError(f"a series of shape {series.shape} does not fit the fleet")
    weights = _in_blocks(fleet.solar_weights.astype(precision), lanes)
    columns = _in_blocks(fleet.columns.astype(np.uint32), lanes)
    monthly = np.empty((len(rows), 12, len(block.TOTALS), lanes), precision)
    hourly = np.empty((HOURS if record and exact else 0, len(block.FLOWS), lanes), precision)
    kernel = compiled_year(fleet.has_heat, fleet.by_cost, exact)

    def run(part: slice) -> None:
        reserves = np.zeros((HOURS if fleet.looks_ahead else 1, block.TIERS, lanes), precision)
        series = hours, loads, solar, weights[part], columns[part]
        recorded = hourly if part.start == 0 else hourly[:0]
        kernel(blocks[part], rows[part], *series, reserves, monthly[part], recorded)

    edges = np.linspace(0, len(rows), min(workers, len(rows)) + 1).astype(int)
    own, *others = (slice(*pair) for pair in pairwise(edges.tolist()))
    running = [_threads(workers).submit(run, part) for part in others]
    run(own)
    for task in running:
        task.result()

    totals = monthly.transpose(2, 1, 0, 3).reshape(len(block.TOTALS), 12, -1)[..., :count]
    names = (name.removeprefix("total_") for name in block.TOTALS)
    return Dispatched(
        dict(zip(names, totals.astype(float), strict=True)),
        {name: blocks[name].ravel()[:count] for name in ("battery_energy", "tank_c")},
        dict(zip(block.FLOWS, hourly[:, :, 0].T.copy(), strict=True)) if len(hourly) else {},
    )
