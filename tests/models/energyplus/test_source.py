import io
import json
import re

import pytest

from cozeb.errors import InputError
from cozeb.models.energyplus import source
from cozeb.models.energyplus.engine import bundled_weather
from cozeb.models.energyplus.idf import write_idf
from cozeb.models.energyplus.run import make_job, run_job
from cozeb.models.energyplus.source import read_model
from cozeb.readers.weather import read_weather
from tests.models.energyplus.conversion.helpers import (
    COOLING,
    HEATING,
    HOT_WATER,
    IDEAL,
    LIGHTS,
    ROOM,
    SHELL,
    convert,
    engine,
    plain,
    said,
    shortened,
    simulate,
)

CONDITIONED_ZONES = {
    "DesignBuilder": 2,
    "OpenStudio": 5,
    "ASHRAE901": 15,
    "4ZoneWithShading": 4,
    "HVACTemplate": 5,
    "RefBldgSmall": 5,
    "1ZoneUncontrolled": 0,
    "5ZoneAirCooled": 5,
    "RefBldgMedium": 15,
}


def shared_model(shared_data, word):
    (path,) = (shared_data / "models").glob(f"*{word}*")
    return path


@pytest.mark.slow
@pytest.mark.parametrize(("word", "zones"), CONDITIONED_ZONES.items())
def test_real_models_simulate(shared_data, word, zones):
    model = read_model(shared_model(shared_data, word), engine())
    assert len(model.objects.get(IDEAL, {})) == zones
    assert not [kind for kind in model.objects if kind.startswith(("Output", "Coil", "Utility"))]
    found = simulate(model, HEATING, "Zone Mean Air Temperature", month=1)
    assert len(found["Zone Mean Air Temperature"]) == 48
    assert (HEATING in found and found[HEATING].sum() > 0) == bool(zones)


@pytest.mark.slow
@pytest.mark.parametrize("word", ["ASHRAE901", "DesignBuilder"])
def test_the_written_idf_gives_the_same_loads(shared_data, word):
    model = read_model(shared_model(shared_data, word), engine())
    variables = (COOLING, HEATING, HOT_WATER, LIGHTS)
    from_idf = plain(write_idf(shortened(model, month=4)), *variables)
    from_json = simulate(model, *variables, month=4)
    for name in variables:
        assert from_idf[name] == pytest.approx(from_json[name], rel=1e-6, abs=1)


@pytest.mark.slow
def test_a_year_of_existing_ideal_loads_matches_plain_energyplus(shared_data):
    text = re.sub("!.*", "", shared_model(shared_data, "HVACTemplate").read_text("utf-8"))
    text = re.sub(r"(?<=\s)(RunPeriod|Output:[\w:]+),[^;]*;", "", text)
    text += "RunPeriod, Year, 1, 1, , 12, 31, , Tuesday, Yes, Yes, No, Yes, Yes;"
    job = make_job(convert(text), read_weather(bundled_weather(engine())["chicago"]))
    ours = run_job(job, engine(), 600).loads.hourly
    power = "Electric Equipment Electricity Energy"
    theirs = plain(text, COOLING, HEATING, LIGHTS, power, flags=["-x"])
    kwh = {name: joules[-8760:].sum() / 3.6e6 for name, joules in theirs.items()}
    assert ours["cooling"].sum() == pytest.approx(kwh[COOLING], rel=0.005)
    assert ours["heating"].sum() == pytest.approx(kwh[HEATING], rel=0.005)
    assert ours["electricity"].sum() == pytest.approx(kwh[LIGHTS] + kwh[power], rel=0.005)


def test_the_users_folder_is_left_as_it_was(tmp_path):
    path = tmp_path / "büro model.idf"
    path.write_bytes(content := ROOM.replace("\n", "\r\n").encode("utf-16"))
    assert read_model(path, engine()) == convert(ROOM)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [content]


def test_choices_and_references_are_spelt_as_their_objects_are():
    text = ROOM.replace("Lamps, Room, On, LightingLevel", "Lamps, ROOM, on, lightinglevel")
    assert convert(text.replace("Glass, South", "GLASS, south")) == convert(ROOM)


def test_a_load_model_is_its_own_load_model():
    first = convert(ROOM)
    assert convert(json.dumps(first.objects)).objects == first.objects


def test_people_get_fanger_and_keep_what_they_had():
    text = ROOM.replace(", , Activity;", ", , Activity, , , , , , , , On, , AdaptiveASH55;")
    people = convert(text).objects["People"]["Staff"]
    assert people["thermal_comfort_model_1_type"] == "AdaptiveASH55"
    assert people["thermal_comfort_model_2_type"] == "Fanger"
    assert people["clothing_insulation_schedule_name"] == "On"
    assert "clothing_insulation_calculation_method" not in people


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SHELL, "No zone has a thermostat"),
        (ROOM + "GasEquipment, Hob, Room, On, EquipmentLevel, 90;", "Hob is not costed"),
        (ROOM + "Output:Diagnostics, IgnoreSolarRadiation;", "IgnoreSolarRadiation"),
    ],
)
def test_what_the_loads_leave_out_is_said(text, words):
    assert said(convert(text).warnings, words)
    assert convert(ROOM).warnings == ()


def test_generation_is_removed_and_outside_demand_stays():
    model = convert(ROOM + "Generator:PVWatts, PV, 5, 4000; Exterior:Lights, Yard, On, 100;")
    assert "Generator:PVWatts" not in model.objects
    assert "Yard" in model.objects["Exterior:Lights"]
    assert said(model.changes, "on-site generation")


def test_a_model_past_the_size_limit_is_refused(monkeypatch):
    monkeypatch.setattr(source, "MAX_MODEL_BYTES", 100)
    with pytest.raises(InputError, match="too large"):
        convert(ROOM)


def test_an_edit_changes_a_fresh_idfkit_document():
    def edit(document, values):
        document["Lights"]["Lamps"].lighting_level *= values["factor"]
        document.add("Exterior:Lights", "Yard", schedule_name="On", design_level=10)

    for factor in (2, 3):
        model = convert(ROOM, edit=edit, values={"factor": factor})
        assert model.objects["Lights"]["Lamps"]["lighting_level"] == 500 * factor
        assert list(model.objects["Exterior:Lights"]) == ["Yard"]


@pytest.mark.parametrize("word", ["OpenStudio", "ASHRAE901", "RefBldgMedium", "DesignBuilder"])
def test_an_edit_that_does_nothing_changes_nothing(shared_data, word):
    path = shared_model(shared_data, word)
    assert read_model(path, engine(), edit=lambda *_: None) == read_model(path, engine())


def test_an_edit_is_checked_as_a_file_is():
    def edit(document, _):
        document["Lights"]["Lamps"].lighting_level = -1

    with pytest.raises(InputError, match=r"Lamps.*at least 0"):
        convert(ROOM, edit=edit)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_an_eppy_model_is_edited_as_a_copy(tmp_path):
    modeleditor = pytest.importorskip("eppy.modeleditor")
    modeleditor.IDF.setiddname(str(engine().folder / "Energy+.idd"), testing=True)
    (tmp_path / "use.csv").write_text("1\n" * 8760, encoding="utf-8")
    path = tmp_path / "model.idf"
    path.write_text(ROOM + "Schedule:File, Use, , use.csv, 1, 0;", encoding="utf-8")
    idf = modeleditor.IDF(str(path))

    def edit(model, values):
        model.getobject("LIGHTS", "Lamps").Lighting_Level = values["watts"]

    edited = read_model(idf, engine(), edit=edit, values={"watts": 7})
    assert edited.objects["Lights"]["Lamps"]["lighting_level"] == 7
    assert idf.outputtype == "standard"
    assert read_model(idf, engine()) == read_model(path, engine())
    assert read_model(modeleditor.IDF(io.StringIO(ROOM)), engine()) == convert(ROOM)
