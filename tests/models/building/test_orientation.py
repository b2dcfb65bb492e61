import numpy as np
import pytest

from cozeb.models.building.drawing import polygons
from cozeb.models.building.objects import vertex_fields
from cozeb.models.building.parametric import Building, FieldTarget
from cozeb.models.energyplus.model import LoadModel
from tests.models.building.samples import INCIDENT, house, simulate

NEIGHBOUR = [[-5, -9, 8], [-5, -9, 0], [15, -9, 0], [15, -9, 8]]
SCREEN = {"azimuth_angle": 270, "starting_x_coordinate": -1, "starting_y_coordinate": 5}


def on_site(world, sensors="Relative"):
    objects = house(world=world)
    objects["GlobalGeometryRules"]["Rules"]["daylighting_reference_point_coordinate_system"] = (
        sensors
    )
    # EnergyPlus cuts a window into int(4 × size / distance) parts: keep that off a whole number.
    big = objects["FenestrationSurface:Detailed"]["Big"]
    big["vertex_1_z_coordinate"] = big["vertex_4_z_coordinate"] = 2.6
    objects["Shading:Site:Detailed"] = {"Neighbour": vertex_fields(np.array(NEIGHBOUR, float))}
    objects["Shading:Building"] = {"Screen": SCREEN | {"length": 2, "height": 3, "tilt_angle": 80}}
    return Building(LoadModel(objects))


def shapes(model):
    return {polygon["name"]: np.array(polygon["vertices"]) for polygon in polygons(model)}


@pytest.mark.parametrize("world", [False, True])
def test_the_building_turns_about_its_centre_and_the_site_stays(world):
    building = on_site(world)
    before, after = shapes(building.base), shapes(building.model({"orientation": 90}))
    assert after.pop("Neighbour").tolist() == NEIGHBOUR
    for name, points in after.items():
        x, y, z = before[name].T
        assert points == pytest.approx(np.column_stack([5 + (y - 3), 3 - (x - 5), z]), abs=2e-3)


def test_a_facade_keeps_its_name_when_the_building_turns():
    objects = house()
    objects["Building"]["House"]["north_axis"] = 90
    building = Building(
        LoadModel(objects), fields={"north": FieldTarget("Building", "*", "North Axis")}
    )
    for turn in ({"orientation": 90}, {"north": 180}):
        model = building.model({"window_to_wall_ratio_west": 0, **turn})
        assert {"Big", "Small"} & set(shapes(model)) == {"Small"}
        columns = {name: np.array([value]) for name, value in turn.items()}
        assert building.pv_planes(columns)["pv_area_west"][0].azimuth == pytest.approx([0])


@pytest.mark.slow
def test_every_coordinate_system_gives_the_same_sun_and_daylight(tmp_path):
    design = {"orientation": 130, "daylight_dimming": True, "overhang_ratio": 0.4}
    outputs = [INCIDENT, "Daylighting Reference Point 1 Illuminance"]
    first, *others = (
        simulate(on_site(world, sensors).model(design), tmp_path, outputs)
        for world, sensors in ((False, "Relative"), (False, "World"), (True, "Relative"))
    )
    assert first["Illuminance"].max() > 100
    for run in others:
        for words in ("BIG:", "SMALL:", "Illuminance"):
            assert run[words] == pytest.approx(first[words], rel=0.01, abs=0.5)


@pytest.mark.slow
def test_a_slight_turn_leaves_a_rectangular_shade_where_energyplus_had_it(tmp_path):
    built, turned = (
        simulate(on_site(False).model({"orientation": turn}), tmp_path, [INCIDENT])["SMALL:"]
        for turn in (0, 1e-3)
    )
    assert turned == pytest.approx(built, abs=0.5)
