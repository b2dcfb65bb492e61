"""A heated and cooled office, with four perimeter zones and a core on each storey."""

from cozeb.models.building import parts
from cozeb.models.building.glazing import glaze_bare_windows
from cozeb.models.building.objects import add, always
from cozeb.models.building.survey import Survey
from cozeb.models.building.windows import set_ratios
from cozeb.models.energyplus.model import EpJson, LoadModel
from cozeb.study.named import FACADES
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
    months = "january february march april may june july august september october november december"
    ground = {
        f"{month}_ground_temperature": settings.ground_temperature for month in months.split()
    }
    add(objects, "Site:GroundTemperature:BuildingSurface", "Ground", ground)
    top = settings.storeys - 1
    _storey(objects, settings, "Ground", level=0, copies=1)
    if top > 1:
        _storey(objects, settings, "Middle", level=top // 2, copies=top - 1)
    if top > 0:
        _storey(objects, settings, "Top", level=top, copies=1)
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
    recovery = {
        "heat_recovery_type": "Sensible",
        "sensible_heat_recovery_effectiveness": settings.heat_recovery,
    }
    parts.condition(
        objects,
        "ThermostatSetpoint:DualSetpoint",
        setpoints,
        recovery if settings.heat_recovery else {},
    )
    _draw_hot_water(objects, settings)
    set_ratios(Survey(objects), dict.fromkeys(FACADES, 0.35))
    glaze_bare_windows(objects, u=2.8, shgc=0.6, transmittance=0.7)
    return LoadModel(objects)


def _storey(objects: EpJson, settings: OfficeSettings, name: str, level: int, copies: int) -> None:
    low, high = level * settings.storey_height, (level + 1) * settings.storey_height
    x, y, d = settings.length, settings.width, settings.perimeter_depth
    outer = [(0.0, 0.0), (x, 0.0), (x, y), (0.0, y)]
    inner = [(d, d), (x - d, d), (x - d, y - d), (d, y - d)]
    plans = {"Core": inner}
    for n, side in enumerate(("South", "East", "North", "West")):
        plans[side] = [outer[n], outer[(n + 1) % 4], inner[(n + 1) % 4], inner[n]]
    for side, plan in plans.items():
        zone = add(objects, "Zone", f"{name} {side}", {"multiplier": copies})
        floor = [(*corner, low) for corner in reversed(plan)]
        built_as, beyond = ("Slab", "Adiabatic") if level else ("Ground Floor", "Ground")
        parts.surface(
            objects, zone, f"{zone} Floor", "Floor", floor, built_as=built_as, beyond=beyond
        )
        ceiling = [(*corner, high) for corner in plan]
        if level == settings.storeys - 1:
            parts.surface(objects, zone, f"{zone} Roof", "Roof", ceiling)
        else:
            inside = {"built_as": "Slab", "beyond": "Adiabatic"}
            parts.surface(objects, zone, f"{zone} Ceiling", "Ceiling", ceiling, **inside)
        for n, (start, end) in enumerate(zip(plan, [*plan[1:], plan[0]], strict=True)):
            wall = [(*start, high), (*start, low), (*end, low), (*end, high)]
            if n == 0 and side != "Core":
                parts.surface(objects, zone, f"{zone} Wall", "Wall", wall)
            else:
                inside = {"built_as": "Partition", "beyond": "Adiabatic"}
                parts.surface(objects, zone, f"{zone} Partition {n}", "Wall", wall, **inside)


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
