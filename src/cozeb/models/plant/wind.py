"""Wind turbines (Li and Wang 2019, Eq. 13–14)."""

import numpy as np

from cozeb.arrays import Floats
from cozeb.readers.weather import Weather
from cozeb.study.system import Wind

CUT_IN_M_S, CUT_OUT_M_S = 3, 25
STATION_HEIGHT_M = 10
AIR_GAS_CONSTANT_J_KG_K = 287.05


def rotor_power_coefficient(hub_speed: Floats) -> Floats:
    """Share of the wind's power that the rotor takes. The fit turns negative above 20 m/s."""
    fit = (-2.025e-7, 1.926e-5, -7.421e-4, 1.483e-2, -0.162, 0.887, -1.508)
    return np.asarray(np.maximum(np.polyval(fit, hub_speed), 0))


def turbine_output(hub_speed: Floats, air_density: Floats, turbine: Wind) -> Floats:
    """Power for each rated kW [kW/kW], from wind speed [m/s] and air density [kg/m³]."""
    wind_kw = 0.5 * air_density * hub_speed**3 * turbine.rotor_m2_per_kw / 1000
    output = np.minimum(wind_kw * rotor_power_coefficient(hub_speed) * turbine.efficiency, 1)
    return np.where((hub_speed >= CUT_IN_M_S) & (hub_speed <= CUT_OUT_M_S), output, 0)


def hourly_wind_output(weather: Weather, turbine: Wind) -> Floats:
    shear = (turbine.hub_height_m / STATION_HEIGHT_M) ** turbine.shear_exponent
    density = weather.pressure / (AIR_GAS_CONSTANT_J_KG_K * (weather.temp_air + 273.15))
    return turbine_output(weather.wind_speed * shear, density, turbine)
