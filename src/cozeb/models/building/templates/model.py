"""The EnergyPlus model of a template in one shape."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from cozeb.arrays import Floats
from cozeb.fields.named import BUILDING_VARIABLES, FACADES
from cozeb.models.building import parts
from cozeb.models.building.glazing import glaze_bare_windows
from cozeb.models.building.objects import PLACE, Fields, add, always
from cozeb.models.building.storeys import Block, add_storeys
from cozeb.models.building.survey import Survey
from cozeb.models.building.templates.climate import LIGHT_TO_SOLAR_GAIN, Fabric
from cozeb.models.building.templates.shape import Shape
from cozeb.models.building.templates.uses import Use, hourly_values
from cozeb.models.building.windows import set_ratios
from cozeb.models.energyplus.model import EpJson, LoadModel

PERIMETER_DEPTH_M = 4.57
"""As in Appendix G of ASHRAE 90.1."""
MOST_PERIMETER_SHARE = 0.4
"""Of the narrower side, so that the slimmest plan still has a core."""
GROUND_LAG_MONTHS = 3
"""Of the ground behind the air, as EnergyPlus's F-factor method expects."""
WIND_COEFFICIENT_S_M = 0.224
SETPOINT_TOLERANCE_K = 0.556
"""Within which a set-point counts as met, as in the prototypes."""
RECOVERY_FAN_W_PER_L_S = 0.6
"""An exchanger's 180 Pa on each side, at a fan efficiency of 0.6 (assumed)."""
ECONOMISER_L_S_M2 = 10.0
"""The most air that the ducts carry (assumed). It cools by about 130 W/m² at 13 °C."""


@dataclass(frozen=True)
class Brief:
    """All of a template that no variable changes."""

    template: str
    use: Use
    fabric: Fabric
    latitude: float
    monthly_air_c: Floats
    steps_per_hour: int


def build(brief: Brief, shape: Shape, *, heat_recovery: float, economiser: bool) -> LoadModel:
    objects = parts.skeleton(f"cozeb {brief.template}", brief.steps_per_hour)
    tolerances = {
        f"tolerance_for_time_{side}_setpoint_not_met": SETPOINT_TOLERANCE_K
        for side in ("heating", "cooling")
    }
    add(objects, "OutputControl:ReportingTolerances", "Tolerances", tolerances)
    _enclose(objects, brief, shape)
    _add_schedules(objects, brief)
    _occupy(objects, brief)
    _condition(objects, brief, heat_recovery, economiser)
    _draw_hot_water(objects, brief, shape.floor_area)
    return LoadModel(objects)


def _enclose(objects: EpJson, brief: Brief, shape: Shape) -> None:
    fabric, length, width = brief.fabric, float(shape.length), float(shape.width)
    depth = min(PERIMETER_DEPTH_M, MOST_PERIMETER_SHARE * min(length, width))
    storeys = int(shape.storeys)
    block = Block(storeys, length, width, shape.storey_height, depth, partitions_conduct=True)
    add_storeys(objects, block)
    parts.construction(objects, "Wall", ["Render", "Insulation", "Plasterboard"], fabric.wall_u)
    parts.construction(objects, "Roof", ["Roofing", "Insulation", "Plasterboard"], fabric.roof_u)
    parts.construction(objects, "Partition", ["Plasterboard", "Plasterboard"])
    if storeys > 1:
        deck = "Timber" if brief.use.construction == "timber" else "Concrete"
        parts.construction(objects, "Slab", [deck, deck])
    _lay_ground_floor(objects, brief, {"South": length, "North": length}, width)
    set_ratios(Survey(objects), dict.fromkeys(FACADES, brief.use.window_to_wall_ratio))
    most_light = BUILDING_VARIABLES["glazing_transmittance"].high
    light = round(min(LIGHT_TO_SOLAR_GAIN * fabric.glazing_shgc, most_light), 3)
    glaze_bare_windows(objects, u=fabric.glazing_u, shgc=fabric.glazing_shgc, transmittance=light)


def _lay_ground_floor(objects: EpJson, brief: Brief, long: dict[str, float], width: float) -> None:
    """A slab loses heat through its edge, so its loss follows the shape."""
    survey = Survey(objects)
    edges_m = {"Core": 0.0, "East": width, "West": width, **long}
    for side, edge_m in edges_m.items():
        floor = survey.surfaces[f"Ground {side} Floor"]
        slab = {
            "f_factor": brief.fabric.slab_f,
            "area": round(floor.area, 4),
            "perimeterexposed": round(edge_m, 4),
        }
        floor.fields["construction_name"] = add(
            objects, "Construction:FfactorGroundFloor", f"{side} Ground Floor", slab
        )
        floor.fields["outside_boundary_condition"] = "GroundFCfactorMethod"
    ground_c = np.roll(brief.monthly_air_c, GROUND_LAG_MONTHS)
    add(objects, "Site:GroundTemperature:FCfactorMethod", "Ground", parts.by_month(ground_c))


def _day(hours: list[float]) -> parts.Day:
    """Hours of equal value as one period."""
    runs = groupby(enumerate(hours, 1), key=lambda hour: hour[1])
    return [list(run)[-1] for _, run in runs]


def _add_schedules(objects: EpJson, brief: Brief) -> None:
    """One for each quantity, named as "Outdoor Air" is for outdoor_air."""
    values = dict(hourly_values(brief.template))
    drop = 1 - brief.use.leakage_when_ventilated
    values["leakage"] = {
        kind: [1 - drop * is_on for is_on in hours] for kind, hours in values["outdoor_air"].items()
    }
    for quantity, days in values.items():
        saturday = days.get("saturday", days["weekday"])
        term = {
            "Weekdays": _day(days["weekday"]),
            "Saturday": _day(saturday),
            "AllOtherDays": _day(days.get("sunday", saturday)),
        }
        periods = {"12/31": term}
        if "summer" in days:
            summer = {**term, "Weekdays": _day(days["summer"])}
            northern = {"6/15": term, "9/15": summer, "12/31": term}
            southern = {"3/15": summer, "12/15": term, "12/31": summer}
            periods = northern if brief.latitude >= 0 else southern
        parts.schedule(objects, quantity.replace("_", " ").title(), periods)


def _occupy(objects: EpJson, brief: Brief) -> None:
    use = brief.use
    leakage = {
        "schedule_name": "Leakage",
        "design_flow_rate_calculation_method": "Flow/ExteriorArea",
        "flow_rate_per_exterior_surface_area": use.leakage / 1000,
        "constant_term_coefficient": 0,
        "velocity_term_coefficient": WIND_COEFFICIENT_S_M,
    }
    equipment = parts.equipment("Equipment", use.equipment_power)
    equipment["fraction_lost"] = use.equipment_lost
    parts.fill_zones(
        objects,
        parts.people(objects, "People", use.area_per_person, use.heat_per_person, brief.latitude),
        parts.lights("Lights", use.lighting_power),
        equipment,
        leakage,
    )


def _condition(objects: EpJson, brief: Brief, heat_recovery: float, economiser: bool) -> None:
    air = {
        "outdoor_air_method": "Flow/Area",
        "outdoor_air_flow_per_zone_floor_area": brief.use.outdoor_air / 1000,
        "outdoor_air_schedule_name": "Outdoor Air",
    }
    add(objects, "DesignSpecification:OutdoorAir", "Outdoor Air", air)
    setpoints = {
        "heating_setpoint_temperature_schedule_name": "Heating",
        "cooling_setpoint_temperature_schedule_name": "Cooling",
    }
    # With no control of humidity, air is dried only as far as a coil at 13 °C dries it.
    system: Fields = {
        "demand_controlled_ventilation_type": "None",
        "dehumidification_control_type": "None",
    }
    if heat_recovery:
        system |= parts.heat_recovery(heat_recovery)
    parts.condition(objects, "ThermostatSetpoint:DualSetpoint", setpoints, system)
    survey = Survey(objects)
    for zone in objects["Zone"]:
        if heat_recovery:
            fans = parts.equipment("Outdoor Air", RECOVERY_FAN_W_PER_L_S * brief.use.outdoor_air)
            fans |= {PLACE: zone, "fraction_radiant": 0, "fraction_lost": 1}
            add(objects, "ElectricEquipment", f"{zone} Recovery Fans", fans)
        if economiser:
            served_m2 = survey.floor_area(zone) * survey.multipliers[zone]
            objects["ZoneHVAC:IdealLoadsAirSystem"][f"{zone} Ideal Loads"] |= {
                "outdoor_air_economizer_type": "DifferentialEnthalpy",
                "cooling_limit": "LimitFlowRate",
                "maximum_cooling_air_flow_rate": round(served_m2 * ECONOMISER_L_S_M2 / 1000, 6),
            }


def _draw_hot_water(objects: EpJson, brief: Brief, floor_area: float) -> None:
    mains = {
        "calculation_method": "Correlation",
        "annual_average_outdoor_air_temperature": round(float(brief.monthly_air_c.mean()), 2),
        "maximum_difference_in_monthly_average_outdoor_air_temperatures": round(
            float(np.ptp(brief.monthly_air_c)), 2
        ),
    }
    add(objects, "Site:WaterMainsTemperature", "Mains", mains)
    full_flow_s = 3600 * sum(hourly_values(brief.template)["hot_water"]["weekday"])
    hot = always(objects, "Hot Water Temperature", brief.use.hot_water_c)
    taps = {
        "peak_flow_rate": floor_area * brief.use.hot_water / 1000 / full_flow_s,
        "flow_rate_fraction_schedule_name": "Hot Water",
        "target_temperature_schedule_name": hot,
        "hot_water_supply_temperature_schedule_name": hot,
    }
    add(objects, "WaterUse:Equipment", "Taps", taps)
