"""Studies of a model that has HVAC of its own."""

import json

import pytest

import cozeb
from cozeb.report.page.sections import metered
from tests.models.energyplus.test_own_loads import HEATED
from tests.studies import quietly

pytestmark = pytest.mark.slow


def study_of(folder, model, **sections):
    (folder / "model.idf").write_text(model, encoding="utf-8")
    study = {"format_version": 2, "weather": "chicago", "building": {"model": "model.idf"}}
    (path := folder / "study.yaml").write_text(json.dumps(study | sections), encoding="utf-8")
    return path


def test_a_design_cannot_win_by_leaving_the_room_cold(tmp_path):
    """Insulation is too dear to pay, but without it the heater is too small."""
    insulation = {"min": 0, "max": 0.3, "cost": {"per_m3": 5000}}
    study = study_of(
        tmp_path,
        HEATED.replace("Rough, 2;", "Rough, 1;").replace("9000", "1200"),
        envelope={"variables": {"wall_insulation": insulation}, "evaluations": 300},
        system={"variables": {"boiler_capacity": 5}, "evaluations": 300},
        base_case={"system": {"boiler_capacity": 5}},
        sampling={"runs": 6, "test_runs": 3},
        surrogate={"refinement_runs": 1, "finalists": 1},
    )
    results = quietly(cozeb.run, study).data
    base, best = results["designs"]["base"], results["designs"][results["recommended"]]
    (limit,) = (one for one in best["constraints"] if one["result"] != "unmet_share")
    assert limit["result"] == "setpoint_unmet_hours"
    assert best["envelope"]["wall_insulation"] > 0
    assert base["verified"]["objective"] < best["verified"]["objective"]
    hours = [design["verified"]["setpoint_unmet_hours"] for design in (best, base)]
    assert hours[0] <= limit["max"] == 300 < hours[1]
    assert any("Autosize or enlarge Heater" in warning for warning in results["warnings"])

    # The model heats with electricity, and the study with gas.
    table, _ = metered.blocks(results, {})
    verified = best["verified"]
    assert best["metered"]["electricity_kwh"] == pytest.approx(
        verified["electricity_kwh"] + verified["heating_kwh"], rel=1e-4
    )
    assert [row[0] for row in table.rows] == ["Electricity", "Gas"]
    assert table.rows[1][1] == table.rows[1][3] == "0"


@pytest.mark.parametrize(("watts", "where"), [("9000", "notes"), ("400", "warnings")])
def test_ideal_loads_are_set_beside_the_own_hvac(tmp_path, watts, where):
    building = {"model": "model.idf", "hvac": "ideal"}
    found = quietly(
        cozeb.check, study_of(tmp_path, HEATED.replace("9000", watts), building=building)
    )
    assert any("beside the model's own HVAC" in sentence for sentence in found[where])
