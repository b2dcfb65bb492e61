import pytest

from cozeb.errors import InputError
from cozeb.readers.designs import read_designs

CLEAN = "name,orientation,daylight_dimming,glazing\nA,12.5,true,clear\nB,200,false,tinted\n"


@pytest.fixture
def read(tmp_path):
    def columns(content):
        path = tmp_path / "designs.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        found, _ = read_designs(path, ["orientation"], ["daylight_dimming"], ["glazing"])
        return {name: values.tolist() for name, values in found.items()}

    return columns


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.replace(",", ";").replace("12.5", "12,5").replace("\n", "\r\n"),
        "My designs\n\n"
        + CLEAN.replace("daylight_dimming", "Daylight Dimming").replace("true", "TRUE"),
        "," + CLEAN.replace("\nA", "\n0,A").replace("\nB", "\n1,B"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, content):
    assert read(content) == {
        "name": ["A", "B"],
        "orientation": [12.5, 200],
        "daylight_dimming": [True, False],
        "glazing": ["clear", "tinted"],
    }


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (CLEAN.replace("orientation", "orientaton"), "Did you mean 'orientation'"),
        (CLEAN.replace("200", ""), "line 3 has no usable value for orientation"),
        (CLEAN.replace("200", "nan"), "line 3 has no usable value for orientation"),
        (CLEAN.replace("200", "20%"), "Write a plain number"),
        (CLEAN.replace("false", "maybe"), "line 3 has no usable value for daylight_dimming"),
        (CLEAN.replace("name", "glazing"), "appears twice"),
        (CLEAN.splitlines()[0], "it has 0 designs"),
        ("1,2\n3,4\n", "no heading names a variable"),
    ],
)
def test_a_fault_is_named(read, content, said):
    with pytest.raises(InputError, match=said):
        read(content)
