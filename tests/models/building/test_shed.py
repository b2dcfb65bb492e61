import numpy as np
import pytest

from cozeb.errors import InputError
from cozeb.models.building.parametric import Building, PvPlane
from cozeb.models.building.shed import shed
from cozeb.models.energyplus.engine import bundled_weather, find_engine
from cozeb.models.plant.solar import plane_irradiance
from cozeb.readers.weather import read_weather
from cozeb.study.templates import ShedSettings
from tests.models.building.samples import COOLING, HEATING, INCIDENT, SHED, simulate

WINDOWS_OPEN = "Zone Ventilation Mass Flow Rate"
OPERATIVE, VENTED = "Zone Operative Temperature", "Zone Ventilation Sensible Heat"
OUTDOOR = "Site Outdoor Air Drybulb Temperature"
JULY = ((7, 10), (7, 11))


@pytest.mark.parametrize(("latitude", "azimuth"), [(22, 180), (-23, 0)])
def test_the_roof_faces_the_equator_and_holds_the_papers_pv(latitude, azimuth):
    building = Building(shed(ShedSettings(), latitude), latitude=latitude)
    assert building.pv_planes({})["pv_area"] == [PvPlane(16.6992, azimuth, 1032)]
    assert building.areas({})["roof"] == pytest.approx(1044.03, abs=0.01)
    assert building.floor_area_m2 == 1000


def test_as_built_values():
    expected = {
        "glazing_u": 5.7,
        "glazing_shgc": 0.7,
        "infiltration": 0.3,
        "lighting_power": 6,
        "daylight_dimming": True,
        "cooling_setpoint": 25.5,
        "heating_setpoint": None,
        "window_to_wall_ratio": 0.4,
        "window_to_wall_ratio_north": None,
        "overhang_ratio": 0,
    }
    assert {name: Building(SHED).as_built(name) for name in expected} == expected


def test_only_the_ends_have_windows():
    building = Building(SHED)
    windows = building.model({"window_to_wall_ratio": 0.6}).objects["FenestrationSurface:Detailed"]
    assert {w["building_surface_name"] for w in windows.values()} == {"East End", "West End"}
    assert building.areas({"window_to_wall_ratio": np.array([0.6])})["window"] == pytest.approx(144)
    with pytest.raises(InputError, match="east and west ends only"):
        building.check({"window_to_wall_ratio_north": [0.1, 0.3]})


def test_the_papers_ranges_pass_without_a_warning():
    ranges = {
        "orientation": [0, 360],
        "roof_absorptance": [0.1, 0.9],
        "window_to_wall_ratio": [0.2, 0.6],
        "wall_absorptance": [0.1, 0.9],
        "overhang_ratio": [0.05, 0.5],
        "pv_area": [100, 1032],
        "cooling_setpoint": [22, 27],
    }
    assert Building(SHED).check(ranges) == []


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    design = {"orientation": 70, "window_to_wall_ratio": 0.4, "wall_absorptance": 0.5}
    outputs = (COOLING, HEATING, INCIDENT, WINDOWS_OPEN, OPERATIVE, OUTDOOR)
    outputs += (f"{VENTED} Gain Energy", f"{VENTED} Loss Energy")
    model, folder = Building(SHED).model(design), tmp_path_factory.mktemp("year")
    return simulate(
        model, folder, (*outputs, "Lights Electricity Rate"), ((1, 1), (12, 31)), "tampa"
    )


@pytest.mark.slow
def test_a_year_runs_cleanly_and_cools_only_while_open(year):
    assert year.problems == []
    assert not year[HEATING].any()
    weeks = year[COOLING][: 52 * 168].reshape(52, 7, 24).sum(axis=0)
    open_hours = np.zeros((7, 24), bool)
    open_hours[[0, 1, 2, 4, 5, 6], 8:19] = True
    assert ((weeks > 0) == open_hours).all()
    lights = year["Lights Electricity Rate"]
    assert lights.max() == pytest.approx(6000)
    assert lights.sum() < 0.8 * 6000 * 313 * 11


@pytest.mark.slow
def test_windows_open_only_to_air_that_cools_and_hold_the_adaptive_band(year):
    daily = year[OUTDOOR].reshape(365, 24).mean(axis=1)
    prevailing = [daily[0]]
    for mean in daily[:-1]:
        prevailing.append(0.8 * prevailing[-1] + 0.2 * mean)
    neutral = np.repeat(17.8 + 0.31 * np.clip(prevailing, 10, 33.5), 24)
    wide_open = year[WINDOWS_OPEN] > 2
    assert wide_open.sum() > 1000
    assert year[f"{VENTED} Gain"].sum() < 1e-4 * year[f"{VENTED} Loss"].sum()
    inside = np.abs(year[OPERATIVE] - neutral) <= 2.5
    assert inside[wide_open].mean() > 0.9
    assert year[COOLING][wide_open].sum() < 0.05 * year[COOLING].sum()


@pytest.mark.slow
def test_pv_irradiation_agrees_with_energyplus(year):
    (plane,) = Building(SHED).pv_planes({"orientation": np.array([70.0])})["pv_area"]
    weather = read_weather(bundled_weather(find_engine())["tampa"])
    ours = plane_irradiance(weather, plane.tilt, float(plane.azimuth[0]))
    theirs = year[f"ROOF:{INCIDENT}"]
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.03)
    # A turn the wrong way would keep the total but swap morning and afternoon.
    mirrored = plane_irradiance(weather, plane.tilt, 360 - float(plane.azimuth[0]))
    assert np.std(ours - theirs) < np.std(mirrored - theirs) / 3


@pytest.mark.slow
def test_pv_shades_its_share_of_the_roof(tmp_path):
    sun = {
        area: simulate(Building(SHED).model({"pv_area": area}), tmp_path, [INCIDENT])["ROOF:"].sum()
        for area in (0, 516, 1032)
    }
    assert sun[516] / sun[0] == pytest.approx(1 - 516 / 1044, abs=0.01)
    assert sun[1032] / sun[0] == pytest.approx(1 - 1032 / 1044, abs=0.01)


@pytest.mark.slow
def test_a_free_running_shed_keeps_its_outdoor_air_and_opens_its_windows(tmp_path):
    outputs = (
        COOLING,
        WINDOWS_OPEN,
        "Zone Ideal Loads Outdoor Air Standard Density Volume Flow Rate",
    )
    run = simulate(Building(SHED, free_running=True).model({}), tmp_path, outputs, JULY, "tampa")
    assert not run[COOLING].any()
    assert run["Outdoor Air"].max() == pytest.approx(1000 / 12 * 0.0043)
    assert run[WINDOWS_OPEN][9:18].any()
