import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cozeb.errors import InputError
from tests.models.energyplus.conversion.helpers import ROOM, convert
from tests.models.energyplus.conversion.systems import AIR_LOOP, HOT_WATER_LOOP

VERSION = '"Version": {"V": {"version_identifier": "25.2"}}'
REFUSED = {
    "no closing semicolon": ROOM.rstrip()[:-8],
    r"line 4: a comma or semicolon is missing after '4'": ROOM.replace("step, 4;", "step, 4"),
    "more values than it has fields": ROOM.replace("Timestep, 4;", "Timestep, 4,"),
    "line 12: 'Zome' is not an object type.*'Zone'": ROOM.replace("Zone, Room", "Zome, Room"),
    "two different Zone objects are named 'ROOM'": ROOM + "Zone, ROOM, 90;",
    "two Timestep objects": ROOM + "Timestep, 6;",
    "two surfaces are named 'South'": ROOM + "Roof, South, Solid, Room, , 0, 0, 0, 0, 0, 1, 1;",
    "no Version object": ROOM.replace("Version, 25.2;", ""),
    "EnergyPlus 8.9.*25.2.*IDFVersionUpdater": ROOM.replace("25.2", "8.9"),
    "EnergyPlus 27.1.*Export it for EnergyPlus 25.2": ROOM.replace("25.2", "27.1"),
    "EnergyPlus 12.0": ROOM.replace("25.2", "12.0"),
    "OpenStudio model": "OS:Version,\n {a},\n 3.7.0;",
    "weather file": "LOCATION,Town,,,,,0,0,0,0\nDESIGN CONDITIONS,0\n",
    "XML": "<gbXML/>",
    "it is empty": "",
    "lists ZoneHVAC:AirDistributionUnit 'Unti'": ROOM + AIR_LOOP.replace("Unit, 1", "Unti, 1"),
    "equipment list of zone 'Room', 'Kti'": ROOM + AIR_LOOP.replace("Room, Kit", "Room, Kti"),
    "no EnergyPlus objects": "hour,load\n1,2\n",
    "no Zone object": "Version, 25.2;",
    "EP-Macro": "##include other.idf\n" + ROOM,
    "PythonPlugin:Instance.*never runs code": ROOM + "PythonPlugin:Instance, P, No, module, C;",
    "ExternalInterface.*never runs code": ROOM + "ExternalInterface, FunctionalMockupUnitImport;",
    "ParametricPreprocessor": ROOM + "Parametric:SetValueForRun, $a, 1, 2;",
    "Slab or Basement": ROOM + "GroundHeatTransfer:Control, G, No, Yes;",
    "'5OO' for Lighting Level. Give a number": ROOM.replace("500", "5OO"),
    "Lighting Level. Give a single, finite": ROOM.replace("500", "1e999"),
    "Did you mean 'Suburbs'": ROOM.replace("Suburbs", "Suburb"),
    "whole number": ROOM.replace("Timestep, 4", "Timestep, 4.5"),
    "no value for Construction Name": ROOM.replace("North, Solid", "North, "),
    "nothing of that name. Did you mean 'Solid'": ROOM.replace("North, Solid", "North, Sollid"),
    "date that does not exist": ROOM.replace("Run, 7, 10", "Run, 2, 30"),
    "not valid JSON": "{" + VERSION,
    "valid JSON": "[" * 100_000,
    "given twice": "{" + VERSION + ', "Zone": {"A": {}, "A": {"x_origin": 1}}}',
    "Zone is not laid out as epJSON": "{" + VERSION + ', "Zone": [1]}',
    "Lights is not laid out": "{" + VERSION + ', "Lights": {"A": {"lighting_level": NaN}}}',
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_model_that_cannot_be_used_is_refused_with_the_cause(words):
    with pytest.raises(InputError, match=f"model.idf: .*({words})"):
        convert(REFUSED[words])


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("Timestep, 4;", "TIMESTEP,\n\t4.000000 ! four; or, six\n;"),
        ("500", "+5.D2"),
        ("25.2", "25.2.0"),
        ("Zone, Room;", "Zone, Room,,,,,,,,,,,,,,,,;\nZone, Room;"),
        ("Counterclockwise", "CounterClockWise"),
    ],
)
def test_other_spellings_give_the_same_model(clean, typed):
    assert convert(ROOM.replace(clean, typed)) == convert(ROOM)


WHOLE = (ROOM + AIR_LOOP + HOT_WATER_LOOP).split(",")


@settings(max_examples=300)
@given(st.integers(0, len(WHOLE) - 1), st.sampled_from(["", "0", "-1", "x", "Room", "1;", "1,1"]))
def test_no_damaged_field_gives_a_traceback(place, value):
    with contextlib.suppress(InputError):
        model = convert(",".join([*WHOLE[:place], value, *WHOLE[place + 1 :]]))
        assert json.dumps(model.objects, allow_nan=False)
