import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cozeb.errors import InputError
from cozeb.models.energyplus.conversion.parse import parse
from cozeb.models.energyplus.idf import write_idf
from tests.models.energyplus.conversion.helpers import ROOM, convert

VERSION = {"Version": {"Version 1": {"version_identifier": "25.2"}}}
AWKWARD = st.text(st.sampled_from("a;,!\n\r \x0b\x85\u2028#%é") | st.characters(), max_size=12)


def test_a_model_reads_back_as_it_was_written():
    objects = convert(ROOM).objects
    _, again = parse(write_idf(objects))
    connections = "ZoneHVAC:EquipmentConnections"  # It has no name in an IDF.
    assert list(again.pop(connections).values()) == list(objects.pop(connections).values())
    assert again == objects


def test_fields_are_labelled_and_numbers_keep_every_digit():
    text = write_idf({"Zone": {"Hall": {"x_origin": np.float64(0.1) + 0.2, "multiplier": 2.0}}})
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert lines[:2] == ["Zone,", "Hall, !- Name"]
    assert "0.30000000000000004, !- X Origin" in lines
    assert lines[-1] == "2; !- Multiplier"


@given(AWKWARD)
def test_no_text_adds_an_object_or_a_field(text):
    name = f"x{text};\nZone, Added;!{text}x"
    lists = {"List": {"zones": [{"zone_name": name}]}}
    _, objects = parse(write_idf(VERSION | {"Zone": {name: {}}, "ZoneList": lists}))
    assert objects.keys() == {"Version", "Zone", "ZoneList"}
    ((written, fields),) = objects["Zone"].items()
    assert fields == {}
    assert objects["ZoneList"] == {"List": {"zones": [{"zone_name": written}]}}


@pytest.mark.parametrize(
    ("objects", "words"),
    [
        ({"Zone;Building": {"A": {}}}, "not an EnergyPlus object type"),
        ({"Zone": {"A": {"x_orign": 1}}}, "Did you mean 'x_origin'"),
    ],
)
def test_nothing_is_left_out_silently(objects, words):
    with pytest.raises(InputError, match=words):
        write_idf(objects)
