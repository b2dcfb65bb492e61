"""A heated and cooled office of a set length and width, whose every number is assumed."""

from cozeb.fields.named import FACADES
from cozeb.models.building import parts
from cozeb.models.building.glazing import glaze_bare_windows
from cozeb.models.building.objects import add, always
from cozeb.models.building.storeys import Block, add_storeys
from cozeb.models.building.survey import Survey
from cozeb.models.building.windows import set_ratios
from cozeb.models.energyplus.model import EpJson, LoadModel
from cozeb.study.templates import OfficeSettings

HEATING_C, COOLING_C = 21.0, 25.0
HOT_WATER_C, COLD_WATER_C = 55.0, 10.0
RAMP_HOURS = 4
"""Ideal loads would recover from a setback in one time step, at an absurd peak."""
CLOSED_DAYS = "Weekends"


def office(settings: OfficeSettings, latitude: float) -> LoadModel:
    """The office, with its length from east to west."""
    objects = parts.skeleton("cozeb office", settings.steps_per_hour)
    parts.construction(objects, "Wall", ["Render", "Insulation", "Concrete"], settings.wall_u)
    parts.construction(objects, "Roof", ["Roofing", "Insulation", "Concrete"], settings.roof_u)
    parts.construction(objects, "Ground Floor", ["Insulation", "Concrete"], settings.floor_u)
    if settings.storeys > 1:
        parts.construction(objects, "Slab", ["Concrete", "Concrete"])
    parts.construction(objects, "Partition", ["Plasterboard", "Plasterboard"])
    ground = parts.by_month([settings.ground_temperature] * 12)
    add(objects, "Site:GroundTemperature:BuildingSurface", "Ground", ground)
    block = Block(
        settings.storeys,
        settings.length,
        settings.width,
        settings.storey_height,
        settings.perimeter_depth,
        partitions_conduct=False,
    )
    add_storeys(objects, block)
    parts.occupy(
        objects, settings, latitude, closed_days=CLOSED_DAYS, lighting_power=9, infiltration=0.5
    )
    setpoints = {
        f"{side.lower()}_setpoint_temperature_schedule_name": _setpoint(objects, settings, side, *c)
        for side, *c in (
            ("Heating", HEATING_C, settings.heating_setback),
            ("Cooling", COOLING_C, settings.cooling_setback),
        )
    }
    parts.condition(
        objects,
        "ThermostatSetpoint:DualSetpoint",
        setpoints,
        parts.heat_recovery(settings.heat_recovery) if settings.heat_recovery else {},
    )
    _draw_hot_water(objects, settings)
    set_ratios(Survey(objects), dict.fromkeys(FACADES, 0.35))
    glaze_bare_windows(objects, u=2.8, shgc=0.6, transmittance=0.7)
    return LoadModel(objects)


def _setpoint(
    objects: EpJson, settings: OfficeSettings, side: str, occupied: float, setback: float
) -> str:
    ramp = [
        (settings.opens - RAMP_HOURS + n, setback + (occupied - setback) * n / RAMP_HOURS)
        for n in range(RAMP_HOURS)
    ]
    working = [*ramp, (settings.closes, occupied), (24, setback)]
    days = {CLOSED_DAYS: [(24, setback)], "AllOtherDays": working}
    return parts.schedule(objects, f"{side} Set-point", {"12/31": days})


def _draw_hot_water(objects: EpJson, settings: OfficeSettings) -> None:
    people = settings.storeys * settings.length * settings.width / settings.area_per_person
    seconds = 3600 * (settings.closes - settings.opens)
    hot = always(objects, "Hot Water", HOT_WATER_C)
    taps = {
        "peak_flow_rate": people * settings.hot_water / 1000 / seconds,
        "flow_rate_fraction_schedule_name": "Open",
        "target_temperature_schedule_name": hot,
        "hot_water_supply_temperature_schedule_name": hot,
        "cold_water_supply_temperature_schedule_name": always(objects, "Cold Water", COLD_WATER_C),
    }
    add(objects, "WaterUse:Equipment", "Taps", taps)
