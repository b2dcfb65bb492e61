import numpy as np
import pytest

from cozeb.case.scenarios import Scenario
from cozeb.coordination.foresight import foresight_warnings, without_foresight
from cozeb.coordination.verification import verify
from cozeb.stages.evaluator import Evaluator, Simulated
from tests.studies import site_of, steady_loads

EVENING_PEAK = steady_loads(electricity=np.where(np.arange(8760) % 24 == 18, 30, 10))
ON_GRID = {"system.grid.connected": True}


def found_for(changes, design):
    site, scenarios = site_of({"system.dispatch": "least_cost", **changes}), [Scenario({})]
    evaluator = Evaluator(scenarios, [site], {})
    best = verify(evaluator, design, Simulated(scenarios, [EVENING_PEAK]), None)
    return without_foresight(evaluator, best)


def test_a_generator_that_is_large_enough_only_with_foresight_is_warned_of():
    found = found_for({}, {"cogen_capacity": 15, "battery_capacity": 40})
    (warning,) = foresight_warnings(found)
    assert found["unmet_share"] > 0.005
    assert "unmet" in warning
    assert "best_rule" in warning


def test_a_saving_that_needs_a_forecast_is_warned_of():
    found = found_for({**ON_GRID, "economics.tariff.demand_charge": 20}, {"battery_capacity": 40})
    (warning,) = foresight_warnings(found)
    assert f"{found['cost_rise']:.0%} more" in warning


def test_at_one_price_foresight_is_worth_nothing():
    found = found_for(ON_GRID, {"battery_capacity": 40, "pv_area": 200})
    assert found["cost_rise"] == pytest.approx(0, abs=1e-3)
    assert foresight_warnings(found) == []
    assert found_for(ON_GRID, {"pv_area": 200}) is None
