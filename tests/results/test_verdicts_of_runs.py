"""The verdict of whole runs on load files: the same everywhere, and never had by unmet load."""

import html
import json
import re

import numpy as np
import pytest

import cozeb
from cozeb.report import terminal
from cozeb.results.words import number
from tests.studies import made_up_loads, quietly

NET_ZERO = {"net_zero": "site_energy", "export_credit": 1}


def run(folder, variables, loads, out=None, command=cozeb.run, **sections):
    for name, kw in loads.items():
        np.savetxt(folder / f"{name}.csv", kw, "%.3f", header="kW", comments="")
    system = {"variables": variables, "evaluations": 600, "certificate": False}
    study = {
        "format_version": 2,
        "weather": "chicago",
        "building": {"loads": {name: {"file": f"{name}.csv"} for name in loads}},
        **sections,
        "system": system | sections.get("system", {}),
    }
    (folder / "study.yaml").write_text(json.dumps(study), encoding="utf-8")
    return quietly(command, folder, out=out)


def up_to(most):
    return {"min": 0, "max": most}


def random_study(seed):
    """PV and a chiller, with prices and limits that may or may not be worth or possible to meet."""
    draw = np.random.default_rng(seed)
    hourly = made_up_loads(seed, cooling=40, electricity=20).hourly
    variables = {
        "pv_area": up_to(float(draw.choice([100, 300, 900]))),
        "chiller_capacity": up_to(float(draw.choice([20, 60, 60, 60]))),
    }
    sections = {
        "system": {"pv": {"price": float(draw.choice([100, 300, 900]))}},
        "economics": {"years": 8, "tariff": {"price": draw.uniform(0.1, 0.4)}},
        "penalties": {
            "unmet_cooling": float(draw.choice([0, 0.01, 3])),
            "carbon": float(draw.choice([0, 0, 1])),
        },
        "balance": NET_ZERO if draw.random() < 0.4 else {},
        "constraints": {"capital_cost": {"max": draw.uniform(5e3, 9e4)}} if seed % 3 == 0 else {},
    }
    return variables, {name: hourly[name] for name in ("electricity", "cooling")}, sections


@pytest.mark.parametrize("seed", range(12))
def test_the_verdict_of_a_random_study_agrees_with_its_figures(tmp_path, seed):
    variables, loads, sections = random_study(seed)
    results = run(tmp_path, variables, loads, **sections)
    verdict, table = results.verdict, results.tables["designs"]

    feasible = table[table["feasible"]]
    assert (feasible["unmet_share"] <= 0.001).all()
    if sections["balance"]:
        assert (feasible["site_energy_kwh"] <= 1e-3).all()
    if sections["constraints"]:
        assert (feasible["capital_cost"] <= sections["constraints"]["capital_cost"]["max"]).all()

    assert (verdict["outcome"] == "infeasible") == feasible.empty == (not results.feasible)
    assert (verdict["outcome"] == "keep") == (results.data["recommended"] == "base")
    if not feasible.empty:
        assert results.objective <= feasible["objective"].min() * (1 + 1e-4)
    elif variables["chiller_capacity"]["max"] > 40:
        assert table.loc[verdict["recommended"], "unmet_share"] <= 0.001

    chosen, base = table.loc[verdict["recommended"]], table.loc["base"]
    saving = base["total_cost"] - chosen["total_cost"]
    said = {
        "saves": f"saves {number(saving)} USD",
        "costs_more": f"costs {number(-saving)} USD more",
        "keep": f"base case costs {number(base['total_cost'])} USD",
        "infeasible": f"That design costs {number(chosen['total_cost'])} USD",
    }
    assert said[verdict["outcome"]] in verdict["text"]
    if verdict["outcome"] in ("saves", "costs_more"):
        assert number(abs(chosen["capital_cost"] - base["capital_cost"])) in verdict["text"]
        assert number(abs(chosen["carbon_kg"] - base["carbon_kg"]) / 1000) in verdict["text"]
    assert results.design.keys() >= variables.keys()


def test_a_roof_too_small_for_net_zero_is_told_alike_everywhere(shared_cases, tmp_path):
    results = quietly(cozeb.run, shared_cases / "verdicts" / "roof_too_small.yaml", out=tmp_path)
    verdict, verified = results.verdict, results.tables["designs"].loc["coordinated"]
    assert (verdict["outcome"], results.feasible) == ("infeasible", False)
    assert verified["demand_kwh"] == pytest.approx(247_218, rel=1e-4)
    assert verified["generation_kwh"] == pytest.approx(226_489, rel=1e-4)
    assert "about 92 m² more PV, and system.variables.pv_area ends at 1,000 m²" in verdict["text"]

    assert json.loads((tmp_path / "results.json").read_bytes())["verdict"] == verdict
    assert list(terminal.summary(results.data))[1].plain.strip() == verdict["text"]
    page = html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert re.search(r'class="lead">(.*?)<', page)[1] == verdict["text"]


def test_a_chiller_too_small_is_named_with_what_it_lacks(tmp_path):
    loads = {"cooling": np.full(8760, 50.0)}
    verdict = run(tmp_path, {"chiller_capacity": up_to(30)}, loads, base_case=None).verdict
    assert verdict["outcome"] == "infeasible"
    assert "40% of the load goes unmet, mostly cooling, where 0.1% is allowed" in verdict["text"]
    assert "Serving the load would take about 20 kW more chiller capacity" in verdict["text"]


def test_the_study_may_allow_more_unmet_load(tmp_path):
    loads, allowed = {"cooling": np.full(8760, 50.0)}, {"unmet_share": {"max": 0.2}}
    free = {"penalties": {"unmet_cooling": 0}, "base_case": None}
    results = run(tmp_path, {"chiller_capacity": up_to(60)}, loads, constraints=allowed, **free)
    assert results.feasible
    assert results.design["chiller_capacity"] == pytest.approx(40, abs=0.2)


@pytest.mark.slow
def test_a_study_that_asks_for_comfort_gets_it(shared_cases):
    results = quietly(cozeb.run, shared_cases / "verdicts" / "comfort.yaml")
    assert results.verdict["outcome"] == "costs_more"
    assert "It is chosen for comfort" in results.verdict["text"]
    assert results.design["roof_insulation"] > 0


STEADY = {"electricity": np.full(8760, 20.0)}
QUICK = {"evaluations": 100, "population": 16}


def uncertain(key, low, high):
    inputs = {key: {"distribution": "uniform", "min": low, "max": high}}
    return {"inputs": inputs, "scenarios": 3, "test_scenarios": 4}


@pytest.mark.parametrize(
    ("nominal", "futures", "outcome"),
    [(0.05, (0.04, 0.06), "keep"), (0.5, (0.04, 0.06), "keep"), (0.05, (0.4, 0.6), "costs_more")],
)
def test_a_robust_design_must_beat_the_base_case_in_the_futures(
    tmp_path, nominal, futures, outcome
):
    verdict = run(
        tmp_path,
        {"pv_area": {"min": 50, "max": 100}},
        STEADY,
        system=QUICK,
        economics={"tariff": {"price": nominal}},
        uncertainty=uncertain("economics.tariff.price", *futures),
    ).verdict
    assert verdict["outcome"] == outcome
    assert "across the study's uncertain futures" in verdict["text"]


def test_a_study_is_not_called_infeasible_beside_a_design_that_meets_its_limits(tmp_path):
    lighter = uncertain("internal_load_factor", 0.6, 0.9)
    sections = {"system": QUICK, "balance": NET_ZERO, "uncertainty": lighter}
    results = run(tmp_path, {"pv_area": up_to(2000)}, STEADY, **sections)
    assert not results.data["designs"]["robust"]["feasible"]
    assert (results.data["recommended"], results.feasible) == ("coordinated", True)
    assert any("the deterministic one takes its place" in one for one in results.warnings)


@pytest.mark.parametrize(("life_years", "is_undone"), [(7, True), (25, False)])
def test_a_payback_that_replacements_undo_says_so(tmp_path, life_years, is_undone):
    pv = {"price_per_kw": 2000, "life_years": life_years}
    economics = {"years": 25, "incentives": {"pv": {"share": 0.9}}, "tariff": {"price": 0.2}}
    sections = {"system": {"pv": pv}, "economics": economics, "penalties": {"carbon": 1}}
    text = run(tmp_path, {"pv_area": 100}, STEADY, **sections).verdict["text"]
    assert "paid back in" in text
    assert ("the design is behind the base case in year 7" in text) == is_undone


def test_net_zero_that_counts_curtailed_pv_says_so(tmp_path):
    np.savetxt(tmp_path / "sell.csv", np.full(8760, -0.01), header="price", comments="")
    economics = {"tariff": {"feed_in_hourly": {"file": "sell.csv"}}}
    sections = {"economics": economics, "balance": {"net_zero": "generation"}}
    results = run(tmp_path, {"pv_area": 1000}, STEADY, **sections)
    assert results.feasible
    assert any("are curtailed, and net zero" in one for one in results.warnings)


def test_a_run_on_load_files_is_not_told_to_sample_more(tmp_path):
    # The search dispatches two meters on typical days, so its prediction is a little out.
    economics = {"tariff": {"export": "buy_all_sell_all", "feed_in_price": 0.3}}
    sections = {"economics": economics, "surrogate": {"tolerance": 1e-6}}
    results = run(tmp_path, {"pv_area": 100}, STEADY, **sections)
    design = results.data["designs"][results.data["recommended"]]
    assert design["predicted"]["objective"] != pytest.approx(results.objective, rel=1e-5)
    assert not any("sampling.runs" in one for one in results.warnings)


@pytest.mark.parametrize("command", [cozeb.compare, cozeb.pareto])
def test_a_command_without_the_programme_warns_of_a_ratchet(tmp_path, command):
    tariff = {"demand_charge": 12, "ratchet": {"share": 1}}
    variables = {"battery_capacity": {"options": [0, 50]}}
    sections = {"economics": {"years": 2, "tariff": tariff}, "system": QUICK, "pareto": QUICK}
    results = run(tmp_path, variables, STEADY, command=command, **sections)
    assert any("does not see the tariff's ratchet" in one for one in results.warnings)
