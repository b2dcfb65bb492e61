"""What `resilience` adds to the CPU time of its example, each run from an empty cache."""

import os
import tempfile
from pathlib import Path

import yaml

import cozeb
from benchmarks.common import computed, show
from cozeb.study.examples import example_path

EXAMPLE = "resilient-school"


def cpu_seconds(study: dict[str, object]) -> tuple[float, int]:
    """Return the CPU time of a run with its EnergyPlus processes, and its yearly simulations."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False), "utf-8")
        started = sum(os.times()[:4])
        data = computed(cozeb.run, folder, cache=Path(folder, "cache"), workers=2)
        return sum(os.times()[:4]) - started, data["simulations"]["run"]


def main() -> None:
    """The run with outages goes first, so that it bears the imports and any compiling."""
    study = yaml.safe_load(example_path(EXAMPLE).read_text(encoding="utf-8"))
    ours = cpu_seconds(study)
    plain = cpu_seconds({key: one for key, one in study.items() if key != "resilience"})
    rows = [
        [label, runs, f"{seconds:.0f}", f"{seconds / plain[0]:.2f}"]
        for label, (seconds, runs) in (("With resilience", ours), ("Without", plain))
    ]
    show(EXAMPLE, ["", "Simulations", "CPU time [s]", "Ratio"], rows)
