import pytest

from cozeb.models.building.leakage import DESIGN_FLOW
from cozeb.models.building.objects import PLACE
from cozeb.models.building.parametric import Building
from cozeb.models.energyplus.model import LoadModel
from tests.models.building.samples import house, simulate

VOLUME = "Zone Infiltration Current Density Volume Flow Rate"


def draughty():
    objects = house()
    objects["ZoneList"] = {"All": {"zones": [{"zone_name": "Room"}, {"zone_name": "Attic"}]}}
    objects[DESIGN_FLOW] = {"Draught": {PLACE: "All", "design_flow_rate": 0.03}}
    common = {"zone_or_space_name": "Room", "schedule_name": "Always"}
    common |= {"stack_coefficient": 0.0002, "wind_coefficient": 0.0002}
    objects["ZoneInfiltration:EffectiveLeakageArea"] = {
        "Gaps": common | {"effective_air_leakage_area": 300}
    }
    objects["ZoneInfiltration:FlowCoefficient"] = {
        "Cracks": common | {"flow_coefficient": 0.5, "shelter_factor": 0.7}
    }
    return Building(LoadModel(objects))


def test_a_steady_flow_is_measured_in_air_changes():
    objects = house()
    objects[DESIGN_FLOW] = {"Draught": {PLACE: "Room", "design_flow_rate": 0.03}}
    assert Building(LoadModel(objects)).as_built("infiltration") == 0.6
    assert draughty().as_built("infiltration") is None
    assert "steady rate" in draughty().check({"infiltration": [0.1, 1]})[0]


@pytest.mark.slow
def test_air_changes_replace_every_kind_of_leakage_but_the_attics(tmp_path):
    model = draughty().model({"infiltration": 0.5, "infiltration_factor": 2})
    run = simulate(model, tmp_path, [VOLUME])
    assert run["ROOM:"].mean() == pytest.approx(180 / 3600, rel=0.04)
    assert run["ATTIC:"].mean() == pytest.approx(0.06, rel=0.04)


@pytest.mark.slow
def test_the_factor_scales_every_kind_of_leakage(tmp_path):
    flows = [
        simulate(draughty().model({"infiltration_factor": factor}), tmp_path, [VOLUME])[
            "ROOM:"
        ].sum()
        for factor in (1, 0.5, 0)
    ]
    assert flows[1:] == pytest.approx([flows[0] / 2, 0], rel=0.03)
