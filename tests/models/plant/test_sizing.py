"""The sizing programme, on steady loads whose best plant follows by hand."""

from copy import copy

import numpy as np
import pytest

from cozeb.case.appraisal import appraise
from cozeb.models.plant.optimal.sizing import SizingProgramme
from cozeb.study.space import to_columns
from tests.studies import site_of, steady_loads

PLAIN = {
    "coordination": None,
    "system.grid.connected": True,
    "economics": {"years": 10, "discount_rate": 0, "tariff": {"price": 0.1, "feed_in_price": 0}},
}


def programme_of(variables, loads, changes, unmet_share=1):
    site = site_of({**PLAIN, "system.variables": variables, **changes})
    return SizingProgramme(site, site.case.system, site.case.system.middle(), loads, unmet_share)


def test_a_chiller_that_may_be_absent_pays_for_its_pumps_and_fans():
    variables = {"chiller_capacity": {"min": 0, "max": 50}}
    changes = {"system.chiller.cop_curve": [4, 0, 0]}
    sized = programme_of(variables, steady_loads(cooling=20), changes).solve()
    power_kw = 20 / 4 + 20 * (0.07 + 0.15 + 0.02 + 0.015)
    assert sized.sizes["chiller"] == pytest.approx(20, rel=0.01)
    assert sized.bound == pytest.approx(20 * 250 + 10 * 876 * power_kw, rel=2e-4)


def test_engines_are_bought_in_units_and_bounded_with_their_wear():
    variables = {"cogen_capacity": {"min": 5, "max": 20}, "cogen_count": {"min": 0, "max": 3}}
    changes = {"system.grid.connected": False, "system.cogen.life_hours": 21_900}
    programme = programme_of(variables, steady_loads(electricity=50), changes)
    sized = programme.solve()
    design = programme.design_of(sized.sizes)
    assert design["cogen_count"] == 3
    # Undiscounted, a larger engine costs the bound no more, since it lasts as much longer.
    assert 3 * design["cogen_capacity"] == pytest.approx(sized.sizes["cogen"], rel=1e-3)
    assert sized.sizes["cogen"] >= 50
    four_lives, fuel = 4 * 50 * 2400, 87_600 * 50 / 0.3 * 0.12
    assert 0.995 * (four_lives + fuel) < sized.bound <= four_lives + fuel


@pytest.mark.parametrize(
    "balance", [{"net_zero": "generation"}, {"net_zero": "primary_energy", "export_credit": 1}]
)
def test_net_zero_takes_the_pv_that_makes_the_years_load(balance):
    variables, changes = {"pv_area": {"min": 0, "max": 1000}}, {"balance": balance}
    programme = programme_of(variables, steady_loads(electricity=10), changes)
    assert programme.require_net_zero()
    site = site_of({**PLAIN, "system.variables": variables, **changes})
    one = {"pv_area": programme.solve().sizes["pv_area"]}
    columns = to_columns([one])
    made_kwh = site.pv_power(columns, site.equip(columns, 1)).sum() * site.pv_ageing().mean()
    assert made_kwh == pytest.approx(87_600, rel=0.002)


@pytest.mark.parametrize(("step", "least_size"), [(30, 0), (None, 60)])
def test_the_bound_pays_for_the_next_size_that_can_be_bought(step, least_size):
    changes = {"system.boiler": {"price": 100, "life_years": 10, "least_size": least_size}}
    loads, sizes = steady_loads(heating=40), {"min": 0, "max": 90, "step": step}
    programme = programme_of({"boiler_capacity": sizes}, loads, changes)
    sized, exactly = (
        programme.solve(),
        programme_of({"boiler_capacity": 40}, loads, changes).solve(),
    )
    assert programme.design_of(sized.sizes) == pytest.approx({"boiler_capacity": 60})
    assert sized.bound - exactly.bound == pytest.approx(20 * 100, rel=0.02)


def test_the_bound_sheds_only_what_the_allowance_lets_a_small_chiller_miss():
    """Shedding the 80 kW spike would pay, and the allowance of 30 kWh covers 30 kW of it."""
    cooling_kw = np.where(np.arange(8760) == 5000, 100.0, 20)
    changes = {
        "system.chiller.cop_curve": [4, 0, 0],
        "economics.tariff": {"price": 0.1, "demand_charge": 20},
    }
    variables = {"chiller_capacity": {"min": 0, "max": 120}}
    loads, unmet_share = steady_loads(cooling=cooling_kw), 30 / cooling_kw.sum()
    sized = programme_of(variables, loads, changes, unmet_share).solve()
    assert sized.sizes["chiller"] == pytest.approx(70, rel=1e-3)
    # A plant that must have a chiller saves no pumps and fans by what it sheds.
    fixed = programme_of({"chiller_capacity": 70.001}, loads, changes, unmet_share).solve()
    assert sized.bound == pytest.approx(fixed.bound, rel=2e-4)


def test_a_battery_is_cycled_no_harder_than_repays_its_wear():
    """A cycle a day would save 0.1 a kWh, and beyond 100 a year each costs 0.2 a kWh in wear."""
    lossless = {"min_charge": 0, "max_charge": 1, "charge_efficiency": 1, "discharge_efficiency": 1}
    changes = {
        "system.dispatch": "least_cost",
        "system.inverter_efficiency": 1,
        "system.battery": {**lossless, "price": 200, "life_cycles": 1000},
        "economics.tariff": {"price": 0.1, "periods": [{"price": 0.2, "hours": [16, 20]}]},
    }
    design, loads = {"battery_capacity": 20}, steady_loads(electricity=10)
    by_hand = 20 * 200 + 10 * (365 * (200 * 0.1 + 40 * 0.2) - 100 * 20 * 0.1)
    # The bound starts each year on a free tenth of a charge, which saves half a cycle's wear too.
    head_start = 10 * 2 * (0.1 + 0.05)
    assert programme_of(design, loads, changes).solve().bound == pytest.approx(by_hand - head_start)
    site = copy(site_of({**PLAIN, "system.variables": design, **changes}))
    site.prefers_programme = True
    run = appraise(site, to_columns([design]), loads, exact=True)
    assert run.results["total_cost"] == pytest.approx(by_hand)


def test_under_net_metering_the_bound_sees_that_pv_ages():
    tariff = {"price": 0.3, "export": "net_metering", "feed_in_price": 0}
    variables = {"pv_area": {"min": 0, "max": 1000}}
    changes = {"format_version": 2, "system.pv": {"degradation": 0.03}, "economics.tariff": tariff}
    changes |= {"system.dispatch": "least_cost", "system.variables": variables}
    loads = steady_loads(electricity=10)
    programme = programme_of(variables, loads, changes)
    sized = programme.solve()
    design = to_columns([programme.design_of(sized.sizes)])
    cost = appraise(site_of({**PLAIN, **changes}), design, loads, exact=True).results["total_cost"]
    assert sized.bound <= cost[0] < 1.015 * sized.bound
