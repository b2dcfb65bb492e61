"""The parts' settings, prices and sizes."""

import numpy as np
import pytest
from pydantic import ValidationError

from cozeb.models.economics.weights import CostWeights
from cozeb.models.plant.adequacy import peak_beyond_stores
from cozeb.models.plant.equipment import equip
from cozeb.models.plant.least_sizes import with_least_sizes
from cozeb.models.plant.plant_costs import part_purchase
from cozeb.parts import chiller
from cozeb.parts.carriers import COOLING
from cozeb.parts.declaration import Surroundings
from cozeb.study.schema import Study
from cozeb.study.space import Space, Variable, to_columns
from cozeb.study.variables import Choice
from tests.studies import site_of

HOUR = np.arange(8760) % 24
BATTERY = {"battery_capacity": 100, "battery_power": 30}


def study_of(version=2, building=None, **system):
    economics = {"years": 10, "discount_rate": 0, "residual_value": False}
    given = {"system": system, "economics": economics, "building": building or {}}
    return Study.model_validate({"format_version": version, **given})


def plant_of(study):
    design = {name: choice.value for name, choice in study.system.variables.items()}
    return equip(to_columns([design]), 1, study.system, {}, {})


@pytest.mark.parametrize(
    ("part", "variables", "settings", "capital", "upkeep"),
    [
        ("pv", {"pv_area": 5 / 0.19}, {}, 5 * 2783, 5 * 32),
        ("pv", {"pv_area": 100 / 0.19}, {}, 100 * 2232, 100 * 26),
        ("pv", {"pv_area": 55.5 / 0.19}, {}, (30_613 + 223_200) / 2, (352 + 2600) / 2),
        ("pv", {"pv_area": 3000 / 0.19}, {}, 3000 * 1920, 3000 * 20),
        ("pv", {"pv_area": 10}, {"price": 300, "maintenance": 0.01}, 3000, 30),
        ("pv", {"pv_area": 10}, {"price_per_kw": 1000, "efficiency": 0.2}, 2000, 64),
        ("wind", {"wind_capacity": 10}, {}, 76_920, 420),
        ("battery", BATTERY, {}, 25_300 + 30 * 968, 0),
        ("battery", BATTERY, {"price": 200}, 20_000 + 30 * 968, 0),
        ("battery", {"battery_capacity": 100}, {}, 25_300 + 25 * 968, 0),
        ("battery", {"battery_capacity": 100}, {"price": 400}, 40_000, 0),
        ("battery", {**BATTERY, "battery_capacity": 0}, {"fixed_cost": 9}, 0, 0),
        ("boiler", {"boiler_capacity": 10, "boiler_count": 2}, {"fixed_cost": 500}, 8820, 88.2),
    ],
)
def test_prices_of_format_2(part, variables, settings, capital, upkeep):
    study = study_of(variables=variables, **{part: settings})
    purchase = part_purchase(plant_of(study), part, 10, study)
    cost = CostWeights(study.economics).ownership(part, purchase)
    assert (cost.capital[0], cost.maintenance[0] / 10) == pytest.approx((capital, upkeep))


@pytest.mark.parametrize(
    ("system", "said"),
    [
        ({"pv": {"price": 300, "price_per_kw": 1500}}, "not both"),
        ({"pv": {"price_per_kw": None}}, "has no price"),
        ({"wind": {"price": True}}, "not true or false"),
        ({"variables": {"battery_power": 5}}, "does nothing without battery_capacity"),
        ({"variables": {"pv_product": {"catalogue": __file__}}}, "does nothing without pv_area"),
        ({"cold_store": {"min_charge": 0.95}}, "below max_charge"),
    ],
)
def test_settings_that_cannot_work_are_refused(system, said):
    with pytest.raises(ValidationError, match=said):
        study_of(**system)


@pytest.mark.parametrize(
    ("version", "choice", "smallest"),
    [
        (2, {"min": 0, "max": 100}, [0, 3]),
        (2, {"min": 0.5, "max": 100}, [3, 3.087]),
        (2, {"min": 0, "max": 100, "step": 0.5}, [0, 3]),
        (2, {"value": 0.5}, [0.5]),
        (2, {"options": [0, 1]}, [0, 1]),
        (1, {"min": 0, "max": 100}, [0, 0.1]),
    ],
)
def test_nobody_is_offered_a_tiny_heat_pump_unasked(version, choice, smallest):
    space = Space([Variable.from_choice("heat_pump_capacity", Choice(**choice))])
    space = with_least_sizes(space, study_of(version).system)
    sizes = space.decode(np.linspace(0, 1, 1001)[:, None])["heat_pump_capacity"]
    assert np.unique(sizes)[:2] == pytest.approx(smallest, abs=0.01)


@pytest.mark.parametrize(
    ("capacity", "rate", "needed"), [(0, 1, 100), (200, 1, 70), (200, 0.1, 80), (9000, 1, 25)]
)
def test_a_store_takes_the_top_off_the_peak_that_chillers_must_meet(capacity, rate, needed):
    load = np.where((HOUR >= 10) & (HOUR < 16), 100.0, 0)[:, None]
    study = study_of(
        variables={"cold_store_capacity": capacity}, cold_store={"discharge_rate": rate}
    )
    assert peak_beyond_stores(load, load.max(axis=0), plant_of(study), COOLING) == pytest.approx(
        [needed]
    )


def test_wet_bulb_matches_the_psychrometric_chart():
    found = chiller.wet_bulb(np.array([20.0, 35]), np.array([50.0, 40]))
    assert found == pytest.approx([13.8, 23.9], abs=0.7)


@pytest.mark.parametrize(
    ("condenser", "rated", "most"), [("air", 2.93, 3.82), ("water", 6.08, 8.16)]
)
def test_a_chiller_works_better_in_cool_weather(condenser, rated, most):
    system, weather = study_of(chiller={"condenser": condenser}).system, site_of().weather
    factor = chiller.series(system.chiller, Surroundings(weather, system, None, True, None))
    cop = sum(system.chiller.part_load_cop) / factor["chiller_eir_factor"]
    assert cop[weather.temp_air.argmin()] == pytest.approx(most)
    assert cop.min() == pytest.approx(rated, rel=0.03)


def test_a_rated_cop_scales_the_curve_and_format_1_keeps_the_papers():
    assert sum(
        study_of(chiller={"condenser": "water", "cop": 5}).system.chiller.part_load_cop
    ) == pytest.approx(5)
    assert study_of(1).system.chiller.part_load_cop == (1.0794, 10.714, -6.563)


@pytest.mark.parametrize(
    ("version", "has_meter", "written", "fans", "pump", "tower"),
    [
        (1, True, {}, 0.15, 0.07, 0.015),
        (2, True, {}, 0, 0, 0),
        (2, True, {"fans": 0.1}, 0.1, 0, 0),
        (2, False, {}, 0.15, 0.07, 0),
    ],
)
def test_fans_and_pumps_are_not_counted_twice(version, has_meter, written, fans, pump, tower):
    building = {"loads": {"electricity": {"file": __file__}}} if has_meter else {}
    used = study_of(version, building, auxiliaries=written).system.auxiliaries
    assert (used.fans, used.chilled_water_pump, used.tower) == (fans, pump, tower)
    assert used.model_fields_set == set(written)
