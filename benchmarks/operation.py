"""Operation without foresight: two days of the thesis's plant, and the speed of the two layers.

`python -m benchmarks.operation STUDY` instead sizes that study by `best_rule`, and operates it
for a year.
"""

import gc
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import cozeb
from benchmarks.common import computed, show
from cozeb.api.stored_plant import stored_plant
from cozeb.control.clock import STEPS_A_DAY
from cozeb.control.controller import TwoLayers
from cozeb.control.periods import design_periods
from cozeb.control.plant import Conditions
from cozeb.report.operation import comparison, price_of_smoothing

THESIS = {
    "envelope.variables": {
        "orientation": 0,
        "roof_absorptance": 0.1,
        "window_to_wall_ratio": 0.2,
        "wall_absorptance": 0.1,
        "overhang_ratio": 0.05,
    },
    "system.variables": {
        "pv_area": 480,
        "cogen_capacity": 40,
        "absorption_capacity": 40,
        "chiller_capacity": 70,
        "chiller_count": 2,
        "battery_capacity": 50,
    },
    "coordination": {"envelope_objective": "whole_life"},
    "economics.tariff.periods": [{"price": 0.10, "hours": [21, 8]}],
}
"""The plant of Li's Table 8.1. The thesis says when power is cheap, but not how cheap."""
DESIGN = "coordinated"
DAYS = {"Sunniest spring day": ((3, 4, 5), max), "Cloudiest summer day": ((6, 7, 8), min)}


def _working_day(results: cozeb.Results, months: tuple[int, ...], choose: Any) -> str:
    days = results.hourly(DESIGN).groupby(["month", "day"]).sum()
    is_open = days["electricity_load_kw"] > days["electricity_load_kw"].mean()
    pv_kwh = days["pv_kw"][is_open & days.index.get_level_values("month").isin(months)]
    return "{:02}-{:02}".format(*choose(pv_kwh.index, key=pv_kwh.get))


def _show_strategies(title: str, found: dict[str, Any]) -> None:
    headings, rows = comparison(found)
    for row, scores in zip(rows, [*found["strategies"].values(), found["perfect_foresight"]]):  # noqa: B905
        row += [f"{scores['unmet_cooling_kwh']:.1f}", f"{scores['unmet_share']:.4%}"]
    show(title, [*headings, "Of it cooling", "Unmet share"], rows)
    print(*price_of_smoothing(found), sep="\n")


def speed(results: cozeb.Results) -> None:
    """CPU time through a week of each season. A day's first step includes its schedule."""
    plant, rows = stored_plant(results, DESIGN, []), []
    # Or a rare step pays for Python's sweep of every library that sizing loaded.
    gc.freeze()
    for strategy in ("battery_coordinated", "grid_coordinated"):
        periods = design_periods(plant, None, None)
        taken = np.empty((len(periods), len(periods[0].conditions)))
        for period, seconds in zip(periods, taken, strict=True):
            layers = TwoLayers(plant, strategy, None, None)
            for step, minute in enumerate(period.minutes.tolist()):
                now, started = Conditions(*period.conditions[step].tolist()), time.thread_time()
                layers.step(minute, now)
                seconds[step] = time.thread_time() - started
        by_day = taken.reshape(-1, STEPS_A_DAY)
        days_s, steps_ms = by_day[:, 0], 1000 * by_day[:, 1:]
        figures = (np.median(days_s), days_s.max(), *np.percentile(steps_ms, [50, 99.9, 100]))
        rows.append([strategy, *(f"{figure:.2f}" for figure in figures)])
    headings = [
        "Schedule, median [s]",
        "Slowest [s]",
        "Step, median [ms]",
        "99.9 %",
        "Slowest [ms]",
    ]
    show("Speed on the thesis's plant", ["Strategy", *headings], rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        computed(cozeb.run, "grid-low-energy", overrides=THESIS, out=folder)
        results = cozeb.load_results(folder)
        for title, rule in DAYS.items():
            day = _working_day(results, *rule)
            for weight in ("game", None):
                found = cozeb.operate(folder, design=DESIGN, start=day, days=1, cost_weight=weight)
                _show_strategies(f"{title}, {day}, cost weight {weight or 'by default'}", found)
        speed(results)


def a_year(study: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        computed(cozeb.run, str(study), overrides={"system.dispatch": "best_rule"}, out=folder)
        _show_strategies(str(cozeb.load_results(folder).design), cozeb.operate(folder, days=365))


if __name__ == "__main__":
    a_year(Path(sys.argv[1]))
