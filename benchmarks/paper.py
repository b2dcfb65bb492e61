"""The three cases of Li and Wang (2019) and their penalty sweep. WEATHER names the EPW file."""

import os

import cozeb
from benchmarks.common import PAPER_CASES, computed, show
from cozeb.results.words import number

PENALTIES = (0, 0.15, 2.25, 4.5, 9, 18)
SAMPLE = {"sampling.runs": 72}
"""Fixed, as the paper's is."""
PLANT = ["PV", "Wind", "CG", "AC", "EC", "Battery"]


def plant(design):
    system, cells = design["system"], [f"{design['system']['pv_area']:.0f}"]
    for part in ("wind", "cogen", "absorption", "chiller"):
        count, each = system[f"{part}_count"], f"{system[f'{part}_capacity']:.1f}"
        cells.append({0: "none", 1: each}.get(count, f"{count} × {each}"))
    return [*cells, f"{system['battery_capacity']:.1f}"]


def main():
    weather = os.environ.get("WEATHER", "tampa")
    for study in PAPER_CASES:
        rows = []
        for start in (1032, 100):
            overrides = {**SAMPLE, "coordination.initial.pv_area": start}
            data = computed(cozeb.run, study, weather=weather, overrides=overrides)
            loops = data["coordination"]["loops"]
            for method in ("uncoordinated", "coordinated"):
                design = data["designs"][method]
                steps = " → ".join(f"{loop['assumed']['pv_area']:.0f}" for loop in loops)
                name = (
                    f"Coordinated, {steps}"
                    if method == "coordinated"
                    else f"Uncoordinated, {start}"
                )
                costs = (number(design["verified"][key]) for key in ("total_cost", "objective"))
                rows.append(
                    [
                        name,
                        *(f"{v:.2f}" for v in design["envelope"].values()),
                        *plant(design),
                        *costs,
                    ]
                )
        show(study, ["", "BO", "RSA", "WWR", "WSA", "OPR", *PLANT, "TC", "Objective"], rows)
        keys = ("cooling_kwh", "peak_cooling_kw", "demand_kwh", "generation_kwh", "grid_impact")
        print("\nLast design:", ", ".join(f"{k} {design['verified'][k]:,.0f}" for k in keys))

    # As in the paper, the sweep holds the envelope found for the largest PV area.
    overrides = {**SAMPLE, "coordination.initial.pv_area": 1032}
    first = computed(cozeb.run, "standalone", weather=weather, overrides=overrides)
    held, rows = first["designs"]["uncoordinated"]["envelope"], []
    for penalty in PENALTIES:
        overrides = {"envelope.variables": held, "coordination.initial.pv_area": 500}
        overrides["penalties"] = {"unmet_power": penalty, "unmet_cooling": penalty / 3}
        design = computed(cozeb.run, "standalone", weather=weather, overrides=overrides)["designs"][
            "coordinated"
        ]
        keys = ("total_cost", "unmet_power_kwh", "unmet_cooling_kwh")
        rows.append([penalty, *plant(design), *(f"{design['verified'][key]:,.0f}" for key in keys)])
    show("Penalty sweep", ["a1", *PLANT, "TC", "Unmet power", "Unmet cooling"], rows)
