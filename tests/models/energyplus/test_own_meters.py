"""Whose each kWh on a model's own meters is, and which loads share a machine."""

import numpy as np
import pytest

from cozeb.coordination.own_model import left_over_warnings
from cozeb.models.energyplus import own_loads, own_meters
from cozeb.models.energyplus.outputs import read_loads
from cozeb.models.energyplus.own_plant import own_plant
from cozeb.models.energyplus.run import Simulation
from cozeb.models.energyplus.source import read_model
from cozeb.sampling import entry
from tests.models.energyplus.conversion.helpers import ROOM, convert, engine
from tests.models.energyplus.test_own_loads import KWH, year_of

CHILLER, BOILER, TANK = "Chiller:Electric:EIR", "Boiler:HotWater", "WaterHeater:Mixed"
TOWER, PUMP, FLOOR = "CoolingTower:SingleSpeed", "Pump:VariableSpeed", own_loads._RADIANT_WATER[0]
COLD_COIL, HOT_COIL, TAPS = "Coil:Cooling:Water", "Coil:Heating:Water", "WaterUse:Connections"
RACK = "Refrigeration:CompressorRack"
APART = (("cooling",), ("heating",))


def looped(**loops):
    """A model of loops alone. Each has a pump of its own name, and one object of each type."""
    model = {"PlantLoop": {}, "BranchList": {}, "Branch": {}}
    for name, kinds in loops.items():
        listed = [(PUMP, name), *((kind, kind.split(":")[-2]) for kind in kinds)]
        rows = [{"component_object_type": kind, "component_name": one} for kind, one in listed]
        model["PlantLoop"][name] = {"demand_side_branch_list_name": name}
        model["BranchList"][name] = {"branches": [{"branch_name": name}]}
        model["Branch"][name] = {"components": rows}
        for kind, one in listed:
            model.setdefault(kind, {})[one] = {}
    return model


def read(model, meters, **variables):
    """The loads of a year with these totals [kWh]."""
    reported = {name: {"": kwh * KWH} for name, kwh in meters.items()}
    for name, keys in variables.items():
        reported[name.replace("_", " ")] = {key.upper(): kwh * KWH for key, kwh in keys.items()}
    return read_loads(reported, model)


def shares_of(loads):
    return {share[:3]: round(share.kwh, 6) for share in loads.shares}


def heat_pump(heating_coil):
    unit = {"heating_coil_object_type": heating_coil, "cooling_coil_object_type": "Coil:Cooling:DX"}
    return {
        "PlantLoop": {"None": {}},
        "AirLoopHVAC:UnitarySystem": {"Unit": unit},
        "Coil:Cooling:DX": {"Cold": {}},
        heating_coil: {"Hot": {}},
    }


@pytest.mark.parametrize(
    ("model", "groups"),
    [
        (looped(cold=[CHILLER, COLD_COIL], hot=[BOILER, HOT_COIL]), APART),
        (looped(cold=[CHILLER, FLOOR], hot=[BOILER, FLOOR]), APART),
        (looped(hot=[BOILER, FLOOR]), (("heating",),)),
        (looped(hot=[BOILER, HOT_COIL, TANK], taps=[TANK, TAPS]), (("heating", "hot_water"),)),
        (looped(cold=[CHILLER, COLD_COIL], hot=[CHILLER, HOT_COIL]), (("cooling", "heating"),)),
        (looped(cold=[TOWER, "LoadProfile:Plant"]), (("cooling",),)),
        (looped(cold=[TOWER, RACK]), ()),
        (heat_pump("Coil:Heating:DX:SingleSpeed"), (("cooling", "heating"),)),
        (heat_pump("Coil:Heating:Fuel"), APART),
    ],
)
def test_loads_are_tied_only_by_a_machine_that_serves_both(model, groups):
    assert own_plant(model).groups == groups


def test_ideal_loads_are_no_plant():
    assert own_plant(convert(ROOM, hvac="own").objects).groups == ()


def test_pumps_and_towers_go_with_their_loops_and_the_shares_add_up_to_the_meter():
    model = looped(
        cold=[CHILLER, COLD_COIL], condenser=[CHILLER, TOWER], hot=[BOILER, HOT_COIL], shop=[RACK]
    )
    meters = {
        "Electricity:Facility": 1000,
        "InteriorLights:Electricity": 500,
        "Cooling:Electricity": 300,
        "Pumps:Electricity": 150,
        "HeatRejection:Electricity": 43,
        "FuelOilNo2:Facility": 70,
        "Heating:FuelOilNo2": 70,
    }
    assert meters.keys() <= set(own_meters.METERS)
    loads = read(
        model,
        meters,
        Pump_Electricity_Energy={"cold": 10, "condenser": 20, "hot": 40, "shop": 60},
        Cooling_Tower_Fan_Electricity_Energy={"CoolingTower": 43},
    )
    assert shares_of(loads) == {
        ("building", "InteriorLights", "electricity"): 500,
        ("building", "Pumps", "electricity"): 60,
        ("cooling", "Cooling", "electricity"): 300,
        ("cooling", "Pumps", "electricity"): 30,
        ("cooling", "HeatRejection", "electricity"): 43,
        ("heating", "Pumps", "electricity"): 40,
        ("heating", "Heating", "oil"): 70,
        ("left_over", "Pumps", "electricity"): 20,
        ("left_over", "Other", "electricity"): 7,
    }
    annual = {name: round(float(kwh), 2) for name, kwh in loads.annual().items() if kwh}
    assert annual == {
        "electricity_kwh": 587,
        "own_cooling_electricity_kwh": 373,
        "own_heating_electricity_kwh": 40,
        "own_heating_oil_kwh": 70,
    }
    (warning,) = left_over_warnings(loads.shares)
    assert "2.7% of the model's electricity" in warning
    assert "Pumps 20 kWh" in warning

    stored = entry.decode("key", entry.encode("key", Simulation(loads, 1))).loads
    assert stored.shares == loads.shares
    assert stored.annual() == loads.annual()


def test_a_remainder_within_one_per_cent_draws_no_warning():
    meters = {"Electricity:Facility": 1000, "Fans:Electricity": 991, "Pumps:Electricity": 9}
    assert not list(left_over_warnings(read(looped(idle=[]), meters).shares))


def test_a_boiler_that_only_heats_water_belongs_to_the_hot_water():
    model = looped(hot=[BOILER, TANK], taps=[TANK, TAPS])
    loads = read(model, {"NaturalGas:Facility": 9, "Heating:NaturalGas": 9})
    assert shares_of(loads) == {("hot_water", "Heating", "gas"): 9}


def test_a_tower_that_also_cools_refrigeration_is_never_replaced():
    model = looped(cold=[CHILLER, COLD_COIL], condenser=[CHILLER, TOWER, RACK])
    meters = {"Electricity:Facility": 5, "HeatRejection:Electricity": 5}
    loads = read(model, meters, Cooling_Tower_Fan_Electricity_Energy={"CoolingTower": 5})
    assert shares_of(loads) == {("left_over", "HeatRejection", "electricity"): 5}
    assert own_plant(model).machines_with_other_duty == ("Electric",)


def test_generation_below_zero_is_a_load():
    produced = np.where(np.arange(8760) % 2, 3.0, -1.0) * 3.6e6
    loads = read_loads({"ElectricityProduced:Facility": {"": produced}}, looped(idle=[]))
    assert loads.hourly["own_generation"][:2].tolist() == [0, 3]
    assert loads.hourly["electricity"][:2].tolist() == [1, 0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "load", "right_kwh"),
    [
        ("reclaim_to_hot_water.epJSON", "hot_water", 0),
        ("refrigeration_tower.idf", "electricity", 42_101),
    ],
)
def test_what_refrigeration_gives_and_takes_stays(shared_cases, name, load, right_kwh):
    loads = year_of(read_model(shared_cases / "hvac" / name, engine(), hvac="own"))
    assert loads.annual()[f"{load}_kwh"] == pytest.approx(right_kwh, abs=5)
    assert sum(share.kwh for share in loads.shares) == pytest.approx(
        loads.metered["electricity_kwh"]
    )
    assert not list(left_over_warnings(loads.shares))


@pytest.mark.slow
def test_every_fuel_of_appliances_is_counted_beside_ideal_loads():
    text = ROOM.replace("Timestep, 4", "Timestep, 1")
    text += "OtherEquipment, Grill, Propane, Room, On, EquipmentLevel, 100;"
    assert year_of(convert(text, hvac="own")).fuel == {"appliance_propane_kwh": pytest.approx(876)}
