"""A day of operation is costed by the same export rule as the design's year."""

import json
from copy import copy
from dataclasses import replace

import numpy as np
import pytest

from cozeb.control.running import run_with_foresight
from cozeb.control.scores import scores
from cozeb.control.storage import plant_json, read_plant
from cozeb.study.space import to_columns
from tests.control.plants import BATTERY, plant_of, run
from tests.control.test_controller import exact_forecast, steady
from tests.models.economics.tariffs import tariff_of
from tests.studies import site_of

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


def stored_under(tariff):
    site = copy(site_of({}, "grid-low-energy"))
    site.tariff = tariff
    return plant_json(site, site.equip(to_columns([BATTERY]), 1))


def test_a_plant_stored_in_format_1_keeps_its_tiers_and_its_net_metering():
    stored = json.loads(stored_under(tariff_of(price=0.3)))
    january = {"month": 0, "hours": list(range(744))}
    january["tiers"] = {"steps": [[0.1, 500, None], [0.3, None, None]]}
    del stored["tariff"]["metering"], stored["tariff"]["periods"]
    stored["tariff"] |= {"net_metering": True, "tiered": [january]}
    tariff = read_plant(json.dumps({**stored, "format_version": 1}).encode())[1]
    in_january, in_december = np.arange(8760) < 744, np.arange(8760) >= 8660
    bill = tariff.hourly_bill(1.0 * in_january, 1.0 * in_december)
    assert bill.total[[0, 11]] == pytest.approx([50 + 244 * 0.3, -100 * 0.3])


def test_a_stored_plant_keeps_its_periods_and_their_credits():
    night = {"price": 0.1, "hours": ["00:30", "07:30"]}
    tariff = tariff_of(2, price=0.3, periods=[night], export="net_metering")
    stored = read_plant(stored_under(tariff))[1]
    flows = np.linspace(0, 20, 8760), np.linspace(15, 0, 8760)
    assert np.array_equal(stored.hourly_bill(*flows), tariff.hourly_bill(*flows))
