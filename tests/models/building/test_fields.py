import pytest

from cozeb.errors import InputError
from cozeb.models.building.parametric import Building, FieldTarget
from cozeb.models.energyplus.model import LoadModel
from tests.models.building.samples import OFFICE, house


def varying(*target, base=OFFICE):
    return Building(base, fields={"x": FieldTarget(*target)})


@pytest.mark.parametrize("field", ["Specific Heat", "specific_heat", "SPECIFIC HEAT {J/kg-K}"])
def test_a_field_is_found_however_it_is_spelt(field):
    building = varying("material", "CONCRETE", field)
    assert building.as_built("x") == 900
    assert building.model({"x": 1000}).objects["Material"]["Concrete"]["specific_heat"] == 1000
    assert building.check({"x": [800, 1000]}) == []


def test_a_star_sets_every_object():
    lights = varying("Lights", "*", "Fraction Radiant").model({"x": 0.1}).objects["Lights"]
    assert [fields["fraction_radiant"] for fields in lights.values()] == [0.1] * 15


def test_a_repeating_field_is_found_by_its_number():
    building = varying("Schedule:Compact", "Clothing", "Field 4")
    assert building.as_built("x") == 1.0
    rows = building.model({"x": 1.2}).objects["Schedule:Compact"]["Clothing"]["data"]
    assert rows[3] == {"field": 1.2}
    with pytest.raises(InputError, match="no commas"):
        building.model({"x": "1; Zone, Extra"})


def test_integers_stay_integers():
    building = varying("Zone", "Middle Core", "Multiplier")
    assert repr(building.model({"x": 3.0}).objects["Zone"]["Middle Core"]["multiplier"]) == "3"
    assert "areas as given" in building.check({"x": [1, 3]})[0]
    with pytest.raises(InputError, match="whole numbers"):
        building.check({"x": [1, 2.5]})


def test_choices_and_references_take_the_models_spelling():
    rough = varying("Material", "Render", "Roughness").model({"x": "verysmooth"})
    assert rough.objects["Material"]["Render"]["roughness"] == "VerySmooth"
    lit = varying("Lights", "Top Core Lights", "Schedule Name").model({"x": "ALWAYS"})
    assert lit.objects["Lights"]["Top Core Lights"]["schedule_name"] == "Always"
    counted = varying("Zone", "Top Core", "Part of Total Floor Area").model({"x": False})
    assert counted.objects["Zone"]["Top Core"]["part_of_total_floor_area"] == "No"


@pytest.mark.parametrize(
    ("target", "values", "message"),
    [
        (("Materail", "Render", "Thickness"), [1], "Did you mean 'Material'"),
        (("Fan:OnOff", "Fan", "Pressure Rise"), [1], "has no Fan:OnOff"),
        (("Material", "Rendr", "Thickness"), [1], "Did you mean 'Render'"),
        (("Material", "Render", "Thikness"), [1], "Did you mean 'thickness'"),
        (("Material", "Render", "Name"), ["Other"], "no field 'Name' that can be set"),
        (("Material", "Render", "Thickness"), [0, 0.1], "must be above 0"),
        (("Material", "Render", "Solar Absorptance"), [0.5, 2], "must be at most 1"),
        (("Material", "Render", "Thickness"), ["thick"], "takes a number"),
        (("Material", "Render", "Thickness"), [float("nan")], "finite"),
        (("Material", "Render", "Roughness"), ["Smoth"], "Did you mean 'Smooth'"),
        (("Lights", "*", "Schedule Name"), ["Opne"], "Did you mean 'Open'"),
        (("Lights", "*", "Lighting Level"), [1, 2], "calculated by Watts/Area"),
        (("Schedule:Compact", "Clothing", "Field 99"), [1], "ends at 12"),
        (("RunPeriod", "Year", "End Month"), [6], "sets RunPeriod itself"),
    ],
)
def test_bad_targets_and_values_are_refused(target, values, message):
    with pytest.raises(InputError, match=message):
        varying(*target).check({"x": values})


def test_a_field_that_nothing_reads_is_refused():
    objects = house()
    objects["Material"]["Spare"] = dict(objects["Material"]["Concrete"])
    objects["Construction"]["Unused"] = {"outside_layer": "Spare"}
    with pytest.raises(InputError, match="could have no effect"):
        varying("Material", "Spare", "Thickness", base=LoadModel(objects)).check({"x": [0.1, 0.2]})


def test_a_field_that_a_named_variable_overrides_is_refused():
    building = varying("Material", "Render", "Solar Absorptance")
    with pytest.raises(InputError, match="'x' could have no effect"):
        building.check({"x": [0.2, 0.8], "wall_absorptance": [0.2, 0.8]})


def test_the_north_axis_of_a_model_in_world_coordinates_is_refused():
    building = varying("Building", "House", "North Axis", base=LoadModel(house(world=True)))
    with pytest.raises(InputError, match="Use the variable orientation"):
        building.check({"x": [0, 90]})
