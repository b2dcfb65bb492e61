"""The thermal loads of a model that keeps its HVAC: what its coils, emitters and tanks deliver."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.energyplus.eso import Reported, as_key
from cozeb.models.energyplus.model import IDEAL, EpJson, has_hvac
from cozeb.models.energyplus.plant_loops import hot_water_pipes, loops
from cozeb.year import HOURS

TANKS = ("WaterHeater:Mixed", "WaterHeater:Stratified")
STAYING_MACHINES = ("Refrigeration:", "Generator:")
"""They run in every design, so their loops and the heat that they give off stay too."""
METERED_AS = {
    "cooling": (
        "Chiller",
        "DistrictCooling",
        "CentralHeatPumpSystem",
        "HeatPump:PlantLoop:EIR:Cooling",
        "HeatPump:AirToWater:FuelFired:Cooling",
        "HeatPump:WaterToWater:EquationFit:Cooling",
        "HeatPump:WaterToWater:ParameterEstimation:Cooling",
    ),
    "heating": (
        "Boiler:",
        "ChillerHeater:",
        "DistrictHeating:",
        "CentralHeatPumpSystem",
        "HeatPump:PlantLoop:EIR:Heating",
        "HeatPump:AirToWater:FuelFired:Heating",
        "HeatPump:WaterToWater:EquationFit:Heating",
        "HeatPump:WaterToWater:ParameterEstimation:Heating",
    ),
    "hot_water": TANKS,
}
"""The machines on loops whose energy EnergyPlus meters under each load."""
REVERSIBLE_HEAT_PUMP = "HeatPump:AirToWater"

_PLANT = ("PlantLoop", "WaterHeater:", "ElectricLoadCenter:")
_COOLING_COIL = "Cooling Coil Total Cooling Energy"
_HEATING_COIL = "Heating Coil Heating Energy"
_TANK_OUTPUT = "Water Heater Use Side Heat Transfer Energy"
_PARASITIC_SHARES = [f"{cycle}_cycle_parasitic_heat_fraction_to_tank" for cycle in ("off", "on")]
_RADIANT_WATER = (
    "ZoneHVAC:LowTemperatureRadiant:VariableFlow",
    "ZoneHVAC:LowTemperatureRadiant:ConstantFlow",
)
_RADIANT = ("ZoneHVAC:LowTemperatureRadiant:", "ZoneHVAC:HighTemperatureRadiant")
_RADIATORS = ("ZoneHVAC:Baseboard:RadiantConvective:",)
_FOUR_PIPE_BEAM = "AirTerminal:SingleDuct:ConstantVolume:FourPipeBeam"
_BEAMS = (_FOUR_PIPE_BEAM, "AirTerminal:SingleDuct:ConstantVolume:CooledBeam")
# For each load: an output variable, and the types of object for which it counts.
_DELIVERED: dict[str, dict[str, tuple[str, ...]]] = {
    "cooling": {
        _COOLING_COIL: ("Coil:Cooling:",),
        "Zone Radiant HVAC Cooling Energy": _RADIANT_WATER,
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
        "Zone Air Terminal Beam Sensible Heating Energy": (_FOUR_PIPE_BEAM,),
        "Zone Ideal Loads Supply Air Total Heating Energy": (IDEAL,),
        "Plant Load Profile Heating Energy": ("LoadProfile:Plant",),
    },
    "hot_water": {
        "Water Use Equipment Heating Energy": ("WaterUse:Equipment",),
        "Indoor Pool Water Heating Energy": ("SwimmingPool:",),
    },
}


class Term(NamedTuple):
    """An output variable of some objects, added to a load or taken from it."""

    load: str
    sign: int
    variable: str
    objects: list[str]


def applies_to(model: EpJson) -> bool:
    """Whether the model has HVAC or plant of its own. Otherwise its ideal loads say it all."""
    return has_hvac(model) or any(model[kind] for kind in model if kind.startswith(_PLANT))


def loads_delivered_by(kind: str) -> set[str]:
    """Return the loads that an object of this type can deliver."""
    if kind.endswith(":Design"):
        return set()
    return {
        load
        for load, sources in _DELIVERED.items()
        if any(kind.startswith(kinds) for kinds in sources.values())
    }


def loads_made_by(kind: str) -> set[str]:
    """Return the loads under which a machine of this type on a loop is metered."""
    if kind == REVERSIBLE_HEAT_PUMP:
        return {"cooling", "heating"}
    return {load for load, kinds in METERED_AS.items() if kind.startswith(kinds)}


def named(model: EpJson, kinds: tuple[str, ...]) -> list[str]:
    """Return the names of all objects whose types begin with one of these."""
    return [name for kind in model if kind.startswith(kinds) for name in model[kind]]


def total(reported: Reported, variable: str, objects: list[str]) -> Floats:
    """Return a variable summed over some objects. One that EnergyPlus never runs adds nothing."""
    keys = set(map(as_key, objects))
    found = (values for key, values in reported.get(variable, {}).items() if as_key(key) in keys)
    return sum(found, np.zeros(HOURS))


def variables(model: EpJson) -> list[str]:
    """The output variables that `hourly` reads."""
    return list(dict.fromkeys(term.variable for term in _terms(model) if term.objects))


def hourly(reported: Reported, model: EpJson) -> dict[str, Floats]:
    """Each thermal load [J]."""
    joules = {load: np.zeros(HOURS) for load in _DELIVERED}
    for term in _terms(model):
        joules[term.load] += term.sign * total(reported, term.variable, term.objects)
    return {load: np.maximum(values, 0) for load, values in joules.items()}


def _terms(model: EpJson) -> Iterator[Term]:
    recovering = recovery_coils(model)
    for load, sources in _DELIVERED.items():
        for variable, kinds in sources.items():
            names = named(model, kinds)
            if variable in (_COOLING_COIL, _HEATING_COIL):
                names = [name for name in names if as_key(name) not in recovering]
            yield Term(load, 1, variable, names)
    yield from _tank_terms(model)
    yield Term("hot_water", 1, "Pipe Fluid Heat Transfer Energy", hot_water_pipes(model))


def _tank_terms(model: EpJson) -> Iterator[Term]:
    """Heat that leaves a tank is negative. A tank on a loop has its draw in WaterUse:Equipment."""
    tanks = {name: fields for kind in TANKS for name, fields in model.get(kind, {}).items()}
    piped = {name for name, fields in tanks.items() if "use_side_inlet_node_name" in fields}
    warmed = _tanks_warmed_for_nothing(model)
    reclaiming = [name for name in tanks if as_key(name) in warmed]
    plain = [name for name in tanks if name not in reclaiming]

    yield Term("hot_water", -1, "Water Heater Heat Loss Energy", plain)
    # The 90.1 prototypes put pipe losses in as parasitic heat, which a full tank vents.
    overheated = [name for name in plain if any(map(tanks[name].get, _PARASITIC_SHARES))]
    yield Term("hot_water", -1, "Water Heater Venting Heat Transfer Energy", overheated)
    yield Term("hot_water", -1, _TANK_OUTPUT, [name for name in plain if name not in piped])

    # Of a tank that reclaims heat, only what its own heater adds is left for a plant to make.
    yield Term("hot_water", 1, "Water Heater Heating Energy", reclaiming)
    yield Term("hot_water", 1, _TANK_OUTPUT, [name for name in reclaiming if name in piped])


def reclaimers(model: EpJson, kind: str) -> list[str]:
    """Return the desuperheaters of this type that take their heat from refrigeration."""
    return [
        name
        for name, coil in model.get(kind, {}).items()
        if coil.get("heating_source_object_type", "").startswith("Refrigeration:")
    ]


def _tanks_warmed_for_nothing(model: EpJson) -> set[str]:
    """Those whose only outside source of heat is refrigeration or a generator."""
    kind = "Coil:WaterHeating:Desuperheater"
    names = [model[kind][coil]["tank_name"] for coil in reclaimers(model, kind)]
    for loop in loops(model):
        has_waste_heat = any(one.kind.startswith(STAYING_MACHINES) for one in loop)
        made = {load for one in loop for load in loads_made_by(one.kind)}
        if has_waste_heat and "heating" not in made:
            names += [one.name for one in loop if one.kind in TANKS]
    return set(map(as_key, names))


def recovery_coils(model: EpJson) -> set[str]:
    """Coils that pass on heat which the building has anyway: run-around pairs, refrigeration's."""
    names = reclaimers(model, "Coil:Heating:Desuperheater")
    for system in model.get("CoilSystem:Cooling:Water", {}).values():
        if companion := system.get("companion_coil_used_for_heat_recovery"):
            names += [system["cooling_coil_name"], companion]
    return set(map(as_key, names))
