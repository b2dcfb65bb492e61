"""Thermostat set-points while a building is occupied, and no thermostat at all."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from cozeb.errors import InputError
from cozeb.fields.named import BUILDING_VARIABLES
from cozeb.models.building.objects import Fields, always
from cozeb.models.building.parts import CONDITIONING
from cozeb.models.building.schedules import read_days, rewritten
from cozeb.models.building.survey import Survey
from cozeb.models.energyplus.model import EpJson

COOLING, HEATING = "cooling_setpoint", "heating_setpoint"
SIGN = {COOLING: 1, HEATING: -1}
"""Times its sign, a set-point is looser where it is larger."""
SCHEDULE_FIELDS = {
    "ThermostatSetpoint:DualSetpoint": {
        COOLING: "cooling_setpoint_temperature_schedule_name",
        HEATING: "heating_setpoint_temperature_schedule_name",
    },
    "ThermostatSetpoint:SingleCooling": {COOLING: "setpoint_temperature_schedule_name"},
    "ThermostatSetpoint:SingleHeating": {HEATING: "setpoint_temperature_schedule_name"},
}


@dataclass(frozen=True)
class Setpoint:
    """One side of a thermostat."""

    variable: str
    fields: Fields
    field: str
    schedule: str
    days: list[list[float]]

    def tightest_of(self, values: list[float]) -> float:
        return min(values) if self.variable == COOLING else max(values)

    @property
    def tightest(self) -> float:
        return self.tightest_of([self.tightest_of(day) for day in self.days])

    def in_service(self, level: float) -> bool:
        """A set-point that is never met is how many models switch heating or cooling off."""
        named = BUILDING_VARIABLES[self.variable]
        return level <= named.high if self.variable == COOLING else level >= named.low

    def occupied_level(self, day: list[float], tightest: float) -> float | None:
        """A day's tightest value, unless the whole day is set back."""
        level = self.tightest_of(day)
        if level == tightest or (len(set(day)) > 1 and self.in_service(level)):
            return level
        return None

    @property
    def occupied_levels(self) -> set[float]:
        tightest = self.tightest
        levels = (self.occupied_level(day, tightest) for day in self.days)
        return {level for level in levels if level is not None}


def thermostats(survey: Survey, files: Mapping[str, bytes]) -> list[dict[str, Setpoint]]:
    """The sides of each set-point object that serves an occupied zone."""
    objects, occupied = survey.objects, survey.zones_with("People")
    served: dict[tuple[str, str], None] = {}
    for control in objects.get("ZoneControl:Thermostat", {}).values():
        if not occupied or occupied.intersection(survey.zones_of(control["zone_or_zonelist_name"])):
            for n in (1, 2, 3, 4):
                if (kind := control.get(f"control_{n}_object_type")) in SCHEDULE_FIELDS:
                    served[kind, control[f"control_{n}_name"]] = None
    days: dict[str, list[list[float]]] = {}
    found = []
    for kind, name in served:
        fields, sides = objects[kind][name], {}
        for variable, field in SCHEDULE_FIELDS[kind].items():
            if schedule := fields.get(field):
                if schedule not in days:
                    days[schedule] = read_days(objects, files, schedule)
                sides[variable] = Setpoint(variable, fields, field, schedule, days[schedule])
        found.append(sides)
    return found


def in_service(survey: Survey, files: Mapping[str, bytes], variable: str) -> list[Setpoint]:
    sides = [sides[variable] for sides in thermostats(survey, files) if variable in sides]
    return [side for side in sides if side.days and side.in_service(side.tightest)]


def _edit_day(
    side: Setpoint, tightest: float, level: float, move: bool, day: list[float]
) -> list[float]:
    """Nothing stays tighter than `level`; with `move`, the occupied value goes to it."""
    occupied = side.occupied_level(day, tightest) if move else None
    sign = SIGN[side.variable]
    return [level if v == occupied or sign * v < sign * level else v for v in day]


def set_setpoints(survey: Survey, files: dict[str, bytes], given: Mapping[str, float]) -> None:
    """Where the two would cross, heating gives way, unless it alone is given."""
    objects, given = survey.objects, dict(given)
    if len(given) == 2:
        given[HEATING] = min(given.values())
    copies: dict[tuple[str, str, bool], str] = {}
    for sides in thermostats(survey, files):
        if unread := [side.schedule for side in sides.values() if not side.days]:
            raise InputError(
                f"{' and '.join(given)} cannot be set, because the values of the schedule "
                f"{unread[0]!r} cannot be read. Give it as a Schedule:Compact."
            )
        moved = {v: given[v] for v, s in sides.items() if v in given and s.in_service(s.tightest)}
        for variable, side in sides.items() if moved else ():
            level = moved.get(variable, next(iter(moved.values())))
            move = variable in moved
            if not move and SIGN[variable] * (side.tightest - level) >= 0:
                continue
            if (key := (side.schedule, variable, move)) not in copies:
                edit = partial(_edit_day, side, side.tightest, level, move)
                copies[key] = rewritten(objects, files, side.schedule, edit)
                _repoint_sensors(objects, side.schedule, copies[key])
            side.fields[side.field] = copies[key]


def actuated(objects: EpJson) -> set[str]:
    """The names, in lower case, of all that a control program can override."""
    actuators = objects.get("EnergyManagementSystem:Actuator", {}).values()
    return {actuator["actuated_component_unique_name"].lower() for actuator in actuators}


def _repoint_sensors(objects: EpJson, old: str, new: str) -> None:
    key = "output_variable_or_output_meter_index_key_name"
    for sensor in objects.get("EnergyManagementSystem:Sensor", {}).values():
        reads_schedule = sensor["output_variable_or_output_meter_name"].lower() == "schedule value"
        if reads_schedule and sensor.get(key, "").lower() == old.lower():
            sensor[key] = new


def run_free(objects: EpJson) -> None:
    """No heating or cooling. The ideal loads still bring in their outdoor air."""
    off = always(objects, CONDITIONING, 0)
    for system in objects.get("ZoneHVAC:IdealLoadsAirSystem", {}).values():
        system["heating_availability_schedule_name"] = off
        system["cooling_availability_schedule_name"] = off
        system["dehumidification_control_type"] = system["humidification_control_type"] = "None"
