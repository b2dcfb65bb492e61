"""evaluate, screen, pareto and robust design, on real EnergyPlus with small samples."""

import json

import numpy as np
import pandas as pd
import pytest

import cozeb
from cozeb.study.load import load_study
from tests.studies import BRIEF_SEARCH, ONE_PASS, SMALL, cozeb_command, small

pytestmark = pytest.mark.slow
ENVELOPE = {
    "orientation": 10,
    "roof_absorptance": 0.3,
    "window_to_wall_ratio": 0.4,
    "wall_absorptance": 0.5,
    "overhang_ratio": 0.2,
}
SHORT_FRONT = {
    **BRIEF_SEARCH,
    "pareto.evaluations": 1500,
    "pareto.population": 32,
    "system.variables.wind_count": 0,
}


def test_evaluate_gives_a_row_for_each_design_and_text_stays_text(tmp_path):
    table = pd.DataFrame([{"name": "=1+1", **ENVELOPE}, {"name": "wide", **ENVELOPE}])
    table.loc[1, "window_to_wall_ratio"] = 0.8
    table.to_csv(tmp_path / "designs.csv", sep=";", decimal=",", index=False)
    arguments = ["evaluate", "standalone", "--designs", "designs.csv", "--json"]
    fast, exact = (
        cozeb_command(*arguments, *more, settings=SMALL, cwd=tmp_path) for more in ([], ["--exact"])
    )
    assert "window_to_wall_ratio is outside the range" in fast.stderr
    predicted, simulated = json.loads(fast.stdout), json.loads(exact.stdout)
    assert [item["outside_range"] for item in predicted] == [False, True]
    assert simulated[0]["design"] == {"name": "=1+1", "pv_area": 100, **ENVELOPE}
    assert simulated[1]["annual"]["cooling_kwh"] > simulated[0]["annual"]["cooling_kwh"]
    assert simulated[0]["annual"]["heating_kwh"] == 0
    cooling = [items[0]["annual"]["cooling_kwh"] for items in (predicted, simulated)]
    assert cooling[0] == pytest.approx(cooling[1], rel=0.08)
    written = (tmp_path / "standalone-results-evaluate" / "evaluation.csv").read_text(
        encoding="utf-8"
    )
    assert written.splitlines()[1].startswith("'=1+1,")


def test_evaluate_exact_repeats_a_verified_design():
    design = small(cozeb.run, "standalone", ONE_PASS).data["designs"]["coordinated"]
    again = small(
        lambda study, **options: cozeb.evaluate(
            study, [{**design["envelope"], **design["system"]}], exact=True, **options
        ),
        "standalone",
    )
    assert again.tables["evaluation"]["objective"][0] == pytest.approx(
        design["verified"]["objective"]
    )


@pytest.mark.parametrize(
    ("designs", "said"),
    [
        ({"orientation": 5}, "The designs lack roof_absorptance"),
        ({**ENVELOPE, "orientaton": 5}, "Did you mean 'orientation'"),
        ({**ENVELOPE, "window_to_wall_ratio": [0.3, 40]}, "Design 2 has window_to_wall_ratio = 40"),
        ({**ENVELOPE, "battery_capacity": 5}, "the designs also need: pv_area"),
        ([], "at least one design"),
    ],
)
def test_evaluate_refuses_before_it_samples(designs, said, tmp_path):
    with pytest.raises(cozeb.InputError, match=said):
        cozeb.evaluate("standalone", designs, cache=tmp_path)
    assert not list(tmp_path.iterdir())


def test_screening_drops_a_variable_with_no_effect_and_writes_a_valid_study(tmp_path):
    idle = {"object": "Building", "name": "*", "field": "maximum_number_of_warmup_days"}
    variables = {
        "roof_absorptance": {"min": 0.1, "max": 0.9},
        "idle": {**idle, "options": [25, 30], "cost": {"per_option": [0, 1]}},
    }
    changes = {"envelope.variables": variables, "system.variables.pv_area": 300}
    found = small(cozeb.screen, "standalone", changes, out=tmp_path).data["screening"]
    assert found["source"] == "surrogate"
    assert found["variables"]["roof_absorptance"]["matters"]
    assert found["variables"]["idle"]["matters"] is False
    reduced = load_study(tmp_path / "reduced_study.yaml").study
    assert reduced.envelope.variables["idle"].extremes == [found["variables"]["idle"]["fixed_at"]]


def test_screening_on_energyplus_says_so():
    variables = {
        "roof_absorptance": {"options": [0.1, 0.9]},
        "wall_absorptance": {"options": [0.5, 0.51]},
    }
    changes = {"envelope.variables": variables, "screening.source": "energyplus"}
    data = small(cozeb.screen, "standalone", changes).data
    assert (data["screening"]["source"], data["surrogate"]["test"]) == ("energyplus", {})
    wide, narrow = data["screening"]["variables"].values()
    assert set(wide["ranks"].values()) == {1}
    assert narrow["ranks"]["mu_star"] == 0
    assert narrow["measures"]["total"] < wide["measures"]["total"] / 10


@pytest.mark.parametrize("method", ["nsga2", "staged"])
def test_a_front_is_non_dominated_and_its_marks_are_verified(method):
    found = small(cozeb.pareto, "grid-low-energy", {**SHORT_FRONT, "pareto.method": method})
    front = found.tables["front"].sort_values("objective")
    assert len(front) > 10
    assert (np.diff(front["primary_energy_kwh"]) <= 0).all()
    designs = {name: design["verified"] for name, design in found.data["designs"].items()}
    assert designs["net_zero"]["primary_energy_kwh"] <= 0
    assert designs["cost_optimal"]["objective"] <= 1.02 * front["objective"].min()
    assert designs["best_primary_energy_kwh"]["unmet_share"] < 0.003


def test_three_objectives():
    names = ["capital_cost", "carbon_kg", "discomfort"]
    data = small(cozeb.pareto, "grid-low-energy", {**SHORT_FRONT, "pareto.objectives": names}).data
    for name in names:
        best = data["designs"][f"best_{name}"]["predicted"][name]
        assert best == pytest.approx(
            min(p["results"][name] for p in data["pareto"]["front"]), rel=0.2
        )


def test_each_energy_cap_is_met_and_costs_more():
    changes = {
        **BRIEF_SEARCH,
        "pareto.method": "energy_cap",
        "system.pv.price": 900,
        "system.variables.wind_count": 0,
    }
    data = small(cozeb.pareto, "grid-low-energy", {**changes, "surrogate.finalists": 1}).data
    caps = data["pareto"]["caps"]
    designs = [data["designs"][cap["design"]]["verified"] for cap in caps]
    assert [(cap["share"], cap["met"]) for cap in caps] == [(s, True) for s in (1, 0.75, 0.5, 0)]
    assert designs[-1]["primary_energy_kwh"] <= 0 < designs[0]["primary_energy_kwh"]
    assert designs[-1]["objective"] > designs[0]["objective"]


def test_the_robust_design_leaves_less_unmet_on_fresh_scenarios():
    changes = {
        **BRIEF_SEARCH,
        "uncertainty.scenarios": 3,
        "uncertainty.test_scenarios": 4,
        "coordination.max_loops": 2,
    }
    found = small(
        cozeb.run, "robust", {**changes, "uncertainty.inputs.internal_load_factor.sd": 0.25}
    )
    section = found.data["uncertainty"]
    assert not any(one["values"] in section["fresh_scenarios"] for one in section["scenarios"])
    table = found.tables["uncertainty"]
    assert table.loc["robust", "unmet_kwh_mean"] < table.loc["coordinated", "unmet_kwh_mean"]
    assert (table["total_cost_p5"] < table["total_cost_p95"]).all()
    assert found.data["recommended"] == "robust"


def test_comfort_first_shapes_the_envelope_and_then_sizes_pv():
    found = small(cozeb.run, "comfort-first", {"sampling.runs": 8})
    verified = found.data["designs"]["coordinated"]["verified"]
    as_built = small(cozeb.evaluate, "comfort-first").tables["evaluation"].iloc[0]
    squares = [one["lpd_summer"] ** 2 + one["lpd_winter"] ** 2 for one in (verified, as_built)]
    assert squares[0] < squares[1]
    assert (verified["cooling_kwh"], verified["site_energy_kwh"] <= 0) == (0, True)
