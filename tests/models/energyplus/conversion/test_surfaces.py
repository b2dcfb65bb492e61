"""EnergyPlus itself says where each surface lies, before and after conversion."""

import pytest

from cozeb.models.energyplus.idf import write_idf
from tests.models.energyplus.conversion.helpers import SHELL, convert, run, shortened

pytestmark = pytest.mark.slow

RULES = "UpperLeftCorner, Counterclockwise, Relative"
TURNED = SHELL.replace("Box, 0", "Box, 25").replace("Zone, Room;", "Zone, Room, 40, 3, 4, 5;")
SIMPLE = """
Zone, Shed, -15, 20, 1, 0;
Roof, Slope, Solid, Shed, , 130, 30, 1, 2, 3, 6, 4;
Window, Rooflight, Glass, Slope, , 1, 1, 0.5, 2, 1;
Window, Flat Light, Glass, Top, , 1, 1, 0.5, 2, 1;
Door, Way In, Solid, East, 1, 1, 0, 1, 2;
Floor:GroundContact, Slab, Solid, Shed, , 90, 180, 0, 0, 0, 4, 3;
Wall:Interzone, Party, Solid, Shed, , Room, 20, 90, 0, 0, 0, 4, 3;
Door:Interzone, Hatch, Solid, Party, Room, 1, 1, 1, 1, 1;
Shading:Site, Hedge, 170, 90, 1, -9, 0, 5, 2;
Shading:Building, Screen, 100, 80, 19, 2, 0, 5, 2;
Shading:Overhang, Brow, View, 0.1, 90, 0.2, 0.3, 1;
"""
DETAILED = """
Zone, Shed;
Wall:Detailed, Gable, Solid, Shed, , Outdoors, , , , , , 0,9,3, 0,9,0, 4,9,0, 4,9,3, 2,9,4;
Wall:Detailed, Side, Solid, Shed, , Outdoors, , , , , , 4,9,3, 4,9,0, 4,14,0, 4,14,3;
RoofCeiling:Detailed, Pitch, Solid, Shed, , Outdoors, , , , , , 0,9,3, 4,9,3, 2,12,5;
Floor:Detailed, Deck, Solid, Shed, , Adiabatic, , NoSun, NoWind, , , 0,9,0, 0,14,0, 4,14,0, 4,9,0;
FenestrationSurface:Detailed, Eye, Window, Glass, Gable,,,,,, 1,9,2, 1,9,1, 3,9,1, 3,9,2;
Window, Slit, Glass, Side, , 1, 1, 1, 1, 1;
Shading:Building:Detailed, Fence, , , 0,-5,2, 0,-5,0, 9,-5,0, 9,-5,2;
"""


def positions(text):
    eio = run(text + "Output:Surfaces:List, DetailsWithVertices;", read="eplusout.eio")
    rows = [line.split(",") for line in eio.splitlines()]
    return {
        row[1]: (row[2], row[17:20], [float(value) for value in row[27:]])
        for row in rows
        if row[0] in ("HeatTransfer Surface", "Shading Surface")
    }


@pytest.mark.parametrize(
    ("rules", "surfaces"),
    [
        (RULES, SIMPLE),
        (f"{RULES}, , World", SIMPLE),
        ("UpperLeftCorner, Counterclockwise, World, , Relative", SIMPLE),
        ("UpperLeftCorner, Counterclockwise, World, , World", SIMPLE),
        ("LowerLeftCorner, Counterclockwise, Relative", DETAILED),
        ("LowerRightCorner, Clockwise, World, , World", DETAILED),
        ("UpperRightCorner, Clockwise, Relative", DETAILED),
    ],
    ids=lambda value: value if len(value) < 80 else "",
)
def test_every_surface_stays_where_it_was(rules, surfaces):
    text = TURNED.replace(RULES, rules) + surfaces
    model = convert(text)
    assert not {"Wall:Exterior", "Wall:Detailed", "Window"} & model.objects.keys()
    before, after = positions(text), positions(write_idf(shortened(model)))
    assert len(before) > 12
    assert after.keys() == before.keys()
    for name, (*kind, points) in before.items():
        assert list(after[name][:2]) == kind, name
        assert after[name][2] == pytest.approx(points, abs=0.011), name
