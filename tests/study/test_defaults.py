"""Defaults that depend on other keys follow them, however those keys get their values."""

import json
import re

import pytest
from pydantic import ValidationError

from cozeb.case import Case
from cozeb.case.appraisal import appraise
from cozeb.case.scenarios import Scenario, design_scenarios
from cozeb.case.site import Site
from cozeb.fields.sources import described
from cozeb.study.load import load_study
from cozeb.study.prices import price_fields
from cozeb.study.schema import Study
from cozeb.study.space import to_columns
from tests.studies import steady_loads


def between(low, high):
    return {"distribution": "uniform", "min": low, "max": high}


def case_of(folder, **sections):
    (folder / "load.csv").write_text("kW\n" + "20\n30\n" * 4380, encoding="utf-8")
    building = {"loads": {"electricity": {"file": "load.csv"}}}
    given = {"format_version": 2, "weather": "chicago", "building": building, **sections}
    (folder / "study.yaml").write_text(json.dumps(given), encoding="utf-8")
    return Case(load_study(folder))


@pytest.mark.parametrize(
    ("design", "key", "middle", "capital"),
    [
        ({"battery_capacity": 100}, "system.battery.price", 400, 40_000),
        ({"battery_capacity": 100, "battery_power": 25}, "system.battery.price", 400, 64_200),
        ({"pv_area": 100}, "system.pv.price", 400, 40_000),
        ({"pv_area": 100}, "system.pv.price_per_kw", 2000, 38_000),
    ],
)
def test_an_uncertain_price_counts_as_written(tmp_path, design, key, middle, capital):
    uncertainty = {"inputs": {key: between(middle - 1, middle + 1)}, "scenarios": 2}
    case = case_of(tmp_path, system={"variables": design}, uncertainty=uncertainty)
    scenarios = design_scenarios(case.study.uncertainty, seed=1)
    costs = [
        appraise(Site(case, one), to_columns([design]), steady_loads()).results["capital_cost"][0]
        for one in (Scenario({}), *scenarios)
    ]
    assert costs[0] == pytest.approx(capital)
    assert costs[1] != costs[2]
    assert (costs[1] + costs[2]) / 2 == pytest.approx(capital)


def test_a_scenario_leaves_the_other_keys_unwritten():
    study = Study.model_validate({"format_version": 2})
    pv = study.with_values({"system.pv.maintenance": 0.01}).system.pv
    assert pv.model_fields_set == {"maintenance"}
    assert (pv.upkeep_per_kw, pv.losses) == (0, 0.14)


def test_pv_is_priced_once_even_where_one_price_is_uncertain():
    given = {
        "system": {"pv": {"price_per_kw": 2000}},
        "uncertainty": {"inputs": {"system.pv.price": between(300, 400)}},
    }
    with pytest.raises(ValidationError, match="or price_per_kw, not both"):
        Study.model_validate({"format_version": 2, **given})


@pytest.mark.parametrize(
    ("version", "connected", "dispatch"),
    [
        (2, False, "best_rule"),
        (2, "no", "best_rule"),
        (2, True, "least_cost"),
        (1, 0, "least_cost"),
    ],
)
def test_dispatch_suits_the_grid(version, connected, dispatch):
    given = {"format_version": version, "system": {"grid": {"connected": connected}}}
    system = Study.model_validate(given).system
    assert (system.dispatch, system.model_fields_set) == (dispatch, {"grid"})


@pytest.mark.parametrize("with_defaults", [True, False])
@pytest.mark.parametrize(
    "sections",
    [
        {"system": {"battery": {"price": 400}, "pv": {"price": 300, "maintenance": 0.01}}},
        {"system": {"grid": {"connected": False}, "chiller": {"condenser": "water"}}},
        {"system": {"pv": {"dc_ac_ratio": None}}, "base_case": None},
        {"uncertainty": {"inputs": {"system.pv.price": between(300, 400)}}},
    ],
)
def test_a_stored_study_is_the_study_that_ran(tmp_path, sections, with_defaults):
    ran = case_of(tmp_path, **sections)
    stored = json.dumps(ran.study_as_data(with_defaults=with_defaults))
    (tmp_path / "study.yaml").write_text(stored, encoding="utf-8")
    assert Case(load_study(tmp_path)).study.model_dump() == ran.study.model_dump()


@pytest.mark.parametrize(("version", "price"), [(1, 700), (2, 1955)])
def test_a_ground_source_heat_pump_has_its_own_price_in_format_2(version, price):
    given = {"format_version": version, "system": {"heat_pump": {"source": "ground"}}}
    assert Study.model_validate(given).system.heat_pump.price == price


@pytest.mark.parametrize("version", [1, 2])
def test_every_default_price_has_a_dated_source_or_is_marked_as_assumed(version):
    fields = dict(price_fields(Study))
    assert {"system.pv.upkeep_per_kw", "economics.tariff.price", "building.prices.roof"} < {*fields}
    for key, field in fields.items():
        source = described(field.description, version).source
        assert re.search(r"^paper$|^assumed|\b20\d\d\b", source or ""), key


def test_a_feed_in_price_replaces_a_records_terms_even_where_it_is_uncertain():
    given = {"format_version": 2, "economics": {"tariff": {"urdb": __file__}}}
    study = Study.model_validate(given)
    assert study.economics.tariff.export == "urdb"
    scenario = study.with_values({"economics.tariff.feed_in_price": 0.05})
    assert scenario.economics.tariff.export == "feed_in"
