"""Solar collectors. They warm the tank, which preheats hot water and then the heating return."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from cozeb.arrays import Floats
from cozeb.fields.section import Amount, Efficiency, Fraction, Years
from cozeb.parts.carriers import HEAT, supplies
from cozeb.parts.declaration import (
    Flows,
    Part,
    PartSettings,
    Surroundings,
    SystemVariable,
    embodied,
    least,
    upkeep,
)
from cozeb.parts.installed import Installed, StoreLimits
from cozeb.parts.tank import ROOM_C, TANK_SURFACE_M2, WATER_KWH_M3_K
from cozeb.year import HOURS

LABEL = "Solar collectors"


class Collector(PartSettings):
    price: Amount = Field(500, description="Per m² (assumed)")
    maintenance: Fraction = upkeep(0.01)
    least_size: Amount = least(2, "m²")
    embodied_carbon: Amount = embodied(100, "m²")
    life_years: Years = Field(25, description="Service life (assumed)")
    optical_efficiency: Efficiency = Field(0.72, description="With no heat loss (assumed)")
    loss_w_m2k: float = Field(3.5, ge=0, le=30, description="First-order loss (assumed)")
    loss_w_m2k2: float = Field(0.01, ge=0, le=1, description="Second-order loss (assumed)")
    tilt: float | None = Field(
        None, ge=0, le=90, description="°, facing the equator; by default the latitude"
    )


class _Panel(NamedTuple):
    optical_efficiency: float
    loss_w_m2k: float
    loss_w_m2k2: float


def series(collector: Collector, around: Surroundings) -> dict[str, Floats]:
    weather, irradiance = around.weather, np.zeros(HOURS)
    if around.is_allowed:
        tilt = abs(weather.latitude) if collector.tilt is None else collector.tilt
        irradiance += around.irradiance(tilt, 180.0 if weather.latitude >= 0 else 0.0)
    return {"collector_irradiance": irradiance, "temp_air": weather.temp_air}


def _simulated(panel: _Panel, installed: Installed) -> tuple[Floats, Floats]:
    """The heat given [kW] and the tank's temperature, by implicit steps."""
    tank, water, hourly = installed.system.tank, installed.system.water, installed.series
    area_m2, volume_m3 = float(installed.size), float(installed.size_of("tank"))
    inertia_kw_k = volume_m3 * WATER_KWH_M3_K / installed.step_hours
    tank_loss_kw_k = tank.loss_w_m2k * TANK_SURFACE_M2 * volume_m3 ** (2 / 3) / 1000

    def passed(conductance_kw_k: float, difference_k: float) -> float:
        return conductance_kw_k * max(difference_k, 0) / (1 + conductance_kw_k / inertia_kw_k)

    tank_c, steps = installed.start_of("tank_c", water.mains_c), []
    names = ("collector_irradiance", "temp_air", "hot_water_load", "heating_load")
    for sun, air_c, water_kw, space_kw in np.column_stack([hourly[n] for n in names]).tolist():
        if sun > 0:
            loss_w_m2k = panel.loss_w_m2k + panel.loss_w_m2k2 * max(tank_c - air_c, 0)
            gain_w_m2 = max(panel.optical_efficiency * sun - loss_w_m2k * (tank_c - air_c), 0)
            rise_k = area_m2 * gain_w_m2 / (1000 * inertia_kw_k + area_m2 * loss_w_m2k)
            tank_c = min(tank_c + rise_k, tank.max_c)
        tank_c -= passed(tank_loss_kw_k, tank_c - ROOM_C) / inertia_kw_k
        given_kw = 0.0
        for load_kw, cold_c, warm_c in (
            (water_kw, water.mains_c, water.hot_water_c),
            (space_kw, water.heating_return_c, water.heating_supply_c),
        ):
            heat_kw = min(load_kw, passed(load_kw / (warm_c - cold_c), tank_c - cold_c))
            tank_c -= heat_kw / inertia_kw_k
            given_kw += heat_kw
        steps.append((given_kw, tank_c))
    heat, temperature = np.array(steps).T
    return heat, temperature


def _at_best(panel: _Panel, installed: Installed) -> Flows:
    """Collectors never warmer than the mains, and a tank that loses nothing."""
    water, hourly = installed.system.water, installed.series
    sun, above_air_k = hourly["collector_irradiance"], water.mains_c - hourly["temp_air"]
    gain_w_m2 = np.maximum(panel.optical_efficiency * sun - panel.loss_w_m2k * above_air_k, 0)
    most_caught_kw = installed.size * (gain_w_m2 * (sun > 0) / 1000)
    span_k = installed.system.tank.max_c - water.mains_c
    held_kwh = installed.size_of("tank") * (WATER_KWH_M3_K * span_k)
    load_kw = hourly["hot_water_load"] + hourly["heating_load"]
    limits = StoreLimits(0.0, held_kwh, 0.0, most_caught_kw, load_kw, 1, 1, 0)
    return {"solar_heat": installed.store(limits, state="tank_energy").discharge}


def operate(collector: Collector, installed: Installed) -> Flows:
    if not installed.may_hold("tank"):
        return {}
    panel = _Panel(*(installed.product.get(n, getattr(collector, n)) for n in _Panel._fields))
    if installed.is_relaxed:
        return _at_best(panel, installed)
    heat_kw, tank_c = _simulated(panel, installed)
    return {"solar_heat": heat_kw, "tank_c": tank_c}


PART = Part(
    "collector",
    LABEL,
    Collector,
    unit="m²",
    sized_by={"collector_area": SystemVariable(LABEL, "m²")},
    product=SystemVariable("Collector from a catalogue, in whole units", ""),
    needs=("tank_volume",),
    flows=(supplies(HEAT, "solar_heat", LABEL, "yellow"),),
    series=series,
    operate=operate,
    place=110,
)
