"""Old HVAC objects, carried to today's EnergyPlus or named."""

import json

import numpy as np
import pytest

from cozeb.errors import InputError
from cozeb.models.energyplus.conversion.check import first_fault
from cozeb.models.energyplus.conversion.draft import Draft
from cozeb.models.energyplus.conversion.upgrade import upgrade
from cozeb.models.energyplus.conversion.upgrade_hvac import upgrade_hvac
from cozeb.models.energyplus.run import make_job, run_job
from cozeb.models.energyplus.schema import TARGET, schema
from cozeb.models.energyplus.source import read_model
from tests.models.energyplus.conversion.helpers import (
    IDEAL,
    SHELL,
    convert,
    engine,
    said,
    simulate,
)
from tests.models.energyplus.tiny_model import chicago


def carried(objects, version):
    draft = Draft(objects)
    upgrade(draft, version)
    upgrade_hvac(draft, version)
    return draft


def on_line(draft, name, x):
    line = draft.of("Curve:Linear")[name]
    return line["coefficient1_constant"] + line["coefficient2_x"] * x


def control_of_version(shared_cases, tmp_path, version, change):
    objects = json.loads((shared_cases / "models" / "control.epJSON").read_bytes())
    objects["Version"] = {"Version": {"version_identifier": version}}
    change(objects)
    (path := tmp_path / f"{version}.epJSON").write_text(json.dumps(objects), encoding="utf-8")
    return read_model(path, engine(), hvac="own")


def test_an_exchanger_keeps_its_effectiveness_at_both_flows():
    kind, field = "HeatExchanger:AirToAir:SensibleAndLatent", "sensible_effectiveness"
    old = {f"{field}_at_100_heating_air_flow": 0.7, f"{field}_at_75_heating_air_flow": 0.77}
    draft = carried({kind: {"Wheel": old}}, (23, 2))
    curve = draft.only(kind)[f"{field}_of_heating_air_flow_curve_name"]
    assert 0.7 * on_line(draft, curve, np.array([0.75, 1])) == pytest.approx([0.77, 0.7])


def test_a_water_to_air_heat_pump_gets_curves_for_its_fits_and_its_cycling():
    kind = "Coil:Heating:WaterToAirHeatPump:EquationFit"
    fits = {f"heating_capacity_coefficient_{n}": float(n) for n in range(1, 6)}
    unit = {"heating_coil_name": "Coil", "maximum_cycling_rate": 2.5}
    draft = carried({kind: {"Coil": fits}, "ZoneHVAC:WaterToAirHeatPump": {"Unit": unit}}, (9, 4))
    coil = draft.only(kind)
    fit = draft.of("Curve:QuadLinear")[coil["heating_capacity_curve_name"]]
    assert (fit["coefficient1_constant"], fit["coefficient5_z"]) == (1, 5)
    part_load = coil["part_load_fraction_correlation_curve_name"]
    assert on_line(draft, part_load, np.array([0, 1])) == pytest.approx([0.83375, 1], abs=1e-5)
    assert "maximum_cycling_rate" not in unit
    assert not first_fault(draft, draft.kinds("Curve:"), TARGET)


def test_a_radiator_gets_its_design_object_and_district_heating_its_new_name():
    kind = "ZoneHVAC:Baseboard:RadiantConvective:Water"
    branch = {"components": [{"component_object_type": "DISTRICTHEATING"}]}
    objects = {kind: {"Panel": {"fraction_radiant": 0.3}}, "DistrictHeating": {"Main": {}}}
    draft = carried(objects | {"Branch": {"Supply": branch}}, (9, 4))
    design = draft.of(f"{kind}:Design")[draft.only(kind)["design_object"]]
    assert design == {"fraction_radiant": 0.3}
    assert branch["components"][0]["component_object_type"] in draft.objects


@pytest.mark.slow
def test_an_uncontrolled_terminal_runs_as_its_successor(shared_cases, tmp_path):
    def as_in_9_1(objects):
        (terminal,) = objects.pop("AirTerminal:SingleDuct:ConstantVolume:NoReheat").values()
        del objects["ZoneHVAC:AirDistributionUnit"]
        kind, node = "AirTerminal:SingleDuct:Uncontrolled", terminal["air_outlet_node_name"]
        old = {"zone_supply_air_node_name": node, "maximum_air_flow_rate": "Autosize"}
        objects[kind] = {"Direct": old}
        Draft(objects).only("AirLoopHVAC:ZoneSplitter")["nodes"] = [{"outlet_node_name": node}]
        (row,) = Draft(objects).only("ZoneHVAC:EquipmentList")["equipment"]
        row.update(zone_equipment_object_type=kind, zone_equipment_name="Direct")
        row["zone_equipment_sequential_cooling_fraction"] = 1

    old = control_of_version(shared_cases, tmp_path, "9.1", as_in_9_1)
    new = control_of_version(shared_cases, tmp_path, "25.2", dict)
    cooling = "Cooling Coil Total Cooling Energy"
    right = simulate(new, cooling)[cooling]
    assert right.sum() > 0
    assert simulate(old, cooling)[cooling] == pytest.approx(right, rel=1e-3)


def test_an_object_that_cannot_be_carried_is_named_and_ideal_loads_stand_in(shared_cases, tmp_path):
    def add_table(objects):
        objects["Table:OneIndependentVariable"] = {"Part Load": {}}

    model = control_of_version(shared_cases, tmp_path, "9.1", add_table)
    assert said(model.warnings, "Table:OneIndependentVariable 'Part Load' no longer exists")
    assert IDEAL in model.objects
    assert not model.own_hvac


@pytest.mark.parametrize("word", ["v9.6", "v23.2", "v24.1"])
def test_real_models_of_old_versions_keep_their_hvac(shared_data, word):
    (path,) = (shared_data / "models").glob(f"{word}*")
    assert read_model(path, engine(), hvac="own").own_hvac


@pytest.mark.slow
def test_a_two_speed_unit_uses_what_it_did_in_its_own_version(shared_cases):
    """The right values are those of EnergyPlus 23.2. The lights take 800 W in every hour."""
    model = read_model(shared_cases / "hvac" / "two_speed_23_2.epJSON", engine(), hvac="own")
    annual = run_job(make_job(model, chicago()), engine(), 300).loads.annual()
    assert annual["electricity_kwh"] - 0.8 * 8760 == pytest.approx(492, rel=0.005)
    assert annual["heating_kwh"] == pytest.approx(1828, rel=0.005)


@pytest.mark.parametrize(
    ("version", "kind", "coil", "right"),
    [
        ((23, 2), "AirLoopHVAC:UnitarySystem", "Coil:Cooling:DX", "No"),
        ((23, 2), "ZoneHVAC:PackagedTerminalHeatPump", "Coil:Cooling:DX:VariableSpeed", "Yes"),
        ((9, 6), "ZoneHVAC:PackagedTerminalAirConditioner", "Coil:Cooling:DX:SingleSpeed", "No"),
        ((23, 2), "ZoneHVAC:WaterToAirHeatPump", "Coil:Cooling:WaterToAirHeatPump", "No"),
        ((24, 1), "AirLoopHVAC:UnitarySystem", "Coil:Cooling:DX", None),
    ],
)
def test_a_unit_idles_at_the_flow_that_it_did(version, kind, coil, right):
    unit = carried({kind: {"Unit": {"cooling_coil_object_type": coil}}}, version).only(kind)
    assert unit.get("no_load_supply_air_flow_rate_control_set_to_low_speed") == right


def test_a_variable_speed_coil_takes_its_units_cycling():
    kind = "Coil:Cooling:DX:VariableSpeed"
    unit = {"cooling_coil_object_type": kind, "cooling_coil_name": "DX", "maximum_cycling_rate": 4}
    draft = carried({kind: {"dx": {}}, "AirLoopHVAC:UnitarySystem": {"Unit": unit}}, (23, 1))
    assert draft.only(kind)["maximum_cycling_rate"] == 4


def vrf_terminal(**fan):
    unit = {"supply_air_fan_object_type": "Fan:VariableVolume", "supply_air_fan_object_name": "FAN"}
    fan |= {"air_inlet_node_name": "In", "air_outlet_node_name": "Out", "pressure_rise": 600}
    fan |= {"fan_power_minimum_flow_rate_input_method": "FixedFlowRate"}
    objects = {"ZoneHVAC:TerminalUnit:VariableRefrigerantFlow": {"Unit": unit}}
    return carried(objects | {"Fan:VariableVolume": {"Fan": fan}}, (24, 1))


def test_a_vrf_terminals_fan_keeps_its_curve_and_its_least_flow():
    flows = {"maximum_flow_rate": 0.5, "fan_power_minimum_air_flow_rate": 0.2}
    draft = vrf_terminal(**flows, fan_power_coefficient_4=0.9)
    assert draft.only("Fan:SystemModel")["electric_power_minimum_flow_rate_fraction"] == 0.4
    assert draft.only("Curve:Quartic")["coefficient4_x_3"] == 0.9
    assert not draft.of("Fan:VariableVolume")
    assert not first_fault(draft, draft.kinds("Fan:", "Curve:"), TARGET)
    with pytest.raises(InputError, match="'Fan' has a fixed minimum flow"):
        vrf_terminal(**flows | {"maximum_flow_rate": "Autosize"})


def test_an_uncontrolled_terminal_is_fed_through_a_list_of_its_own_and_keeps_its_actuator():
    kind = "AirTerminal:SingleDuct:Uncontrolled"
    objects = {
        kind: {"Direct": {"zone_supply_air_node_name": "Supply"}},
        "NodeList": {"Inlets": {"nodes": [{"node_name": "SUPPLY"}]}},
        "AirLoopHVAC": {"Loop": {"demand_side_inlet_node_names": "Inlets"}},
        "EnergyManagementSystem:Actuator": {"Flow": {"actuated_component_type": kind}},
    }
    ducts = {"AirflowNetwork:Distribution:Node": {"End": {"component_name_or_node_name": "Supply"}}}
    with pytest.raises(InputError, match="Node 'End' ends a duct"):
        carried(json.loads(json.dumps(objects)) | ducts, (9, 2))
    draft = carried(objects, (9, 2))
    terminal = draft.only(draft.only("EnergyManagementSystem:Actuator")["actuated_component_type"])
    fed = draft.of("NodeList")[draft.only("AirLoopHVAC")["demand_side_inlet_node_names"]]
    assert fed["nodes"] == [{"node_name": terminal["air_inlet_node_name"]}]
    assert draft.of("NodeList")["Inlets"]["nodes"] == [{"node_name": "SUPPLY"}]


def test_an_induction_unit_of_a_later_version_gets_its_coils_inlet():
    kind = "AirTerminal:SingleDuct:SeriesPIU:Reheat"
    coils = {"Coil:Heating:Electric": {"Reheat": {"air_inlet_node_name": "Mixed"}}}
    draft = carried({kind: {"Box": {"reheat_coil_name": "Reheat"}}} | coils, (26, 1))
    assert draft.only(kind)["reheat_coil_air_inlet_node_name"] == "Mixed"


@pytest.mark.slow
def test_what_an_old_models_templates_expand_to_is_not_upgraded_again():
    system = dict.fromkeys(schema()["HVACTemplate:System:Unitary"].order, "")
    system.update(control_zone_or_thermostat_location_name="Room", heating_coil_type="Electric")
    system.update(heat_recovery_type="Sensible")
    text = f"""{SHELL}
    HVACTemplate:Thermostat, Stat, , 20, , 24;
    HVACTemplate:Zone:Unitary, Room, Unit, Stat;
    HVACTemplate:System:Unitary, Unit, {",".join(system.values())};
    """
    old, new = (convert(text.replace("25.2", v), hvac="own").objects for v in ("23.2", "25.2"))
    kind = "HeatExchanger:AirToAir:SensibleAndLatent"
    assert old[kind] == new[kind]
