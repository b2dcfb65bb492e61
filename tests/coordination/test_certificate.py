import numpy as np
import pytest
import yaml

import cozeb
from cozeb.report import certificate
from tests.studies import made_up_loads, quietly

EVENING = [{"price": 0.4, "hours": [16, 21]}]


def run(folder, system, **sections):
    loads, files = made_up_loads(electricity=40, heating=30, hot_water=5).hourly, {}
    for name in ("electricity", *(("heating", "hot_water") * ("boiler" in str(system)))):
        np.savetxt(folder / f"{name}.csv", loads[name], "%.3f", header="kW", comments="")
        files[name] = {"file": f"{name}.csv"}
    study = {"format_version": 2, "weather": "tampa", "building": {"loads": files}}
    text = yaml.safe_dump({**study, "system": system, **sections})
    (folder / "study.yaml").write_text(text, encoding="utf-8")
    return quietly(cozeb.run, folder).data


def test_where_nothing_is_relaxed_the_bound_is_the_objective(tmp_path):
    """Every kind of cost is in it, and a wrong one would show on one side or the other."""
    system = {
        "variables": {"pv_area": {"min": 0, "max": 2000}, "boiler_capacity": 40},
        "evaluations": 300,
        "pv": {"degradation": 0, "fixed_cost": 2000},
    }
    tariff = {
        "price": 0.2,
        "tiers": [{"above": 2000, "price": 0.3}],
        "demand": [{"price": 6, "hours": [12, 18], "ratchet": {"share": 0.95}}],
        "fixed_charge": 30,
        "feed_in_price": 0,
    }
    economics = {
        "discount_rate": 0,
        "water_price": 3,
        "tariff": tariff,
        "incentives": {"pv": {"share": 0.3, "per_unit": 100, "cap": 20_000}},
    }
    data = run(tmp_path, system, economics=economics, penalties={"carbon": 0.05})
    assert 50 < data["designs"]["coordinated"]["system"]["pv_area"] < 1900
    assert 0 <= data["certificate"]["gap"] < 3e-4
    assert "within 0.1% of a proven lower bound" in certificate.headline(data)


def test_the_programmes_plant_replaces_that_of_a_poor_search(tmp_path):
    ranges = {"pv_area": 600, "battery_capacity": 400, "battery_power": 100}
    variables = {name: {"min": 0, "max": most} for name, most in ranges.items()}
    system = {"variables": variables, "population": 4, "evaluations": 20, "polish": False}
    economics = {"tariff": {"price": 0.12, "periods": EVENING}, "escalation": {"electricity": 0.01}}
    data = run(tmp_path, system, economics=economics)
    found, objective = data["certificate"], data["designs"]["coordinated"]["verified"]["objective"]
    assert found["saved"] > 0.005 * objective
    assert found["lower_bound"] <= objective < 1.02 * found["lower_bound"]
    assert data["coordination"]["gain"]["amount"] == 0
    assert "the whole year is known ahead" in certificate.explanation(data)


@pytest.mark.parametrize(("asked", "line"), [("auto", certificate.HOW_TO_ASK), (False, "")])
def test_a_slow_certificate_waits_to_be_asked_for(tmp_path, asked, line):
    variables = {"pv_area": {"min": 0, "max": 600}}
    system = {"variables": variables, "evaluations": 20, "certificate": asked}
    assert certificate.headline(run(tmp_path, system, format_version=1)) == line


def test_a_loose_bound_in_stored_results_is_not_shown():
    stored = {"design": "coordinated", "lower_bound": -9e4, "gap": 3.109, "saved": 0, "holds": []}
    data = {"certificate": stored}
    assert certificate.explanation(data).startswith("No lower bound is given.")
