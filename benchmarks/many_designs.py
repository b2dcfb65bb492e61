"""The time and memory that `evaluate` takes as its table of designs grows tenfold.

DESIGNS, WAYS and YEARS (of the plant's life) narrow it. It needs a Unix system.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import session_of, setting, show

LOAD_STUDY = """
format_version: 2
weather: chicago
building: {loads: {electricity: {file: load_kw.csv}}}
system: {variables: {pv_area: {min: 0, max: 600}}}
"""
EXAMPLE = "standalone"
SMALL_SAMPLE = ["--set=sampling.runs=12", "--set=sampling.test_runs=2"]
"""The surrogate's accuracy does not bear on its time or memory."""
EXACT_BUILDINGS = 4
"""With `--exact` the designs share so few buildings, since each takes EnergyPlus seconds."""


def used(*arguments: object) -> tuple[float, float]:
    """Return the CPU time [s] and the peak memory [MB] of a `cozeb` command."""
    line = [sys.executable, "-m", "cozeb", *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        said = process.stderr.read().decode(errors="replace")
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"{line} failed:\n{said}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 1e6


def designs_of(study: str, count: int, buildings: int | None) -> pd.DataFrame:
    with session_of(study) as session:
        space, inputs = session.case.envelope + session.case.system, session.case.inputs.variables
    points = np.random.default_rng(0).random((count, len(space.free)))
    table = pd.DataFrame(space.decode(points))[[variable.name for variable in space.free]]
    for name in table.columns.intersection(list(inputs)) if buildings else ():
        table[name] = np.resize(table[name][:buildings], count)
    return table


def main() -> None:
    counts = [int(count) for count in setting("DESIGNS", "10000 100000")]
    life = [f"--set=economics.years={years}" for years in setting("YEARS", "")]
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "study.yaml").write_text(LOAD_STUDY, encoding="utf-8")
        np.savetxt(folder / "load_kw.csv", 20 + 30 * (np.arange(8760) % 24 // 8 == 1), fmt="%d")
        ways = {
            "loads": (str(folder), [], None),
            "exact": (EXAMPLE, ["--exact"], EXACT_BUILDINGS),
            "surrogate": (EXAMPLE, SMALL_SAMPLE, None),
        }
        for way in setting("WAYS", " ".join(ways)):
            study, flags, buildings = ways[way]
            table, file = designs_of(study, max(counts), buildings), folder / "designs.csv"
            command = ["evaluate", study, "--designs", file, "--out", folder / way, "--json"]
            measured = []
            # The first run simulates and compiles, and the second is what any table costs.
            for count in (EXACT_BUILDINGS, EXACT_BUILDINGS, *counts):
                table[:count].to_csv(file, index=False)
                measured.append(used(*command, *flags, *life))
            (start_s, _), *grown = measured[1:]
            for count, (cpu_s, peak_mb) in zip(counts, grown, strict=True):
                each_ms = 1000 * (cpu_s - start_s) / count
                rows.append([way, f"{count:,}", f"{cpu_s:.1f}", f"{each_ms:.2f}", f"{peak_mb:.0f}"])
    headings = ["Loads from", "Designs", "CPU [s]", "Each further design [ms]", "Peak memory [MB]"]
    show("evaluate", headings, rows)
