import numpy as np
import pytest

from cozeb.case.scenarios import Scenario
from cozeb.stages.evaluator import Evaluator, Simulated, excess, study_limits
from cozeb.stages.searching import centred, search
from cozeb.stages.system import marginal_prices, size_plant
from cozeb.study.methods import Limit
from cozeb.study.search import Stage
from cozeb.study.space import Space, Variable, to_columns
from tests.studies import made_up_loads, site_of, steady_loads


def sized(changes, loads):
    site, scenarios = (
        site_of({"system.evaluations": 1500, "coordination": None, **changes}),
        [Scenario({})],
    )
    evaluator, source = (
        Evaluator(scenarios, [site], study_limits(site.study)),
        Simulated(scenarios, [loads]),
    )
    return evaluator, source, size_plant(evaluator, site.case.system, {}, source, seed=1).best


@pytest.mark.parametrize("algorithm", ["ga", "pso", "annealing"])
def test_absorption_is_sized_to_what_the_cogenerator_can_drive(algorithm):
    variables = {
        "cogen_capacity": 40,
        "absorption_capacity": {"min": 20, "max": 200},
        "chiller_capacity": 20,
    }
    *_, plant = sized(
        {"system.variables": variables, "system.algorithm": algorithm}, made_up_loads()
    )
    assert plant["absorption_capacity"] / 40 == pytest.approx(1.3067, rel=0.005)


def test_net_zero_is_priced_at_what_more_pv_costs():
    changes = {
        "system.variables": {"pv_area": {"min": 0, "max": 1000}},
        "system.grid.connected": True,
        "balance.net_zero": "generation",
        "penalties.grid_impact": 0,
    }
    evaluator, source, plant = sized(changes, steady_loads(electricity=10))
    at, beyond = (
        evaluator.results(to_columns([{"pv_area": plant["pv_area"] * more}]), source)
        for more in (1, 1.01)
    )
    assert 1 < at["net_zero_ratio"][0] < 1.002
    expected = (beyond["objective"] - at["objective"]) / (
        beyond["net_zero_ratio"] - at["net_zero_ratio"]
    )
    assert marginal_prices(evaluator, plant, source) == pytest.approx(
        {"net_zero_ratio": expected[0]}, rel=0.01
    )


def test_a_limit_of_zero_on_a_net_figure_is_measured_against_the_demand():
    results = {
        "site_energy_kwh": np.array([50.0]),
        "demand_kwh": np.array([1000.0]),
        "ppd": np.array([9.0]),
    }
    assert excess(results, "site_energy_kwh", Limit(max=0)) == pytest.approx(0.05)
    assert excess(results, "ppd", Limit(min=5, max=10), margin=0.01) == pytest.approx(-0.09)


def test_a_ragged_optimum_is_centred_on_its_trend_whatever_the_seed():
    def evaluate(designs):
        area = designs["pv_area"]
        return 1000 + ((area - 500) / 20) ** 2 + np.sin(area**2), 0 * area

    space = Space([Variable("pv_area", low=100, high=1000)])
    found = [search(space, evaluate, Stage(evaluations=300), seed) for seed in range(5)]
    areas = [centred(ranking, evaluate, ["pv_area"]).best["pv_area"] for ranking in found]
    assert areas == pytest.approx([500] * 5, rel=0.01)


def test_a_narrow_basin_half_a_turn_away_is_found():
    def evaluate(designs):
        turn = np.radians(designs["orientation"])
        return 10 - np.cos(2 * (turn - 1.5)) ** 31 - 0.01 * np.sin(turn), 0 * turn

    space, stage = (
        Space([Variable("orientation", low=0, high=360, period=360)]),
        Stage(evaluations=3000),
    )
    best = search(space, evaluate, stage, 1, start=[{"orientation": 266.0}], is_near=True).best
    assert best["orientation"] == pytest.approx(86, abs=0.5)
