"""Check values are those of Li and Wang (2019), Bayraktar (2015) and Sinha (2012)."""

import numpy as np
import pytest

from cozeb.models.economics.ownership import Purchase, simple_payback
from cozeb.models.economics.weights import CostWeights
from cozeb.study.economics import Economics

TURKEY = 1.10264 / 1.08936 - 1
FLOOR_M2, WALL_M2, ROOF_M2 = 8709, 2073.6, 2903


def annuity_factor(years, rate, growth):
    economics = Economics(years=years, discount_rate=rate, escalation={"gas": growth})
    return CostWeights(economics).of_bill("gas").sum()


def ownership(price, life, upkeep_share=0, *, wears_out=False, embodied_kg=0, units=0, **economics):
    purchase = Purchase(np.array(price), life, upkeep_share, 0, wears_out, embodied_kg, units)
    return CostWeights(Economics(**economics)).ownership("part", purchase)


def real(nominal):
    return (1 + nominal) / 1.08936 - 1


@pytest.mark.parametrize(
    ("years", "rate", "growth", "factor"),
    [
        (30, 0.08, 0, 11.258),
        (25, TURKEY, 0, 21.438),
        (25, TURKEY, real(0.11), 27.273),
        (25, TURKEY, 0.05, 41.694),
        (25, TURKEY, 0.0258, 29.878),
        (30, 0.03, 0.02, 25.882),
        (30, 0.03, 0, 19.600),
        (1, 0.03, 0.01, 0.9806),
        (5, 0.03, 0.01, 4.7162),
        (10, 0.03, 0.01, 8.9919),
        (20, 0.04, 0.04, 20),
        (20, 0, 0, 20),
    ],
)
def test_annuity_factor(years, rate, growth, factor):
    assert annuity_factor(years, rate, growth) == pytest.approx(factor, rel=7e-4)


def global_cost(price, fitting=0, life=25, upkeep=0):
    """Per m² of floor. Bayraktar credits the residual value of the purchase only."""
    terms = {"years": 25, "discount_rate": TURKEY}
    bought = ownership(np.array(price), life, upkeep / price, residual_value=True, **terms)
    fitted = ownership(np.array(fitting), life, 0, residual_value=False, **terms)
    return float(bought.total + fitted.total) / FLOOR_M2


@pytest.mark.parametrize(
    ("cost", "expected"),
    [
        (global_cost(38.9 * 518.4, 80 * 518.4, upkeep=15 * 518.4), 26.22),
        (global_cost(44.8 * 881.28, 80 * 881.28, upkeep=15 * 881.28), 45.17),
        (global_cost(95 * 0.575 * WALL_M2), 13.01),
        (global_cost((360 * 0.025 + 9.56) * 0.575 * WALL_M2), 2.54),
        (global_cost((360 * 0.045 + 9.56) * ROOF_M2), 8.59),
        (global_cost(10312 + 6851 - 6758) + global_cost(6758, life=5), 4.64),
        (global_cost(47 * 1732, 47 * 29.5, life=15, upkeep=47 * 29.5), 18.54),
        (global_cost(2795, 1035, life=15) + global_cost(183678, 48774, life=20), 36.68),
        (global_cost(4554, 1294, life=15) + global_cost(275517, 65053, life=20), 53.37),
        (
            global_cost(4.615 * 214500, upkeep=20 * 858) + global_cost(1.084 * 214500, life=12.5),
            205.6,
        ),
        (0.202 * 8.217 * annuity_factor(25, TURKEY, 0.0258), 49.59),
        (99.7 * 0.32 * annuity_factor(25, TURKEY, real(0.11)), 870.1),
        (53.8 * 0.09 * annuity_factor(25, TURKEY, 0.05), 201.9),
    ],
)
def test_bayraktars_global_costs(cost, expected):
    assert cost == pytest.approx(expected, rel=1.5e-3)


@pytest.mark.parametrize(
    ("output", "exported", "years"),
    [(235273, 1711, 21.0), (256846, 4897, 18.8), (315514, 2906, 14.6)],
)
def test_bayraktars_pv_paybacks(output, exported, years):
    saving = (output - exported) * 0.32 + exported * 0.305 - 20 * 858
    assert simple_payback(np.array(5.699 * 214500), saving) == pytest.approx(years, abs=0.06)


def test_payback_without_an_outlay_or_without_a_saving():
    assert simple_payback(np.array([-5.0, 5]), np.array([1.0, -1])).tolist() == [0, 1000]


def owned(life, rate=0.08, **options):
    terms = {"years": 30, "discount_rate": rate, "residual_value": False, **options}
    return ownership(np.array(100.0), life, 0, **terms)


@pytest.mark.parametrize(("life", "times"), [(20, [20]), (15, [15]), (10, [10, 20]), (40, [])])
@pytest.mark.parametrize("rate", [0.08, 0, -0.01])
def test_replacements_fall_at_each_lifes_end_but_not_at_the_studys(life, times, rate):
    assert owned(life, rate).replacement == pytest.approx(sum(100 / (1 + rate) ** t for t in times))


def test_cost_has_no_jump_where_wear_adds_a_replacement():
    just_before, just_after = (owned(life, wears_out=True).total for life in (10.0001, 9.9999))
    assert just_before == pytest.approx(just_after, rel=1e-4)
    assert owned(10, wears_out=True).total == pytest.approx(owned(10).total)


def test_residual_value_is_the_life_left():
    assert owned(20, residual_value=True).residual == pytest.approx(-50 / 1.08**30)
