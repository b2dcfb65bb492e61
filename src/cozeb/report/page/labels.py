"""Names and values as a reader who never saw the study file would put them."""

from typing import Any

from cozeb.fields.named import FACADES
from cozeb.parts.registry import SYSTEM_VARIABLES
from cozeb.report.wording import PART_NAMES, with_unit
from cozeb.results.records import ResultsRecord
from cozeb.results.words import number

VARIABLES = {
    "window_to_wall_ratio": "Window-to-wall ratio",
    **{f"window_to_wall_ratio_{side}": f"Window-to-wall ratio, {side}" for side in FACADES},
    "overhang_ratio": "Overhang depth over window height",
    "wall_absorptance": "Wall solar absorptance",
    "roof_absorptance": "Roof solar absorptance",
    "wall_insulation": "Added wall insulation",
    "roof_insulation": "Added roof insulation",
    "glazing_u": "Window U-value",
    "glazing_shgc": "Window solar heat gain coefficient",
    "glazing_transmittance": "Window visible transmittance",
    "infiltration": "Air leakage",
    "infiltration_factor": "Air leakage factor",
    "cooling_setpoint": "Cooling set-point",
    "heating_setpoint": "Heating set-point",
    **{name: known.label for name, known in SYSTEM_VARIABLES.items() if known.label},
}
RESULTS = {
    "ppd": "People dissatisfied (PPD)",
    "peak_electricity_kw": "Peak electric load [kW]",
    "peak_heating_kw": "Peak heating [kW]",
    "peak_hot_water_kw": "Peak hot water [kW]",
    "feasible": "Meets the constraints",
}
PRICED = {
    "window_to_wall_ratio": "Window area",
    **{f"window_to_wall_ratio_{side}": f"Window area, {side}" for side in FACADES},
    "overhang_ratio": "Overhangs",
    "infiltration": "Airtightness",
    "own_cooling": "The model's own cooling plant",
    "own_heat": "The model's own heat plant",
}
"""What is bought, where a variable's own name does not say."""
DIMENSIONLESS = "–"


def words(name: str) -> str:
    """A user's own name keeps its spelling, apart from underscores and its first letter."""
    text = name.replace("_", " ").strip() or name
    return text[:1].upper() + text[1:]


def variable_name(name: str) -> str:
    return VARIABLES.get(name) or words(name)


def variable_unit(data: ResultsRecord, name: str) -> str:
    known = {**data["variables"]["envelope"], **data["variables"]["system"]}
    return known[name]["unit"] if name in known else ""


def variable(data: ResultsRecord, name: str) -> str:
    return with_unit(variable_name(name), variable_unit(data, name))


def result_name(data: ResultsRecord, name: str) -> str:
    entry = data["glossary"].get(name)
    return RESULTS.get(name) or (entry["label"] if entry else words(name))


def result_unit(data: ResultsRecord, name: str) -> str:
    entry = data["glossary"].get(name)
    return entry["unit"] if entry else ""


def result(data: ResultsRecord, name: str) -> str:
    return with_unit(result_name(data, name), result_unit(data, name))


def result_axis(data: ResultsRecord, name: str) -> str:
    return with_unit(result_name(data, name), result_unit(data, name) or DIMENSIONLESS)


def quantity(value: Any, unit: str) -> str:
    return f"{number(value)}{'' if unit in ('°', '%', '') else ' '}{unit}"


def money(data: ResultsRecord, amount: float) -> str:
    return quantity(amount, data["currency"])


def percent(share: float) -> str:
    """Two significant figures, so that a small error is not shown as none."""
    return f"{number(float(f'{100 * share:.2g}') if abs(share) < 0.1 else round(100 * share))}%"


def component(name: str) -> str:
    return PART_NAMES.get(name) or PRICED.get(name) or variable_name(name)


def verified_how(data: ResultsRecord) -> str:
    has_model = data["building"]["floor_area_m2"] is not None
    return "from an EnergyPlus simulation" if has_model else "from the given load files"
