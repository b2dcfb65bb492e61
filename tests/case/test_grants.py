"""Grants with replacements and residual value: in the appraisal, the bound and the cash flow."""

import numpy as np
import pytest

import cozeb
from cozeb.case.appraisal import appraise
from cozeb.case.cash_flow import cash_flow
from cozeb.models.plant.optimal.sizing import SizingProgramme
from cozeb.stages.envelope import flat_price_terms
from cozeb.study.space import to_columns
from tests.models.economics.test_ownership import ownership
from tests.studies import quietly, site_of, steady_loads

TERMS = {"years": 10, "discount_rate": 0.05, "residual_value": True}
GRANTS = [
    ({"share": 0.5}, 500),
    ({"per_unit": 30}, 300),
    ({"share": 0.5, "per_unit": 30}, 800),
    ({"share": 1, "cap": 200}, 200),
    ({"share": 1}, 1000),
    ({"per_unit": 500}, 1000),
]
"""Terms, and what they pay on 10 units that cost 1,000 in all."""


def granted(terms, life, **more):
    return ownership(1000.0, life, 0.02, units=10, incentives={"part": terms}, **TERMS | more)


@pytest.mark.parametrize(("terms", "grant"), GRANTS)
def test_the_first_purchase_keeps_a_share_of_the_price_paid(terms, grant):
    owned = granted(terms, 25)
    assert owned.paid == pytest.approx(1000 - grant)
    assert owned.residual == pytest.approx(-(1000 - grant) * 15 / 25 / 1.05**10)
    assert owned.maintenance == pytest.approx(20 * 7.721735)


@pytest.mark.parametrize(("terms", "grant"), GRANTS)
def test_a_replacement_gets_no_grant_and_keeps_a_share_of_its_full_price(terms, grant):
    owned = granted(terms, 8)
    assert owned.incentive == pytest.approx(-grant)
    assert owned.replacement == pytest.approx(1000 / 1.05**8)
    assert owned.residual == pytest.approx(-1000 * 6 / 8 / 1.05**10)


def test_cost_has_no_jump_where_the_granted_purchase_is_first_replaced():
    kept, replaced = (granted({"share": 0.6}, life).total for life in (10.0001, 9.9999))
    assert kept == pytest.approx(replaced, rel=1e-4)


def test_a_negative_discount_rate_does_not_credit_more_than_was_paid():
    owned = granted({"share": 0.4}, 100, discount_rate=-0.03)
    assert owned.residual == pytest.approx(-600)


def test_an_envelope_grant_in_the_appraisal_the_envelope_stage_and_the_cash_flow():
    cost = {"per_m3": 100, "life_years": 40}
    changes = {f"economics.{key}": value for key, value in TERMS.items()}
    changes["envelope.variables.roof_insulation.cost"] = cost
    changes["economics.incentives"] = {"roof_insulation": {"per_unit": 4}}
    site, loads = site_of(changes, "off-grid-costed"), steady_loads()
    design = to_columns([{"roof_insulation": 0.1}])
    paid = (100 * 0.1 - 4) * 50 * np.hypot(20, 6)
    present = paid - paid * 30 / 40 / 1.05**10

    found = appraise(site, design, loads, exact=True)
    assert found.results["capital_cost"] == pytest.approx([paid])
    assert found.results["envelope_cost"] == pytest.approx([present])
    yearly, _, _ = flat_price_terms(site, design, loads.annual())
    assert yearly == pytest.approx([present / 7.721735])
    flow = cash_flow(found, site.study.economics)["undiscounted"]
    assert flow["residual"][10] == pytest.approx(-paid * 30 / 40)


def bound_and_cost(variables, loads, changes, terms, part):
    """For a plant of fixed sizes, of which the sizing programme has nothing to choose."""
    economics = {**TERMS, "incentives": {part: terms}, "tariff": {"price": 0.1, "feed_in_price": 0}}
    plain = {"coordination": None, "penalties.grid_impact": 0, "economics": economics}
    site = site_of({**plain, "system.variables": variables, **changes})
    bound = SizingProgramme(site, site.case.system, variables, loads).solve().bound
    cost = appraise(site, to_columns([variables]), loads, exact=True).results["objective"]
    return bound, cost[0]


@pytest.mark.parametrize("life", [8, 25])
@pytest.mark.parametrize("terms", [terms for terms, _ in GRANTS])
def test_the_bound_counts_a_grant_as_the_appraisal_does(terms, life):
    changes = {"system.grid.connected": True, "system.boiler": {"price": 100, "life_years": life}}
    bound, cost = bound_and_cost({"boiler_capacity": 10}, steady_loads(), changes, terms, "boiler")
    assert bound == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize("life_hours", [50_000, 200_000])
@pytest.mark.parametrize("terms", [{"share": 1}, {"per_unit": 900}, {"share": 1, "cap": 5000}])
def test_the_bound_on_a_granted_engine_that_wears(terms, life_hours):
    """It is tight only undiscounted: otherwise the wear counts as in its kindest year."""
    engine = {"price": 2000, "life_hours": life_hours, "efficiency_curve": [0.3, 0, 0]}
    changes = {"system.cogen": engine, "economics.fuel_price": 0.1}
    loads = steady_loads(electricity=10)
    bound, cost = bound_and_cost({"cogen_capacity": 10}, loads, changes, terms, "cogen")
    assert bound <= cost + 1e-3
    changes["economics.discount_rate"] = 0
    bound, cost = bound_and_cost({"cogen_capacity": 10}, loads, changes, terms, "cogen")
    assert 0.99 * cost < bound <= cost + 1e-3


def test_subsidised_pv_does_not_earn_money_by_standing_there(shared_cases, tmp_path):
    data = quietly(cozeb.run, shared_cases / "money" / "grant_residual.yaml", out=tmp_path).data
    assert data["designs"]["coordinated"]["system"]["pv_area"] == pytest.approx(414, rel=0.01)
    assert data["verdict"]["differences"]["saving"] == pytest.approx(39_296, abs=1)
    assert 0 <= data["certificate"]["gap"] < 1e-3
