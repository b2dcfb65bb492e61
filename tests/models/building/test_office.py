import pytest

from cozeb.models.building.drawing import polygons
from cozeb.models.building.office import office
from cozeb.models.building.parametric import Building
from cozeb.study.templates import OfficeSettings
from tests.models.building.samples import COOLING, HEATING, OFFICE, area_of, simulate

WINTER_WEEK = ((1, 1), (1, 7))
HOT_WATER = "Water Use Equipment Heating Rate"


@pytest.mark.parametrize(("storeys", "zones"), [(1, 5), (2, 10), (3, 15), (8, 15)])
def test_areas_and_drawing_count_every_storey(storeys, zones):
    model = office(OfficeSettings(storeys=storeys), 42)
    areas = Building(model).areas({})
    assert len(model.objects["Zone"]) == zones
    assert areas["floor"] == pytest.approx(600 * storeys)
    assert areas["roof"] == pytest.approx(600)
    assert areas["window"] == pytest.approx(0.35 * 350 * storeys, rel=1e-5)
    assert area_of(polygons(model), "wall") == pytest.approx(350 * storeys)


@pytest.mark.slow
def test_a_winter_week_has_no_spike_and_a_better_envelope_needs_less(tmp_path):
    base = simulate(OFFICE, tmp_path, (HEATING, HOT_WATER), WINTER_WEEK)
    assert all("Timestep" in problem for problem in base.problems)
    monday = base[HEATING][24:48]
    assert monday.max() < 1.6 * monday[8:18].mean()
    litres = 5 * 120 * 5
    assert base[HOT_WATER].sum() == pytest.approx(litres * 4180 * 45 / 3600, rel=0.01)
    for design in ({"wall_insulation": 0.1}, {"glazing_u": 1.0}, {"infiltration": 0.2}):
        better = simulate(Building(OFFICE).model(design), tmp_path, (HEATING,), WINTER_WEEK)
        assert better[HEATING].sum() < 0.93 * base[HEATING].sum()


@pytest.mark.slow
@pytest.mark.parametrize("days", [((1, 9), (1, 9)), ((7, 10), (7, 10))])
def test_free_running_neither_heats_nor_cools(tmp_path, days):
    air = "Zone Ideal Loads Outdoor Air Standard Density Volume Flow Rate"
    model = Building(OFFICE, free_running=True).model({})
    run = simulate(model, tmp_path, (HEATING, COOLING, air), days)
    assert run[HEATING].max() == pytest.approx(0, abs=1e-6)
    assert run[COOLING].max() == pytest.approx(0, abs=1e-6)
    assert run[air].max() == pytest.approx(1.2)


@pytest.mark.slow
def test_settings_at_their_bounds_still_run(tmp_path):
    extremes = {"storeys": 1, "opens": 0, "closes": 24, "steps_per_hour": 60, "hot_water": 0}
    extremes |= {"wall_u": 3, "roof_u": 3, "floor_u": 3, "heat_recovery": 0.95}
    run = simulate(office(OfficeSettings(**extremes), -35), tmp_path)
    assert run.problems == []
    assert run[COOLING].any()


@pytest.mark.slow
def test_the_u_values_are_those_asked_for(tmp_path):
    report = {"Output:Constructions": {"Report": {"details_type_1": "Constructions"}}}
    rows = [line.split(",") for line in simulate(OFFICE, tmp_path, more=report).eio.splitlines()]
    conductance = {row[1]: float(row[6]) for row in rows if row[0].strip() == "Construction CTF"}
    assert 1 / (1 / conductance["WALL"] + 0.17) == pytest.approx(0.7, rel=2e-3)
    assert 1 / (1 / conductance["ROOF"] + 0.14) == pytest.approx(0.5, rel=2e-3)
