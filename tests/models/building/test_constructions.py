import pytest

from cozeb.errors import InputError
from cozeb.models.building import constructions
from cozeb.models.building.objects import find
from cozeb.models.building.parametric import Building
from cozeb.models.building.survey import Survey
from cozeb.models.energyplus.model import LoadModel
from tests.models.building.samples import COOLING, OFFICE, house, simulate

HOUSE = Building(LoadModel(house()))


def changes(building, design, measure):
    """The change in a measure of each surface that it changes for."""
    before, after = Survey(building.base.objects), Survey(building.model(design).objects)
    steps = {
        name: round(
            measure(after.objects, face) - measure(before.objects, before.surfaces[name]), 6
        )
        for name, face in after.surfaces.items()
    }
    return {name: step for name, step in steps.items() if step}


def test_wall_absorptance_spares_the_floor_that_shares_its_material():
    walls = ("South", "East", "North", "West", "East Gable", "West Gable")
    found = changes(HOUSE, {"wall_absorptance": 0.2}, constructions.absorptance)
    assert found == dict.fromkeys(walls, -0.5)


def test_a_single_layer_keeps_its_inside_absorptance():
    objects = HOUSE.model({"roof_absorptance": 0.2}).objects
    roof = objects["BuildingSurface:Detailed"]["South Pitch"]["construction_name"]
    layers = [find(objects, "Material", name)[1] for name in constructions.layers_of(objects, roof)]
    assert [layer.get("solar_absorptance", 0.7) for layer in layers] == [0.2, 0.7]


def test_roof_insulation_goes_on_an_insulated_attic_floor():
    found = changes(HOUSE, {"roof_insulation": 0.07}, constructions.resistance)
    assert found == {"Ceiling": 2, "Loft": 2}
    assert HOUSE.areas({})["insulated_roof"] == 60
    assert HOUSE.floor_area_m2 == 60


def test_an_attic_floor_that_is_only_implied_counts_too():
    objects = house()
    surfaces = objects["BuildingSurface:Detailed"]
    del surfaces["Loft"]
    surfaces["Ceiling"].update(
        outside_boundary_condition="Zone", outside_boundary_condition_object="Attic"
    )
    assert Survey(objects).volume("Attic") == pytest.approx(60)
    building = Building(LoadModel(objects))
    assert changes(building, {"roof_insulation": 0.07}, constructions.resistance) == {"Ceiling": 2}


def test_roof_insulation_goes_on_the_roof_above_a_plenum():
    objects = house()
    objects["Material"]["Roofing"]["conductivity"] = 0.002
    found = changes(
        Building(LoadModel(objects)), {"roof_insulation": 0.07}, constructions.resistance
    )
    assert found == {"South Pitch": 2, "North Pitch": 2}


def test_insulation_keeps_the_finish_and_reaches_outside_walls_only():
    building = Building(Building(OFFICE).model({"wall_absorptance": 0.3}))
    assert not changes(building, {"wall_insulation": 0.1}, constructions.absorptance)
    found = changes(building, {"wall_insulation": 0.035}, constructions.resistance)
    assert len(found) == 12
    assert all(name.endswith(" Wall") and step == 1 for name, step in found.items())


def test_a_full_construction_is_refused():
    objects = house()
    objects["Construction"]["Wall"] = constructions.layer_fields(["Plasterboard"] * 10)
    with pytest.raises(InputError, match="nine layers at most"):
        Building(LoadModel(objects)).check({"wall_insulation": [0, 0.1]})


@pytest.mark.slow
def test_energyplus_finds_nothing_amiss_in_the_edited_constructions(tmp_path):
    design = {"roof_insulation": 1, "wall_insulation": 1e-4, "roof_absorptance": 0.1}
    assert simulate(HOUSE.model(design | {"wall_absorptance": 0.9}), tmp_path).problems == []


@pytest.mark.slow
@pytest.mark.parametrize("design", [{"wall_insulation": 5e-5}, {"wall_absorptance": 0.7}])
@pytest.mark.parametrize("thickness", [0.001, 0.4])
def test_a_thin_coat_on_a_light_or_heavy_wall_hardly_changes_the_load(tmp_path, design, thickness):
    objects = house()
    objects["Material"]["Solid"] = objects["Material"]["Concrete"] | {"thickness": thickness}
    objects["Construction"]["Wall"] = {"outside_layer": "Solid"}
    objects["Timestep"] = {"Six": {"number_of_timesteps_per_hour": 6}}
    building = Building(LoadModel(objects))
    bare, coated = (simulate(building.model(one), tmp_path)[COOLING].sum() for one in ({}, design))
    assert coated == pytest.approx(bare, rel=0.02)
