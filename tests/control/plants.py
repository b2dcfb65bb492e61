"""Plants to operate, on made-up loads, with nothing simulated."""

import zipfile
from functools import cache
from pathlib import Path

import numpy as np

from cozeb.control.controller import TwoLayers
from cozeb.control.plant import Plant
from cozeb.control.running import run_strategy
from cozeb.control.storage import plant_json, read_plant
from cozeb.parts.registry import COLUMNS
from cozeb.study.space import to_columns
from tests.studies import made_up_loads, site_of

EVENING_PEAK = {"economics.tariff.periods": [{"price": 0.4, "hours": [16, 21], "days": "weekdays"}]}
OFF_GRID = {"system.grid.connected": False}
BATTERY = {"battery_capacity": 100}
THESIS = {
    "cogen_capacity": 40,
    "absorption_capacity": 40,
    "chiller_capacity": 70,
    "chiller_count": 2,
    "battery_capacity": 50,
}
EVERYTHING = {
    **THESIS,
    "cogen_count": 2,
    "battery_power": 15,
    "cold_store_capacity": 120,
    "heat_store_capacity": 60,
    "heat_pump_capacity": 10,
    "boiler_capacity": 10,
    "electric_heater_capacity": 5,
    "district_heat_capacity": 5,
}
ALL_LOADS = {"cooling": 100, "electricity": 30, "heating": 30, "hot_water": 10}


@cache
def _sun_kw():
    """Of 1 kW at its best, under passing clouds."""
    height = np.sin((np.arange(8760) % 24 - 5.5) / 13 * np.pi).clip(0)
    return height * np.random.default_rng(1).uniform(0.3, 1, 8760)


def plant_of(design, changes=None, *, pv_kw=40, loads=None):
    site = site_of(changes, "grid-low-energy")
    stored = read_plant(plant_json(site, site.equip(to_columns([design]), 1)))
    hourly = made_up_loads(**(loads or {"cooling": 0, "electricity": 30})).hourly
    year = dict.fromkeys(COLUMNS, np.zeros(8760)) | {"pv": pv_kw * _sun_kw()}
    year |= {f"{name}_load": np.asarray(kw, float) for name, kw in hourly.items()}
    return Plant(*stored, year, float(year["cooling_load"].max()), site.case.first_weekday, -5)


def run(plant, strategy, period, cost_weight=None, forecast=None):
    return run_strategy(TwoLayers(plant, strategy, cost_weight, forecast), period, lambda: None)


def specimen_in(folder):
    """Results of format 1: PV and a chiller, on the grid."""
    with zipfile.ZipFile(Path(__file__).parents[1] / "specimens" / "results-1.zip") as archive:
        archive.extractall(folder)
    return folder
