"""The files in ../shared/cases/operate. Each right cost can be worked out by hand."""

import shutil
import subprocess
import sys

import pytest

import cozeb
from cozeb.cli.main import main
from tests.studies import quietly

LOAD_AND_PV = {"electricity_load": "Load (kW)", "pv": "PV (kW)"}
PRICE = 0.1275
LOAD_KWH, PV_KWH = 14 * 10 + 10 * 40, 6 * 20
A_DAY = PRICE * (LOAD_KWH - PV_KWH)


@pytest.fixture(scope="module")
def cases(shared_cases):
    return shared_cases / "operate"


def results_of(study, tmp_path_factory):
    folder = tmp_path_factory.mktemp(study.stem)
    quietly(cozeb.run, study, out=folder)
    return folder


@pytest.fixture(scope="module")
def pv(cases, tmp_path_factory):
    return results_of(cases / "pv.yaml", tmp_path_factory)


@pytest.fixture
def command(monkeypatch, capsys):
    """Give the exit status of `cozeb operate`, and all that it printed."""

    def operate(*arguments):
        monkeypatch.setattr(sys, "argv", ["cozeb", "operate", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return operate


def cost(found):
    return found["strategies"]["battery_coordinated"]["cost"]


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        ("sell_price.csv", LOAD_AND_PV, A_DAY),
        ("wind_speed.csv", LOAD_AND_PV, A_DAY),
        ("degree_hours.csv", LOAD_AND_PV, A_DAY),
        ("water_heating.csv", {**LOAD_AND_PV, "hot_water_load": "Water heating (kW)"}, A_DAY),
        ("pv_blank_at_night.csv", LOAD_AND_PV, A_DAY),
        ("pv_negative.csv", LOAD_AND_PV, A_DAY),
        ("sheet_each.xlsx", {"electricity_load": "Load!kW", "pv": "PV!kW"}, 2 * A_DAY),
        ("price_total.csv", {"electricity_load": "Usage (kWh)", "pv": "PV (kW)"}, None),
        ("kwh_and_kw.csv", {"electricity_load": "Consumption (kWh)"}, None),
        ("reactive.csv", {"electricity_load": "Active power (kW)"}, None),
    ],
)
def test_a_column_is_read_as_what_it_is(cases, pv, tmp_path, name, columns, expected):
    found = quietly(cozeb.operate, pv, actual=cases / f"actual_{name}", out=tmp_path)
    assert found["columns"]["actual"] == columns
    assert expected is None or cost(found) == pytest.approx(expected, rel=0.005)


def test_advice_can_be_followed(cases, pv, tmp_path, command):
    given = pv, "--out", tmp_path, "--actual", cases / "actual_day_first.csv"
    status, said = command(*given)
    assert (status, "Set --date-order to day_first" in said, "study" in said) == (2, True, False)
    status, said = command(*given, "--date-order", "day_first", "--column", "load=2")
    assert (status, "1 day from 3 Jul" in said, " 53.5 " in said) == (0, True, True)
    assert "'Load (kW)' is read as electricity_load, in kW" in said
    status, said = command(pv, "--actual", cases / "actual_running_total.csv")
    assert (status, "running total" in said) == (2, True)


def test_summer_time_and_german_headings(cases, tmp_path_factory):
    folder = results_of(cases / "time_of_use.yaml", tmp_path_factory)
    for name, start in [("dst_suffix", "2023-07-09T23:00:00"), ("german", "2023-07-10T00:00:00")]:
        found = quietly(cozeb.operate, folder, actual=cases / f"actual_{name}.csv", cost_weight=1)
        assert cost(found) == pytest.approx(274.00, abs=0.005)
        assert found["periods"][0]["start"] == start
        assert any("name no zone" in one for one in found["warnings"]) == (name == "german")


def test_the_base_case_is_named_and_the_plant_can_be_chosen(cases, tmp_path_factory, command):
    folder = results_of(cases / "fixed_plant.yaml", tmp_path_factory)
    status, said = command(folder, "--days", 1)
    assert (status, "'base', with no plant at all" in said) == (0, True)
    assert "Battery (200 kWh, 50 kW): operate it with --design coordinated" in said
    status, said = command(folder, "--days", 1, "--design", "coordinated")
    assert (status, "'coordinated', with PV (600 m²" in said, "Warning" in said) == (0, True, False)
    assert "Schedule against actual" in cozeb.write_report(folder).read_text(encoding="utf-8")


@pytest.mark.parametrize("has_checksums", [True, False])
@pytest.mark.parametrize("damage", ["sort", "currency", "zone", "weekday"])
def test_damaged_results_are_refused(cases, pv, tmp_path, command, damage, has_checksums):
    left_out = None if has_checksums else shutil.ignore_patterns(".cozeb", "report.html")
    folder = shutil.copytree(pv, tmp_path / "results", ignore=left_out)
    subprocess.run([sys.executable, cases / "damage.py", folder, damage], check=True)
    status, said = command(folder, "--days", 1)
    assert (status, "checksum" in said, "again" in said) == (2, has_checksums, True)
    assert not (folder / "operation.json").exists()
