import numpy as np
import pytest

from cozeb.models.plant.solar import (
    PvModel,
    TiltedPlane,
    inverter_share,
    plane_irradiance,
    pv_terms,
)
from cozeb.parts import heat_pump
from cozeb.parts.heat_pump import HeatPump
from cozeb.parts.wind import (
    Wind,
    rotor_power_coefficient,
    speed_ratio,
    terrain_of_model,
    turbine_output,
)
from tests.studies import site_of


def test_the_cell_warms_by_25_6_kelvin_in_full_sun():
    first, second = pv_terms(np.array([1000.0]), np.array([30.0]))
    assert 0.12 * (first - 0.0037 * second) == pytest.approx(0.12 * (1 - 0.0037 * 30.6))


def test_a_level_plane_gets_the_global_horizontal_irradiance():
    weather = site_of().weather
    assert plane_irradiance(weather, 0, 180).sum() == pytest.approx(weather.ghi.sum(), rel=0.01)


def test_an_east_plane_peaks_in_the_morning_and_south_beats_north():
    east, south, north = plane_irradiance(site_of().weather, 60, np.array([90.0, 180, 0]))
    assert east.reshape(365, 24).sum(axis=0).argmax() < 11
    assert south.sum() > 2 * north.sum()


def test_the_azimuth_table_follows_the_direct_calculation_across_north():
    plane, azimuths = TiltedPlane(site_of().weather, 17), np.array([182.5, 357.5, 92.0])
    coefficients = np.full(3, -0.0037)
    hourly = plane.hourly(azimuths, coefficients, np.ones(3))
    for column, azimuth in enumerate(azimuths):
        first, second = plane.facing(azimuth)
        np.testing.assert_allclose(hourly[:, column], first - 0.0037 * second, atol=3e-3)
    np.testing.assert_allclose(plane.annual(azimuths, coefficients), hourly.sum(axis=0), rtol=1e-4)


@pytest.mark.parametrize(("tilt", "pvwatts_kwh_per_kw"), [(20, 1241), (90, 844)])
def test_the_yield_in_chicago_is_that_of_pvwatts_8(tilt, pvwatts_kwh_per_kw):
    weather = site_of(study="cold-office").weather
    first, second = TiltedPlane(weather, tilt, PvModel("pvwatts", 0.14, 1.2)).facing(180)
    assert 0.96 * (first - 0.0037 * second).sum() == pytest.approx(pvwatts_kwh_per_kw, rel=0.01)


def test_an_inverter_clips_at_its_rating():
    dc_per_kw = np.array([0.5, 0.9, 1.1])
    ac_per_kw = 0.96 * dc_per_kw * inverter_share(dc_per_kw, 1.25, 0.96)
    np.testing.assert_allclose(ac_per_kw, [0.48, 0.8, 0.8], rtol=5e-3)


@pytest.mark.parametrize(
    ("objects", "energyplus_ratio"),
    [
        ({}, 0.835),
        ({"Building": {"a": {"terrain": "Country"}}}, 1.102),
        ({"Building": {"a": {"terrain": "City"}}}, 0.564),
        ({"Site:HeightVariation": {"a": {"wind_speed_profile_exponent": 0}}}, 1.586),
    ],
)
def test_wind_at_20_metres_follows_the_models_terrain(objects, energyplus_ratio):
    assert speed_ratio(20, terrain_of_model(objects)) == pytest.approx(energyplus_ratio, abs=1e-3)


def test_rotor_power_coefficient():
    speeds = np.array([3, 5, 6.6, 10, 15, 25])
    expected = [0.040, 0.324, 0.369, 0.2945, 0.148, 0]
    np.testing.assert_allclose(rotor_power_coefficient(speeds), expected, atol=6e-4)


def test_a_turbine_gives_between_nothing_and_its_rating():
    speeds = np.array([2.9, 10, 15.1, 22, 26])
    output = turbine_output(speeds, np.full(5, 1.225), Wind())
    np.testing.assert_allclose(output, [0, 0.5845, 0.276 * 3.6, 0, 0], atol=3e-3)
    assert turbine_output(speeds, np.full(5, 1.225), Wind(rotor_m2_per_kw=10)).max() == 1


def test_a_heat_pump_is_at_its_rating_at_7_degrees_and_weaker_in_the_cold():
    source, pump = np.array([7.0, -15, -25]), HeatPump()
    np.testing.assert_allclose(heat_pump.cop(source, 45, pump)[:2], [3.2, 3.2 * 48 / 70])
    np.testing.assert_allclose(heat_pump.capacity_share(source, pump), [1, 0.45, 0])


def test_the_ground_is_steadier_than_the_air():
    air = site_of(study="cold-office").weather.temp_air
    ground = heat_pump.source_temperature(air, HeatPump(source="ground"))
    assert ground.mean() == pytest.approx(air.mean() - 3)
    assert np.ptp(ground) < 0.2 * np.ptp(air)
