import json
import os
import subprocess
import sys

import pytest

import cozeb
from cozeb.study.load import load_study
from tests.studies import cozeb_command, quietly

pytestmark = pytest.mark.slow


@pytest.fixture
def load_file(tmp_path):
    path = tmp_path / "données" / "site load.csv"
    path.parent.mkdir()
    day = "".join(f"{30 if 8 <= hour < 18 else 10};1\n" for hour in range(24))
    path.write_text("Site (kW);Other (kW)\n" + day * 365, encoding="utf-16")
    return path


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["run", "absent.yaml"], "There is no study file at absent.yaml"),
        (["run", "standalone", "--set", "sampling.run=9"], "Did you mean 'runs'"),
        (["run", "standalone", "--weather", "absent.epw"], "There is no weather file"),
        (["run", "standalone", "--workers", "0"], "--workers must be from 1"),
        (["check", "standalone", "--set", "system.variables.pv_area.max=5000"], "Lower it to 1032"),
        (["init", "new"], "exactly one of --example, --model and --loads"),
        (["init", "new", "--example", "robbust"], "Did you mean 'robust'"),
        (["report", "."], "has no results.json"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(arguments, said, tmp_path):
    done = cozeb_command(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)
    assert said in done.stderr
    assert not list(tmp_path.iterdir())


def test_help_imports_nothing_heavy():
    probe = "import sys, cozeb.cli.main; print({'numpy', 'pydantic', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "set()"
    assert "compare" in cozeb_command("--help").stdout


def test_an_example_is_copied_with_its_catalogues_and_never_over_a_study(tmp_path):
    path = cozeb.init(tmp_path, example="catalogue-office", weather="tampa")
    study = load_study(path).study
    assert study.weather == "tampa"
    assert study.envelope.variables["glazing"].catalogue == tmp_path / "catalogues" / "glazing.csv"
    with pytest.raises(cozeb.InputError, match="exists already"):
        cozeb.init(tmp_path, example="standalone")


def test_a_load_file_becomes_a_sized_plant_in_an_ascii_locale(load_file, tmp_path):
    asked = cozeb_command("init", tmp_path / "s", "--loads", load_file)
    assert (asked.returncode, "--column" in asked.stderr) == (2, True)
    made = cozeb_command("init", tmp_path / "s", "--loads", load_file, "--column", "site")
    assert "Tampa's stands in" in made.stderr
    found = json.loads(
        cozeb_command("check", tmp_path / "s", "--json", "--weather", "chicago").stdout
    )
    assert found["loads"]["electricity_kwh"] == 365 * 440
    assert (found["weather"]["latitude"], found["weather"]["time_zone"]) == (41.98, -6)
    plain = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = cozeb_command("run", tmp_path / "s", "--weather", "chicago", env=plain)
    assert done.returncode == 0, done.stderr
    results = cozeb.load_results(tmp_path / "s" / "results")
    verified = results.data["designs"]["coordinated"]["verified"]
    assert verified["total_cost"] < 365 * 440 * 0.15 * 17.292
    assert verified["demand_kwh"] == pytest.approx(365 * 440)
    assert results.data["simulations"]["run"] == 0

    page = tmp_path / "s" / "results" / "report.html"
    before = page.read_bytes()
    page.unlink()
    assert cozeb_command("report", page.parent).returncode == 0
    assert page.read_bytes() == before


def test_a_users_file_in_the_results_folder_is_refused_before_any_work(tmp_path):
    (tmp_path / "results.json").write_text("mine", encoding="utf-8")
    with pytest.raises(cozeb.InputError, match=r"results\.json"):
        cozeb.run("standalone", out=tmp_path, cache=tmp_path / "cache")
    assert [path.name for path in tmp_path.iterdir()] == ["results.json"]


def test_check_times_one_simulation_that_the_cache_shows_and_clears(tmp_path):
    expected = cozeb.check("standalone", cache=tmp_path)["expected"]
    assert (expected["cached"], expected["seconds"] > expected["energyplus_s"] > 0) == (1, True)
    assert f"{tmp_path}\n1 simulations" in cozeb_command("cache", "--cache", tmp_path).stdout
    assert "0 simulations" in cozeb_command("cache", "--clear", "--cache", tmp_path).stdout


def test_a_users_model_runs_from_init_to_a_verified_design(shared_data, tmp_path):
    model = shared_data / "models" / "v25.1_5ZoneAirCooled.idf"
    study = quietly(cozeb.init, tmp_path, model=model, weather="chicago")
    step = {"object": "Timestep", "name": "*", "field": "number_of_timesteps_per_hour", "value": 1}
    changes = {"sampling.runs": 6, "sampling.test_runs": 3, "envelope.variables.step": step}
    changes |= {
        "surrogate.refinement_runs": 0,
        "coordination.max_loops": 2,
        "system.evaluations": 1500,
    }
    design = quietly(cozeb.run, study, overrides=changes).data["designs"]["coordinated"]
    assert design["verified"]["heating_kwh"] > 0
    assert design["verified"]["unmet_share"] < 0.01


# eppy leaves its schema file open.
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("as_eppy", [False, True])
def test_an_edit_function_gets_the_custom_variables(shared_data, tmp_path, as_eppy):
    model = shared_data / "models" / "v25.1_1ZoneUncontrolled.idf"
    if as_eppy:
        modeleditor = pytest.importorskip("eppy.modeleditor", reason="eppy is not installed")
        from cozeb.models.energyplus.engine import find_engine

        modeleditor.IDF.setiddname(str(find_engine().folder / "Energy+.idd"), testing=True)
        model = modeleditor.IDF(str(model))

    def edit(idf, values):
        idf.idfobjects["EXTERIOR:LIGHTS"][0].Design_Level = values["watts"]

    study = tmp_path / "study.yaml"
    text = "format_version: 1\nweather: tampa\n"
    text += "envelope: {variables: {watts: {min: 0, max: 9e3, custom: true}}}"
    study.write_text(text, encoding="utf-8")
    found = quietly(
        cozeb.evaluate, study, {"watts": [1000, 3000]}, exact=True, model=model, edit=edit
    )
    low, high = found.tables["evaluation"]["electricity_kwh"]
    assert high == pytest.approx(3 * low)
    with pytest.raises(cozeb.InputError, match="needs an edit function"):
        cozeb.check(study, model=model)
