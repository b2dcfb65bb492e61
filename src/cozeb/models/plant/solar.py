"""Sun on a plane, and the power that PV makes of it."""

from functools import cached_property, lru_cache

import numpy as np

from cozeb.arrays import Floats
from cozeb.readers.weather import Weather
from cozeb.year import HOURS

ALBEDO = 0.2
"""EnergyPlus's default ground reflectance."""
CELL_WARMING_K_PER_W_M2 = 0.0256
TABLE_STEP_DEG = 5


@lru_cache(maxsize=8)
def _sun_at_mid_hour(latitude: float, longitude: float, time_zone: float) -> tuple[Floats, ...]:
    """Zenith [°], azimuth [°] and extraterrestrial irradiance [W/m²] of each hour."""
    import pandas as pd
    import pvlib

    start = pd.Timestamp("2017-01-01 00:30", tz="UTC") - pd.Timedelta(hours=time_zone)
    times = pd.date_range(start, periods=HOURS, freq="h")
    sun = pvlib.solarposition.spa_python(times, latitude, longitude)
    extra = pvlib.irradiance.get_extra_radiation(np.arange(HOURS) // 24 + 1)
    return sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy(), extra


def plane_irradiance(weather: Weather, tilt: float, azimuth: float | Floats) -> Floats:
    """Hourly irradiance [W/m²] on a plane, by the Perez sky model, as in EnergyPlus.

    `tilt` [°] is from horizontal and `azimuth` [°] clockwise from north. Several azimuths give
    one row each.
    """
    import pvlib

    lit = (weather.dni > 0) | (weather.dhi > 0)
    position = _sun_at_mid_hour(weather.latitude, weather.longitude, weather.time_zone)
    zenith, sun_azimuth, extra = (series[lit] for series in position)
    # Around sunrise an hour can be lit while the sun of its middle is still below the horizon.
    zenith = np.minimum(zenith, 89)
    dni, dhi = weather.dni[lit], weather.dhi[lit]
    facing = np.asarray(azimuth, dtype=float)[..., None]
    airmass = pvlib.atmosphere.get_relative_airmass(zenith)
    sky = pvlib.irradiance.perez(
        tilt, facing, np.maximum(dhi, 1e-6), dni, extra, zenith, sun_azimuth, airmass
    )
    beam = pvlib.irradiance.beam_component(tilt, facing, zenith, sun_azimuth, dni)
    ground = pvlib.irradiance.get_ground_diffuse(tilt, weather.ghi[lit], ALBEDO)
    poa_global = np.zeros((*facing.shape[:-1], HOURS))
    poa_global[..., lit] = beam + sky + ground
    return poa_global


def pv_terms(poa_global: Floats, temp_air: Floats) -> Floats:
    """The two terms of Li and Wang's Eq. 11–12, stacked on a new first axis.

    Power [kW] = area · efficiency · (first + temperature coefficient · second). They are kept
    apart so that one pair serves modules of any coefficient.
    """
    temp_cell = temp_air + CELL_WARMING_K_PER_W_M2 * poa_global
    return np.stack([poa_global, poa_global * (temp_cell - 25)]) / 1000


class TiltedPlane:
    """The PV terms of a plane at one tilt, whichever way it faces."""

    def __init__(self, weather: Weather, tilt: float) -> None:
        self._weather, self._tilt = weather, tilt
        self.facing = lru_cache(maxsize=8)(self._facing)

    def _facing(self, azimuth: float | Floats) -> Floats:
        poa_global = plane_irradiance(self._weather, self._tilt, azimuth)
        return pv_terms(poa_global, self._weather.temp_air)

    @cached_property
    def _table(self) -> Floats:
        """[term, azimuth, hour]"""
        return self._facing(np.arange(0.0, 360, TABLE_STEP_DEG)).astype(np.float32)

    @cached_property
    def _annual_table(self) -> Floats:
        return np.asarray(self._table.sum(axis=-1, dtype=float))

    @staticmethod
    def _weights(azimuths: Floats) -> Floats:
        """Linear interpolation among the table's azimuths, as [table azimuth, design]."""
        gap = (azimuths - np.arange(0, 360, TABLE_STEP_DEG)[:, None] + 180) % 360 - 180
        return np.asarray(np.maximum(1 - np.abs(gap) / TABLE_STEP_DEG, 0))

    def hourly(self, azimuths: Floats, coefficients: Floats, effective_m2: Floats) -> Floats:
        """Power [kW] as [hour, design], interpolated in azimuth, for area times efficiency."""
        weights = self._weights(azimuths) * effective_m2
        both = np.vstack([weights, weights * coefficients]).astype(np.float32)
        used = both.any(axis=1)
        return np.asarray(self._table.reshape(-1, HOURS)[used].T @ both[used])

    def annual(self, azimuths: Floats, coefficients: Floats) -> Floats:
        """A year's energy [kWh] from 1 m² at unit efficiency."""
        first, second = self._annual_table @ self._weights(azimuths)
        return np.asarray(first + coefficients * second)
