"""A real Dask scheduler and workers, listening on 127.0.0.1 only.

Import the `cluster` fixture into a test module, or use `LoopbackCluster` as a context manager.
"""

import json
import os
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from tests.sampling.box_study import wait_for

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class LoopbackCluster:
    def __init__(self, folder):
        pytest.importorskip("distributed")
        self.folder = folder
        self.scratch = folder / "worker scratch"
        self.scratch.mkdir()
        self.processes = []

    def __enter__(self):
        contact = self.folder / "scheduler.json"

        def address():
            with suppress(OSError, ValueError):
                return json.loads(contact.read_bytes())["address"]

        try:
            self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", contact)
            self.address = wait_for(address)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for process in reversed(self.processes):
            self.kill(process)

    def add_worker(self, **environment):
        """Start a worker that makes one run at a time, and wait until it has joined."""
        options = ("--nthreads", "1", "--no-nanny", "--memory-limit", "0")
        worker = self._start("worker", self.address, *options, **environment)
        log = self._log(len(self.processes) - 1)
        wait_for(lambda: b"Registered to" in log.read_bytes())
        return worker

    def kill(self, process):
        """End a process and its children without warning, as a power cut would."""
        if process.poll() is None:
            family = psutil.Process(process.pid).children(recursive=True)
            process.kill()
            for child in family:
                with suppress(psutil.NoSuchProcess):
                    child.kill()
        process.wait()

    def _log(self, number):
        return self.folder / f"dask {number}.log"

    def _start(self, *arguments, **environment):
        temporary = dict.fromkeys(["TMPDIR", "TEMP"], str(self.scratch))
        with self._log(len(self.processes)).open("wb") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *LOOPBACK],
                cwd=self.folder,
                env=os.environ | temporary | environment,
                stdout=log,
                stderr=log,
            )
        self.processes.append(process)
        return process


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler with no workers yet."""
    with LoopbackCluster(tmp_path_factory.mktemp("cluster")) as running:
        yield running
