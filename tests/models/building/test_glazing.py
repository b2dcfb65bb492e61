import pytest

from cozeb.errors import InputError
from cozeb.models.building import glazing
from cozeb.models.building.constructions import layer_fields
from cozeb.models.building.parametric import Building
from cozeb.models.energyplus.model import LoadModel
from tests.models.building.samples import OFFICE, house, pane, simulate


def test_properties_that_are_not_given_are_kept():
    for base in (OFFICE, LoadModel(house())):
        building = Building(base)
        edited = Building(building.model({"glazing_u": 1.1}))
        assert edited.as_built("glazing_u") == 1.1
        for name in ("glazing_shgc", "glazing_transmittance"):
            assert edited.as_built(name) == building.as_built(name) > 0.5


def test_check_says_what_was_derived():
    (warning,) = Building(LoadModel(house())).check({"glazing_u": [1, 3]})
    assert "glazing_shgc 0.7" in warning


def test_glass_that_cannot_be_rated_needs_all_three():
    objects = house()
    objects["WindowMaterial:Glazing"]["Clear"]["optical_data_type"] = "Spectral"
    building = Building(LoadModel(objects))
    assert building.as_built("glazing_u") is None
    with pytest.raises(InputError, match="Give glazing_shgc and glazing_transmittance too"):
        building.check({"glazing_u": [1, 3]})
    given = {"glazing_u": 1, "glazing_shgc": 0.4, "glazing_transmittance": 0.6}
    assert Building(building.model(given)).as_built("glazing_shgc") == 0.4


def test_transmittance_needs_dimming_to_matter():
    with pytest.raises(InputError, match="acts through daylight dimming"):
        Building(OFFICE).check({"glazing_transmittance": [0.3, 0.7]})
    ranges = {"glazing_transmittance": [0.3, 0.7], "daylight_dimming": [True, False]}
    assert Building(OFFICE).check(ranges) == []


@pytest.mark.slow
def test_derived_ratings_agree_with_those_of_energyplus(tmp_path):
    objects = house()
    objects["WindowMaterial:Glazing"] |= {
        "Coated": pane(0.4, 0.35, 0.75, back_emissivity=0.04),
        "Tinted": pane(0.45, 0.05, 0.5),
    }
    objects["WindowMaterial:Gas"] |= {
        "Argon": {"gas_type": "Argon", "thickness": 0.016},
        "Krypton": {"gas_type": "Krypton", "thickness": 0.01},
    }
    mixture = {"gas_1_type": "Argon", "gas_1_fraction": 0.9, "gas_2_type": "Air"}
    mixture |= {"gas_2_fraction": 0.1, "number_of_gases_in_mixture": 2, "thickness": 0.013}
    objects["WindowMaterial:GasMixture"] = {"Mixed": mixture}
    kinds = {
        "SINGLE": ["Tinted"],
        "PLAIN": ["Clear", "Air", "Clear"],
        "LOW-E": ["Coated", "Argon", "Clear"],
        "FILLED": ["Coated", "Mixed", "Tinted"],
        "TRIPLE": ["Coated", "Krypton", "Coated", "Krypton", "Clear"],
    }
    objects["Construction"] |= {name: layer_fields(layers) for name, layers in kinds.items()}
    report = {"Output:Constructions": {"Report": {"details_type_1": "Constructions"}}}
    rows = [line.split(",") for line in simulate(objects, tmp_path, more=report).eio.splitlines()]
    theirs = {row[1]: row for row in rows if row[0].strip() == "WindowConstruction"}
    for name in kinds:
        expected = [float(theirs[name][column]) for column in (5, -3, -1)]
        assert list(glazing.ratings(objects, name).values()) == pytest.approx(expected, rel=0.02)
