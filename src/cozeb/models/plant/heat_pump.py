"""How a heat pump's COP and capacity follow the temperature of its source."""

import numpy as np

from cozeb.arrays import Floats
from cozeb.study.system import HeatPump

RATED_SOURCE_C, RATED_SINK_C = 7.0, 45.0
APPROACH_K = 5
"""Across each heat exchanger."""
LEAST_LIFT_K = 20
MOST_CAPACITY = 1.3
GROUND_DAMPING = 0.3
GROUND_DRAWDOWN_K = 3
"""How far steady extraction holds the loop below the undisturbed ground."""


def source_temperature(temp_air: Floats, pump: HeatPump) -> Floats:
    """Hourly [°C]: the air, or ground that follows the past month's air faintly."""
    if pump.source == "air":
        return temp_air
    month_h = 720
    wrapped = np.concatenate([temp_air[1 - month_h :], temp_air])
    past_month = np.convolve(wrapped, np.full(month_h, 1 / month_h), mode="valid")
    mean = temp_air.mean()
    return np.asarray(mean + GROUND_DAMPING * (past_month - mean) - GROUND_DRAWDOWN_K)


def _carnot(source_c: Floats | float, sink_c: float) -> Floats:
    lift = np.maximum(sink_c - source_c + 2 * APPROACH_K, LEAST_LIFT_K)
    return np.asarray((sink_c + APPROACH_K + 273.15) / lift)


def cop(source_c: Floats, sink_c: float, pump: HeatPump) -> Floats:
    """The rated COP, held at the same share of the Carnot limit."""
    return np.maximum(
        pump.cop * _carnot(source_c, sink_c) / _carnot(RATED_SOURCE_C, RATED_SINK_C), 1
    )


def capacity_share(source_c: Floats, pump: HeatPump) -> Floats:
    """Heat output available over rated output."""
    share = np.clip(1 + pump.capacity_slope * (source_c - RATED_SOURCE_C), 0, MOST_CAPACITY)
    return np.where(source_c >= pump.min_source_c, share, 0)
