import numpy as np
import pytest

from cozeb.case import Case
from cozeb.errors import InputError
from cozeb.models.building.drawing import facade_pv_polygons, polygons
from cozeb.models.building.parametric import Building, PvPlane
from cozeb.models.energyplus.model import LoadModel
from cozeb.study.load import load_study
from tests.models.building.samples import COOLING, OFFICE, SHED, area_of, house, simulate
from tests.models.building.vented_cavity import under_vented_pv


def test_a_flat_roof_of_many_surfaces_is_one_plane():
    planes = Building(OFFICE).pv_planes({"orientation": np.array([10.0, 20])})
    assert planes["pv_area"] == [PvPlane(0, 180, 480)]


@pytest.mark.parametrize(("latitude", "azimuths"), [(45, [180]), (-30, [0]), (2, [0, 180])])
def test_a_pitch_that_faces_the_pole_is_left_out(latitude, azimuths):
    planes = Building(LoadModel(house()), latitude=latitude).pv_planes({})["pv_area"]
    assert sorted(plane.azimuth for plane in planes) == azimuths
    assert planes[0].usable_m2 == pytest.approx(0.8 * 10 * 13**0.5)


def test_facade_pv_turns_with_the_building_and_competes_with_the_windows():
    designs = {
        "orientation": np.array([0, 200]),
        "window_to_wall_ratio": np.array([0.2, 0.6]),
        "battery": np.array([1, 2]),
    }
    (plane,) = Building(OFFICE).pv_planes(designs)["pv_area_south"]
    assert plane.tilt == 90
    assert plane.azimuth == pytest.approx([180, 20])
    assert plane.usable_m2 == pytest.approx([252, 126])


def test_the_roof_is_shaded_by_the_area_of_the_pv():
    building = Building(OFFICE)
    assert area_of(polygons(building.model({"pv_area": 300})), "pv") == pytest.approx(300, rel=1e-3)
    assert building.model({"pv_area": 0}) == building.model({})


@pytest.mark.parametrize(("name", "most"), [("pv_area", "480"), ("pv_area_east", "136.5")])
def test_more_pv_than_there_is_room_for_is_refused(name, most):
    with pytest.raises(InputError, match=f"room for 0 to {most} m²"):
        Building(OFFICE).check({name: [0, 500]})


def test_facade_pv_is_drawn_on_the_facade_that_was_named_before_the_turn():
    model = Building(OFFICE).model({"orientation": 90})
    drawn = facade_pv_polygons(model, {"pv_area_south": 100, "battery": 5}, turn=90)
    assert area_of(drawn, "pv") == pytest.approx(100, rel=1e-3)
    assert {polygon["zone"].split()[1] for polygon in drawn} == {"South"}


@pytest.mark.slow
def test_a_roof_under_warm_pv_cools_as_under_energyplus_own_pv(tmp_path):
    def cooling(model):
        run = simulate(model, tmp_path, days=((7, 10), (7, 16)), city="tampa")
        assert run.problems == []
        return run[COOLING].sum()

    def with_pv(area, *, warm):
        building = Building(SHED, pv_warms_roof=warm)
        return building.model({"pv_area": area, "orientation": 250})

    bare = with_pv(0, warm=True)
    vented = cooling(under_vented_pv(bare.objects, "Roof"))
    assert cooling(with_pv(1032, warm=True)) == pytest.approx(vented, rel=0.03)
    assert cooling(with_pv(522, warm=True)) == pytest.approx((vented + cooling(bare)) / 2, rel=0.02)
    assert cooling(with_pv(1032, warm=False)) < 0.93 * vented


@pytest.mark.parametrize(("version", "is_warm"), [(1, False), (2, True)])
def test_only_format_2_warms_the_roof(version, is_warm):
    case = Case(load_study("standalone", {"format_version": version}))
    objects = case.model({"pv_area": 500}).objects
    assert ("SurfaceProperty:SurroundingSurfaces" in objects) == is_warm


def test_shades_that_carry_the_models_own_panels_stay_when_shadows_are_switched_on():
    objects = house()
    objects["Building"]["House"]["solar_distribution"] = "MinimalShadowing"
    objects["Shading:Site"] = {"Carport": {}, "Tree": {}}
    objects["Generator:Photovoltaic"] = {"Own": {"surface_name": "Carport"}}
    edited = Building(LoadModel(objects)).model({"pv_area": 10})
    assert list(edited.objects["Shading:Site"]) == ["Carport"]
