"""What tax and precooling add to the CPU time of the example that has them, from empty caches."""

import os
import tempfile
from pathlib import Path

import yaml

from benchmarks.common import as_a_user, show, stored
from cozeb.study.examples import example_path


def _cpu_seconds() -> float:
    return os.times().children_user + os.times().children_system


def _run(study: dict, folder: Path) -> tuple[float, int]:
    """The CPU time [s] of a whole run, and its number of simulations."""
    folder.mkdir()
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    before = _cpu_seconds()
    as_a_user("run", folder, "--cache", folder / "cache", "--out", folder / "out", "--workers", 1)
    return _cpu_seconds() - before, stored(folder / "out")["simulations"]["run"]


def main():
    text = example_path("office-after-tax").read_text("utf-8")
    example, plain = yaml.safe_load(text), yaml.safe_load(text)
    del plain["economics"]["tax"], plain["envelope"]["variables"]["precooling"]
    with tempfile.TemporaryDirectory() as scratch:
        # The example goes first, so that any kernel still to be compiled counts against it.
        runs = {"With them": _run(example, Path(scratch, "with"))}
        runs["Without them"] = _run(plain, Path(scratch, "without"))
    rows = [
        [name, f"{cpu_s:.0f}", simulations, f"{cpu_s / runs['Without them'][0]:.2f}"]
        for name, (cpu_s, simulations) in runs.items()
    ]
    show("Tax and precooling", ["Study", "CPU time [s]", "Simulations", "Ratio"], rows)
