import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from cozeb.errors import CozebError, InputError
from cozeb.models.energyplus.engine import find_engine
from cozeb.sampling.runner import Runner
from cozeb.sampling.store import Store
from tests.models.energyplus.scripted_engine import scripted_engine
from tests.models.energyplus.tiny_model import box_job, broken_job
from tests.sampling import box_study as study
from tests.sampling.loopback_cluster import cluster as cluster

pytestmark = pytest.mark.slow


@pytest.fixture
def connect(tmp_path):
    store = Store(tmp_path / "cache")
    return lambda at: Runner(find_engine(), store, workers=1, time_limit_s=300, scheduler=at)


def engine_setting(folder, version, script):
    """A worker's environment, for an EnergyPlus that claims a version and runs a script."""
    answer = f"[ $1 = --version ] && echo 'EnergyPlus, Version {version}' && exit"
    return {"ENERGYPLUS_DIR": str(scripted_engine(folder, f"{answer}\n{script}").folder)}


def test_lost_workers_runs_are_redone(cluster, connect):
    killed, shut_down = cluster.add_worker(), cluster.add_worker()
    for process in cluster.processes:
        sockets = psutil.Process(process.pid).net_connections()
        assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}

    jobs = [*map(box_job, study.WATTS), broken_job()]
    with ThreadPoolExecutor(1) as pool, connect(cluster.address) as runner:
        running = pool.submit(runner.run, jobs)
        study.wait_for(lambda: study.engines_of(killed.pid))
        cluster.kill(killed)
        # A batch system ends a worker and its EnergyPlus together, in either order.
        for engine in study.wait_for(lambda: study.engines_of(shut_down.pid)):
            engine.terminate()
        shut_down.terminate()
        cluster.add_worker()
        *results, failure = running.result(300)

    assert study.digests(results) == study.unbroken()
    assert (runner.run_count, runner.failures) == (len(study.WATTS), [failure])
    assert "invalid construction_name" in failure.message
    assert b"Severe" in (failure.folder / "eplusout.err").read_bytes()


def test_workers_with_other_software_are_refused(cluster, connect, tmp_path):
    with connect(cluster.address) as runner:
        late = cluster.add_worker(**engine_setting(tmp_path / "engine", "25.2.0-other", "exit 1"))
        with pytest.raises(InputError, match=r"worker.* has .*EnergyPlus 25\.2\.0-other, but"):
            runner.run([box_job()])
    cluster.kill(late)

    (tmp_path / "cozeb.py").write_bytes(b"raise ImportError")
    cluster.add_worker(PYTHONPATH=str(tmp_path))
    refusal = r"worker at tcp://127\.0\.0\.1:\d+ has no cozeb"
    with pytest.raises(InputError, match=refusal), connect(cluster.address):
        pass


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
def test_ctrl_c_ends_the_runs_on_workers_and_a_lost_scheduler_is_named(cluster, connect, tmp_path):
    hang = engine_setting(tmp_path / "engine", find_engine().version, "touch on; exec sleep 600")
    worker = cluster.add_worker(**hang)

    def runs():
        return list(cluster.scratch.glob("cozeb-*/on"))

    with study.started(tmp_path / "cache", tmp_path, cluster.address) as process:
        study.wait_for(runs)
        process.send_signal(signal.SIGINT)
        process.wait(120)
    study.wait_for(lambda: not runs() and not psutil.Process(worker.pid).children())

    with ThreadPoolExecutor(1) as pool, connect(cluster.address) as runner:
        running = pool.submit(runner.run, [box_job()])
        study.wait_for(runs)
        cluster.kill(cluster.scheduler)
        with pytest.raises(CozebError, match="was lost"):
            running.result(300)
    assert runner.store.summary().failures == 0


def test_a_scheduler_that_never_gets_a_worker(cluster, connect, monkeypatch):
    monkeypatch.setattr("cozeb.sampling.cluster.WAIT_FOR_WORKERS_S", 0.5)
    with pytest.raises(CozebError, match="no worker"), connect(cluster.address) as runner:
        runner.run([box_job()])


def test_an_address_where_nothing_answers(connect, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("cozeb.sampling.cluster.CONNECT_S", 0.5)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler answers"), connect(address):
            pass


@pytest.mark.parametrize("address", ["", "8786", "127.0.0.1", "http://127.0.0.1:1", "127.0.0.1:0"])
def test_what_is_no_address_is_refused_before_connecting(connect, address):
    with pytest.raises(InputError, match="tcp://HOST:PORT"):
        connect(address)


def test_without_dask_the_extra_is_named(connect, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"cozeb\[cluster\]"), connect("127.0.0.1:1"):
        pass
