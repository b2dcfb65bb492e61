import pytest
from idfkit import ENERGYPLUS_VERSIONS

from cozeb.errors import InputError
from cozeb.models.energyplus.conversion.draft import Draft
from cozeb.models.energyplus.conversion.parse import parse
from cozeb.models.energyplus.conversion.removal import is_building
from cozeb.models.energyplus.conversion.upgrade import upgrade
from cozeb.models.energyplus.schema import NEWEST, OLDEST, Schema, parts, schema
from tests.models.energyplus.conversion.helpers import IDEAL, ROOM, convert

VERSIONS = [release[:2] for release in ENERGYPLUS_VERSIONS if OLDEST <= release[:2] <= NEWEST]
ALSO_READ = (IDEAL, "HVACTemplate", "Curve", "DesignSpecification:Out", "Sizing:Zone", "Fan:Zone")
# These have no successor and no effect on loads, or have moved to an object of their own.
RETIRED_FIELDS = {
    "ComfortViewFactorAngles": 1,
    "Construction:AirBoundary": 2,
    "Construction:InternalSource": 5,
    "HVACTemplate:Zone:WaterToAirHeatPump": 1,
}
PRECISION, COP = "PerformancePrecisionTradeoffs", "reference_coefficient_of_performance"


def carried(kind, fields, version):
    draft = Draft({kind.name: {"A": fields}})
    upgrade(draft, version)
    name = next(name for name, members in draft.objects.items() if "A" in members)
    return schema()[name], draft.of(name)["A"]


@pytest.mark.slow
@pytest.mark.parametrize("version", VERSIONS, ids=str)
def test_every_field_and_choice_that_matters_has_a_place_in_the_target(version):
    faults = []
    for kind in Schema(version).types.values():
        known = kind.name in schema() or kind.group.startswith("Surface")
        read = known and (is_building(kind.name, version) or kind.name.startswith(ALSO_READ))
        if not read or kind.name == "Version" or kind.name.startswith("RoomAir:Node:Air"):
            continue
        fields = {field: field for field in kind.order}
        if kind.rows:
            fields[kind.rows] = [{field: field for field in kind.row_order}]
        new, fields = carried(kind, fields, version)
        moved = {
            old: field
            for part in parts(fields)
            for field, old in part.items()
            if isinstance(old, str)
        }
        if len(kind.specs.keys() - moved.keys()) > RETIRED_FIELDS.get(kind.name, 0):
            faults.append((kind.name, kind.specs.keys() - moved.keys()))
        for old, field in moved.items():
            if field not in new.specs:
                faults.append((kind.name, field))
            elif old in kind.order and (offered := new.specs[field].get("enum")):
                for choice in set(kind.specs.get(old, {}).get("enum", ())) - {"", *offered}:
                    if carried(kind, {old: choice}, version)[1][field] not in offered:
                        faults.append((kind.name, field, choice))
    assert faults == []


def test_an_old_model_becomes_the_same_model():
    old = ROOM.replace("25.2", "9.2").replace("Solid, Room, ,", "Solid, Room,")
    was = """ShadowCalculation, TimestepFrequency, 7;
    ZoneInfiltration:DesignFlowRate, Leak, Room, On, Flow/ExteriorArea, , , 0.001;
    OtherEquipment, Kiln, PropaneGas, Room, On, Watts/Area, , 3;"""
    now = """ShadowCalculation, , Timestep, 7;
    ZoneInfiltration:DesignFlowRate, Leak, Room, On, Flow/ExteriorArea, , , 0.001;
    OtherEquipment, Kiln, Propane, Room, On, Watts/Area, , 3;"""
    assert convert(old + was).objects == convert(ROOM + now).objects


def test_what_cannot_be_carried_over_names_both_versions():
    old = ROOM.replace("25.2", "9.1").replace("Solid, Room, ,", "Solid, Room,")
    old += """Table:OneIndependentVariable, Fit, Linear;
    SurfaceConvectionAlgorithm:Inside:UserCurve, Film, , Fit;"""
    with pytest.raises(InputError, match=r"Fit.*9.1 to 25.2.*IDFVersionUpdater"):
        convert(old)


@pytest.mark.parametrize(
    ("version", "kind", "old", "new"),
    [
        ((9, 3), PRECISION, {"override_mode": "Mode05"}, {"override_mode": "Mode07"}),
        ((9, 5), PRECISION, {"override_mode": "Mode06"}, {"override_mode": "Mode07"}),
        ((9, 6), PRECISION, {"override_mode": "Mode06"}, {"override_mode": "Mode06"}),
        ((9, 3), "ZoneHVAC:HybridUnitaryHVAC", {}, {"fan_heat_included_in_lookup_tables": "Yes"}),
        ((9, 4), "ZoneHVAC:HybridUnitaryHVAC", {}, {}),
        ((9, 2), "Boiler:HotWater", {"fuel_type": "Residual Oil"}, {"fuel_type": "FuelOilNo2"}),
        ((9, 2), "HeatPump:WaterToWater:EIR:Heating", {}, {COP: 7.5}),
        (
            (9, 3),
            "Output:DebuggingData",
            {"report_during_warmup": 1.0},
            {"report_during_warmup": "Yes"},
        ),
        (
            (9, 1),
            "ThermalStorage:Ice:Detailed",
            {"discharging_curve_object_type": "QuadraticLinear"},
            {"discharging_curve_variable_specifications": "FractionDischargedLMTD"},
        ),
        (
            (23, 1),
            "HVACTemplate:Zone:WaterToAirHeatPump",
            {"heat_pump_time_constant": 30},
            {"latent_capacity_time_constant": 30},
        ),
    ],
)
def test_a_value_keeps_its_meaning(version, kind, old, new):
    assert carried(schema(version)[kind], old, version)[1] == new


@pytest.mark.parametrize(
    ("version", "old", "new"),
    [
        ((9, 3), "Facility Total Electric Demand Power", "Facility Total Electricity Demand Rate"),
        ((9, 3), "Heating:FuelOil#1", "Heating:FuelOilNo1"),
        ((9, 3), "Gas", "Gas"),
        ((23, 1), "District Heating Hot Water Rate", "District Heating Water Rate"),
        ((23, 2), "District Heating Water Rate", "District Heating Water Rate"),
        (
            (24, 1),
            "Zone Windows Total Transmitted Solar Radiation Rate",
            "Enclosure Windows Total Transmitted Solar Radiation Rate",
        ),
        (
            (24, 2),
            "Zone Infiltration Air Change Rate",
            "Zone Infiltration Current Density Air Change Rate",
        ),
    ],
)
def test_a_sensor_reads_what_it_read_and_a_custom_meter_keeps_its_name(version, old, new):
    sensor = {"output_variable_or_output_meter_name": old}
    objects = {"EnergyManagementSystem:Sensor": {"S": sensor}, "Meter:Custom": {"Gas": {}}}
    upgrade(Draft(objects), version)
    assert sensor == {"output_variable_or_output_meter_name": new}


def test_a_radiant_slab_keeps_its_heat_source():
    slab = {"source_present_after_layer_number": 1, "tube_spacing": 0.15, "outside_layer": "Screed"}
    draft = Draft({"Construction:InternalSource": {"Slab": slab}})
    upgrade(draft, (9, 4))
    assert draft.of("Construction") == {"Slab": {"outside_layer": "Screed"}}
    assert draft.only("ConstructionProperty:InternalHeatSource") == {
        "construction_name": "Slab",
        "thermal_source_present_after_layer_number": 1,
        "tube_spacing": 0.15,
    }


def test_two_diagnostics_objects_become_one():
    old = ROOM.replace("25.2", "9.3").replace("Solid, Room, ,", "Solid, Room,")
    keys = ["DisplayAllWarnings", "DoNotMirrorDetachedShading"]
    version, objects = parse(old + "".join(f"Output:Diagnostics, {key};" for key in keys))
    upgrade(Draft(objects), version)
    (joined,) = objects["Output:Diagnostics"].values()
    assert [row["key"] for row in joined["diagnostics"]] == keys
