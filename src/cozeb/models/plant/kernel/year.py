"""A year of dispatch for one block, compiled apart for each kind of plant."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np

from cozeb.arrays import Floats
from cozeb.models.plant.kernel import balance, least_cost, priority
from cozeb.models.plant.kernel.block import (
    COMPILE_OPTIONS,
    FIRST_FLOW,
    FIRST_TOTAL,
    FLOW_COUNT,
    LANES,
    TOTAL_COUNT,
    ZERO,
    Block,
    Kind,
    copy_lanes,
    inlined,
)
from cozeb.year import HOURS, MONTH_STARTS

PERIOD_STARTS, PERIOD_ENDS = (
    np.append(HOURS - 48, MONTH_STARTS[:-1]),
    np.append(HOURS, MONTH_STARTS[1:]),
)
"""The months, after a run-in of two days whose totals January's overwrite. A year simulated alone
starts with it, so that its battery and tank stand as a year before would have left them."""


@inlined
def _read_hour(b: Block, hour: int, series: Any, kind: Kind) -> None:
    cooling, electricity, heating, hot_water, solar = series
    copy_lanes(b.electricity_load, electricity[hour])
    copy_lanes(b.solar, solar[hour])
    if kind.cools:
        copy_lanes(b.cooling_load, cooling[hour])
    if kind.heats:
        copy_lanes(b.heating_load, heating[hour])
        copy_lanes(b.hot_water_load, hot_water[hour])


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@cache
def compiled_year(kind: Kind) -> Callable[..., None]:
    """The kernel for one kind of plant. Code that the kind does not need is left out of it."""
    # Numba keys its disk cache on this file and on closure values, not on the files called into.
    source_digest = _source_digest()
    by_cost, exact, power_only = kind.by_cost, kind.exact, kind._replace(cools=False)
    has_short_cut = not (by_cost or exact or kind.heats)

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
        balance.invert_settings(b)
        looks_ahead = len(reserves) > 1
        if by_cost and looks_ahead:
            for hour in range(HOURS - 1, 0, -1):
                _read_hour(b, hour, series, kind)
                least_cost.plan_reserves(b, hours[hour], reserves, hour - 1, kind)
        has_cogen = False
        for j in range(LANES):
            has_cogen |= b.cogen_kw[j] > ZERO
        for period in range(1 if exact else 0, 13):
            for hour in range(PERIOD_STARTS[period], PERIOD_ENDS[period]):
                now = hours[hour]
                if has_short_cut and not now.any_cooling:
                    _read_hour(b, hour, series, power_only)
                    priority.power_only_hour(b, now, power_only)
                elif by_cost:
                    _read_hour(b, hour, series, kind)
                    least_cost.any_hour(b, now, reserves, hour * looks_ahead, has_cogen, kind)
                else:
                    _read_hour(b, hour, series, kind)
                    priority.any_hour(b, now, kind)
                if exact and len(hourly):
                    for flow in range(FLOW_COUNT):
                        hourly[hour, flow] = rows[FIRST_FLOW + flow, 0]
            for total in range(TOTAL_COUNT):
                for j in range(LANES):
                    monthly[max(period - 1, 0), total, j] = rows[FIRST_TOTAL + total, j]
                    rows[FIRST_TOTAL + total, j] = ZERO

    kernel: Callable[..., None] = numba.njit(cache=True, **COMPILE_OPTIONS)(dispatch_year)
    return kernel
