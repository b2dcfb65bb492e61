"""A year of dispatch for some blocks, compiled apart for each kind of plant."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba

from cozeb.arrays import Floats, Ints
from cozeb.models.plant.kernel import balance, cogen, heat, least_cost, priority
from cozeb.models.plant.kernel.block import (
    COMPILE_OPTIONS,
    FIRST_FLOW,
    FIRST_TOTAL,
    FLOW_COUNT,
    LANES,
    TOTAL_COUNT,
    ZERO,
    Block,
    inlined,
)
from cozeb.models.plant.kernel.machines import cooling_auxiliary_power
from cozeb.year import HOURS, MONTH_STARTS

CANDIDATES = 3
"""Co-generator outputs that least-cost dispatch tries: none, the least needed, the whole load."""


@inlined
def _read(target: Floats, series: Floats, hour: int, columns: Ints) -> None:
    if series.shape[1] == 1:
        shared = series[hour, 0]
        for j in range(LANES):
            target[j] = shared
    else:
        for j in range(LANES):
            target[j] = series[hour, columns[j]]


@inlined
def _open_hour(b: Block, hour: int, wind_output: float, inputs: Any, has_heat: bool) -> None:
    (cooling, electricity, heating, hot_water), solar, solar_weights, columns = inputs
    _read(b.cooling_load, cooling, hour, columns)
    _read(b.electricity_load, electricity, hour, columns)
    if has_heat:
        _read(b.heating_load, heating, hour, columns)
        _read(b.hot_water_load, hot_water, hour, columns)
    for j in range(LANES):
        b.pv[j] = ZERO
    for term in range(solar.shape[0]):
        _read(b.renewable, solar[term], hour, columns)
        for j in range(LANES):
            b.pv[j] += b.renewable[j] * solar_weights[term, j]
    for j in range(LANES):
        b.wind[j] = wind_output * b.wind_kw[j]
        b.renewable[j] = b.pv[j] + b.wind[j]
        for_heat = b.heating_load[j] * b.heat_distribution[j]
        b.auxiliary_power[j] = cooling_auxiliary_power(b, j) + for_heat
        b.base_demand[j] = b.electricity_load[j] + b.auxiliary_power[j]


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@cache
def compiled_year(has_heat: bool, by_cost: bool, exact: bool) -> Callable[..., None]:
    """The kernel for one kind of plant. Code that the kind does not need is left out of it."""
    # Numba keys its disk cache on this file and on closure values, not on the files called into.
    source_digest = _source_digest()
    solve_output = cogen.bisect_output if exact else cogen.estimate_output

    def dispatch_year(
        blocks: Any,
        rows: Floats,
        hours: Any,
        loads: tuple[Floats, Floats, Floats, Floats],
        solar: Floats,
        solar_weights: Floats,
        columns: Ints,
        reserves: Floats,
        monthly: Floats,
        hourly: Floats,
    ) -> None:
        """Fill `monthly` [block, month, total, lane], and `hourly` [hour, flow, lane] of block 0.

        `rows` is `blocks` seen as [block, field, lane]. Series are [hour, column], and `columns`
        gives each lane's. `reserves` has a row an hour where the battery looks ahead, or else one.
        """
        _ = source_digest
        looks_ahead = len(reserves) > 1
        for index in range(len(blocks)):
            b = blocks[index]
            inputs = loads, solar, solar_weights[index], columns[index]
            if by_cost and looks_ahead:
                for hour in range(HOURS - 1, 0, -1):
                    now = hours[hour]
                    _open_hour(b, hour, now.wind_output, inputs, has_heat)
                    if has_heat:
                        pump = now.heat_pump_share, now.space_eir, now.water_eir
                        for j in range(LANES):
                            heat.note_heat_left(b, j, b.heating_load[j], b.hot_water_load[j], pump)
                    least_cost.plan_reserves(b, now, reserves[hour], reserves[hour - 1], has_heat)
            has_cogen = False
            for j in range(LANES):
                has_cogen |= b.cogen_kw[j] > ZERO
            for month in range(12):
                for hour in range(MONTH_STARTS[month], MONTH_STARTS[month + 1]):
                    now = hours[hour]
                    _open_hour(b, hour, now.wind_output, inputs, has_heat)
                    if has_heat:
                        heat.use_solar_heat(b, now)
                    cogen.find_cooling_output(b, exact)
                    if by_cost:
                        if has_heat:
                            least_cost.price_heat_sources(b, now)
                        held = reserves[hour if looks_ahead else 0]
                        least_cost.offer_battery(b, now, held, has_heat)
                        # After the candidates, one more pass works out the flows of the best.
                        for trial in range(CANDIDATES + 1 if has_cogen else 1):
                            if trial == CANDIDATES:
                                for j in range(LANES):
                                    b.cogen[j] = b.best_output[j]
                            elif trial:
                                least_cost.bound_output(b, trial == 1)
                                solve_output(b, has_heat)
                            balance.supply_cooling(b)
                            if has_heat:
                                heat.supply_heat(b)
                            balance.supply_power(b, now.stores_surplus > ZERO)
                            if has_cogen and trial < CANDIDATES:
                                least_cost.keep_if_cheaper(b, now, trial == 0)
                    else:
                        if has_heat:
                            heat.order_by_priority(b)
                        if priority.choose_mode(b, has_heat):
                            solve_output(b, has_heat)
                        balance.supply_cooling(b)
                        if has_heat:
                            heat.supply_heat(b)
                        balance.supply_power(b, True)
                    balance.close_hour(b, now, has_heat)
                    if exact and index == 0 and len(hourly):
                        for flow in range(FLOW_COUNT):
                            for j in range(LANES):
                                hourly[hour, flow, j] = rows[0, FIRST_FLOW + flow, j]
                for total in range(TOTAL_COUNT):
                    for j in range(LANES):
                        monthly[index, month, total, j] = rows[index, FIRST_TOTAL + total, j]
                        rows[index, FIRST_TOTAL + total, j] = ZERO

    kernel: Callable[..., None] = numba.njit(cache=True, **COMPILE_OPTIONS)(dispatch_year)
    return kernel
