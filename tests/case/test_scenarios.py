import numpy as np
import pytest

from cozeb.case import scenarios
from cozeb.study.uncertainty import Uncertainty

INPUTS = {
    "internal_load_factor": {"distribution": "triangular", "min": 0.3, "mode": 0.9, "max": 1.2},
    "infiltration_factor": {"distribution": "normal", "mean": 1, "sd": 0.1},
    "warming_trend": {"distribution": "uniform", "min": 0, "max": 0.048},
}


def smooth(values):
    load, leak, trend = (values[name] for name in INPUTS)
    return 100 * load**2 + 40 * np.exp(leak) + 500 * trend + 10 * load * leak


def test_the_two_point_estimate_matches_monte_carlo():
    settings = Uncertainty(inputs=INPUTS, method="two_point")
    points = scenarios.two_point_scenarios(settings)
    weights = np.array([point.weight for point in points])
    outcomes = np.array([smooth(point.values) for point in points])
    generator = np.random.default_rng(0)
    draws = smooth({n: d.frozen().rvs(400_000, generator) for n, d in settings.inputs.items()})
    assert (len(points), weights.sum()) == (6, pytest.approx(1))
    assert weights @ outcomes == pytest.approx(draws.mean(), rel=1e-3)
    assert scenarios.weighted_deviation(outcomes, weights) == pytest.approx(draws.std(), rel=0.02)


def test_symmetric_inputs_move_by_the_root_of_their_number():
    wide = {"distribution": "normal", "mean": 1, "sd": 0.1, "min": 0, "max": 2}
    settings = Uncertainty(inputs={**INPUTS, "internal_load_factor": wide})
    above, below = scenarios.two_point_scenarios(settings)[:2]
    values = [point.values["internal_load_factor"] for point in (above, below)]
    assert values == pytest.approx([1.1732, 0.8268], abs=1e-4)
    assert above.weight == pytest.approx(1 / 6)


def test_a_hypercube_has_the_distributions_means_and_every_weather_file():
    settings = Uncertainty(
        inputs={**INPUTS, "weather": {"distribution": "choice", "files": ["a", "b"]}}
    )
    drawn = scenarios.hypercube_scenarios(settings, 40, 1, for_testing=False)
    assert np.mean([s.values["internal_load_factor"] for s in drawn]) == pytest.approx(
        0.8, abs=2e-3
    )
    assert [s.values["weather"] for s in drawn].count("a") == 20
    fresh = scenarios.hypercube_scenarios(settings, 40, 1, for_testing=True)
    assert not {s.values["warming_trend"] for s in drawn} & {
        s.values["warming_trend"] for s in fresh
    }


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"measure": "mean"}, 24),
        ({"measure": "mean_discomfort"}, 25),
        ({"measure": "mean_spread", "spread_weight": 2}, 25 + 2 * 125**0.5),
        ({"measure": "cvar", "cvar_level": 0.6}, (0.25 * 40 + 0.15 * 30) / 0.4),
    ],
)
def test_risk_measures(settings, expected):
    outcomes, weights = np.array([[20.0], [40], [10], [30]]), np.full(4, 0.25)
    found = scenarios.risk(
        outcomes, np.ones((4, 1)), weights, Uncertainty(inputs=INPUTS, **settings)
    )
    assert found == pytest.approx([expected])
