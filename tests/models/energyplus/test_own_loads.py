"""Loads from a model's own coils. The cases' right values are plain EnergyPlus's."""

import numpy as np
import pytest

from cozeb.errors import InputError
from cozeb.models.energyplus import own_loads, own_meters, source
from cozeb.models.energyplus.idf import write_idf
from cozeb.models.energyplus.outputs import design_for_the_user, read_loads
from cozeb.models.energyplus.run import make_job, run_job
from cozeb.models.energyplus.sizing import design_day_warnings, hard_sized
from cozeb.models.energyplus.source import read_model
from cozeb.readers.weather import read_weather
from tests.models.energyplus.conversion.helpers import (
    ROOM,
    bundled_weather,
    convert,
    engine,
    run,
    said,
    series,
    served_by,
)
from tests.models.energyplus.tiny_model import chicago

RIGHT_KWH = {
    "control.epJSON": (10_551, 5_597, 0),
    "vav_proportional.epJSON": (11_682, 2_148, 0),
    "vav_template.idf": (11_682, 2_148, 0),
    "exhaust.epJSON": (10_716, 12_827, 0),
    "blank_fan_mode.epJSON": (11_829, 1_688, 0),
    "fractional_availability.epJSON": (10_551, 5_597, 0),
    "all_outdoor_air.epJSON": (10_720, 13_250, 0),
    "humidistat.epJSON": (10_839, 5_658, 0),
    "humidistat_no_humidifier.idf": (0, 10_348, 0),
    "air_conditioner_heater_off.idf": (1_508, 0, 0),
    "underfloor_heating.idf": (0, 11_157, 0),
    "ems_leakage_reads_hvac.idf": (0, 8_674, 0),
    "heat_pump_water_heater.idf": (0, 3_681, 3_238),
}
BASEBOARD = "ZoneHVAC:Baseboard:Convective:Electric"
HEATED = (
    ROOM.replace("Timestep, 4", "Timestep, 1")
    + f"{BASEBOARD}, Heater, On, HeatingDesignCapacity, 9000, , , 1;"
    + served_by(BASEBOARD, "Heater", inlet="")
)
KWH = np.full(8760, 3.6e6 / 8760)


def year_of(model):
    return run_job(make_job(model, chicago()), engine(), 300).loads


@pytest.mark.slow
@pytest.mark.parametrize(("name", "right"), RIGHT_KWH.items())
def test_each_case_gives_its_own_coils_loads(shared_cases, name, right):
    annual = year_of(read_model(shared_cases / "models" / name, engine(), hvac="own")).annual()
    found = [annual[f"{load}_kwh"] for load in ("cooling", "heating", "hot_water")]
    assert found == pytest.approx(right, rel=0.002)


@pytest.mark.slow
def test_parasitic_heat_that_a_tank_vents_is_hot_water_too():
    text = f"""{HEATED}
    Schedule:Constant, Hot, , 60;
    WaterHeater:Mixed, Tank, 0.2, Hot, 0, 90, Modulate, 3000, 0, , , Electricity, 1, ,
      500, Electricity, 1, , , , Schedule, Low, , , 2, , 2;
    """
    annual = year_of(convert(text, hvac="own")).annual()
    # Its wall loses 140 W at the most.
    assert annual["hot_water_kwh"] == pytest.approx(500 * 8.76, rel=5e-3)


def test_a_radiator_a_tank_and_a_hob_are_each_counted_once():
    radiator = "ZoneHVAC:Baseboard:RadiantConvective:Electric"
    text = HEATED.replace(BASEBOARD, radiator).replace(
        "9000, , , 1;", "9000, , , 1, 0.5, 0, Top, 1;"
    )
    text += """
    GasEquipment, Hob, Room, On, EquipmentLevel, 100;
    Schedule:Constant, Hot, , 60;
    WaterHeater:Mixed, Tank, 0.2, Hot, 0, 90, Modulate, 3000, 0, , , Electricity, 1, , , , , , , ,
      Schedule, Low, , , 2, , 2;
    """
    model = convert(text, hvac="own")
    loads = year_of(model)
    annual = loads.annual()
    assert annual["electricity_kwh"] == pytest.approx(0.5 * 8760)
    assert annual["hot_water_kwh"] == pytest.approx(2 * (60 - 20) * 8.76, rel=1e-3)
    assert annual["appliance_gas_kwh"] == pytest.approx(876) == loads.metered["gas_kwh"]
    # Both heaters turn each kWh of electricity into one of heat.
    used = sum(annual[f"{name}_kwh"] for name in ("electricity", "heating", "hot_water"))
    assert annual["heating_kwh"] > 500
    assert used == pytest.approx(loads.metered["electricity_kwh"], rel=1e-3)
    assert not model.warnings


def test_only_the_plants_electricity_and_only_bought_heat_are_counted():
    model = {
        "Coil:Cooling:Water": {"Chilled": {}, "Run Around": {}},
        "CoilSystem:Cooling:Water": {
            "Pair": {
                "cooling_coil_name": "Run Around",
                "companion_coil_used_for_heat_recovery": "B",
            }
        },
        "Coil:WaterHeating:AirToWaterHeatPump:Pumped": {"Evaporator": {}},
        "WaterHeater:HeatPump:PumpedCondenser": {"Unit": {"fan_name": "Blower"}},
        "Coil:Heating:Desuperheater": {
            "Reclaim": {"heating_source_object_type": "Refrigeration:CompressorRack"},
            "Reheat": {"heating_source_object_type": "Coil:Cooling:DX:SingleSpeed"},
        },
        "WaterHeater:Mixed": {"Tank": {}},
        "EvaporativeCooler:Direct:CelDekPad": {"Pad": {}},
    }
    yearly = {
        "Cooling Coil Total Cooling Energy": {"CHILLED": 1, "RUN AROUND": 2, "EVAPORATOR": 4},
        "Heating Coil Heating Energy": {"RECLAIM": 1, "REHEAT": 2},
        "Evaporative Cooler Electricity Energy": {"PAD": 1},
        "Fan Electricity Energy": {"BLOWER": 2, "SUPPLY": 4},
        "Electricity:Facility": {"": 1000},
        "Cooling:Electricity": {"": 100},
        "Fans:Electricity": {"": 900},
    }
    reported = {name: {key: n * KWH for key, n in keys.items()} for name, keys in yearly.items()}
    asked = {*own_loads.variables(model), *own_meters.variables(model)}
    assert {name for name in yearly if ":" not in name} <= asked
    annual = read_loads(reported, model).annual()
    found = [annual[f"{name}_kwh"] for name in ("cooling", "heating", "hot_water", "electricity")]
    assert found == pytest.approx([1, 2, 0, 899])


def test_gas_is_billed_only_when_the_own_hvac_is_asked_for():
    text = ROOM + "GasEquipment, Hob, Room, On, EquipmentLevel, 90;"
    meter = "InteriorEquipment:NaturalGas"
    assert meter in make_job(convert(text, hvac="own"), chicago()).model
    assert meter not in make_job(convert(text), chicago()).model


def test_a_model_without_equipment_gets_ideal_loads():
    assert convert(ROOM, hvac="own").objects == convert(ROOM).objects
    assert convert(HEATED, hvac="own").own_hvac
    assert not convert(HEATED).own_hvac


@pytest.mark.slow
def test_the_design_comes_back_with_the_users_run_periods_and_outputs():
    text = HEATED.replace("7, 10, , 7, 11", "1, 10, , 1, 11")
    text += "Output:Variable, *, Baseboard Electricity Energy, Hourly;"
    model = convert(text, hvac="own")
    assert "Output:Variable" not in model.objects
    (ours,) = series(run(write_idf(design_for_the_user(model)))).values()
    (theirs,) = series(run(text)).values()
    assert len(theirs) == 48
    assert theirs.sum() > 0
    assert ours == pytest.approx(theirs, rel=1e-6)


def test_design_days_of_another_climate_are_named(shared_cases):
    model = read_model(shared_cases / "models" / "control.epJSON", engine(), hvac="own")
    weather = {town: read_weather(path) for town, path in bundled_weather(engine()).items()}
    assert design_day_warnings(model, weather["chicago"]) == []
    assert said(design_day_warnings(model, weather["tampa"]), "-20 °C in winter")
    assert said(design_day_warnings(model, weather["golden"]), "99 kPa against 82 kPa")
    assert hard_sized(model.objects) == []
    assert hard_sized(convert(HEATED, hvac="own").objects) == ["Heater"]


def test_a_fault_in_the_hvac_is_named():
    with pytest.raises(InputError, match=r"Heater.*Efficiency"):
        convert(HEATED.replace("9000, , , 1;", "9000, , , 7;"), hvac="own")


def test_an_unforeseen_failure_names_the_step_and_the_object(monkeypatch):
    def stumble(draft):
        for lights in draft.of("Lights").values():
            lights["no such field"]

    monkeypatch.setattr(source, "fit_ideal_loads", stumble)
    with pytest.raises(InputError, match=r"ideal loads in place.*at Lights 'Lamps' \(KeyError"):
        convert(ROOM)
