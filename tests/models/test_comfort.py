"""Check values are from Li's thesis (2020) and from Athienitis and O'Brien's equations (2015)."""

import numpy as np
import pytest

from cozeb.models import comfort
from cozeb.year import HOURS, MONTH_OF_HOUR

NORTHERN = 15 - 12 * np.cos(2 * np.pi * (MONTH_OF_HOUR - 0.75) / 12)


def test_winter_discomfort():
    pmv = np.array([2, -0.5, -1, -1.75, -3])
    assert comfort.winter_discomfort(pmv) == pytest.approx([0, 0, 0.2, 0.5, 1])


@pytest.mark.parametrize("sign", [1, -1])
def test_percent_dissatisfied(sign):
    ppd = comfort.percent_dissatisfied(sign * np.array([0, 0.5, 1, 2]))
    assert ppd == pytest.approx([5, 10.23, 26.12, 76.76], abs=0.005)


@pytest.mark.parametrize("sign", [1, -1])
def test_likelihood_of_dissatisfied(sign):
    likelihood = comfort.likelihood_of_dissatisfied(sign * np.array([0, 1, 2, 3.5, 5]))
    assert likelihood == pytest.approx([0.0452, 0.0669, 0.0992, 0.1778, 0.3058], abs=5e-5)


def test_adaptive_temperature_holds_at_the_ends_of_its_range():
    neutral = comfort.adaptive_comfort_temperature(np.array([-5, 10, 20, 40]))
    assert neutral == pytest.approx([20.9, 20.9, 24.0, 28.185])


def test_summer_follows_the_weather():
    assert set(MONTH_OF_HOUR[comfort.summer_hours(NORTHERN)]) == {4, 5, 6, 7, 8, 9}
    assert set(MONTH_OF_HOUR[comfort.summer_hours(-NORTHERN)]) == {10, 11, 12, 1, 2, 3}


def test_fanger_indices_weigh_zones_by_occupants_and_skip_empty_hours():
    pmv = np.array([[-3.0, -1.0, -3.0], [0.0, -3.0, -3.0]])
    occupants = np.array([[1.0, 8.0, 0.0], [3.0, 0.0, 0.0]])
    assert comfort.fanger_indices(pmv, occupants) == pytest.approx(
        {"discomfort": 0.25 + 0.2, "ppd": ((99.116 + 3 * 5) / 4 + 26.12) / 2}, rel=1e-4
    )
    assert comfort.fanger_indices(pmv, 0 * occupants) == {}


def test_long_term_dissatisfied_by_season():
    summer = comfort.summer_hours(NORTHERN)
    operative = comfort.adaptive_comfort_temperature(NORTHERN) + np.where(summer, 5, -1)
    occupants = np.ones((1, HOURS))
    assert comfort.adaptive_indices(operative[None], occupants, NORTHERN) == pytest.approx(
        {
            "lpd": (183 * 0.3058 + 182 * 0.0669) / 365,
            "lpd_summer": 0.3058,
            "lpd_winter": 0.0669,
        },
        abs=5e-5,
    )
    closed_in_summer = comfort.adaptive_indices(operative[None], occupants * ~summer, NORTHERN)
    assert set(closed_in_summer) == {"lpd", "lpd_winter"}


def test_overheating_is_that_of_the_worst_zone_while_occupied():
    temperature = np.array([[29.0, 26.0, 40.0], [28.0, 30.0, 27.0], [50.0, 50.0, 50.0]])
    occupants = np.array([[9.0, 9.0, 0.0], [0.5, 1.0, 1.0], [0.0, 0.0, 0.0]])
    assert comfort.overheating_degree_hours(temperature, occupants) == 4
