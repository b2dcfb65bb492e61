"""Tariffs and sizes on which the advice once stood beside a bound that refuted it."""

import pandas as pd
import pytest

import cozeb
from cozeb.report import certificate
from tests.studies import quietly

BRIEF_SEARCH = {"system.evaluations": 100}
BATTERY = {"battery_capacity": 106, "battery_power": 40}
FIXED = {"system.variables": BATTERY, "economics.years": 10}


def run(shared_cases, name, changes=None, **options):
    study = shared_cases / "money" / f"{name}.yaml"
    return quietly(cozeb.run, study, overrides={**BRIEF_SEARCH, **(changes or {})}, **options).data


def test_under_a_ratchet_the_programmes_battery_is_recommended(shared_cases, tmp_path):
    data = run(shared_cases, "annual_peak", out=tmp_path)
    verdict, found = data["verdict"], data["certificate"]
    design = data["designs"][verdict["recommended"]]
    assert verdict["outcome"] == "saves"
    assert 19_706 <= verdict["differences"]["saving"] < 20_500
    assert design["system"] == pytest.approx(BATTERY, rel=0.02)
    assert (found["dispatch"], found["gap"]) == ("programme", pytest.approx(0, abs=0.001))
    hourly = pd.read_csv(tmp_path / design["hourly_file"])
    assert hourly["grid_import_kw"].max() == pytest.approx(design["verified"]["peak_import_kw"])
    assert not data["sweeps"]
    assert "has foresight" in certificate.headline(data)
    assert "has foresight" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_base_case_with_the_same_battery_gets_the_same_foresight(shared_cases):
    data = run(shared_cases, "annual_peak", {**FIXED, "base_case": {"system": BATTERY}})
    assert data["certificate"]["dispatch"] == "programme"
    assert data["verdict"]["outcome"] == "keep"
    assert data["designs"]["coordinated"]["verified"]["cost_saving"] == pytest.approx(0, abs=1e-6)


def test_the_programmes_plant_is_not_taken_if_it_breaks_a_limit(shared_cases):
    """The kernel cycles the battery in every month, and so imports more for its losses."""
    limit = {"constraints": {"import_kwh": {"min": 199_000}}}
    data = run(shared_cases, "annual_peak", FIXED | limit)
    assert data["designs"]["coordinated"]["feasible"]
    assert "dispatch" not in data["certificate"]
    assert "there is no limit on import_kwh" in data["certificate"]["reason"]


def test_a_rule_that_the_study_names_is_kept(shared_cases):
    data = run(shared_cases, "annual_peak", {**FIXED, "system.dispatch": "priority"})
    assert "dispatch" not in data["certificate"]
    assert "runs its plant by priority" in certificate.headline(data)


def evaluate(shared_cases, designs):
    return quietly(cozeb.evaluate, shared_cases / "money" / "annual_peak.yaml", designs, exact=True)


def test_evaluate_gives_that_battery_the_same_dispatch(shared_cases):
    results = evaluate(shared_cases, shared_cases / "money" / "annual_peak_design.csv")
    assert results.tables["evaluation"]["cost_saving"][0] == pytest.approx(19_706, rel=5e-4)
    assert any("has foresight" in warning for warning in results.warnings)


def test_evaluate_warns_of_a_ratchet_where_there_are_too_many_designs_to_check(shared_cases):
    results = evaluate(shared_cases, {"battery_capacity": [106] * 21, "battery_power": 40})
    assert any("does not see the tariff's ratchet" in warning for warning in results.warnings)


def test_pv_is_sized_for_curtailment_at_negative_export_prices(shared_cases):
    data = run(shared_cases, "negative_export")
    design = data["designs"][data["recommended"]]
    assert design["system"]["pv_area"] == pytest.approx(1994, rel=0.01)
    assert design["verified"]["objective"] == pytest.approx(438_957, rel=1e-4)
    assert data["certificate"]["gap"] < 2e-4


def test_a_least_size_of_pv_is_in_the_bound(shared_cases):
    assert run(shared_cases, "least_size")["certificate"]["gap"] < 0.001


def test_a_feed_in_price_above_the_buying_price_has_a_reason_and_no_bound(shared_cases):
    data = run(shared_cases, "feed_in_above_price")
    assert data["designs"][data["recommended"]]["system"]["pv_area"] == 600
    assert data["certificate"]["lower_bound"] is None
    assert "feed-in price is above the buying price" in certificate.headline(data)
    assert "within" not in certificate.headline(data)
