import numpy as np
import pytest

from cozeb.analysis.sensitivity.two_point import scenarios


def test_three_symmetric_inputs_lie_root_three_deviations_out():
    mean, deviation = np.array([0.012, 1, 0.024]), np.array([0.006, 0.1, 0.008])
    points, weights = scenarios(mean, deviation, np.zeros(3))
    assert weights == pytest.approx(np.full(6, 1 / 6))
    assert points[2] == pytest.approx([0.012, 1.1732, 0.024], abs=1e-4)
    assert points[3] == pytest.approx([0.012, 0.8268, 0.024], abs=1e-4)


def test_three_moments_of_skewed_inputs_are_exact():
    mean, deviation, skewness = np.array([[1, -2], [0.5, 3], [2, -0.7]])
    points, weights = scenarios(mean, deviation, skewness)
    moments = [weights @ ((points - mean) / deviation) ** power for power in range(4)]
    assert np.array(moments) == pytest.approx(np.array([[1, 1], [0, 0], [1, 1], skewness]))


def test_the_mean_of_a_smooth_function_matches_monte_carlo():
    def response(x):
        return np.exp(x[:, 0]) * x[:, 1] + x[:, 1] ** 2

    rng = np.random.default_rng(0)
    draws = np.column_stack([rng.normal(1, 0.2, 400_000), rng.gamma(4, 0.25, 400_000)])
    points, weights = scenarios(np.ones(2), np.array([0.2, 0.5]), np.array([0, 1]))
    assert weights @ response(points) == pytest.approx(response(draws).mean(), rel=0.003)


def test_no_uncertain_input_leaves_one_scenario():
    points, weights = scenarios(*np.empty((3, 0)))
    assert (points.shape, weights.tolist()) == ((1, 0), [1])
