import numpy as np
import pytest

from cozeb.stages.search import polish
from tests.stages.search.problems import make_box, unconstrained


def test_it_follows_a_kinked_diagonal_ridge():
    ridge = unconstrained(lambda x: 1 + 50 * abs(x[:, 1] - 1.3067 * x[:, 0]) + abs(x[:, 0] - 0.6))
    found = polish(ridge, make_box([0, 0]), np.array([0.1, 0.13067]), max_evaluations=2000)
    assert found.points[0] == pytest.approx([0.6, 0.6 * 1.3067], abs=1e-4)


def test_it_follows_rosenbrocks_valley():
    def cost(points):
        x = 4 * points - 2
        return 1 + np.sum(100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2, axis=1)

    found = polish(unconstrained(cost), make_box([0] * 4), np.full(4, 0.4), max_evaluations=4000)
    assert found.points[0] == pytest.approx([0.75] * 4, abs=1e-3)


def test_it_crosses_the_wrap():
    turn = unconstrained(lambda x: 2 - np.cos(2 * np.pi * (x[:, 0] - 0.9)))
    found = polish(turn, make_box([0], periodic=[0]), np.array([0.1]), max_evaluations=500)
    assert found.points[0] == pytest.approx([0.9], abs=1e-3)


def test_it_polishes_a_neighbouring_count_that_starts_worse():
    def cost(x):
        count = np.floor(x[:, 0] * 3)
        return 10 + 20 * abs(count * x[:, 1] - 0.8) + 0.5 * (count == 1)

    start = np.array([0.5, 0.8])
    found = polish(unconstrained(cost), make_box([3, 0]), start, max_evaluations=2000)
    assert found.points[0] == pytest.approx([2.5 / 3, 0.4], abs=1e-4)


def test_it_polishes_a_jump_that_changes_no_level():
    wells = unconstrained(
        lambda x: np.minimum(2 + 90 * (x - 0.1) ** 2, 1 + 90 * (x - 0.9) ** 2).T[0]
    )
    options = {"start": np.array([0.1]), "max_evaluations": 1500, "step": 0.02}
    assert polish(wells, make_box([0]), **options).cost[0] == pytest.approx(2)
    jumped = polish(wells, make_box([0]), jumps=lambda point: np.array([[0.7]]), **options)
    assert jumped.cost[0] == pytest.approx(1)


def test_it_reaches_a_small_feasible_region_from_outside():
    def objective(x):
        return 1 + x.sum(axis=1), np.maximum(np.linalg.norm(x - 0.8, axis=1) - 0.02, 0)

    found = polish(objective, make_box([0] * 4), np.zeros(4), max_evaluations=4000)
    assert found.violation[0] == 0
    assert found.points[0] == pytest.approx([0.79] * 4, abs=1e-3)


def test_a_box_without_variables_has_one_point():
    one = unconstrained(lambda x: np.ones(len(x)))
    found = polish(one, make_box([]), np.empty(0), max_evaluations=50)
    assert (found.points.shape, found.evaluations) == ((1, 0), 1)
