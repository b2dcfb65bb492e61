"""How far whole runs scatter over ten seeds. STUDIES="a b" names other examples."""

import numpy as np

import cozeb
from benchmarks.common import PAPER_CASES, computed, setting, show


def main():
    rows = []
    for study in setting("STUDIES", " ".join((*PAPER_CASES, "off-grid-costed"))):
        runs = [
            computed(cozeb.run, study, seed=seed, overrides={"sampling.seed": 1})
            for seed in range(1, 11)
        ]
        designs = [run["designs"]["coordinated"] for run in runs]
        costs, predicted = (
            np.array([design[kind]["objective"] for design in designs])
            for kind in ("verified", "predicted")
        )
        areas = np.array([design["system"]["pv_area"] for design in designs])
        rows.append(
            [
                f"`{study}`",
                f"{costs.max() / costs.min() - 1:.2%}",
                f"{np.abs(areas / areas[costs.argmin()] - 1).max():.1%}",
                f"{np.abs(predicted / costs - 1).max():.2%}",
                sum(run["coordination"]["converged"] for run in runs),
            ]
        )
    headings = [
        "Example",
        "Objective over the best",
        "PV area from the best's",
        "Predicted from verified",
        "Converged",
    ]
    show("Worst of ten seeds, on one sample", headings, rows)
