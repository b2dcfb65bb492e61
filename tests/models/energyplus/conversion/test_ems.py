import pytest

from cozeb.models.building.fields import Field, FieldTarget
from cozeb.models.energyplus.run import make_job, run_job
from cozeb.models.energyplus.source import read_model
from tests.models.energyplus.conversion.helpers import LIGHTS, ROOM, convert, engine, said, simulate
from tests.models.energyplus.conversion.systems import AIR_LOOP
from tests.models.energyplus.tiny_model import chicago

pytestmark = pytest.mark.slow

LINKS = """
EMS:Actuator, Power, Lamps, Lights, Electricity Rate;
EMS:Actuator, Flow, Blower, Fan, Fan Air Mass Flow Rate;
EMS:Sensor, Inside, Room, Zone Mean Air Temperature;
EMS:Sensor, Supplied, Cold, System Node Temperature;
EMS:GlobalVariable, Level;
"""


def with_programs(**programs):
    text = LINKS + "".join(
        f"EMS:Program, {name}, {lines};"
        f"EMS:ProgramCallingManager, {name}, BeginTimestepBeforePredictor, {name};"
        for name, lines in programs.items()
    )
    return convert(ROOM + AIR_LOOP + text.replace("EMS:", "EnergyManagementSystem:"))


def lighting_w(model):
    return simulate(model, LIGHTS)[LIGHTS].mean() / 3600


def test_programs_that_light_the_building_stay_and_run_in_their_order():
    model = with_programs(
        Zero="SET Level = 100 + 0 * Inside",
        Double="SET Level = Level * 2",
        Apply="SET Power = Level, SET Flow = 1",
        Fans="SET Flow = Supplied",
    )
    assert lighting_w(model) == pytest.approx(200)
    assert said(model.changes, "Removed 1 EMS program")
    assert model.warnings == ()


def test_a_program_that_needs_the_old_hvac_is_reported():
    model = with_programs(Read="SET Level = Supplied", Dim="SET Power = Level")
    assert lighting_w(model) == pytest.approx(500)
    assert said(model.warnings, "Read, Dim")


def test_a_user_defined_unit_still_finds_its_calling_managers(shared_cases):
    model = read_model(shared_cases / "hvac" / "user_defined.idf", engine(), hvac="own")
    annual = run_job(make_job(model, chicago()), engine(), 300).loads.annual()
    assert annual["electricity_kwh"] == pytest.approx(7008)


def test_a_variable_finds_a_numbered_object_by_the_users_name():
    model = with_programs(Zero="SET Level = 100", Apply="SET Power = Level")
    kind = "EnergyManagementSystem:ProgramCallingManager"
    target = FieldTarget(kind, "apply", "EnergyPlus Model Calling Point")
    (name,) = Field("when", target, model.objects).names
    assert model.objects[kind][name]["programs"] == [{"program_name": "Apply"}]
