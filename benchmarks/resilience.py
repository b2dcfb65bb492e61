"""The plant that survives every outage, beside a linear programme written apart from cozeb's.

The programme sizes PV and a battery, and runs them through the year. It may hold a different
reserve in every hour, where cozeb holds one all year, so it is also solved with a single reserve.
"""

import tempfile
import warnings
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import yaml
from scipy import sparse
from scipy.optimize import linprog

import cozeb
from benchmarks.common import setting, show

N, YEARS, SHARE, FEED_IN, EFFICIENCY = 8760, 10, 0.3, 0.02, 0.95
PRICES = {"pv": 150, "kwh": 250, "kw": 300}
MOST = {"pv": 600, "kwh": 800, "kw": 150}
HOUR = np.arange(N) % 24
STEP = 1e-5
"""In a size, for slopes."""
CASES = {
    "flat": ("One price, 24 h", 24, 0.12),
    "evening": ("Dear evenings, 12 h", 12, 0.30),
}
"""A title, the outage's hours, and the price from 16:00 to 21:00. Other hours cost 0.12."""


def load_kw() -> np.ndarray:
    is_open = (HOUR >= 7) & (HOUR < 19) & (np.arange(N) // 24 % 7 < 5)
    return (np.where(is_open, 45, 15) * np.random.default_rng(1).uniform(0.8, 1.2, N)).round(3)


def by_cozeb(hours: int, evening_price: float) -> cozeb.Results:
    battery = {
        "price": PRICES["kwh"],
        "power_price": PRICES["kw"],
        "life_years": YEARS,
        "life_cycles": 1e6,
        "min_charge": 0,
        "charge_efficiency": EFFICIENCY,
        "discharge_efficiency": EFFICIENCY,
    }
    names = {"pv": "pv_area", "kwh": "battery_capacity", "kw": "battery_power"}
    evenings = [{"price": evening_price, "hours": [16, 21]}]
    study = {
        "format_version": 2,
        "weather": "tampa",
        "building": {"loads": {"electricity": {"file": "load.csv"}}},
        "resilience": {"critical_share": SHARE, "hours": hours, "survival": 1},
        "system": {
            "variables": {names[key]: {"min": 0, "max": most} for key, most in MOST.items()},
            "inverter_efficiency": 1,
            "battery": battery,
            "pv": {
                "price": PRICES["pv"],
                "upkeep_per_kw": 0,
                "life_years": YEARS,
                "degradation": 0,
            },
        },
        "economics": {
            "years": YEARS,
            "discount_rate": 0,
            "tariff": {"price": 0.12, "periods": evenings, "feed_in_price": FEED_IN},
        },
    }
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "load.csv"), load_kw(), "%.3f", header="kW", comments="")
        Path(folder, "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
        with warnings.catch_warnings(action="ignore", category=cozeb.CozebWarning):
            return cozeb.run(folder)


def needs_kwh(sun: np.ndarray, hours: int, sizes: np.ndarray) -> np.ndarray:
    """Return the charge that the battery must hold as each hour ends, for an outage then."""
    net_kw = SHARE * load_kw() - sizes[0] * sun
    drawn = np.where(net_kw > 0, net_kw / EFFICIENCY, np.maximum(net_kw, -sizes[2]) * EFFICIENCY)
    need = np.zeros(N)
    for ahead in range(hours, 0, -1):
        need = np.maximum(need + np.roll(drawn, -ahead), 0)
    return need


def year_programme(evening_price: float) -> highspy.Highs:
    """Its columns are what is bought, sold, charged, given and held in each hour."""
    one, before = sparse.eye(N), sparse.eye(N, k=-1) + sparse.eye(N, k=N - 1)
    balance = [one, -one, -one, one, None]
    storage = [None, None, -EFFICIENCY * one, one / EFFICIENCY, one - before]
    rows = sparse.bmat([balance, storage], "csr")
    price = np.where((HOUR >= 16) & (HOUR < 21), evening_price, 0.12)
    cost = YEARS * np.concatenate([price, np.full(N, -FEED_IN), np.zeros(3 * N)])
    year = highspy.Highs()
    year.silent()
    year.addVars(5 * N, np.zeros(5 * N), np.full(5 * N, np.inf))
    year.changeColsCost(5 * N, np.arange(5 * N), cost)
    zero = np.zeros(2 * N)
    year.addRows(2 * N, zero, zero, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    return year


def by_programme(sun: np.ndarray, hours: int, evening_price: float, *, one_reserve: bool) -> Any:
    """Return a lower bound within 0.01 % of the least cost, and the best sizes found.

    `sun` is PV's power for each m². The cost is convex in the sizes, which Kelley's cutting planes
    find from the duals of the year's dispatch.
    """
    year, load, prices = year_programme(evening_price), load_kw(), np.array([*PRICES.values()])
    box = [(0, most) for most in MOST.values()]
    sizes, best = np.array([*MOST.values()]) / 2, (np.inf, None)
    planes: list[np.ndarray] = []

    def cut(value: float, slopes: np.ndarray, *, is_cost: bool) -> None:
        planes.append(np.array([*slopes, -is_cost, slopes @ sizes - value]))

    for _ in range(200):
        need = needs_kwh(sun, hours, sizes)
        rises = np.array([needs_kwh(sun, hours, sizes + d) - need for d in STEP * np.eye(3)]) / STEP
        worst, weakest = need.argmax(), (SHARE * load - sizes[0] * sun).argmax()
        peak_kw = SHARE * load[weakest] - sizes[0] * sun[weakest]
        cut(need[worst] - sizes[1], rises[:, worst] - [0, 1, 0], is_cost=False)
        cut(peak_kw - sizes[2], np.array([-sun[weakest], 0, -1]), is_cost=False)
        sizes = np.maximum(sizes, [0, need[worst], 0])
        if one_reserve:
            need, rises = np.full(N, need[worst]), rises[:, [worst] * N]

        lows = np.concatenate([np.zeros(2 * N), need])
        year.changeColsBounds(3 * N, np.arange(2 * N, 5 * N), lows, sizes[[2, 2, 1]].repeat(N))
        for hour, kw in enumerate(load - sizes[0] * sun):
            year.changeRowBounds(hour, kw, kw)
        year.run()
        assert year.getModelStatus() == highspy.HighsModelStatus.kOptimal
        solution, cost = year.getSolution(), year.getObjectiveValue() + prices @ sizes
        duals = np.reshape(solution.col_dual, (5, N))
        of_size = np.minimum(duals, 0).sum(axis=1)
        slopes = np.array([-sun @ solution.row_dual[:N], of_size[4], of_size[2] + of_size[3]])
        cut(cost, prices + slopes + rises @ np.maximum(duals[4], 0), is_cost=True)
        if peak_kw <= sizes[2] + 1e-6 and cost < best[0]:
            best = cost, sizes

        table = np.array(planes)
        found = linprog([0, 0, 0, 1], table[:, :4], table[:, 4], bounds=[*box, (None, None)])
        if best[0] < 1.0001 * found.fun:
            return found.fun, best[1]
        sizes = found.x[:3]
    raise RuntimeError("The cutting planes did not converge.")


def main() -> None:
    """`CASES=flat` runs one case."""
    for key in setting("CASES", " ".join(CASES)):
        title, hours, evening_price = CASES[key]
        results = by_cozeb(hours, evening_price)
        design, ours = results.design, results.total_cost
        sun = results.hourly()["pv_kw"].to_numpy() / design["pv_area"]
        sizes = [design[name] for name in ("pv_area", "battery_capacity", "battery_power")]
        rows = [["cozeb", f"{ours:,.0f}", "", *(f"{size:.1f}" for size in sizes)]]
        for label, one_reserve in (("Hourly reserves", False), ("One reserve", True)):
            cost, sizes = by_programme(sun, hours, evening_price, one_reserve=one_reserve)
            gap = f"{ours / cost - 1:+.2%}"
            rows.append([label, f"{cost:,.0f}", gap, *(f"{size:.1f}" for size in sizes)])
        show(title, ["", "Cost [USD]", "cozeb against it", "PV [m²]", "kWh", "kW"], rows)
