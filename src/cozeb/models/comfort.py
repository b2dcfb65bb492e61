"""Thermal comfort indices as pure functions. Arrays are zones (or groups of people) by hours.

Sources: Li and Wang (2019), and Athienitis and O'Brien (eds), *Modeling, Design, and Optimization
of Net-Zero Energy Buildings* (2015), cited below as A&O.
"""

import numpy as np

from cozeb.arrays import Bools, Floats
from cozeb.year import MONTH_OF_HOUR, MONTH_STARTS

OVERHEATING_C = 27.0
ADAPTIVE_OUTDOOR_RANGE_C = (10.0, 33.5)


def winter_discomfort(pmv: Floats) -> Floats:
    """Li and Wang's index: 0 down to a predicted mean vote of −0.5, and 1 at −3."""
    return np.asarray(np.maximum(-pmv - 0.5, 0.0) / 2.5)


def percent_dissatisfied(pmv: Floats) -> Floats:
    """Fanger's predicted percentage of dissatisfied, PPD [%] (ISO 7730)."""
    return 100.0 - 95.0 * np.exp(-0.03353 * pmv**4 - 0.2179 * pmv**2)


def monthly_means(hourly: Floats) -> Floats:
    """The twelve monthly means of a year's hourly values."""
    return np.asarray(np.add.reduceat(hourly, MONTH_STARTS[:-1]) / np.diff(MONTH_STARTS))


def adaptive_comfort_temperature(monthly_temp_air: Floats) -> Floats:
    """ASHRAE 55's neutral operative temperature [°C] for a month's mean outdoor one [°C].

    Outside the range of the model, the value at its nearer end holds.
    """
    return 0.31 * np.clip(monthly_temp_air, *ADAPTIVE_OUTDOOR_RANGE_C) + 17.8


def likelihood_of_dissatisfied(offset: Floats) -> Floats:
    """The share dissatisfied at an offset [K] from the adaptive temperature (A&O Eq. 3.20)."""
    return 1.0 / (1.0 + np.exp(3.050 - 0.406 * np.abs(offset) - 0.008 * offset**2))


def summer_hours(temp_air: Floats) -> Bools:
    """Which hours lie in the six months of highest mean outdoor temperature."""
    warmer = np.argsort(monthly_means(temp_air), kind="stable")[6:] + 1
    return np.isin(MONTH_OF_HOUR, warmer)


def mean_over_occupants(values: Floats, occupants: Floats) -> Floats:
    """For each hour in which anyone is present, the mean over all who are."""
    present = occupants.sum(axis=0)
    return np.asarray((values * occupants).sum(axis=0)[present > 0] / present[present > 0])


def long_term_dissatisfied(likelihood: Floats, occupants: Floats) -> float:
    """LPD: the likelihood of dissatisfied, averaged over all person-hours (A&O Eq. 3.18)."""
    return float((likelihood * occupants).sum() / occupants.sum())


def overheating_degree_hours(temp_zone: Floats, occupants: Floats) -> float:
    """DH27 [K·h] (A&O Eq. 5.2) over occupied hours, in the zone where it is greatest."""
    excess = np.maximum(temp_zone - OVERHEATING_C, 0.0) * (occupants > 0)
    return float(excess.sum(axis=1).max())


def fanger_indices(pmv: Floats, occupants: Floats) -> dict[str, float]:
    """`discomfort` and `ppd` [%] of a year. Neither exists if nobody is ever present."""
    if not occupants.any():
        return {}
    return {
        "discomfort": float(mean_over_occupants(winter_discomfort(pmv), occupants).sum()),
        "ppd": float(mean_over_occupants(percent_dissatisfied(pmv), occupants).mean()),
    }


def adaptive_indices(
    temp_operative: Floats, occupants: Floats, temp_air: Floats
) -> dict[str, float]:
    """`lpd`, `lpd_summer` and `lpd_winter`, each only if someone is present in its season."""
    neutral = adaptive_comfort_temperature(monthly_means(temp_air))[MONTH_OF_HOUR - 1]
    likelihood = likelihood_of_dissatisfied(temp_operative - neutral)
    summer = summer_hours(temp_air)
    seasons = {
        "lpd": occupants,
        "lpd_summer": occupants * summer,
        "lpd_winter": occupants * ~summer,
    }
    return {
        name: long_term_dissatisfied(likelihood, present)
        for name, present in seasons.items()
        if present.any()
    }
