"""`cozeb operate` and `cozeb.Controller`, as users meet them."""

import json
import shutil
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import cozeb
from cozeb.cli.main import app
from cozeb.control import older_results
from cozeb.control.storage import plant_json, read_plant
from cozeb.results.words import number
from cozeb.study.space import to_columns
from tests.control.plants import BATTERY, specimen_in
from tests.studies import quietly, site_of

NAMES = ["schedule", "schedule_corrected", "battery_coordinated", "grid_coordinated"]
MONDAY = datetime(2025, 7, 14)


@pytest.fixture
def folder(tmp_path):
    return specimen_in(tmp_path / "results")


def with_parts(folder, **sizes):
    data = json.loads((folder / "results.json").read_bytes())
    data["designs"]["coordinated"]["system"] |= sizes
    (folder / "results.json").write_text(json.dumps(data), encoding="utf-8")
    return folder


def written(path, minutes=15, hours=24, **columns):
    times = pd.date_range(MONDAY, periods=hours * 60 // minutes, freq=f"{minutes}min")
    pd.DataFrame({"time": times, **columns}).to_csv(path, index=False)
    return path


def steps_of(folder, strategy="battery_coordinated"):
    steps = pd.read_csv(folder / "operation.csv")
    return steps[steps["strategy"] == strategy].reset_index(drop=True)


def test_results_of_format_1_are_operated_and_lose_nothing(folder):
    (folder / "notes.txt").write_text("mine", encoding="utf-8")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    line = ["operate", str(folder), "--start", "07-11", "--days", "1", "--json"]
    found = json.loads(CliRunner().invoke(app, line, catch_exceptions=False).stdout)
    assert list(found["strategies"]) == NAMES
    assert {"cost", "grid_impact", "unmet_kwh"} <= found["strategies"]["schedule"].keys()
    assert "seed 1" in " ".join(found["notes"])
    assert all(path.read_bytes() == content for path, content in before.items())

    # With nothing to store, foresight gains nothing, and its day is the design's own.
    day = cozeb.load_results(folder).hourly().query("month == 7 and day == 11")
    price = np.where(day["hour"].between(16, 20), 0.3, 0.1472)
    cost = day["grid_import_kw"] @ price - 0.065 * day["grid_export_kw"].sum()
    assert found["perfect_foresight"]["cost"] == pytest.approx(cost, rel=1e-3)
    assert found["strategies"]["battery_coordinated"]["cost"] == pytest.approx(cost, rel=0.02)
    assert "Schedule against actual" in cozeb.write_report(folder).read_text(encoding="utf-8")


def test_the_terminal_shows_the_strategies_beside_foresight(folder):
    said = CliRunner().invoke(app, ["operate", str(folder), "--days", "1"]).stdout
    assert "1 day from 1 Jan" in said
    assert "Perfect foresight" in said
    assert 'Smoothing the exchange ("Two layers, grid exchange held")' in said


@pytest.mark.parametrize("minutes", [5, 12, 60])
def test_actual_data_are_billed_on_their_own_weekday_or_at_their_own_price(folder, minutes):
    loads = {"Load (kW)": 10, "PV (kW)": 4, "Cooling (kW)": 0}
    path = written(folder / "actual.csv", minutes, **loads)
    found = cozeb.operate(folder, actual=path)["strategies"]["schedule_corrected"]
    assert found["cost"] == pytest.approx(6 * (19 * 0.1472 + 5 * 0.3))
    written(path, minutes, **loads, **{"Price (USD/MWh)": 200})
    found = cozeb.operate(folder, actual=path)["strategies"]["schedule_corrected"]
    assert found["cost"] == pytest.approx(6 * 24 * 0.2)


def test_a_price_that_is_far_from_the_tariff_needs_a_unit(folder):
    path = written(folder / "actual.csv", load_kw=10, pv_kw=0, cooling_kw=0, price=20)
    with pytest.raises(cozeb.InputError, match=r'--column "price=price \[cents/kWh\]"'):
        cozeb.operate(folder, actual=path)
    found = cozeb.operate(folder, actual=path, columns={"price": "price [cents/kWh]"})
    assert found["strategies"]["schedule_corrected"]["cost"] == pytest.approx(10 * 24 * 0.2)


def test_later_rows_of_a_file_change_no_earlier_step_even_across_a_gap(folder):
    with_parts(folder, battery_capacity=60)
    load_kw = np.random.default_rng(0).uniform(5, 30, 48)
    load_kw[29] = np.nan
    runs = []
    for factor in (1, 4):
        load_kw[30:] *= factor
        path = written(folder / "actual.csv", 60, 48, electricity_load_kw=load_kw)
        found = quietly(cozeb.operate, folder, actual=path)
        runs.append(pd.read_csv(folder / "operation.csv"))
    is_earlier = runs[0]["time"] < "2025-07-15T06:00"
    assert is_earlier.sum() == 4 * 30 * 12
    assert runs[0][is_earlier].equals(runs[1][is_earlier])
    assert not runs[0].equals(runs[1])
    assert any("no cooling_load, pv" in message for message in found["warnings"])


def test_a_true_forecast_lets_the_blind_schedule_meet_the_load(folder):
    path = written(folder / "actual.csv", load_kw=50, pv_kw=0, cooling_kw=0)
    assert cozeb.operate(folder, actual=path)["strategies"]["schedule"]["unmet_kwh"] > 100
    found = cozeb.operate(folder, actual=path, forecast=path)
    assert found["strategies"]["schedule"]["unmet_kwh"] == pytest.approx(0, abs=1e-6)
    with pytest.raises(cozeb.InputError, match="none of the days"):
        cozeb.operate(folder, forecast=path, start="01-05")


def test_columns_are_named_for_both_files_or_for_the_forecast_alone(folder):
    actual = written(folder / "actual.csv", **{"Main (kW)": 50, "A (kW)": 3, "B (kW)": 5})
    forecast = written(folder / "forecast.csv", **{"Main (kW)": 50, "Sun (kW)": 8})
    line = ["operate", str(folder), "--json", f"--actual={actual}", f"--forecast={forecast}"]
    assert "--column" in str(CliRunner().invoke(app, line).exception)
    pairs = ["load=Main", "pv=A", "pv=B", "forecast.pv=Sun", "cooling=design"]
    line += [f"--column={pair}" for pair in pairs]
    found = json.loads(CliRunner().invoke(app, line, catch_exceptions=False).stdout)
    assert found["columns"] == {
        "actual": {"electricity_load": "Main (kW)", "pv": "A (kW) + B (kW)"},
        "forecast": {"electricity_load": "Main (kW)", "pv": "Sun (kW)"},
    }
    assert set(steps_of(folder)["pv_kw"]) == {8}


def test_by_default_only_the_strategy_that_holds_the_grid_pays_for_smoothing(folder):
    with_parts(folder, battery_capacity=60, cogen_capacity=30)
    given = {"start": "07-11", "days": 1}
    usual, game = (cozeb.operate(folder, **given, cost_weight=one) for one in (None, "game"))
    for_cost, held = (usual["strategies"][name] for name in NAMES[2:])
    assert game["strategies"]["grid_coordinated"] == held
    assert list(usual["smoothing"]) == ["grid_coordinated"]
    for name, paid in game["smoothing"].items():
        scores = game["strategies"][name]
        assert paid["extra_cost"] == pytest.approx(scores["cost"] - for_cost["cost"])
        assert paid["impact_avoided_kwh"] == pytest.approx(
            for_cost["grid_impact"] - scores["grid_impact"]
        )
        assert min(paid["extra_cost"], paid["impact_avoided_kwh"]) > 0
    assert usual["smoothing"]["grid_coordinated"]["extra_wear_cost"] == held["wear_cost"] > 0
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert f"costs {number(round(held['cost'] - for_cost['cost'], 2))} USD more" in page


def test_a_file_that_was_read_or_edited_is_never_replaced(folder):
    (folder / "report.html").write_text("my edits", encoding="utf-8")
    assert cozeb.operate(folder, days=1)["report"].endswith("operation.html")
    assert (folder / "report.html").read_text(encoding="utf-8") == "my edits"
    own = written(folder / "operation.csv", load_kw=5)
    before = own.read_bytes()
    with pytest.raises(cozeb.InputError, match=r"operation\.csv"):
        cozeb.operate(folder, actual=own)
    assert own.read_bytes() == before


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"start": "15-07"}, "month and day"),
        ({"days": 0}, "from 1 to 365"),
        ({"cost_weight": 50}, "from 0 to 1"),
        ({"cost_weight": "high"}, "or game"),
        ({"actual": "absent.csv"}, "absent.csv"),
        ({"columns": {"pv": "A"}}, "need a file"),
        ({"columns": {"gas": "A"}, "actual": "a.csv"}, "'gas' is no quantity"),
    ],
)
def test_a_bad_argument_is_named(folder, given, said):
    with pytest.raises(cozeb.InputError, match=said):
        cozeb.operate(folder, **given)
    assert not (folder / "operation.json").exists()


def test_results_without_their_hours_are_refused(folder):
    (folder / "hourly_coordinated.csv").unlink()
    with pytest.raises(cozeb.InputError, match=r"hourly_coordinated\.csv is missing"):
        cozeb.Controller(folder)


def test_an_old_heat_pump_runs_without_its_weather(folder, monkeypatch):
    monkeypatch.setattr(older_results, "_weather", lambda name: None)
    with pytest.warns(cozeb.CozebWarning, match="weather"):
        controller = cozeb.Controller(with_parts(folder, heat_pump_capacity=20))
    assert controller.step(MONDAY, heating_load_kw=16)["heat_power_kw"] == pytest.approx(5)


def test_a_stored_tariff_bills_as_the_studys():
    tariff = {
        "tiers": [{"above": 3000, "price": 0.3}],
        "demand_charge": 18,
        "ratchet": {"share": 0.8},
        "minimum_charge": 900,
    }
    site = site_of({"economics.tariff": tariff}, "grid-low-energy")
    stored = read_plant(plant_json(site, site.equip(to_columns([BATTERY]), 1)))[1]
    import_kw = np.linspace(0, 20, 8760)
    assert np.array_equal(stored.hourly_bill(import_kw), site.tariff.hourly_bill(import_kw))


def test_new_results_are_operated_after_their_studys_files_are_gone(tmp_path):
    inputs = tmp_path / "study"
    inputs.mkdir()
    hours = np.arange(8760) % 24
    pd.DataFrame({"load_kw": np.full(8760, 10)}).to_csv(inputs / "load.csv", index=False)
    pd.DataFrame({"price": np.where(hours < 12, 0.1, 0.5)}).to_csv(inputs / "p.csv", index=False)
    study = {
        "format_version": 1,
        "building": {"loads": {"electricity": {"file": "load.csv"}}},
        "system": {"variables": {"pv_area": 0, "battery_capacity": 50}},
        "economics": {"tariff": {"hourly": {"file": "p.csv"}}},
    }
    (inputs / "study.yaml").write_text(json.dumps(study), encoding="utf-8")
    quietly(cozeb.run, inputs, out=tmp_path / "results")
    shutil.rmtree(inputs)
    found = cozeb.operate(tmp_path / "results", start="03-01", days=1, cost_weight=1)
    by_hand = 10 * 12 * 0.6 + 15 / 0.85 * 0.1 - 30 * 0.85 * 0.92 * 0.5
    assert found["strategies"]["battery_coordinated"]["cost"] == pytest.approx(by_hand, rel=0.01)
    assert found["report"] == str(tmp_path / "results" / "report.html")


def test_the_controller_gives_the_steps_that_operate_does(folder):
    with_parts(folder, battery_capacity=60)
    cozeb.operate(folder, start="07-11", days=1)
    steps, controller = steps_of(folder), cozeb.Controller(folder)
    measured = ["electricity_load_kw", "cooling_load_kw", "pv_kw"]
    given = pd.DataFrame(
        controller.step(datetime.fromisoformat(step["time"]), **step[measured])
        for _, step in steps.iterrows()
    )
    assert given["battery_discharge_kw"].any()
    assert given.to_numpy() == pytest.approx(steps[given.columns].to_numpy(), abs=1e-3)


def test_the_controller_takes_a_measured_charge_and_refuses_what_cannot_be(folder):
    controller = cozeb.Controller(with_parts(folder, battery_capacity=60))
    noon = datetime(2025, 7, 14, 17, tzinfo=UTC)
    assert controller.step(noon, pv_kw=90, battery_energy_kwh=48)["battery_charge_kw"] == 0
    later = MONDAY + timedelta(hours=12, minutes=5)
    for time, measured, said in [
        (later - timedelta(minutes=1), {}, "later 5 minutes"),
        (later, {"load_kw": 1}, "electricity_load_kw"),
        (later, {"pv_kw": float("nan")}, "needs a number"),
        (later, {"pv_kw": -1}, "at least 0"),
    ]:
        with pytest.raises(cozeb.InputError, match=said):
            controller.step(time, **measured)
    assert controller.step(later, pv_kw=90, battery_energy_kwh=20)["battery_charge_kw"] == 12
