"""The kernel beside the linear programme. `benchmarks/dispatch_gap.py` prints the same cases."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from cozeb.case.appraisal import appraise
from cozeb.models.loads import Loads
from cozeb.models.plant.optimal.year import least_running_cost
from cozeb.study.space import to_columns
from tests.studies import made_up_loads, site_of

CONSTANT = {
    "economics.years": 1,
    "system.cogen": {"efficiency_curve": [0.3, 0, 0], "price": 0},
    "system.chiller.cop_curve": [4, 0, 0],
    "system.grid.connected": True,
    "system.dispatch": "least_cost",
}
PEAK, SHOULDER = {"price": 0.36, "hours": [16, 21]}, {"price": 0.2, "hours": [8, 22]}
THREE_PERIODS = {"price": 0.1, "periods": [SHOULDER, PEAK]}
MONTHLY_DEMAND = {"price": 0.1, "demand_charge": 18}
TIMED_DEMAND = {
    **THREE_PERIODS,
    "demand_charge": 13,
    "demand": [
        {"price": 5, "hours": [8, 22], "months": [6, 7, 8, 9]},
        {"price": 18, "hours": [12, 18], "days": "weekdays", "months": [6, 7, 8, 9]},
    ],
}
HYBRID = {
    "pv_area": 300,
    "battery_capacity": 100,
    "cogen_capacity": 40,
    "chiller_capacity": 100,
    "heat_pump_capacity": 30,
    "boiler_capacity": 60,
}
ELECTRIC = {"pv_area": 300, "chiller_capacity": 170, "heat_pump_capacity": 300}
COLD, HEAT = {"cold_store_capacity": 600}, {"heat_store_capacity": 400}
BATTERY = {"battery_capacity": 200}


def ragged_loads():
    return made_up_loads(cooling=80, electricity=30, heating=50)


def seasonal_loads():
    """Cooling and heat that follow the weather, so that a peak lasts for hours."""
    air_c, hour = site_of().weather.temp_air, np.arange(8760) % 24
    cooling = 10 * np.maximum(air_c - 18, 0) * np.where((hour > 7) & (hour < 19), 1, 0.3)
    heating = 10 * np.maximum(24 - air_c, 0) * np.where((hour > 5) & (hour < 12), 1, 0.4)
    return Loads({**made_up_loads(electricity=40).hourly, "cooling": cooling, "heating": heating})


def on(tariff, **more):
    return {"economics.tariff": tariff, **more}


WITH_RESERVES = {
    "Flat price": {},
    "Two price periods": on({"price": 0.1, "periods": [PEAK]}),
    "Three price periods": on(THREE_PERIODS),
    "Limited grid": {"system.grid.import_limit_kw": 15},
    "Standalone": {"system.grid.connected": False},
}
WITH_A_PLAN = {
    "Time-of-use demand charges": (on(TIMED_DEMAND), HYBRID, ragged_loads),
    "Battery, monthly demand charge": (on(MONTHLY_DEMAND), ELECTRIC | BATTERY, seasonal_loads),
    "Cold store and a small air-cooled chiller": (
        on(TIMED_DEMAND, **{"system.chiller.condenser": "air"}),
        {**ELECTRIC, **COLD, "chiller_capacity": 110},
        seasonal_loads,
    ),
    "Heat store": (on(TIMED_DEMAND), ELECTRIC | HEAT, seasonal_loads),
}


def first_year_cost(changes, design, loads):
    """The bills, with the penalties for unmet load."""
    run = appraise(site_of({**CONSTANT, **changes}), to_columns([design]), loads, exact=True)
    unmet = sum(run.penalties[f"unmet_{kind}"][0] for kind in ("power", "cooling", "heat"))
    return sum(bill[0, 0] for name, bill in run.yearly_bills.items() if "fixed" not in name) + unmet


def least_possible(changes, design, loads):
    return least_running_cost(site_of({**CONSTANT, **changes}), design, loads)


@pytest.mark.parametrize("case", WITH_RESERVES)
def test_least_cost_lies_just_above_the_linear_programme_and_below_priority(case):
    changes, loads = WITH_RESERVES[case], ragged_loads()
    cost, bound = (one(changes, HYBRID, loads) for one in (first_year_cost, least_possible))
    by_priority = first_year_cost({**changes, "system.dispatch": "priority"}, HYBRID, loads)
    assert bound * (1 - 1e-6) <= cost <= min(by_priority, 1.05 * bound)


@pytest.mark.parametrize("case", WITH_A_PLAN)
def test_a_plan_comes_within_half_a_percent_of_the_linear_programme(case):
    changes, design, loads = WITH_A_PLAN[case]
    cost, bound = (one(changes, design, loads()) for one in (first_year_cost, least_possible))
    assert bound * (1 - 1e-6) <= cost <= 1.005 * bound


@settings(max_examples=3, phases=[Phase.generate])
@given(
    st.sampled_from(["battery_capacity", "cold_store_capacity", "heat_store_capacity"]),
    st.floats(20, 500),
    st.floats(2, 30),
    st.integers(0, 1000),
)
def test_no_dispatch_beats_the_linear_programme(store, capacity, demand_charge, seed):
    design = {**HYBRID, "battery_capacity": 0, store: capacity}
    changes = on({**THREE_PERIODS, "demand_charge": demand_charge})
    changes |= {"system.cogen": {}, "system.chiller.cop_curve": [1.0794, 10.714, -6.563]}
    loads = made_up_loads(seed, heating=60, hot_water=10)
    bound = least_possible(changes, design, loads)
    for rule in ("least_cost", "load_following", "cycle_charging"):
        assert first_year_cost({**changes, "system.dispatch": rule}, design, loads) >= bound - 1e-3
