"""A whole standalone study as a user runs it, in units of one EnergyPlus run of its building."""

import statistics
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import ENVELOPE, as_a_user, session_of, show, stored
from cozeb.case.appraisal import appraise
from cozeb.models.energyplus.run import run_job
from cozeb.sampling.simulator import Jobs
from cozeb.study.space import to_columns


def main():
    with tempfile.TemporaryDirectory() as scratch, session_of("standalone") as session:
        folder, case = Path(scratch), session.case
        (job,) = Jobs(case, [ENVELOPE])

        def alone_s():
            return [run_job(job, case.engine, 600).seconds for _ in range(2)]

        # The kernels are compiled once after an install, which is no part of a study.
        design, (loads,) = (
            {**case.system.middle(), **ENVELOPE},
            session.simulator.loads([ENVELOPE], ""),
        )
        for exact in (False, True):
            appraise(session.evaluator().sites[0], to_columns([design]), loads, exact=exact)
        rows, common = [], ["--cache", folder / "cache", "--out", folder / "out"]
        prices = [["--set", f"economics.fuel_price={price}"] for price in (1.1, 1.5, 1.7)]
        for name, more in (("Empty cache", []), *(("Fuel price changed", p) for p in prices)):
            before = alone_s()
            taken_s, peak_mb = as_a_user("run", "standalone", *common, *more)
            data, one_s = stored(folder / "out"), statistics.median(before + alone_s())
            timings = data["timings_s"]
            split = ", ".join(
                f"{k} {timings[k]:.1f}" for k in ("sampling", "training", "search", "verification")
            )
            ratios = (f"{taken_s / unit:.1f}×" for unit in (one_s, timings["energyplus_median"]))
            rows.append(
                [
                    name,
                    data["simulations"]["run"],
                    f"{taken_s:.1f}",
                    *ratios,
                    f"{peak_mb:.0f}",
                    split,
                ]
            )
        headings = [
            "",
            "Runs",
            "s",
            "Over one run alone",
            "Over the median run",
            "Peak MB",
            "Of which [s]",
        ]
        show(f"Standalone study; one EnergyPlus run alone takes {one_s:.2f} s", headings, rows)

        points = np.random.default_rng(0).random((10_000, len(case.inputs.free)))
        pd.DataFrame(case.inputs.decode(points)).to_csv(folder / "many.csv", index=False)
        pd.DataFrame(case.inputs.decode(points[:1])).to_csv(folder / "one.csv", index=False)
        many_s, one_design_s = (
            min(
                as_a_user("evaluate", "standalone", "--json", "--designs", folder / name, *common)[
                    0
                ]
                for _ in range(3)
            )
            for name in ("many.csv", "one.csv")
        )
        extra_s, one_s = many_s - one_design_s, statistics.median(alone_s())
        help_s = min(as_a_user("--help")[0] for _ in range(5))
        rows = [
            [
                "`evaluate`, 10,000 designs, less one design",
                f"{extra_s:.2f}",
                f"{extra_s / one_s:.2f}×",
            ],
            ["`evaluate`, one design", f"{one_design_s:.2f}", f"{one_design_s / one_s:.2f}×"],
            ["`cozeb --help`", f"{help_s:.2f}", f"{help_s / one_s:.2f}×"],
        ]
        show("Other commands", ["", "s", "Over one run alone"], rows)
