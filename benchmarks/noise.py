"""How far whole runs scatter over seeds, each with its own sample, by way of sampling.

STUDIES="a b" names other examples.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np

import cozeb
from benchmarks.common import PAPER_CASES, computed, setting, show, without_earlier_runs
from cozeb.sampling.runner import default_workers

SAMPLINGS = {
    "`auto`": ({"runs": "auto", "batch": 2}, range(1, 11)),
    # With its tests and verification, it takes as many simulations as `auto`.
    "22 runs": ({"runs": 22, "test_runs": 3}, range(1, 4)),
    "72 runs": ({"runs": 72}, range(1, 2)),
}


def one_run(study, sampling, seed):
    overrides = {"sampling": sampling, "coordination.envelope_objective": "whole_life"}
    # The paper's cases share a building, and must not learn from each other's runs.
    with without_earlier_runs():
        data = computed(cozeb.run, study, seed=seed, overrides=overrides, workers=1)
    design, counts = data["designs"]["coordinated"], data["simulations"]
    objective = design["verified"]["objective"]
    error = abs(design["predicted"]["objective"] / objective - 1)
    found = objective, counts["run"] + counts["cached"], error, not design["feasible"]
    print(study, sampling, seed, *found, flush=True)
    return found


def main():
    studies, rows = setting("STUDIES", " ".join((*PAPER_CASES, "off-grid-costed"))), []
    with ProcessPoolExecutor(default_workers()) as pool:
        runs = {
            (study, name): [pool.submit(one_run, study, sampling, seed) for seed in seeds]
            for name, (sampling, seeds) in SAMPLINGS.items()
            for study in studies
        }
    for study in studies:
        found = {name: np.array([run.result() for run in runs[study, name]]) for name in SAMPLINGS}
        best = min(row[0] for table in found.values() for row in table if not row[3])
        for name, table in found.items():
            objectives, simulations, errors, is_infeasible = table.T
            gaps = objectives / best - 1
            rows.append(
                [
                    f"`{study}`",
                    name,
                    len(table),
                    f"{simulations.min():.0f}–{simulations.max():.0f}",
                    *(f"{share:.2%}" for share in (gaps.mean(), gaps.max(), errors.max())),
                    int(is_infeasible.sum()),
                ]
            )
    headings = ["Seeds", "Simulations", "Mean gap", "Worst gap", "Worst prediction", "Infeasible"]
    show("Whole-life objective over the best known", ["Example", "Sampling", *headings], rows)
