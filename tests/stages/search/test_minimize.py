from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cozeb.errors import InputError
from cozeb.stages.search import minimize
from cozeb.stages.search.annealing import guided_temperature
from tests.stages.search.problems import PLANT_BOX, PV, make_box, plant, plant_jumps, unconstrained

ALGORITHMS = ["ga", "pso", "annealing"]
every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)
either_polish = pytest.mark.parametrize("polish", [False, True])
bowl = unconstrained(lambda x: 1 + np.sum((x - 0.3) ** 2, axis=1))


def search(objective, box, algorithm="ga", polish=True, **options):
    defaults = {"population": 48, "max_evaluations": 5000, "seed": 0}
    return minimize(objective, box, algorithm=algorithm, polish=polish, **defaults | options)


@every_algorithm
@either_polish
def test_mixed_variables_with_optima_on_bounds_and_across_the_wrap(algorithm, polish):
    def cost(x):
        option = np.array([3, 1, 4, 0, 5])[(x[:, 1] * 5).astype(int)]
        counts = (np.floor(x[:, 0] * 7) - 2) ** 2 + np.abs(np.floor(x[:, 6] * 50) - 31) / 10
        turn = 1 - np.cos(2 * np.pi * (x[:, 2] - 0.995))
        return 1 + counts + option + turn + x[:, 3] - x[:, 4] + 1 + (x[:, 5] - 0.6) ** 2

    box = make_box([7, 5, 0, 0, 0, 0, 50], periodic=[2], unordered=[1])
    best = search(unconstrained(cost), box, algorithm, polish).points[0]
    assert best[[0, 1, 3, 4, 6]].tolist() == [2.5 / 7, 3.5 / 5, 0, 1, 31.5 / 50]
    assert best[[2, 5]] == pytest.approx([0.995, 0.6], abs=2e-4 if polish else 4e-3)


@every_algorithm
def test_rastrigins_many_hollows(algorithm):
    def cost(points):
        x = 10.24 * (points - 0.43)
        return 1 + np.sum(x**2 + 10 - 10 * np.cos(2 * np.pi * x), axis=1)

    found = search(unconstrained(cost), make_box([0] * 3), algorithm, max_evaluations=20_000)
    assert found.points[0] == pytest.approx([0.43] * 3, abs=1e-4)


@every_algorithm
@either_polish
def test_an_active_curved_constraint(algorithm, polish):
    def objective(x):
        return 3 - x.sum(axis=1), np.maximum(np.sum(x**2, axis=1) - 0.75, 0)

    found = search(objective, make_box([0] * 3), algorithm, polish)
    assert found.violation[0] == 0
    assert found.cost[0] == pytest.approx(1.5, rel=1e-5 if polish else 1e-2)


@pytest.mark.parametrize(
    ("algorithm", "net_zero", "least", "pv"),
    [("ga", True, 603_816, 0.4102), ("pso", True, 603_816, 0.4102), ("ga", False, 586_431, 0.2105)],
)
def test_ten_seeds_agree_on_the_plant(algorithm, net_zero, least, pv):
    """The references are the best of some hundred searches."""
    objective = partial(plant, net_zero=net_zero)
    options = {"population": 64, "max_evaluations": 20_000, "jumps": plant_jumps}
    runs = [search(objective, PLANT_BOX, algorithm, seed=seed, **options) for seed in range(10)]
    assert [run.violation[0] for run in runs] == [0] * 10
    assert [run.cost[0] for run in runs] == pytest.approx([least] * 10, rel=0.002)
    assert [run.points[0, PV] for run in runs] == pytest.approx([pv] * 10, rel=0.02)


@every_algorithm
def test_a_warm_start_is_no_worse_and_stops_sooner(algorithm):
    options = {"max_evaluations": 30_000, "jumps": plant_jumps}
    cold = search(plant, PLANT_BOX, algorithm, **options)
    warm = search(plant, PLANT_BOX, algorithm, start=cold.points, **options)
    assert warm.cost[0] <= cold.cost[0]
    assert warm.evaluations < cold.evaluations < 30_000
    assert 100 <= len(cold.points) <= 300
    assert len(np.unique(cold.points[:, :4], axis=0)) > 10


@every_algorithm
def test_the_seed_alone_decides_the_result(algorithm):
    before = np.random.get_state()[1:3]
    one, same, other = (
        search(plant, PLANT_BOX, algorithm, seed=seed, max_evaluations=900) for seed in (0, 0, 1)
    )
    assert np.array_equal(one.points, same.points)
    assert one.cost[0] != other.cost[0]
    np.testing.assert_equal(np.random.get_state()[1:3], before)


@every_algorithm
@given(
    kinds=st.lists(st.tuples(st.sampled_from([0, 0, 1, 2, 5, 40]), st.integers(0, 2)), max_size=5),
    budget=st.integers(1, 700),
    population=st.integers(2, 40),
    starts=st.integers(0, 3),
    polish=st.booleans(),
)
def test_the_contract_holds_in_any_box(algorithm, kinds, budget, population, starts, polish):
    box = make_box(
        [levels for levels, _ in kinds],
        periodic=[axis for axis, (_, kind) in enumerate(kinds) if kind == 1],
        unordered=[axis for axis, (levels, kind) in enumerate(kinds) if levels and kind == 2],
    )
    seen, reports = [], []

    def objective(points):
        seen.extend(points)
        return bowl(points)

    found = search(
        objective, box, algorithm, polish, population=population, max_evaluations=budget,
        start=np.random.default_rng(0).random((starts, box.dimension)),
        progress=lambda *report: reports.append(report),
    )  # fmt: skip
    tried = np.array(seen)
    assert 1 <= found.evaluations == len(tried) <= budget
    assert ((tried >= 0) & (tried <= 1)).all()
    assert np.allclose((tried * box.levels)[:, box.levels > 0] % 1, 0.5)
    assert len({tuple(point) for point in tried}) == len(tried)
    assert found.cost[0] == bowl(tried)[0].min()
    assert np.array_equal(found.cost, np.sort(bowl(found.points)[0]))
    assert reports == sorted(reports)
    assert reports[-1] == (budget, budget)


@every_algorithm
@either_polish
@pytest.mark.parametrize("broken", [np.nan, np.inf, -np.inf])
def test_costs_that_are_not_finite_are_worst(algorithm, polish, broken):
    holed = unconstrained(lambda x: np.where(x[:, 0] < 0.5, broken, bowl(x)[0]))
    found = search(holed, make_box([0, 0]), algorithm, polish)
    assert found.points[0] == pytest.approx([0.5, 0.3], abs=0.02)
    assert np.isfinite(found.cost).all()
    nowhere = unconstrained(lambda x: np.full(len(x), broken))
    found = search(nowhere, make_box([0, 3]), algorithm, polish)
    assert (found.cost.tolist(), found.violation.tolist()) == ([np.inf], [np.inf])


@every_algorithm
@either_polish
def test_nothing_feasible_gives_the_least_violation(algorithm, polish):
    found = search(lambda x: (-x.sum(axis=1), bowl(x)[0]), make_box([0, 0]), algorithm, polish)
    assert found.points[0] == pytest.approx([0.3, 0.3], abs=0.01)


@every_algorithm
@pytest.mark.parametrize("level", [0.0, 7.0])
def test_a_flat_cost_stops_early(algorithm, level):
    flat = unconstrained(lambda x: np.full(len(x), level))
    assert search(flat, make_box([0, 0, 3]), algorithm, max_evaluations=20_000).evaluations < 5000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "anealing"}, "Did you mean 'annealing'"),
        ({"population": 1}, "at least 2"),
        ({"max_evaluations": 0}, "at least 1"),
        ({"seed": -1}, "0 or more"),
    ],
)
def test_unusable_settings_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        search(bowl, make_box([0]), **options)


@pytest.mark.parametrize(("temperature", "alpha"), [(1, 0.99995), (0.5, 0.9179), (0.1, 0.0952)])
def test_the_guided_temperature(temperature, alpha):
    expected = [alpha * temperature, alpha * temperature + 1 - alpha]
    assert guided_temperature(temperature, np.array([0, 1])) == pytest.approx(expected, abs=1e-4)
