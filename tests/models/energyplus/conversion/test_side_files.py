import pytest

from cozeb.errors import InputError
from cozeb.models.energyplus.source import read_model
from tests.models.energyplus.conversion.helpers import LIGHTS, ROOM, engine, simulate


def lit_from(folder, written):
    (folder / "Data").mkdir()
    (folder / "Data" / "use é.csv").write_text("0.25\r\n" * 8760, encoding="utf-8-sig")
    text = ROOM.replace("Lamps, Room, On", "Lamps, Room, Use")
    (folder / "m.idf").write_text(text + f"Schedule:File, Use, , {written}, 1, 0;", "utf-8")
    return read_model(folder / "m.idf", engine())


@pytest.mark.parametrize(
    "written", ["Data/use é.csv", r".\data\USE é.csv", r"Q:\Old\Project\Data\use é.csv"]
)
def test_a_side_file_is_found_from_the_model(tmp_path, written):
    model = lit_from(tmp_path, written)
    name = model.objects["Schedule:File"]["Use"]["file_name"]
    assert name.lower() == "side1_use_.csv"
    assert model.side_files[name].split() == [b"0.25"] * 8760


@pytest.mark.slow
def test_a_side_file_drives_the_simulation(tmp_path):
    model = lit_from(tmp_path, "Data/use é.csv")
    assert simulate(model, LIGHTS)[LIGHTS] == pytest.approx(500 * 0.25 * 3600)


@pytest.mark.parametrize("written", ["lost.csv", "Data"])
def test_a_missing_side_file_is_named(tmp_path, written):
    with pytest.raises(InputError, match=f"Schedule:File 'Use' reads '{written}'.*not found"):
        lit_from(tmp_path, written)
