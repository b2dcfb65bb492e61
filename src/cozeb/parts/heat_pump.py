"""A heat pump, whose COP and capacity follow the temperature of its source."""

from typing import Literal

import numpy as np
from pydantic import Field

from cozeb.arrays import Floats
from cozeb.fields.formats import Unless, format_in_use, usually
from cozeb.fields.section import Amount, Fraction, Years
from cozeb.fields.written import written
from cozeb.parts.carriers import ELECTRICITY, HEAT, draws, supplies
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
from cozeb.parts.installed import Installed

LABEL = "Heat pump"
RATED_SOURCE_C, RATED_SINK_C = 7.0, 45.0
APPROACH_K = 5
"""Across each heat exchanger."""
LEAST_LIFT_K = 20
MOST_CAPACITY = 1.3
GROUND_DAMPING = 0.3
GROUND_DRAWDOWN_K = 3
"""How far steady extraction holds the loop below the undisturbed ground."""
GROUND_SOURCE_PRICE = 1955


class HeatPump(PartSettings):
    price: Amount = usually(
        700,
        Unless(lambda: format_in_use() > 1 and written("source") == "ground", GROUND_SOURCE_PRICE),
        description=f"Per kW. With `source: ground`, format 2 takes {GROUND_SOURCE_PRICE} from "
        "Scout 2023, and format 1 adds nothing for boreholes (assumed)",
    )
    maintenance: Fraction = upkeep(0.018, "REopt 2026")
    least_size: Amount = least(3, "kW")
    embodied_carbon: Amount = embodied(120, "kW")
    life_years: Years = Field(18, description="Service life (assumed)")
    source: Literal["air", "ground"] = Field("air", description="Where its heat comes from")
    cop: float = Field(3.2, ge=1, le=8, description="From a 7 °C source to 45 °C water (assumed)")
    capacity_slope: float = Field(
        0.025, ge=0, le=0.1, description="Capacity lost for each K of colder source (assumed)"
    )
    min_source_c: float = Field(-20, description="It stops below this temperature (assumed)")


def source_temperature(temp_air: Floats, pump: HeatPump) -> Floats:
    """Hourly [°C]: the air, or ground that follows the past month's air faintly."""
    if pump.source == "air":
        return temp_air
    month_h = 720
    wrapped = np.concatenate([temp_air[1 - month_h :], temp_air])
    past_month = np.convolve(wrapped, np.full(month_h, 1 / month_h), mode="valid")
    mean = temp_air.mean()
    return np.asarray(mean + GROUND_DAMPING * (past_month - mean) - GROUND_DRAWDOWN_K)


def _carnot(source_c: Floats | float, sink_c: float) -> Floats:
    lift = np.maximum(sink_c - source_c + 2 * APPROACH_K, LEAST_LIFT_K)
    return np.asarray((sink_c + APPROACH_K + 273.15) / lift)


def cop(source_c: Floats, sink_c: float, pump: HeatPump) -> Floats:
    """The rated COP, held at the same share of the Carnot limit."""
    return np.maximum(
        pump.cop * _carnot(source_c, sink_c) / _carnot(RATED_SOURCE_C, RATED_SINK_C), 1
    )


def capacity_share(source_c: Floats, pump: HeatPump) -> Floats:
    """Heat output available over rated output."""
    share = np.clip(1 + pump.capacity_slope * (source_c - RATED_SOURCE_C), 0, MOST_CAPACITY)
    return np.where(source_c >= pump.min_source_c, share, 0)


def series(pump: HeatPump, around: Surroundings) -> dict[str, Floats]:
    """An EIR, or energy input ratio, is power over heat."""
    source_c, water = source_temperature(around.weather.temp_air, pump), around.system.water
    return {
        "heat_pump_share": capacity_share(source_c, pump),
        "space_eir": 1 / cop(source_c, water.heating_supply_c, pump),
        "water_eir": 1 / cop(source_c, water.hot_water_c, pump),
    }


def operate(pump: HeatPump, installed: Installed) -> Flows:
    hourly = installed.series
    space_eir, water_eir = hourly["space_eir"], hourly["water_eir"]
    water_kw = hourly["hot_water_load"]
    water_share = water_kw / np.maximum(water_kw + hourly["heating_load"], 1e-9)
    eir = space_eir + water_share * (water_eir - space_eir)
    if installed.is_relaxed and installed.may_hold("collector"):
        # Solar heat may leave it only the easier of the two loads.
        eir = np.minimum(space_eir, water_eir)
    heat = installed.output(hourly["heat_pump_share"])
    return {"heat_pump_heat": heat, "heat_power": heat * eir}


PART = Part(
    "heat_pump",
    LABEL,
    HeatPump,
    unit="kW",
    sized_by={
        "heat_pump_capacity": SystemVariable("Heat pump's heat output at its rating point", "kW")
    },
    flows=(
        draws(
            ELECTRICITY,
            "heat_power",
            LABEL,
            own_share=lambda kwh, _: kwh["heat_power"] - kwh["heater_heat"],
        ),
        supplies(HEAT, "heat_pump_heat", LABEL, "green"),
    ),
    series=series,
    operate=operate,
    place=80,
)
