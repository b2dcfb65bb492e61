"""A plant from results of format 1, which have no plant.json."""

from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

import numpy as np

from cozeb.arrays import Floats
from cozeb.case.design_spaces import read_catalogues
from cozeb.control.plant import MEASURED_PARTS
from cozeb.control.storage import parts_needing_weather, running_study, weather_series
from cozeb.errors import CozebError, InputError
from cozeb.models.economics.grid import Grid
from cozeb.models.economics.tariff import Tariff
from cozeb.models.energyplus.engine import bundled_weather, find_engine
from cozeb.models.plant.equipment import Equipment, equip
from cozeb.parts.registry import PART_OF
from cozeb.readers.weather import Weather, read_weather
from cozeb.study.schema import Study
from cozeb.study.space import to_columns
from cozeb.study.variables import Choice
from cozeb.year import HOURS


def _require(path: str | None, key: str) -> None:
    if path and not Path(path).is_file():
        raise InputError(
            f"These results were written by an earlier cozeb, which did not keep {key} with them, "
            f"and {path} is gone. Put it back, or run the study again."
        )


def _weather(name: str | None) -> Weather | None:
    try:
        if name and Path(name).is_file():
            return read_weather(Path(name))
        return read_weather(bundled_weather(find_engine())[(name or "tampa").lower()])
    except (CozebError, KeyError):
        return None


def _as_recorded(equipment: Equipment, year: Mapping[str, Floats]) -> dict[str, Floats]:
    """The heat pump's efficiency in the hours that it ran, and at least its rated output."""
    heat_kw, ran = year["heat_pump_heat"], np.flatnonzero(year["heat_pump_heat"] > 0.01)
    eir = np.full(HOURS, 1 / equipment.system.heat_pump.cop)
    if len(ran):
        power_kw = year["heat_power"] - year["heater_heat"]
        eir = np.interp(np.arange(HOURS), ran, power_kw[ran] / heat_kw[ran])
    share = np.maximum(heat_kw / equipment.size["heat_pump"], 1)
    return {"heat_pump_share": share, "space_eir": eir, "water_eir": eir}


def rebuild(
    data: Mapping[str, Any], year: Mapping[str, Floats], warnings: list[str]
) -> tuple[Study, Tariff, Equipment, dict[str, Floats]]:
    """As `read_plant` gives. Of the study's files, only those that the plant needs are read."""
    stored, chosen = data["study"], data["designs"][data["recommended"]]["system"]
    for key in ("hourly", "feed_in_hourly"):
        _require(stored["economics"]["tariff"].get(key, {}).get("file"), "the prices")
    study = running_study(stored)

    chosen = {name: one for name, one in chosen.items() if PART_OF[name].name not in MEASURED_PARTS}
    choices = {name: stored["system"]["variables"].get(name, {}) for name in chosen}
    files = {name: choice["catalogue"] for name, choice in choices.items() if "catalogue" in choice}
    for path in files.values():
        _require(path, "the catalogue")
    catalogues = read_catalogues({name: Choice(catalogue=path) for name, path in files.items()})
    equipment = equip(to_columns([chosen]), 1, study.system, catalogues, {})

    zone = cast(Weather, SimpleNamespace(time_zone=data["weather"]["time_zone"]))
    tariff = Grid(study, zone, data["building"]["first_weekday"], None).tariff(study)

    series: dict[str, Floats] = {"chiller_eir_factor": np.ones(HOURS)}
    # In format 1, only the heat pump follows the weather.
    if "heat_pump" in parts_needing_weather(equipment):
        if weather := _weather(stored.get("weather")):
            series |= weather_series(equipment, weather)
        else:
            series |= _as_recorded(equipment, year)
            warnings.append(
                f"The weather ({stored.get('weather')}) is gone, so the heat pump has the "
                "efficiency that the results record, and its rated output however cold it is."
            )
    return study, tariff, equipment, series
