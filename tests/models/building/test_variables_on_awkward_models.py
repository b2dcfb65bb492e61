"""Spaces, skylights and control programs, which a variable must not trip over."""

import numpy as np
import pytest

import cozeb
from cozeb.case import Case
from cozeb.case.envelope_cost import envelope_costs
from cozeb.errors import InputError
from cozeb.models.building.daylight import CONTROLS
from cozeb.models.building.leakage import DESIGN_FLOW
from cozeb.models.building.objects import OPENING, SURFACE
from cozeb.models.building.parametric import Building
from cozeb.models.energyplus.engine import find_engine
from cozeb.models.energyplus.model import LoadModel
from cozeb.models.energyplus.source import read_model
from cozeb.study.load import load_study
from tests.models.building.samples import house, simulate
from tests.studies import quietly


@pytest.fixture
def two_spaces(shared_cases):
    return read_model(shared_cases / "models/two_spaces.idf", find_engine())


def dimmed_places(model):
    edited = Building(model).model({"daylight_dimming": True})
    return sorted(fields["zone_or_space_name"] for fields in edited.objects[CONTROLS].values())


@pytest.mark.slow
def test_walled_spaces_dim_one_by_one(two_spaces, tmp_path):
    model = Building(two_spaces).model({"daylight_dimming": True})
    run = simulate(model, tmp_path, ["Lights Electricity Rate"], ((1, 1), (12, 31)))
    assert run["Lights"].sum() / 1000 == pytest.approx(2241, rel=0.005)


@pytest.mark.slow
def test_a_walled_space_with_no_window_does_not_dim(two_spaces, tmp_path):
    del two_spaces.objects[OPENING]["B Win"]
    assert dimmed_places(two_spaces) == ["A"]
    simulate(Building(two_spaces).model({"daylight_dimming": True}), tmp_path)


@pytest.mark.slow
def test_spaces_that_are_open_to_each_other_dim_as_their_zone(two_spaces, tmp_path):
    two_spaces.objects["Construction:AirBoundary"] = {"Open": {}}
    for name in ("A Inner", "B Inner"):
        two_spaces.objects[SURFACE][name]["construction_name"] = "Open"
    assert dimmed_places(two_spaces) == ["Room"]
    simulate(Building(two_spaces).model({"daylight_dimming": True}), tmp_path)


@pytest.mark.slow
def test_a_space_dims_beside_walls_that_name_no_space(two_spaces, tmp_path):
    for name, fields in two_spaces.objects[SURFACE].items():
        if name.startswith("B") and name != "B Floor":
            del fields["space_name"]
    assert dimmed_places(two_spaces) == ["A", "B"]
    simulate(Building(two_spaces).model({"daylight_dimming": True}), tmp_path)


def glazing_capital(shared_cases, glazing, changes=None):
    case = Case(load_study(shared_cases / "models/skylight.yaml", changes))
    designs = {name: np.array(values, dtype=object) for name, values in glazing.items()}
    (cost,) = envelope_costs(case, designs, case.study.economics).values()
    return case, cost.capital


def test_a_reglazed_skylight_is_paid_for(shared_cases):
    _, capital = glazing_capital(shared_cases, {"glazing": ["double", "triple"]})
    assert capital == pytest.approx([2000, 6000])
    priced = {"glazing_u": {"options": [1.0, 2.0], "cost": {"per_m2": [50, 10]}}}
    _, capital = glazing_capital(shared_cases, {"glazing_u": [1.0]}, {"envelope.variables": priced})
    assert capital == pytest.approx([1000])


def test_a_design_can_keep_the_models_own_glazing_for_nothing(shared_cases):
    changes = {
        "envelope.variables.glazing.options": ["as_built", "double", "triple"],
        "envelope.variables.glazing.cost": {"per_m2": 10},
    }
    case, capital = glazing_capital(shared_cases, {"glazing": ["as_built", "triple"]}, changes)
    assert capital == pytest.approx([0, 6200])
    assert case.model({"glazing": "as_built"}) == case.model({})
    assert case.model({"glazing": "triple"}) != case.model({})
    features = case.envelope.features({"glazing": np.array(["as_built", "double", "triple"])})
    assert len(np.unique(features, axis=0)) == 3


def test_leakage_that_a_program_sets_is_refused_by_name(shared_cases):
    with pytest.raises(
        InputError, match=r"infiltration .* 'Leak', which the EMS program 'leakage'"
    ):
        quietly(cozeb.check, shared_cases / "models/ems_infiltration.yaml")


def controlled(kind, fields, line):
    objects = house()
    objects[f"EnergyManagementSystem:{kind}"] = {"Link": fields}
    objects["EnergyManagementSystem:Program"] = {"Mine": {"lines": [{"program_line": line}]}}
    return objects


def actuated(name, kind, control):
    fields = {
        "actuated_component_unique_name": name,
        "actuated_component_type": kind,
        "actuated_component_control_type": control,
    }
    return controlled("Actuator", fields, "SET link = 0.1")


def test_leakage_that_a_program_reads_is_refused_too():
    sensor = {"output_variable_or_output_meter_index_key_name": "ROOM INFILTRATION"}
    building = Building(LoadModel(controlled("Sensor", sensor, "SET x = Link")))
    with pytest.raises(InputError, match="the EMS program 'Mine' reads"):
        building.check({"infiltration": [0.2, 1]})


def test_a_factor_on_overridden_leakage_is_refused_or_doubted():
    objects = actuated("Room Infiltration", "Zone Infiltration", "Air Exchange Flow Rate")
    with pytest.raises(InputError, match="no effect: the EMS program 'Mine' sets the leakage"):
        Building(LoadModel(objects)).check({"infiltration_factor": [0.5, 1]})
    objects[DESIGN_FLOW]["Flue"] = dict(objects[DESIGN_FLOW]["Room Infiltration"])
    (warning,) = Building(LoadModel(objects)).check({"infiltration_factor": [0.5, 1]})
    assert "may not act on 'Room Infiltration'" in warning


@pytest.mark.parametrize(
    ("variable", "actuator"),
    [
        ("lighting_power", ("Room Lights", "Lights", "Electricity Rate")),
        ("wall_insulation", ("South", "Surface", "Construction State")),
    ],
)
def test_other_overridden_variables_draw_a_warning(variable, actuator):
    (warning,) = Building(LoadModel(actuated(*actuator))).check({variable: [0.1, 0.5]})
    assert warning.startswith(f"{variable} may not act on {actuator[0]!r}: the EMS program 'Mine'")
