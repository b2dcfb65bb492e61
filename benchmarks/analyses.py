"""Robust design beside its deterministic twin, and a trade-off front beside `run`."""

import tempfile

import cozeb
from benchmarks.common import computed, setting, show


def robust():
    runs = {}
    for name, overrides in (("twin", {"uncertainty": None}), ("robust", {})):
        with tempfile.TemporaryDirectory() as cache:
            runs[name] = computed(cozeb.run, "robust", overrides=overrides, cache=cache)
    twin_s, robust_s = (run["timings_s"]["total"] for run in runs.values())
    rows = [
        [
            f"`{method}`",
            *(f"{spread[name]['mean']:,.0f}" for name in ("unmet_kwh", "objective")),
            f"{spread['objective']['p95']:,.0f}",
            f"{spread['net_zero_ratio']['mean']:.3f}",
            f"{spread['chance_of_net_zero']:.0%}",
        ]
        for method, spread in runs["robust"]["uncertainty"]["designs"].items()
    ]
    headings = [
        "",
        "Mean unmet kWh",
        "Mean objective",
        "95th percentile",
        "Mean net-zero ratio",
        "Net zero",
    ]
    show(
        f"Fresh scenarios; {robust_s:.0f} s, {robust_s / twin_s:.2f}× the twin's time",
        headings,
        rows,
    )


def front():
    overrides = {"coordination.envelope_objective": "whole_life"}
    optimum = computed(cozeb.run, "grid-low-energy", overrides=overrides)["designs"]["coordinated"]
    data = computed(cozeb.pareto, "grid-low-energy", overrides=overrides)
    least = optimum["verified"]["objective"]
    rows = [
        [
            method,
            f"{data['designs'][method]['verified']['objective'] / least - 1:+.2%}",
            *(f"{e:.2%}" for e in errors.values()),
        ]
        for method, errors in data["pareto"]["prediction_errors"].items()
    ]
    cheapest = min(point["results"]["objective"] for point in data["pareto"]["front"])
    rows.append(["cheapest on the front, predicted", f"{cheapest / least - 1:+.2%}", "", ""])
    show(
        "Verified points of the front",
        ["", "Over `run`", "Error in objective", "Error in primary energy"],
        rows,
    )


def main():
    for part in setting("PARTS", "front robust"):
        {"front": front, "robust": robust}[part]()
