"""Problems with known optima."""

import numpy as np

from cozeb.stages.search import Box


def make_box(levels, periodic=(), unordered=()):
    axes = np.arange(len(levels))
    return Box(np.array(levels, dtype=int), np.isin(axes, periodic), np.isin(axes, unordered))


def unconstrained(function):
    return lambda points: (function(points), np.zeros(len(points)))


# A plant in miniature. Its variables are four counts (0 to 3) of turbines, co-generators,
# absorption and electric chillers, their four unit capacities, PV area, battery, and two
# envelope settings: an orientation, and one whose optimum is a bound.
PLANT_BOX = make_box([4] * 4 + [0] * 8, periodic=[10])
UNIT_KW = np.array([40.0, 150.0, 200.0, 200.0])
PV = 8
PEAK_KW = 135.0


def plant(points, net_zero=True, roughness=2e-4):
    counts = np.floor(points[:, :4] * 4)
    units = UNIT_KW * (0.1 + 0.9 * points[:, 4:8])
    wind, cogen, absorption, electric = (counts * units).T
    pv, battery = 1000 * points[:, PV], 300 * points[:, 9]
    driven = np.minimum(absorption, 1.3067 * cogen)
    demand = 100 - 0.25 * driven + 3 * (1 - np.cos(2 * np.pi * (points[:, 10] - 0.98)))
    generation = 0.2 * pv + 0.6 * wind
    cost = (
        300_000
        + counts @ [3000, 4000, 3000, 2500]
        + 1500 * wind + 700 * cogen + 400 * absorption + 250 * electric + 260 * pv + 200 * battery
        + 9000 * np.maximum(PEAK_KW - driven - electric, 0)
        + 6000 * np.maximum(55 - cogen - 0.15 * np.minimum(battery, 0.2 * pv), 0)
        + 900 * demand + 150_000 * np.exp(-generation / 45)
        + 130 * units[:, 3] * (counts[:, 3] > 0)  # large chillers idle at part load
        + 8000 * points[:, 11]
    )  # fmt: skip
    ripple = np.sin(points[:, 4:] @ np.arange(311.0, 1100, 101)) * np.cos(pv + battery)
    violation = np.maximum(1 - generation / demand, 0) * net_zero
    return cost * (1 + roughness * ripple), violation


def plant_jumps(point):
    """One unit more or fewer of each kind, at the same total capacity where there is one."""
    rows = []
    for kind in range(4):
        count = int(point[kind] * 4)
        for other in {max(count - 1, 0), min(count + 1, 3)} - {count}:
            row = point.copy()
            row[kind] = (other + 0.5) / 4
            total = count * (0.1 + 0.9 * point[4 + kind])
            row[4 + kind] = (total / max(other, 1) - 0.1) / 0.9
            rows.append(row)
    return np.array(rows)
