import itertools
import json
import tempfile
import threading

import numpy as np
import psutil
import pytest

from cozeb.errors import CozebError, InputError
from cozeb.models.energyplus.engine import Engine, find_engine
from cozeb.models.energyplus.run import SimulationError, StoppedError, Stopwatch, run_job
from tests.models.energyplus import tiny_model as tiny
from tests.models.energyplus.scripted_engine import scripted_engine


@pytest.fixture(autouse=True)
def nothing_is_left_behind(tmp_path, monkeypatch):
    scratch = tmp_path / "temporary földer; $x"
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    before = set(psutil.Process().children())
    yield
    assert not list(scratch.iterdir())
    assert set(psutil.Process().children()) <= before


def failure(job, engine, time_limit_s=300):
    with pytest.raises(SimulationError) as caught:
        run_job(job, engine, time_limit_s)
    return caught.value


def test_equal_models_give_equal_text():
    model = tiny.lit_box(np.float32(500))
    assert tiny.job_of(dict(reversed(model.items()))) == tiny.box_job(500.0)


@pytest.mark.parametrize("value", [float("nan"), float("inf"), object()])
def test_a_field_that_is_no_number_is_refused(value):
    with pytest.raises(InputError, match="finite number"):
        tiny.box_job(value)


def test_text_cannot_add_objects():
    model = tiny.lit_box()
    model["Lights"]["Box lamp"]["schedule_name"] = 'x"}},"Output:SQLite":{"a":{"b":"; Zone,y;'
    assert json.loads(tiny.job_of(model).model).keys() == json.loads(tiny.box_job().model).keys()


@pytest.mark.parametrize("name", ["../up.csv", "a\\b.csv", "..", "Cozeb.epw"])
def test_a_side_file_stays_in_its_folder(name):
    with pytest.raises(InputError, match="side file"):
        run_job(tiny.job_of(tiny.lit_box(), **{name: b""}), find_engine(), 300)


def test_sleep_does_not_count_as_time(monkeypatch):
    clock = itertools.accumulate([0, 0.5, 8 * 3600, 0.5])
    monkeypatch.setattr("cozeb.models.energyplus.run.monotonic", lambda: next(clock))
    watch = Stopwatch()
    assert [watch.read() for _ in range(3)] == [0.5, 2.5, 3.0]


@pytest.mark.slow
class TestProcesses:
    def test_side_files_are_read_and_switches_in_the_environment_are_not(self, monkeypatch):
        monkeypatch.setenv("DDONLY", "Y")
        model = tiny.lit_box()
        column = {"column_number": 1, "rows_to_skip_at_top": 0}
        tiny.add(model, "Schedule:File", "Ramp", file_name="ramp 1.csv", **column)
        model["Lights"]["Box lamp"]["schedule_name"] = "Ramp"
        ramp = np.arange(8760) / 10000
        text = "\n".join(map(str, ramp)).encode()
        simulation = run_job(tiny.job_of(model, **{"ramp 1.csv": text}), find_engine(), 300)
        assert simulation.loads.hourly["electricity"] == pytest.approx(ramp)
        assert simulation.seconds > 0

    def test_only_the_files_that_are_read_are_written(self, tmp_path):
        engine = scripted_engine(tmp_path, f'"$REAL" "$@"; ls > "{tmp_path}/listing"')
        run_job(tiny.box_job(), engine, 300)
        listing = (tmp_path / "listing").read_text("utf-8").split()
        assert {name for name in listing if "eplus" in name} == {"eplusout.err", "eplusout.eso"}

    def test_a_fatal_error_is_given_in_energyplus_words(self):
        error = failure(tiny.broken_job(), find_engine())
        assert error.fatal
        assert 'Severe: BuildingSurface:Detailed="BOX ROOF", invalid construction' in str(error)
        assert "Fatal: GetSurfaceData" in str(error)
        assert "**  Fatal  **" in error.error_file

    def test_a_field_out_of_range_is_a_fatal_error(self):
        error = failure(tiny.box_job(-1), find_engine())
        assert error.fatal
        assert "lighting_level" in str(error)

    def test_part_of_a_year_is_an_error(self):
        model = tiny.lit_box()
        model["RunPeriod"]["Year"]["end_month"] = 1
        assert "gave 744 hours" in str(failure(tiny.job_of(model), find_engine()))

    def test_a_hung_run_ends_at_the_time_limit(self, tmp_path):
        error = failure(tiny.box_job(), scripted_engine(tmp_path, "exec sleep 600"), 0.2)
        assert "0.2 s" in str(error)
        assert "sampling.time_limit_s" in str(error)
        assert not error.fatal

    def test_a_killed_run_is_not_blamed_on_the_model(self, tmp_path):
        error = failure(tiny.box_job(), scripted_engine(tmp_path, "echo Warming up; kill -9 $$"))
        assert (error.killed, error.fatal) == (True, False)
        assert "Warming up" in str(error)

    def test_a_file_that_cannot_be_written_is_not_blamed_on_the_model(self, tmp_path):
        engine = scripted_engine(tmp_path, 'mkdir eplusout.eso; exec "$REAL" "$@"')
        assert not failure(tiny.box_job(), engine).fatal

    def test_a_run_can_be_stopped(self, tmp_path):
        stop = threading.Event()
        stop.set()
        with pytest.raises(StoppedError):
            run_job(tiny.box_job(), scripted_engine(tmp_path, "exec sleep 600"), 300, stop)

    def test_an_engine_that_has_gone(self, tmp_path):
        with pytest.raises(CozebError, match="could not be started"):
            run_job(tiny.box_job(), Engine(tmp_path / "gone", "25.2.0"), 300)
