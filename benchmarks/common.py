"""Timing, tables and runs that the benchmarks share."""

import json
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

import psutil

import cozeb
from cozeb.api.options import open_case, open_session
from cozeb.coordination.session import Session
from cozeb.sampling.journal import Journal

PAPER_CASES = ("standalone", "grid-low-energy", "grid-zero-energy")
ENVELOPE = {
    "orientation": 0.0,
    "roof_absorptance": 0.1,
    "window_to_wall_ratio": 0.4,
    "wall_absorptance": 0.1,
    "overhang_ratio": 0.05,
    "pv_area": 600.0,
}
"""Near the standalone optimum."""


def show(title: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for cells in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The fastest of several tries, after one that warms up."""
    taken = []
    for _ in range(repeats + 1):
        started = time.perf_counter()
        work()
        taken.append(time.perf_counter() - started)
    return min(taken[1:] or taken)


@contextmanager
def session_of(
    study: str, overrides: dict[str, Any] | None = None, *, for_optimum: bool = False, **more: Any
) -> Iterator[Session]:
    options: Any = {"overrides": overrides, **more}
    with open_session(open_case(study, options), options, for_optimum=for_optimum) as session:
        yield session


def computed(command: Callable[..., cozeb.Results], study: str, **options: Any) -> dict[str, Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cozeb.CozebWarning)
        return command(study, **options).data


def without_earlier_runs() -> AbstractContextManager[object]:
    """Within it a study samples as on an empty cache, though it still reuses simulations."""
    return patch.object(Journal, "designs_before", return_value=[])


def as_a_user(*arguments: object) -> tuple[float, float]:
    """Wall time [s] and peak memory [MB] of a `cozeb` command with its EnergyPlus runs."""
    started, most = time.perf_counter(), 0
    line = [sys.executable, "-m", "cozeb", *map(str, arguments)]
    with psutil.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                most = max(most, sum(p.memory_info().rss for p in (process, *process.children())))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.25)
    if process.returncode:
        raise RuntimeError(f"{line} failed")
    return time.perf_counter() - started, most / 1e6


def stored(folder: Path) -> dict[str, Any]:
    return json.loads((folder / "results.json").read_bytes())


def setting(name: str, default: str) -> list[str]:
    """Words from an environment variable that narrows a long benchmark."""
    return os.environ.get(name, default).split()
