import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cozeb.errors import InputError
from cozeb.models.building.drawing import polygons
from cozeb.models.building.objects import OPENING
from cozeb.models.building.parametric import Building
from cozeb.models.energyplus.model import LoadModel
from tests.models.building.samples import INCIDENT, area_of, house, simulate

RATIO = "window_to_wall_ratio"
HOUSE = Building(LoadModel(house(west_windows=2)))


def test_the_ratio_as_built_counts_multipliers_and_gables():
    assert HOUSE.as_built(f"{RATIO}_west") == pytest.approx(2 / 24, abs=1e-6)
    assert HOUSE.as_built(RATIO) == pytest.approx(8 / 108, abs=1e-6)


@given(st.floats(0, 0.7), st.floats(0, 0.85))
def test_the_ratio_is_reached_and_areas_agree_with_the_model(common, south):
    design = {RATIO: common, f"{RATIO}_south": south}
    model = HOUSE.model(design)
    edited = Building(model)
    assert edited.as_built(f"{RATIO}_south") == pytest.approx(south, abs=2e-4)
    for facade in ("north", "east", "west"):
        assert edited.as_built(f"{RATIO}_{facade}") == pytest.approx(common, abs=2e-4)
    foreseen = HOUSE.areas({name: np.array([value]) for name, value in design.items()})
    for name, area in edited.areas({}).items():
        assert foreseen[name] == pytest.approx(area, abs=0.02)
    assert "Entry" in model.objects[OPENING]
    assert not [p for p in polygons(model) if p["kind"] == "window" and p["zone"] == "Attic"]


def test_a_multiplied_window_must_be_redrawn_before_the_lights_can_dim():
    with pytest.raises(InputError, match="'Small' has a multiplier"):
        HOUSE.check({"daylight_dimming": [False, True]})
    assert HOUSE.check({"daylight_dimming": [False, True], RATIO: [0.1, 0.4]}) == []


def test_other_facades_stay_as_built():
    assert "Small" in HOUSE.model({f"{RATIO}_south": 0.5}).objects[OPENING]


def test_a_ratio_out_of_reach_names_the_most_that_can_be_had():
    with pytest.raises(InputError, match=r"east walls.*room for 0\.74 at most"):
        HOUSE.check({RATIO: [0.1, 0.8]})
    assert HOUSE.check({RATIO: [0.1, 0.74]}) == []


def test_a_model_with_no_window_needs_its_glazing_given():
    objects = house()
    del objects[OPENING]
    building = Building(LoadModel(objects))
    with pytest.raises(InputError, match="Give glazing_u and glazing_shgc"):
        building.check({RATIO: [0, 0.4]})
    edited = Building(building.model({RATIO: 0.4, "glazing_u": 2, "glazing_shgc": 0.5}))
    assert (edited.as_built(RATIO), edited.as_built("glazing_u")) == (0.4, 2)


def test_overhangs_are_as_deep_as_asked_and_replace_the_models_own():
    objects = house()
    objects["Shading:Overhang"] = {"Own": {"window_or_door_name": "Big", "depth": 0.6}}
    building = Building(LoadModel(objects))
    assert building.as_built("overhang_ratio") is None
    shaded = building.model({"overhang_ratio": 0.5})
    assert area_of(polygons(shaded), "shading") == pytest.approx(0.5 * (6 + 1))
    assert area_of(polygons(building.model({"overhang_ratio": 0})), "shading") == 0
    assert area_of(polygons(building.model({RATIO: 0.3})), "shading") == pytest.approx(0.6 * 4)


def test_a_reference_that_cannot_be_carried_over_is_refused():
    objects = house()
    sensor = {
        "output_variable_or_output_meter_index_key_name": "BIG",
        "output_variable_or_output_meter_name": INCIDENT,
    }
    objects["EnergyManagementSystem:Sensor"] = {"Sun": sensor}
    with pytest.raises(InputError, match="Sensor 'Sun' refers to it"):
        Building(LoadModel(objects)).check({RATIO: [0.2, 0.4]})


def furnished():
    """The house with frames, a shade that is drawn in the sun, dimming and an airflow network."""
    objects = Building(LoadModel(house())).model({"daylight_dimming": True}).objects
    objects["WindowProperty:FrameAndDivider"] = {
        "Frame": {"frame_width": 0.08, "frame_conductance": 3}
    }
    objects[OPENING]["Big"]["frame_and_divider_name"] = "Frame"
    cloth = dict.fromkeys(("solar_transmittance", "visible_transmittance", "conductivity"), 0.2)
    cloth |= dict.fromkeys(("solar_reflectance", "visible_reflectance"), 0.5)
    cloth |= {"infrared_hemispherical_emissivity": 0.9, "infrared_transmittance": 0}
    objects["WindowMaterial:Shade"] = {"Cloth": cloth | {"thickness": 0.002}}
    objects["Construction"]["Shaded"] = objects["Construction"]["Double"] | {"layer_4": "Cloth"}
    objects["WindowShadingControl"] = {
        "Blind": {
            "zone_name": "Room",
            "shading_type": "InteriorShade",
            "construction_with_shading_name": "Shaded",
            "shading_control_type": "AlwaysOn",
            "daylighting_control_object_name": "Room Dimming",
            "fenestration_surfaces": [{"fenestration_surface_name": "Big"}],
        }
    }
    network = "AirflowNetwork:MultiZone"
    objects["AirflowNetwork:SimulationControl"] = {
        "Network": {"airflownetwork_control": "MultizoneWithoutDistribution"}
    }
    objects[f"{network}:Zone"] = {"Room": {"zone_name": "Room"}}
    objects[f"{network}:Surface:EffectiveLeakageArea"] = {"Gap": {"effective_leakage_area": 0.01}}
    objects[f"{network}:Surface"] = {
        name: {"surface_name": name, "leakage_component_name": "Gap"}
        for name in ("Big", "North", "East")
    }
    return objects


@pytest.mark.slow
@pytest.mark.parametrize("ratio", [0, 0.02, 0.66])
def test_frames_blinds_dimming_and_a_network_survive_new_windows(tmp_path, ratio):
    design = {RATIO: ratio, "glazing_u": 1.5, "overhang_ratio": 0.3, "daylight_dimming": False}
    model = Building(LoadModel(furnished())).model(design)
    drawn = "Surface Shading Device Is On Time Fraction"
    run = simulate(model, tmp_path, [drawn, "Lights Electricity Rate"])
    assert run["Lights"][12] == pytest.approx(480)
    if ratio:
        assert run[f"SOUTH GLAZING:{drawn}"].all()


def test_a_network_cannot_lose_the_windows_that_are_its_only_paths():
    objects = furnished()
    del objects["AirflowNetwork:MultiZone:Surface"]["East"]
    building = Building(LoadModel(objects))
    assert building.check({RATIO: [0.1, 0.4]})
    with pytest.raises(InputError, match="'Room' has fewer than the two openings"):
        building.check({RATIO: [0, 0.4]})


@pytest.mark.slow
def test_the_network_leaks_in_proportion_to_the_factor(tmp_path):
    building, changes = Building(LoadModel(furnished())), "AFN Zone Infiltration Volume"
    runs = [
        simulate(building.model({"infiltration_factor": f}), tmp_path, [changes]) for f in (1, 2)
    ]
    assert runs[1][changes].sum() == pytest.approx(2 * runs[0][changes].sum(), rel=0.03)
    with pytest.raises(InputError, match="Use infiltration_factor"):
        building.check({"infiltration": [0.1, 0.5]})


@pytest.mark.slow
def test_fins_and_overhangs_are_drawn_where_energyplus_puts_them(tmp_path):
    objects = house()
    common = {"window_or_door_name": "Big"}
    objects["Shading:Overhang:Projection"] = {
        "Top": common
        | {
            "height_above_window_or_door": 0.2,
            "tilt_angle_from_window_door": 110,
            "left_extension_from_window_door_width": 0.6,
            "depth_as_fraction_of_window_door_height": 0.3,
        }
    }
    objects["Shading:Fin"] = {
        "Sides": common
        | {
            "left_extension_from_window_door": 0.1,
            "left_tilt_angle_from_window_door": 60,
            "left_depth": 1.5,
            "right_distance_above_top_of_window": 0.4,
            "right_tilt_angle_from_window_door": 70,
            "right_depth": 0.7,
        }
    }
    winter = ((1, 2), (1, 4))
    own = simulate(objects, tmp_path, [INCIDENT], winter)["BIG:"]
    drawn = Building(LoadModel(objects)).model({RATIO: 0.2}).objects
    drawn |= {OPENING: objects[OPENING]}
    assert "Shading:Fin" not in drawn
    assert simulate(drawn, tmp_path, [INCIDENT], winter)["BIG:"] == pytest.approx(own, abs=1)


@pytest.mark.slow
def test_shades_work_in_a_model_that_cast_no_shadows(tmp_path):
    objects = house()
    objects["Building"]["House"]["solar_distribution"] = "MinimalShadowing"
    building = Building(LoadModel(objects))
    assert "MinimalShadowing" in building.check({"overhang_ratio": [0, 1]})[0]
    bare, shaded = (
        simulate(building.model({"overhang_ratio": ratio}), tmp_path, [INCIDENT])["BIG:"].sum()
        for ratio in (0, 1)
    )
    assert shaded < 0.7 * bare
