import pytest
from idfkit import ENERGYPLUS_VERSIONS

from cozeb.errors import InputError
from cozeb.models.energyplus.conversion.draft import Draft
from cozeb.models.energyplus.conversion.removal import is_building
from cozeb.models.energyplus.conversion.upgrade import upgrade
from cozeb.models.energyplus.schema import NEWEST, OLDEST, Schema, parts, schema
from tests.models.energyplus.conversion.helpers import IDEAL, ROOM, convert

VERSIONS = [release[:2] for release in ENERGYPLUS_VERSIONS if OLDEST <= release[:2] <= NEWEST]
ALSO_READ = (IDEAL, "HVACTemplate", "Curve", "DesignSpecification:Out", "Sizing:Zone", "Fan:Zone")
# These have no successor, and no effect on loads.
RETIRED_FIELDS = {
    "ComfortViewFactorAngles": 1,
    "Construction:AirBoundary": 2,
    "Construction:InternalSource": 5,
    "HVACTemplate:Zone:WaterToAirHeatPump": 2,
}


def carried(kind, fields, version):
    draft = Draft({kind.name: {"A": fields}})
    upgrade(draft, version)
    name = next(iter(draft.objects))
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
