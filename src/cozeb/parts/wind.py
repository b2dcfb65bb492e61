"""Wind turbines, behind the inverter (Li and Wang 2019, Eq. 13–14)."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from cozeb.arrays import Floats
from cozeb.fields.formats import by_format, replaced_by
from cozeb.fields.section import Amount, Efficiency, Fraction, Positive, Years
from cozeb.parts.carriers import ELECTRICITY, supplies
from cozeb.parts.declaration import (
    Flows,
    Part,
    PartSettings,
    Surroundings,
    capacity_of_each,
    embodied,
    least,
)
from cozeb.parts.installed import Installed
from cozeb.parts.prices import Price

if TYPE_CHECKING:
    from cozeb.readers.weather import Weather


CUT_IN_M_S, CUT_OUT_M_S = 3, 25
STATION_HEIGHT_M = 10
AIR_GAS_CONSTANT_J_KG_K = 287.05


class Terrain(NamedTuple):
    """A power-law wind profile."""

    exponent: float
    boundary_layer_m: float


TERRAINS = {
    "ocean": Terrain(0.10, 210),
    "country": Terrain(0.14, 270),
    "suburbs": Terrain(0.22, 370),
    "urban": Terrain(0.22, 370),
    "city": Terrain(0.33, 460),
}
"""As EnergyPlus has them, from the ASHRAE Handbook of Fundamentals."""


class Wind(PartSettings):
    price: Price = by_format(
        2000,
        {20: 7692, 100: 5776},
        description="Per kW: a number, or by the kW of all turbines (REopt 2026; paper)",
    )
    upkeep_per_kw: Amount = by_format(
        0,
        42,
        replaced_by("maintenance"),
        description="Per kW a year. `maintenance` replaces the default (REopt 2026; paper)",
    )
    least_size: Amount = least(1, "kW of each unit")
    embodied_carbon: Amount = embodied(1000, "kW")
    life_years: Years = Field(20, description="Service life (paper)")
    efficiency: Efficiency = Field(0.9, description="Of the drive train (paper)")
    rotor_m2_per_kw: Positive = Field(3.6, description="Swept area (assumed)")
    hub_height_m: float = Field(20, ge=1, le=300, description="Above ground (assumed)")
    shear_exponent: Fraction = Field(
        0.14, description="Of the wind at the weather station (assumed)"
    )
    terrain: Literal["station", "building", "country", "suburbs", "urban", "city", "ocean"] = (
        by_format(
            "station",
            "building",
            description="Whose wind profile the hub meets. `building` is the model's terrain, or "
            "suburbs without one; `station` is the weather station's",
        )
    )

    def yearly_upkeep(self, rated: Floats) -> Floats:
        return rated * self.upkeep_per_kw


def rotor_power_coefficient(hub_speed: Floats) -> Floats:
    """Share of the wind's power that the rotor takes. The fit turns negative above 20 m/s."""
    fit = (-2.025e-7, 1.926e-5, -7.421e-4, 1.483e-2, -0.162, 0.887, -1.508)
    return np.asarray(np.maximum(np.polyval(fit, hub_speed), 0))


def turbine_output(hub_speed: Floats, air_density: Floats, turbine: Wind) -> Floats:
    """Power for each rated kW [kW/kW], from wind speed [m/s] and air density [kg/m³]."""
    wind_kw = 0.5 * air_density * hub_speed**3 * turbine.rotor_m2_per_kw / 1000
    output = np.minimum(wind_kw * rotor_power_coefficient(hub_speed) * turbine.efficiency, 1)
    return np.where((hub_speed >= CUT_IN_M_S) & (hub_speed <= CUT_OUT_M_S), output, 0)


def speed_ratio(height_m: float, site: Terrain, station: Terrain = TERRAINS["country"]) -> float:
    """Wind speed at a height on the site, over that measured at the weather station."""
    aloft = (station.boundary_layer_m / STATION_HEIGHT_M) ** station.exponent
    return float(aloft * (height_m / site.boundary_layer_m) ** site.exponent)


def terrain_of_model(objects: Mapping[str, Any]) -> Terrain:
    """The profile that EnergyPlus gives a model's objects. By default it is that of suburbs."""
    for given in objects.get("Site:HeightVariation", {}).values():
        return Terrain(
            given.get("wind_speed_profile_exponent", 0.22),
            given.get("wind_speed_profile_boundary_layer_thickness", 370),
        )
    named = [building.get("terrain") for building in objects.get("Building", {}).values()]
    return TERRAINS[(named[0] if any(named) else "suburbs").lower()]


def hourly_wind_output(
    weather: "Weather",
    turbine: Wind,
    terrain: str = "station",
    model_objects: Mapping[str, Any] | None = None,
) -> Floats:
    """Power for each rated kW [kW/kW]. `terrain` is `station`, `building` or one of TERRAINS."""
    station = TERRAINS["country"]._replace(exponent=turbine.shear_exponent)
    sites = {**TERRAINS, "station": station, "building": terrain_of_model(model_objects or {})}
    hub_speed = weather.wind_speed * speed_ratio(turbine.hub_height_m, sites[terrain], station)
    density = weather.pressure / (AIR_GAS_CONSTANT_J_KG_K * (weather.temp_air + 273.15))
    return turbine_output(hub_speed, density, turbine)


def series(wind: Wind, around: Surroundings) -> dict[str, Floats]:
    output = hourly_wind_output(around.weather, wind, wind.terrain, around.model_objects)
    return {"wind_output": output}


def operate(wind: Wind, installed: Installed) -> Flows:
    per_kw = installed.series["wind_output"] * installed.system.inverter_efficiency
    return {"wind": installed.size * per_kw}


PART = Part(
    "wind",
    "Wind turbines",
    Wind,
    unit="kW",
    sized_by=capacity_of_each("wind", "wind turbine"),
    counted_as="wind turbine",
    flows=(supplies(ELECTRICITY, "wind", "Wind", "sky"),),
    series=series,
    operate=operate,
    is_renewable=True,
    place=20,
)
