"""An uncertainty of no width gives the answer of the study that writes its one value."""

import copy
import json
from functools import reduce

import pytest
from pydantic import ValidationError

import cozeb
from cozeb.case.scenarios import Scenario, design_scenarios
from cozeb.case.site import Site
from cozeb.sampling.simulator import Jobs, Simulator
from cozeb.stages.best_rule import appraise_by_rule
from cozeb.study.schema import keys_that_can_be_uncertain
from cozeb.study.space import to_columns
from cozeb.study.uncertainty import BUILDING_INPUTS, WARMING, WEATHER, Uncertainty
from tests.case.plant_studies import LOADS, case_of
from tests.studies import quietly

DESIGN = {
    "pv_area": 600,
    "wind_capacity": 10,
    "battery_capacity": 80,
    "cogen_capacity": 30,
    "absorption_capacity": 15,
    "chiller_capacity": 30,
    "heat_pump_capacity": 10,
    "boiler_capacity": 10,
    "district_heat_capacity": 5,
    "electric_heater_capacity": 5,
    "collector_area": 20,
    "tank_volume": 1,
    "cold_store_capacity": 50,
    "heat_store_capacity": 50,
}
EVERY_PART = {
    "system": {
        "variables": DESIGN,
        "dispatch": "load_following",
        "grid": {"import_limit_kw": 25},
        "pv": {"tilt": 20},
    },
    "economics": {"water_price": 2, "tariff": {"demand_charge": 10, "ratchet": {"share": 0.9}}},
}
HOURLY_PRICES = {
    "hourly": {"file": "prices.csv", "scale": 1},
    "feed_in_hourly": {"file": "prices.csv", "scale": 0.3},
}
SHED = {"building": {"template": "shed"}}


def writing(study, key, value):
    changed = copy.deepcopy(study)
    *parents, last = key.split(".")
    reduce(lambda section, name: section.setdefault(name, {}), parents, changed)[last] = value
    return changed


def sure_of(study, key, value):
    sure = {"distribution": "uniform", "min": value, "max": value}
    if key == WEATHER:
        sure = {"distribution": "choice", "files": [value]}
    return {**study, "uncertainty": {"inputs": {key: sure}, "scenarios": 2}}


def first_scenario(case):
    return design_scenarios(case.study.uncertainty, seed=1)[0]


def figures(case, scenario):
    results = appraise_by_rule(Site(case, scenario), to_columns([DESIGN]), LOADS, years=1).results
    return {name: values[0] for name, values in results.items()}


def another_value(study, key):
    """One that the key can take, and that differs from the study's."""
    now = reduce(getattr, key.split("."), study)
    near = [0.9 * now, 1.1 * now] if isinstance(now, float) and now else []
    for value in [*near, 300, 4, 0.5, 0.1]:
        try:
            study.with_values({key: value})
        except ValidationError:
            continue
        return value
    raise AssertionError(f"{key} takes none of the values tried")


def keys_that_matter(folder, study, keys):
    """Check each key against the study that writes it, and return those that move a figure."""
    plain = case_of(folder, **study)
    before, moved = figures(plain, Scenario({})), []
    for key in keys:
        value = another_value(plain.study, key)
        expected = figures(case_of(folder, **writing(study, key, value)), Scenario({}))
        scenario = first_scenario(case_of(folder, **sure_of(study, key, value)))
        # The plain case has another value for the key, so nothing may take it from there.
        assert figures(plain, scenario) == pytest.approx(expected, rel=1e-6), key
        moved += [key] * (expected != before)
    return moved


def test_every_key_of_the_schema(tmp_path):
    keys = keys_that_can_be_uncertain(case_of(tmp_path, **EVERY_PART).study)
    moved = keys_that_matter(tmp_path, EVERY_PART, keys)
    assert {"system.pv.price", "system.pv.price_per_kw", "system.pv.tilt"} < {*moved}
    assert len(moved) > 0.7 * len(keys)


def test_the_scale_of_a_price_file(tmp_path):
    (tmp_path / "prices.csv").write_text("price\n" + "0.1\n0.3\n" * 4380, encoding="utf-8")
    study = writing(EVERY_PART, "economics.tariff", HOURLY_PRICES)
    keys = [f"economics.tariff.{name}.scale" for name in HOURLY_PRICES]
    assert keys_that_matter(tmp_path, study, keys) == keys


@pytest.mark.parametrize("name", [*BUILDING_INPUTS, WEATHER])
def test_every_input_of_a_building(tmp_path, name):
    """EnergyPlus is given the same model and weather. No study can write a warming but none."""
    value = {WARMING: 0, WEATHER: "tampa"}.get(name, 1.3)
    certain = writing(SHED, name if name == WEATHER else f"envelope.variables.{name}", value)
    certain = case_of(tmp_path, **(SHED if name == WARMING else certain))
    uncertain = case_of(tmp_path, **sure_of(SHED, name, value))
    (job,) = Jobs(uncertain, [uncertain.inputs.middle() | first_scenario(uncertain).values])
    assert [job] == [*Jobs(certain, [certain.inputs.middle()])]
    assert name == WARMING or [job] != [*Jobs(case_of(tmp_path, **SHED), [{}])]


def test_the_factor_on_a_load_file(tmp_path):
    case = case_of(tmp_path, **sure_of({}, "internal_load_factor", 1.3))
    (loads,) = Simulator(case, None).loads([first_scenario(case).values], "")
    assert loads.hourly["electricity"] == pytest.approx(1.3 * LOADS.hourly["electricity"])


@pytest.mark.parametrize("method", ["hypercube", "two_point"])
@pytest.mark.parametrize(
    "sure",
    [
        {"distribution": "uniform", "min": 1234.5678, "max": 1234.5678},
        {"distribution": "triangular", "min": 1234.5678, "mode": 1234.5678, "max": 1234.5678},
        {"distribution": "normal", "mean": 1234.5678, "sd": 0},
    ],
)
def test_every_distribution_and_method(sure, method):
    scenarios = design_scenarios(Uncertainty(inputs={"a.b": sure}, method=method), seed=1)
    assert {scenario.values["a.b"] for scenario in scenarios} == {1234.5678}
    assert sum(scenario.weight for scenario in scenarios) == pytest.approx(1)


def test_a_whole_run(tmp_path):
    (tmp_path / "load.csv").write_text("kW\n" + "20\n30\n" * 4380, encoding="utf-8")
    study = {
        "format_version": 2,
        "weather": "chicago",
        "building": {"loads": {"electricity": {"file": "load.csv"}}},
        "system": {"variables": {"pv_area": {"options": [0, 100, 900]}}, "certificate": False},
        "economics": {"years": 15},
    }

    def run(given):
        (tmp_path / "study.yaml").write_text(json.dumps(given), encoding="utf-8")
        data = quietly(cozeb.run, tmp_path / "study.yaml", out=tmp_path / "results").data
        return data, data["designs"][data["recommended"]]

    _, certain = run(writing(study, "system.pv.price", 250))
    uncertain = sure_of(study, "system.pv.price", 250)
    uncertain["uncertainty"]["test_scenarios"] = 4
    data, robust = run(uncertain)
    assert robust["system"] == certain["system"] == {"pv_area": 100}
    objective = certain["verified"]["objective"]
    assert robust["verified"]["objective"] == objective
    assert data["uncertainty"]["designs"]["robust"]["objective"]["values"] == [objective] * 4
    assert run(data["study"])[1]["verified"] == robust["verified"]
