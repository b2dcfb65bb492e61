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


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("name,orientation\n#1 small,1\n#B,2\nTotal,3\n# a remark\n", ["#1 small", "#B", "Total"]),
        ("#,orientation\n1,1\n2,2\n3,3\n", ["1", "2", "3"]),
        ("#;name;orientation\n1;a;1\n2;b;2\n3;c;3\n", ["a", "b", "c"]),
        ("# name,orientation\na,1\nb,2\nc,3\n", ["a", "b", "c"]),
        ("name,orientation\nPV; a,1\nPV; b,2\nPV | c; d,3\n", ["PV; a", "PV; b", "PV | c; d"]),
        ("name;orientation\nPV, a;1,0\nPV, b;2,0\nc;3,0\n", ["PV, a", "PV, b", "c"]),
    ],
)
def test_no_design_is_lost_to_a_mark_in_its_name(read, content, names):
    assert read(content) == {"name": names, "orientation": [1, 2, 3]}


def test_a_design_put_aside_is_named_and_a_failed_formula_refused(tmp_path, read):
    (tmp_path / "a.csv").write_text("orientation,name\n1,a\n# 2,b\n", encoding="utf-8")
    columns, warnings = read_designs(tmp_path / "a.csv", ["orientation"], [], [])
    assert columns["orientation"].tolist() == [1]
    assert "line 3 starts with #" in warnings[0]
    with pytest.raises(InputError, match="line 3 has no usable value"):
        read("orientation,name\n1,a\n#N/A,b\n")


def test_a_last_row_that_may_be_a_total_is_doubted(tmp_path):
    (tmp_path / "a.csv").write_text("name,orientation\na,1\nb,2\nTotal,3\n", encoding="utf-8")
    _, (warning,) = read_designs(tmp_path / "a.csv", ["orientation"], [], [])
    assert "line 4 is evaluated as a design" in warning
