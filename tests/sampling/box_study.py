"""A few runs of the tiny model, as a command that tests can interrupt, and ways to watch it.

Usage: python -m tests.sampling.box_study CACHE [SCHEDULER]
"""

import hashlib
import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil

from cozeb.models.energyplus.engine import find_engine
from cozeb.models.energyplus.run import run_job
from cozeb.sampling.runner import Runner
from cozeb.sampling.store import Store
from tests.models.energyplus.tiny_model import box_job

WATTS = (100.0, 200.0, 300.0, 400.0)


def digests(simulations):
    return [
        hashlib.sha256(b"".join(v.tobytes() for v in s.loads.hourly.values())).hexdigest()
        for s in simulations
    ]


@cache
def unbroken():
    """The study's results, with no runner and no cache."""
    return digests(run_job(box_job(watts), find_engine(), 300) for watts in WATTS)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found


def engines_of(pid):
    """The EnergyPlus processes below a process."""
    with suppress(psutil.Error):
        return [p for p in psutil.Process(pid).children(True) if p.name().startswith("energyplus")]
    return []


def have_ended(processes):
    def ended(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    return all(map(ended, processes))


@contextmanager
def started(cache_folder, scratch, *scheduler):
    """The study as a process with a process group of its own, as a terminal would give it."""
    with subprocess.Popen(
        [sys.executable, "-m", __name__, cache_folder, *scheduler],
        cwd=Path(__file__).parents[2],
        env=os.environ | dict.fromkeys(["TMPDIR", "TEMP"], str(scratch)),
        stdout=subprocess.PIPE,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def report_of(process):
    return json.loads(process.communicate(timeout=300)[0])


if __name__ == "__main__":
    import signal

    # A shell that runs the tests in the background has switched Ctrl-C off.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    folder, address = [*sys.argv[1:], None][:2]
    store = Store(Path(folder))
    with Runner(find_engine(), store, workers=1, time_limit_s=300, scheduler=address) as runner:
        results = digests(runner.run([box_job(watts) for watts in WATTS]))
    json.dump({"results": results, "run": runner.run_count}, sys.stdout)
