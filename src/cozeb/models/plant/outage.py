"""How long a plant carries the critical load, for an outage that starts at each hour of the year.

The order is that of REopt.jl's outage simulator. PV and wind go first, then the generators, then
the battery, which also takes any surplus. The first hour with load unmet ends the outage. Unlike
REopt's, the battery keeps its least charge, and loses energy on the way out as well as in.
"""

from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.parts.curves import Curve, at_load

ROUNDING = 1e-4
"""Less than this [kW or kWh] is no shortfall."""


class Generators(NamedTuple):
    """Identical units, of which as few run as can carry the load."""

    capacity_kw: float = 0
    unit_kw: float = 1
    least_kw: float = 0
    efficiency_curve: Curve = (1, 0, 0)
    tank_kwh: float = np.inf

    def following(self, net_kw: Floats) -> tuple[Floats, Floats]:
        """Return their output and their fuel [kW] in each hour, while the tank lasts."""
        output_kw = np.minimum(np.maximum(net_kw, self.least_kw), self.capacity_kw) * (net_kw > 0)
        running = np.maximum(np.ceil(output_kw / self.unit_kw - 1e-6), 1)
        efficiency = at_load(self.efficiency_curve, output_kw / (running * self.unit_kw))
        return output_kw, output_kw / np.maximum(efficiency, 1e-9)


class Battery(NamedTuple):
    """Its energy counts from its least charge."""

    usable_kwh: float = 0
    charge_kw: float = 0
    discharge_kw: float = 0
    charge_efficiency: float = 1
    discharge_efficiency: float = 1
    loss: float = 0
    """Share of what it holds, an hour."""


def hours_survived(
    net_kw: Floats, charge_kwh: Floats, battery: Battery, generators: Generators, most_hours: int
) -> Ints:
    """Return the whole hours that each start lasts, up to `most_hours`.

    `net_kw` is the critical load less PV and wind, and `charge_kwh` what the battery holds as each
    hour begins. An outage runs on from the year's end into its beginning.
    """
    output_kw, fuel_kw = generators.following(net_kw)
    starts = np.arange(len(net_kw))
    held_kwh, tank_kwh = charge_kwh.astype(float), np.full(len(starts), float(generators.tank_kwh))
    is_up, survived = np.ones(len(starts), bool), np.zeros(len(starts), int)
    for elapsed in range(most_hours):
        now = (starts + elapsed) % len(starts)
        burnt_kwh = np.minimum(fuel_kw[now], tank_kwh)
        tank_kwh -= burnt_kwh
        left_kw = net_kw[now] - output_kw[now] * burnt_kwh / np.maximum(fuel_kw[now], 1e-12)
        gain_kwh = np.clip(-left_kw, 0, battery.charge_kw) * battery.charge_efficiency
        drawn_kwh = np.maximum(left_kw, 0) / battery.discharge_efficiency
        held_kwh = held_kwh * (1 - battery.loss) + gain_kwh - drawn_kwh
        held_kwh = np.minimum(held_kwh, battery.usable_kwh)
        is_up &= (left_kw <= battery.discharge_kw + ROUNDING) & (held_kwh >= -ROUNDING)
        survived += is_up
    return survived


def survival_curve(survived: Ints, most_hours: int) -> Floats:
    """Return the share of starts that last at least 1, 2 and so on to `most_hours` hours."""
    return np.array([np.mean(survived >= hours) for hours in range(1, most_hours + 1)])
