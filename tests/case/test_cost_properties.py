"""What must hold of the life-cycle cost, whatever the study's money."""

from functools import cache

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from cozeb.case import Case
from cozeb.case.appraisal import appraise
from cozeb.case.cash_flow import cash_flow
from cozeb.case.scenarios import Scenario
from cozeb.case.site import Site
from cozeb.readers.weather import read_weather
from cozeb.study.load import load_study
from cozeb.study.space import to_columns
from tests.studies import made_up_loads

UNSHRUNK = settings(phases=[Phase.generate])
"""Each example opens a study, so shrinking a failure would take minutes."""
ROUNDING = 1e-4
LOADS = made_up_loads(cooling=40, electricity=20)
PLANT = {"pv_area": 150, "battery_capacity": 40, "chiller_capacity": 45}
ENVELOPE = {"roof_insulation": 0.1, "overhang_ratio": 0.25}
IDLE = ("boiler", "electric_heater", "heat_pump", "district_heat", "cogen")
"""There is no heat load, and the engines' fuel is too dear to burn."""
GRANTED = ("pv", "battery", "chiller", *ENVELOPE)

rates = st.sampled_from([-0.05, 0, 0.03, 0.12])
lives = st.sampled_from([3, 7.3, 10, 25, 100])
grants = st.fixed_dictionaries(
    {
        "share": st.sampled_from([0, 0.3, 0.7, 1]),
        "per_unit": st.sampled_from([0, 5, 200, 1e5]),
        "cap": st.sampled_from([None, 500, 20_000]),
    }
)


@st.composite
def money(draw, granted=GRANTED):
    """Changes to a study: its terms, its parts' lives and upkeep, and their grants."""
    changes = {
        "economics.years": draw(st.sampled_from([1, 6, 10, 25])),
        "economics.discount_rate": draw(rates),
        "economics.residual_value": draw(st.booleans()),
        "economics.escalation.electricity": draw(rates),
        "economics.escalation.feed_in": draw(rates),
        "economics.tariff.fixed_charge": draw(st.sampled_from([0, 30])),
        "economics.tariff.minimum_charge": draw(st.sampled_from([0, 900])),
        "penalties.carbon": draw(st.sampled_from([0, 0.1])),
    }
    for name in granted:
        changes[f"economics.incentives.{name}"] = draw(grants)
        if name not in ENVELOPE:
            changes[f"system.{name}.maintenance"] = draw(st.sampled_from([0, 0.02]))
        if name not in (*ENVELOPE, "cogen"):
            changes[f"system.{name}.life_years"] = draw(lives)
    return changes


@pytest.fixture(scope="module", autouse=True)
def _read_the_weather_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cozeb.case.case.read_weather", cache(read_weather))
        yield


def site_with(changes):
    fixed = {"system.grid.connected": True, "system.dispatch": "least_cost"}
    fixed |= {"economics.fuel_price": 50, "penalties.grid_impact": 0}
    return Site(Case(load_study("off-grid-costed", fixed | changes)), Scenario({}))


def appraised(design, changes):
    return appraise(site_with(changes), to_columns([design]), LOADS, exact=True)


@settings(UNSHRUNK, max_examples=25)
@given(money(IDLE))
def test_a_part_that_does_nothing_never_lowers_the_cost(changes):
    without = {"chiller_capacity": 45} | {f"{part}_capacity": 0 for part in IDLE}
    designs = [without, *(without | {f"{part}_capacity": 30} for part in IDLE)]
    found = appraise(site_with(changes), to_columns(designs), LOADS, exact=True).results
    assert not found["fuel_kwh"].any()
    assert np.ptp(found["import_kwh"]) == 0
    assert (found["objective"][1:] >= found["objective"][0] - ROUNDING).all()


@settings(UNSHRUNK, max_examples=15)
@given(money(), st.sampled_from(["share", "per_unit", "cap"]))
def test_a_larger_grant_never_raises_the_cost(changes, term):
    larger = dict(changes)
    for name in GRANTED:
        grant = changes[f"economics.incentives.{name}"]
        raised = {
            "share": min(grant["share"] + 0.2, 1),
            "per_unit": grant["per_unit"] + 50,
            "cap": grant["cap"] and grant["cap"] * 2,
        }
        larger[f"economics.incentives.{name}"] = grant | {term: raised[term]}
    before, after = (appraised(PLANT | ENVELOPE, one) for one in (changes, larger))
    assert after.results["objective"] <= before.results["objective"] + ROUNDING
    for name in GRANTED:
        assert -ROUNDING <= after.owned[name].total <= before.owned[name].total + ROUNDING


@settings(UNSHRUNK, max_examples=25)
@given(money())
def test_the_cash_flow_sums_to_the_objective_less_penalties(changes):
    site = site_with(changes)
    found = appraise(site, to_columns([PLANT | ENVELOPE]), LOADS, exact=True)
    flow = cash_flow(found, site.study.economics)
    penalties = sum(found.penalties.values())[0]
    expected = found.results["objective"][0] - penalties
    assert np.sum([*flow["present"].values()]) == pytest.approx(expected)


PRICES = ("price", "tier", "period", "demand", "timed_demand", "fixed", "minimum", "yearly_minimum")
SCALES = np.array([0.1, 0.1, 0.2, 5, 10, 50, 1500, 20_000])


def bill_at(shares, export):
    price = dict(zip(PRICES, (shares * SCALES).tolist(), strict=True))
    tariff = {
        "price": price["price"],
        "tiers": [{"above": 5000, "price": price["tier"]}],
        "periods": [{"price": price["period"], "hours": [12, 18], "days": "weekdays"}],
        "demand_charge": price["demand"],
        "demand": [{"price": price["timed_demand"], "hours": [15, 20], "ratchet": {"share": 0.9}}],
        "fixed_charge": price["fixed"],
        "minimum_charge": price["minimum"],
        "yearly_minimum_charge": price["yearly_minimum"],
        "export": export,
    }
    found = appraised({"chiller_capacity": 45}, {"economics.tariff": tariff, "economics.years": 1})
    return found.results["energy_cost"][0]


@settings(UNSHRUNK, max_examples=5)
@given(st.integers(0, 2**16), st.sampled_from(["feed_in", "net_metering"]))
def test_a_higher_price_never_lowers_the_bill_of_a_building_that_only_buys(seed, export):
    shares = np.random.default_rng(seed).uniform(0.01, 1.5, len(PRICES))
    before = bill_at(shares, export)
    for raised in np.eye(len(PRICES)):
        assert bill_at(shares + 0.3 * raised, export) >= before - ROUNDING
