"""A plant from the results of an earlier release, which did not store it in plant.json."""

from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

import numpy as np

from cozeb.arrays import Floats
from cozeb.case.design_spaces import read_catalogues
from cozeb.control.plant import MEASURED_PARTS
from cozeb.control.storage import StoredPlant, parts_needing_weather, running_study, weather_series
from cozeb.errors import CozebError, InputError
from cozeb.models.economics.grid import Grid
from cozeb.models.energyplus.engine import bundled_weather, find_engine
from cozeb.models.plant.equipment import Equipment, equip
from cozeb.parts.registry import PART_OF
from cozeb.readers.weather import Weather, read_weather
from cozeb.study.schema import Study
from cozeb.study.space import to_columns
from cozeb.study.variables import Choice
from cozeb.year import HOURS


def _gone(path: str, what: str) -> InputError:
    return InputError(
        f"These results were written by an earlier cozeb, which did not keep {what} with them, "
        f"and {path} is gone. Put it back, or run the study again."
    )


def _require(path: str | None, what: str) -> None:
    if path and not Path(path).is_file():
        raise _gone(path, what)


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


def _equipment(data: Mapping[str, Any], key: str, study: Study) -> Equipment:
    chosen = data["designs"][key]["system"]
    chosen = {name: one for name, one in chosen.items() if PART_OF[name].name not in MEASURED_PARTS}
    choices = data["study"]["system"]["variables"]
    if key == "base":
        choices = data["study"]["base_case"].get("system", {})
    given = {name: choices.get(name, {}) for name in chosen}
    files = {name: choice["catalogue"] for name, choice in given.items() if "catalogue" in choice}
    for path in files.values():
        _require(path, "the catalogue")
    catalogues = read_catalogues({name: Choice(catalogue=path) for name, path in files.items()})
    return equip(to_columns([chosen]), 1, study.system, catalogues, {})


def from_format_1(
    data: Mapping[str, Any], key: str, year: Mapping[str, Floats], warnings: list[str]
) -> StoredPlant:
    """Of the study's files, only those that the plant needs are read."""
    stored = data["study"]
    for prices in ("hourly", "feed_in_hourly"):
        _require(stored["economics"]["tariff"].get(prices, {}).get("file"), "the prices")
    study = running_study(stored)
    zone = cast(Weather, SimpleNamespace(time_zone=data["weather"]["time_zone"]))
    tariff = Grid(study, zone, data["building"]["first_weekday"], None).tariff(study)
    equipment = _equipment(data, key, study)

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
    return StoredPlant(study, tariff, equipment, series)


def beside_recommended(data: Mapping[str, Any], key: str, recommended: StoredPlant) -> StoredPlant:
    """Another design's plant, where plant.json holds only the recommended one."""
    equipment, series = _equipment(data, key, recommended.study), recommended.weather_series
    if not set(parts_needing_weather(equipment)) <= {*parts_needing_weather(recommended.equipment)}:
        name = data["study"].get("weather")
        if (weather := _weather(name)) is None:
            raise _gone(name, "this design's weather")
        series = weather_series(equipment, weather)
    return recommended._replace(equipment=equipment, weather_series=series)
