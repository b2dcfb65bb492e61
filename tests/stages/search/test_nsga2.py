import numpy as np
import pytest

from cozeb.stages.search import pareto_front
from tests.stages.search.problems import make_box, unconstrained


def front(objectives, box, **options):
    defaults = {"population": 80, "max_evaluations": 12_000, "seed": 0}
    return pareto_front(objectives, box, **defaults | options)


def zdt(power):
    def costs(x):
        g = 1 + 9 * x[:, 1:].mean(axis=1)
        return np.column_stack([x[:, 0], g * (1 - (x[:, 0] / g) ** power)])

    return unconstrained(costs)


@pytest.mark.parametrize("power", [0.5, 2], ids=["ZDT1", "ZDT2"])
def test_zdt_fronts_are_reached_and_covered(power):
    first, second = front(zdt(power), make_box([0] * 12)).cost.T
    assert second == pytest.approx(1 - first**power, abs=0.01)
    assert (first[0], first[-1]) == (0, 1)
    assert 0 < np.diff(first).min() <= np.diff(first).max() < 0.02
    assert (np.diff(second) < 0).all()


def test_three_costs_reach_the_sphere_of_dtlz2():
    def costs(x):
        up, around = np.pi / 2 * x[:, :2].T
        unit = [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
        return (np.array(unit) * (1 + np.sum((x[:, 2:] - 0.5) ** 2, axis=1))).T

    cost = front(unconstrained(costs), make_box([0] * 6)).cost
    assert np.median(np.linalg.norm(cost, axis=1)) < 1.01
    assert (cost.max(axis=0) > 0.99).all()


def test_only_feasible_points_or_else_the_least_infeasible():
    def floored(floor):
        return lambda x: (zdt(0.5)(x)[0], np.maximum(floor - x[:, 0], 0))

    found = front(floored(0.4), make_box([0] * 3), max_evaluations=4000)
    assert not found.violation.any()
    assert found.cost[0, 0] == pytest.approx(0.4, abs=0.005)
    assert front(floored(2), make_box([0] * 3)).points.tolist() == [[1, 0, 0]]


def test_a_discrete_front_is_exact_and_stops_early():
    found = front(zdt(1), make_box([5, 9, 9, 9, 9, 9]))
    assert found.points[:, 0] == pytest.approx([0.1, 0.3, 0.5, 0.7, 0.9])
    assert (found.points[:, 1:] == 0.5 / 9).all()
    assert found.evaluations < 5000


def test_broken_points_are_left_out():
    holed = unconstrained(lambda x: np.where(x > 0.5, np.nan, np.hstack([x, -x])))
    assert front(holed, make_box([0]), max_evaluations=1000).points.max() <= 0.5


@pytest.mark.parametrize("budget", [1, 50, 333])
def test_a_start_is_kept_within_any_budget_and_the_seed_decides(budget):
    start = np.array([[0.25, 0, 0]])
    one, same = (
        front(zdt(0.5), make_box([0] * 3), start=start, max_evaluations=budget) for _ in range(2)
    )
    assert one.evaluations == budget
    assert [0.25, 0.5] in one.cost.tolist()
    assert np.array_equal(one.points, same.points)


@pytest.mark.parametrize("dimension", [0, 2])
@pytest.mark.parametrize("level", [1.0, np.nan])
def test_costs_that_never_change_give_one_point(dimension, level):
    flat = unconstrained(lambda x: np.full((len(x), 2), level))
    assert front(flat, make_box([0] * dimension)).cost.shape == (1, 2)
