"""The loads of a model that keeps its HVAC: what its coils deliver, and the power that stays.

Whatever makes cooling or heat gives way to the study's plant, so its electricity is left out.
Whatever moves or treats the air stays in the electric load.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.energyplus.eso import Reported, as_key
from cozeb.models.energyplus.model import IDEAL, EpJson, has_hvac
from cozeb.models.energyplus.plant_loops import hot_water_pipes
from cozeb.year import HOURS

_PLANT = ("PlantLoop", "WaterHeater:", "ElectricLoadCenter:")
_ELECTRICITY = "Electricity:Facility"
_PLANT_USES = "Cooling Heating Chillers Pumps HeatRejection WaterSystems Cogeneration"
_PLANT_METERS = [f"{use}:Electricity" for use in _PLANT_USES.split()]
_OTHER_RESOURCES = """
    Propane FuelOilNo1 FuelOilNo2 Diesel Gasoline Coal OtherFuel1 OtherFuel2 DistrictCooling
    DistrictHeatingWater DistrictHeatingSteam
"""
_METERED = {
    "electricity_kwh": [_ELECTRICITY],
    "gas_kwh": ["NaturalGas:Facility"],
    "other_kwh": [f"{resource}:Facility" for resource in _OTHER_RESOURCES.split()],
    "fans_kwh": ["Fans:Electricity"],
}
METERS = (*_PLANT_METERS, *(meter for meters in _METERED.values() for meter in meters))

_COOLING_COIL = "Cooling Coil Total Cooling Energy"
_HEATING_COIL = "Heating Coil Heating Energy"
_TANKS = ("WaterHeater:Mixed", "WaterHeater:Stratified")
_PARASITIC_SHARES = [f"{cycle}_cycle_parasitic_heat_fraction_to_tank" for cycle in ("off", "on")]
_RADIANT = ("ZoneHVAC:LowTemperatureRadiant:", "ZoneHVAC:HighTemperatureRadiant")
_RADIATORS = ("ZoneHVAC:Baseboard:RadiantConvective:",)
_BEAMS = (
    "AirTerminal:SingleDuct:ConstantVolume:FourPipeBeam",
    "AirTerminal:SingleDuct:ConstantVolume:CooledBeam",
)
# For each series: an output variable, and the types of object for which it counts.
_DELIVERED: dict[str, dict[str, tuple[str, ...]]] = {
    "cooling": {
        _COOLING_COIL: ("Coil:Cooling:",),
        "Zone Radiant HVAC Cooling Energy": _RADIANT,
        "Cooling Panel Total Cooling Energy": ("ZoneHVAC:CoolingPanel:",),
        "Zone Air Terminal Beam Sensible Cooling Energy": _BEAMS,
        "Zone Ideal Loads Supply Air Total Cooling Energy": (IDEAL,),
        "Plant Load Profile Cooling Energy": ("LoadProfile:Plant",),
    },
    "heating": {
        _HEATING_COIL: ("Coil:Heating:",),
        "Baseboard Total Heating Energy": ("ZoneHVAC:Baseboard:Convective:",),
        # A radiator's "total" is what reaches the air at once, which is less than it takes in.
        "Baseboard Convective Heating Energy": _RADIATORS,
        "Baseboard Radiant Heating Energy": _RADIATORS,
        "Zone Radiant HVAC Heating Energy": _RADIANT,
        "Zone Air Terminal Beam Sensible Heating Energy": _BEAMS,
        "Zone Ideal Loads Supply Air Total Heating Energy": (IDEAL,),
        "Plant Load Profile Heating Energy": ("LoadProfile:Plant",),
    },
    "hot_water": {
        "Water Use Equipment Heating Energy": ("WaterUse:Equipment",),
        "Indoor Pool Water Heating Energy": ("SwimmingPool:",),
    },
    # These are metered with the plant, but have no coil whose load the plant could take over.
    "electricity": {
        "Evaporative Cooler Electricity Energy": ("EvaporativeCooler:",),
        "Zone Cooltower Pump Electricity Energy": ("ZoneCoolTower:",),
        "Zone Dehumidifier Electricity Energy": ("ZoneHVAC:Dehumidifier:",),
        "Dehumidifier Electricity Energy": ("Dehumidifier:",),
        "Dehumidifier Exhaust Fan Electricity Energy": ("Dehumidifier:Desiccant:System",),
        "Zone Hybrid Unitary HVAC Electricity Energy": ("ZoneHVAC:HybridUnitaryHVAC",),
        "Water System Groundwater Well Pump Electricity Energy": ("WaterUse:Well",),
    },
}


class Term(NamedTuple):
    """An output variable of some objects, added to a series or taken from it."""

    series: str
    sign: int
    variable: str
    objects: list[str]


def applies_to(model: EpJson) -> bool:
    """Whether the model has HVAC or plant of its own. Otherwise its ideal loads say it all."""
    return has_hvac(model) or any(model[kind] for kind in model if kind.startswith(_PLANT))


def variables(model: EpJson) -> list[str]:
    """The output variables that `hourly` reads."""
    return list(dict.fromkeys(term.variable for term in _terms(model) if term.objects))


def hourly(reported: Reported, model: EpJson) -> dict[str, Floats]:
    """Each series [J]. An object that EnergyPlus never runs reports nothing, and adds nothing."""
    joules = {series: np.zeros(HOURS) for series in _DELIVERED}
    joules["electricity"] += _sum(reported, [_ELECTRICITY]) - _sum(reported, _PLANT_METERS)
    for term in _terms(model):
        keys = set(map(as_key, term.objects))
        for key, values in reported.get(term.variable, {}).items():
            if as_key(key) in keys:
                joules[term.series] += term.sign * values
    return {series: np.maximum(values, 0) for series, values in joules.items()}


def metered(reported: Reported) -> dict[str, float]:
    """The year on the model's own meters [J]."""
    return {name: float(_sum(reported, meters).sum()) for name, meters in _METERED.items()}


def _sum(reported: Reported, meters: list[str]) -> Floats:
    return sum((reported[meter][""] for meter in meters if meter in reported), np.zeros(HOURS))


def _terms(model: EpJson) -> Iterator[Term]:
    recovering = _recovery_coils(model)
    for series, sources in _DELIVERED.items():
        for variable, kinds in sources.items():
            names = [name for kind in model if kind.startswith(kinds) for name in model[kind]]
            is_coil = variable in (_COOLING_COIL, _HEATING_COIL)
            counted = [name for name in names if not (is_coil and as_key(name) in recovering)]
            yield Term(series, 1, variable, counted)

    # Heat that leaves a tank is negative. A tank on a loop has its draw in WaterUse:Equipment.
    tanks = {name: fields for kind in _TANKS for name, fields in model.get(kind, {}).items()}
    unpiped = [name for name, fields in tanks.items() if "use_side_inlet_node_name" not in fields]
    yield Term("hot_water", -1, "Water Heater Heat Loss Energy", list(tanks))
    # The 90.1 prototypes put pipe losses in as parasitic heat, which a full tank vents.
    overheated = [name for name, fields in tanks.items() if any(map(fields.get, _PARASITIC_SHARES))]
    yield Term("hot_water", -1, "Water Heater Venting Heat Transfer Energy", overheated)
    yield Term("hot_water", -1, "Water Heater Use Side Heat Transfer Energy", unpiped)
    yield Term("hot_water", 1, "Pipe Fluid Heat Transfer Energy", hot_water_pipes(model))

    heat_pumps = [kind for kind in model if kind.startswith("WaterHeater:HeatPump:")]
    fans = [fields["fan_name"] for kind in heat_pumps for fields in model[kind].values()]
    yield Term("electricity", -1, "Fan Electricity Energy", fans)


def _recovery_coils(model: EpJson) -> set[str]:
    """Coils that pass on heat which the building has anyway: run-around pairs, refrigeration's."""
    names = [
        name
        for name, coil in model.get("Coil:Heating:Desuperheater", {}).items()
        if coil["heating_source_object_type"].startswith("Refrigeration:")
    ]
    for system in model.get("CoilSystem:Cooling:Water", {}).values():
        if companion := system.get("companion_coil_used_for_heat_recovery"):
            names += [system["cooling_coil_name"], companion]
    return set(map(as_key, names))
