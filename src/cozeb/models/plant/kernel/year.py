"""A year of dispatch for one block, compiled apart for each kind of plant."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba

from cozeb.arrays import Floats
from cozeb.models.plant.kernel import balance, cogen, heat, least_cost, priority
from cozeb.models.plant.kernel.block import (
    COMPILE_OPTIONS,
    FIRST_FLOW,
    FIRST_TOTAL,
    FLOW_COUNT,
    LANES,
    ONE,
    TOTAL_COUNT,
    ZERO,
    Block,
    copy_lanes,
    inlined,
)
from cozeb.models.plant.kernel.machines import cooling_auxiliary_power
from cozeb.year import HOURS, MONTH_STARTS

CANDIDATES = 3
"""Co-generator outputs that least-cost dispatch tries: none, the least needed, the whole load."""


@inlined
def _open_hour(b: Block, hour: int, wind_output: float, series: Any, has_heat: bool) -> bool:
    """Take in the hour's loads and PV. Returns whether any lane needs its absorption chillers."""
    cooling, electricity, heating, hot_water, pv = series
    copy_lanes(b.cooling_load, cooling[hour])
    copy_lanes(b.electricity_load, electricity[hour])
    copy_lanes(b.pv, pv[hour])
    if has_heat:
        copy_lanes(b.heating_load, heating[hour])
        copy_lanes(b.hot_water_load, hot_water[hour])
    short = False
    for j in range(LANES):
        b.wind[j] = wind_output * b.wind_kw[j]
        b.renewable[j] = b.pv[j] + b.wind[j]
        b.auxiliary_power[j] = cooling_auxiliary_power(b, j)
        if has_heat:
            b.auxiliary_power[j] += b.heating_load[j] * b.heat_distribution[j]
        b.base_demand[j] = b.electricity_load[j] + b.auxiliary_power[j]
        b.cooling_output[j], b.least_running[j] = ZERO, ONE
        short |= cogen.cooling_shortfall(b, j) > ZERO
    return short


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@cache
def compiled_year(has_heat: bool, by_cost: bool, exact: bool) -> Callable[..., None]:
    """The kernel for one kind of plant. Code that the kind does not need is left out of it."""
    # Numba keys its disk cache on this file and on closure values, not on the files called into.
    source_digest = _source_digest()

    def dispatch_year(
        record: Any,
        rows: Floats,
        hours: Any,
        series: tuple[Floats, ...],
        reserves: Floats,
        monthly: Floats,
        hourly: Floats,
    ) -> None:
        """Fill `monthly` [month, total, lane] and, if it has rows, `hourly` [hour, flow].

        `rows` is the block in `record`, seen as [field, lane]. `series` holds the loads and PV as
        [hour, lane]. `reserves` has a row an hour where the battery looks ahead, or else one.
        """
        _ = source_digest
        b = record[0]
        looks_ahead = len(reserves) > 1
        if by_cost and looks_ahead:
            for hour in range(HOURS - 1, 0, -1):
                now = hours[hour]
                _open_hour(b, hour, now.wind_output, series, has_heat)
                if has_heat:
                    heat.expect_heat(b, now)
                least_cost.plan_reserves(b, now, reserves, hour, has_heat)
        has_cogen = False
        for j in range(LANES):
            has_cogen |= b.cogen_kw[j] > ZERO
        for month in range(12):
            for hour in range(MONTH_STARTS[month], MONTH_STARTS[month + 1]):
                now = hours[hour]
                if _open_hour(b, hour, now.wind_output, series, has_heat):
                    cogen.find_cooling_output(b, exact)
                if has_heat:
                    heat.use_solar_heat(b, now)
                if by_cost:
                    if has_heat:
                        least_cost.price_heat_sources(b, now)
                    least_cost.offer_battery(b, now, reserves, hour * looks_ahead, has_heat)
                    # After the candidates, one more pass works out the flows of the best.
                    for trial in range(CANDIDATES + 1 if has_cogen else 1):
                        if 0 < trial < CANDIDATES:
                            least_cost.bound_output(b, trial == 1)
                            cogen.solve_output(b, has_heat, exact)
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
                        cogen.solve_output(b, has_heat, exact)
                    balance.supply_cooling(b)
                    if has_heat:
                        heat.supply_heat(b)
                    balance.supply_power(b, True)
                balance.close_hour(b, now, has_heat)
                if exact and len(hourly):
                    for flow in range(FLOW_COUNT):
                        hourly[hour, flow] = rows[FIRST_FLOW + flow, 0]
            for total in range(TOTAL_COUNT):
                for j in range(LANES):
                    monthly[month, total, j] = rows[FIRST_TOTAL + total, j]
                    rows[FIRST_TOTAL + total, j] = ZERO

    kernel: Callable[..., None] = numba.njit(cache=True, **COMPILE_OPTIONS)(dispatch_year)
    return kernel
