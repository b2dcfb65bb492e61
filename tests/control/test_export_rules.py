"""A day of operation is costed by the same export rule as the design's year."""

from dataclasses import replace

import numpy as np
import pytest

from cozeb.control.running import run_with_foresight
from cozeb.control.scores import scores
from tests.control.plants import BATTERY, plant_of, run
from tests.control.test_controller import exact_forecast, steady
from tests.models.economics.tariffs import tariff_of

EMPTY_BATTERY = {"system.battery.initial_charge": 0.2}


def plant_under(design, **terms):
    plant = plant_of(design, EMPTY_BATTERY, pv_kw=0)
    year = {**plant.year, "grid_import": np.full(8760, 10.0)}
    return replace(plant, tariff=tariff_of(2, price=0.2, feed_in_price=0.05, **terms), year=year)


def test_a_surplus_is_worth_what_its_credit_saves_in_later_months():
    plant = plant_under({}, export="net_metering")
    day = steady(plant, electricity_load=5, pv=8)
    assert scores(plant, [run_with_foresight(plant, day)])["cost"] == pytest.approx(-3 * 24 * 0.2)


def test_with_two_meters_the_load_is_bought_and_storing_pv_gains_nothing():
    plant = plant_under(BATTERY, export="buy_all_sell_all")
    day = steady(plant, electricity_load=5, pv=8)
    day.conditions[144:, 4] = 0
    controlled = run(plant, "battery_coordinated", day, 1, exact_forecast(day))
    for record in (run_with_foresight(plant, day), controlled):
        assert scores(plant, [record])["cost"] == pytest.approx(5 * 24 * 0.2 - 8 * 12 * 0.05)
