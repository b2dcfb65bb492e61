"""What a new study of a template holds. Prices, in USD, and embodied carbon are illustrative."""

import math
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from cozeb.errors import InputError, suggest
from cozeb.fields.named import TEMPLATE_VARIABLES
from cozeb.models.building.templates.building import TemplateBuilding
from cozeb.models.building.templates.shape import NARROWEST_M
from cozeb.models.building.templates.uses import USES
from cozeb.readers.weather import Weather
from cozeb.study.building import BuildingSection
from cozeb.study.templates import FLOOR_AREA_M2, ShellCarbon, ShellPrices

TEMPLATE_NAMES = tuple(USES)
TIMBER_PRICES = {"walls": 220, "windows": 550, "roof": 190, "ground_floor": 180, "structure": 140}
TIMBER_CARBON = {"walls": 50, "windows": 90, "roof": 50, "ground_floor": 110, "structure": 40}
BETTER_WINDOWS = {1.4: (60, 10), 0.9: (150, 35)}
"""By U-value [W/(m²·K)]: the extra price and the extra kg CO₂e, for each m²."""
INSULATION = {"per_m3": 150, "carbon_per_m3": 60, "life_years": 60}
RECOVERY_PRICE_PER_L_S, RECOVERY_KG_PER_L_S = 12, 2
RACK_TILT_DEG, RACK_COVERAGE = 10, 0.8
"""Low racks, as on most flat roofs (assumed)."""
NOTES = {
    "storeys": "they share the floor area; fewer give more roof for PV",
    "aspect_ratio": "east-west length over north-south width",
    "window_to_wall_ratio": "the lower end is a floor for daylight and views",
    "wall_insulation": "m added to the code's, at 0.035 W/(m·K)",
    "roof_insulation": "m added to the code's, at 0.035 W/(m·K)",
    "glazing_u": "W/(m²·K); the first is the code's, and the others cost extra",
    "daylight_dimming": "lights near the windows dim to hold 500 lux",
    "heat_recovery": "share of the exhaust air's heat",
    "economiser": "outdoor air cools when it can",
}


@dataclass(frozen=True)
class TemplateStudy:
    """Parts of a study, as plain data."""

    building: dict[str, Any]
    variables: dict[str, dict[str, Any]]
    """Of the envelope."""
    notes: dict[str, str]
    """A comment on each variable."""
    pv: dict[str, Any]
    pv_room_m2: float
    """On the largest roof among the shapes."""


def template_study(name: str, floor_area_m2: float, weather: Weather) -> TemplateStudy:
    if name not in USES:
        raise InputError(f"There is no template {name!r}. {suggest(name, USES)}")
    is_timber = USES[name].construction == "timber"
    section = {
        "template": name,
        "floor_area": floor_area_m2,
        "prices": TIMBER_PRICES if is_timber else ShellPrices().of_parts(),
        "embodied_carbon": TIMBER_CARBON if is_timber else ShellCarbon().model_dump(),
    }
    try:
        building = TemplateBuilding(BuildingSection.model_validate(section), weather)
    except ValidationError:
        least, most = FLOOR_AREA_M2
        raise InputError(
            f"The floor area must be a number of m² from {least:,} to {most:,}, "
            f"not {floor_area_m2!r}."
        ) from None
    variables = _shape_variables(building) | _measures(building)
    lowest = {"storeys": variables["storeys"]["min"]}
    (roof,) = building.pv_planes(lowest)["pv_area"]
    notes = {variable: NOTES[variable] for variable in variables}
    racks = {"tilt": RACK_TILT_DEG, "ground_coverage_ratio": RACK_COVERAGE}
    return TemplateStudy(
        section, variables, notes, racks, math.floor(roof.usable_m2 * RACK_COVERAGE)
    )


def _shape_variables(building: TemplateBuilding) -> dict[str, dict[str, Any]]:
    """From half the usual storeys to twice as many, in plans that are wide enough to use."""
    usual, use = int(building.template_values["storeys"]), building.brief.use
    longest = 2 if use.construction == "timber" else 4
    slimmest_m2 = longest * NARROWEST_M**2
    most = min(max(2 * usual, 3), building.floor_area_m2 // slimmest_m2)
    most = min(most, usual + 1 if use.construction == "timber" else most)
    most = max(min(most, TEMPLATE_VARIABLES["storeys"].high), usual)
    longest = min(longest, math.floor(building.floor_area_m2 / most / NARROWEST_M**2))
    return {
        "storeys": {"min": max(usual // 2, 1), "max": int(most), "step": 1},
        "aspect_ratio": {"min": 1, "max": longest},
    }


def _measures(building: TemplateBuilding) -> dict[str, dict[str, Any]]:
    use, code_u = building.brief.use, building.brief.fabric.glazing_u
    is_home = use.construction != "commercial"
    windows = {code_u: (0, 0)} | {u: extra for u, extra in BETTER_WINDOWS.items() if u < code_u}
    measures: dict[str, dict[str, Any]] = {
        "window_to_wall_ratio": {"min": 0.15 if is_home else 0.25, "max": 0.4 if is_home else 0.5},
        "wall_insulation": {"min": 0, "max": 0.15, "cost": dict(INSULATION)},
        "roof_insulation": {"min": 0, "max": 0.2, "cost": dict(INSULATION)},
        "glazing_u": {
            "options": list(windows),
            "cost": {
                "per_m2": [price for price, _ in windows.values()],
                "carbon_per_m2": [carbon for _, carbon in windows.values()],
                "life_years": ShellPrices().window_life_years,
            },
        },
        "heat_recovery": {
            "options": [0, 0.75],
            "cost": {
                "per_m2": round(5 + RECOVERY_PRICE_PER_L_S * use.outdoor_air),
                "carbon_per_m2": round(1 + RECOVERY_KG_PER_L_S * use.outdoor_air),
                "life_years": 20,
            },
        },
        "economiser": {
            "options": [False, True],
            "cost": {"per_m2": 6, "carbon_per_m2": 0.5, "life_years": 20},
        },
    }
    if not is_home:
        cost = {"per_m2": 4, "carbon_per_m2": 0.3, "life_years": 15}
        measures["daylight_dimming"] = {"options": [False, True], "cost": cost}
    return measures
