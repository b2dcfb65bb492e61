import pytest

from cozeb.models.building.objects import PLACE
from cozeb.models.building.parametric import Building
from cozeb.models.energyplus.model import LoadModel
from tests.models.building.samples import OFFICE, house, simulate

LIGHTS, EQUIPMENT = "Zone Lights Electricity Rate", "Zone Electric Equipment Electricity Rate"
PEOPLE = "Zone People Occupant Count"


def with_spaces():
    """The house, lit by 300 W on a list of spaces and by 30 W a person on a list of zones."""
    objects = house()
    objects["Space"] = {"Desk": {"zone_name": "Room"}}
    for surface in objects["BuildingSurface:Detailed"].values():
        if surface["zone_name"] == "Room":
            surface["space_name"] = "Desk"
    objects["SpaceList"] = {"Desks": {"spaces": [{"space_name": "Desk"}]}}
    objects["ZoneList"] = {"Rooms": {"zones": [{"zone_name": "Room"}]}}
    common = {"schedule_name": "Open", "fraction_replaceable": 0}
    personal = {"design_level_calculation_method": "Watts/Person", "watts_per_person": 30}
    objects["Lights"] = {
        "Ceiling Lights": {PLACE: "Desks", "lighting_level": 300, **common},
        "Task Lights": {PLACE: "Rooms", **personal, **common},
    }
    return Building(LoadModel(objects))


def test_lighting_is_measured_over_lists_and_spaces():
    assert with_spaces().as_built("lighting_power") == 7


def test_zones_with_different_lighting_have_no_single_value_until_it_is_set():
    objects = Building(OFFICE).model({}).objects
    objects["Lights"]["Top Core Lights"]["watts_per_floor_area"] = 20
    building = Building(LoadModel(objects))
    assert building.as_built("lighting_power") is None
    assert Building(building.model({"lighting_power": 5})).as_built("lighting_power") == 5


@pytest.mark.slow
@pytest.mark.parametrize("factor", [0, 1.5])
def test_each_load_is_scaled_once(tmp_path, factor):
    model = with_spaces().model({"lighting_power": 4, "internal_load_factor": factor})
    run = simulate(model, tmp_path, (LIGHTS, EQUIPMENT, PEOPLE))
    noon = [run[name][12] for name in (LIGHTS, EQUIPMENT, PEOPLE)]
    assert noon == pytest.approx([factor * 240, factor * 600, factor * 4])


@pytest.mark.slow
def test_dimming_works_on_lights_that_were_marked_irreplaceable(tmp_path):
    dimmed = with_spaces().model({"daylight_dimming": True})
    assert simulate(dimmed, tmp_path, [LIGHTS])[LIGHTS][12] < 0.5 * 420
    steady = Building(dimmed).model({"daylight_dimming": False})
    assert simulate(steady, tmp_path, [LIGHTS])[LIGHTS][12] == pytest.approx(420)
