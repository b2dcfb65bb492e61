"""A study that is killed, shared or spread over a cluster ends as an unbroken one does."""

import json
import signal
import subprocess
import sys

import psutil
import pytest

from cozeb.sampling.store import Store
from tests.sampling.box_study import engines_of, wait_for
from tests.sampling.loopback_cluster import cluster  # noqa: F401
from tests.studies import SMALL, command_line

pytestmark = pytest.mark.slow
SETTINGS = {
    **SMALL,
    "sampling.runs": 7,
    "coordination.max_loops": 2,
    "coordination.envelope_objective": "whole_life",
    "system.evaluations": 400,
    "envelope.evaluations": 200,
    "surrogate.refinement_runs": 0,
}
SAMPLE = 10


def start(cache, out, *more, **options):
    line = command_line(
        "run", "standalone", "--cache", cache, "--out", out, *more, settings=SETTINGS
    )
    return subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, **options)


def finish(process, out):
    _, errors = process.communicate(timeout=600)
    assert process.returncode == 0, errors
    return json.loads((out / "results.json").read_bytes())


def stored(cache):
    return Store(cache).summary().entries


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    return finish(start(folder / "cache", folder / "out"), folder / "out")


def kill(process):
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
    for member in family:
        try:
            member.kill()
        except psutil.NoSuchProcess:
            continue
    process.communicate()


def test_a_run_killed_at_several_points_carries_on(unbroken, tmp_path):
    cache, out, total = tmp_path / "cache", tmp_path / "out", unbroken["simulations"]["run"]
    out.mkdir()
    (out / "notes.txt").write_text("mine", encoding="utf-8")
    for reached in (3, SAMPLE, SAMPLE + 1, total):
        process = start(cache, out)
        wait_for(lambda reached=reached: stored(cache) >= reached)
        kill(process)
        assert stored(cache) >= reached
    resumed = finish(start(cache, out), out)
    assert resumed["designs"] == unbroken["designs"]
    assert resumed["simulations"]["run"] == 0
    assert (out / "notes.txt").read_text(encoding="utf-8") == "mine"


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process there")
def test_ctrl_c_leaves_nothing_behind(tmp_path, monkeypatch):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    # A test run started in the background would otherwise pass on an ignored SIGINT.
    restore = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    process = start(tmp_path / "cache", tmp_path / "out", **restore)
    wait_for(lambda: stored(tmp_path / "cache") >= 2)
    engines = wait_for(lambda: engines_of(process.pid))
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=60)
    assert (process.returncode, b"Traceback" in errors) == (130, False)
    assert b"run it again to carry on" in errors
    assert not any(engine.is_running() for engine in engines)
    assert not list(scratch.rglob("*"))
    assert not (tmp_path / "out").exists()


def test_two_runs_share_one_cache(unbroken, tmp_path):
    outs = [tmp_path / "first", tmp_path / "second"]
    processes = [start(tmp_path / "cache", out) for out in outs]
    both = [finish(process, out) for process, out in zip(processes, outs, strict=True)]
    assert [one["designs"] for one in both] == [unbroken["designs"]] * 2
    assert sum(one["simulations"]["run"] for one in both) == unbroken["simulations"]["run"]


def test_a_cluster_that_loses_a_worker_gives_the_same_result(unbroken, cluster, tmp_path):  # noqa: F811
    doomed, _ = cluster.add_worker(), cluster.add_worker()
    process = start(tmp_path / "cache", tmp_path / "out", "--scheduler", cluster.address)
    wait_for(lambda: stored(tmp_path / "cache") >= 2 and engines_of(doomed.pid))
    cluster.kill(doomed)
    assert finish(process, tmp_path / "out")["designs"] == unbroken["designs"]
