"""Incentives, carbon and cash flow of an appraised design."""

from dataclasses import replace

import numpy as np
import pytest

from cozeb.case.cash_flow import cash_flow, monthly_bill
from tests.case.test_appraisal import GRID, ONE_YEAR, costed, results
from tests.models.economics.tariffs import HOUR
from tests.models.economics.test_ownership import ownership
from tests.studies import made_up_loads, site_of, steady_loads

TERMS = {"years": 30, "discount_rate": 0.05, "residual_value": False}
PLANT = {"pv_area": 300, "battery_capacity": 60, "chiller_capacity": 100, "boiler_capacity": 30}
TARIFF = {
    "price": 0.1,
    "tiers": [{"above": 5000, "price": 0.13}],
    "periods": [{"price": 0.25, "hours": [12, 18], "days": "weekdays"}],
    "demand_charge": 4,
    "demand": [{"price": 9, "hours": [15, 20], "ratchet": {"share": 0.9}}],
    "fixed_charge": 40,
    "minimum_charge": 2000,
}


@pytest.mark.parametrize(
    ("terms", "paid"),
    [
        ({"share": 0.3}, 300),
        ({"share": 0.3, "per_unit": 20}, 400),
        ({"per_unit": 20, "cap": 70}, 70),
        ({"per_unit": 500}, 1000),
    ],
)
def test_an_incentive_is_paid_once_up_to_its_cap_and_the_price(terms, paid):
    owned = ownership(np.array([1000.0]), 10, 0.01, units=5, **TERMS)
    helped = ownership(np.array([1000.0]), 10, 0.01, units=5, incentives={"part": terms}, **TERMS)
    assert owned.total - helped.total == pytest.approx(paid)


def test_an_incentive_on_pv_is_per_kw_and_lowers_the_capital():
    design, loads = {"pv_area": 100}, steady_loads()
    plain = results(design, loads, GRID)
    helped = results(design, loads, {**GRID, "economics.incentives": {"pv": {"per_unit": 500}}})
    for name in ("capital_cost", "total_cost"):
        assert plain[name] - helped[name] == pytest.approx(500 * 100 * 0.12)


@pytest.mark.parametrize(("life", "purchases"), [(40, 1), (30, 1), (15, 2), (14, 3)])
def test_embodied_carbon_counts_again_at_each_replacement(life, purchases):
    owned = ownership(np.array([1.0]), life, 0, embodied_kg=7, **TERMS)
    assert owned.embodied_kg == [7 * purchases]


def test_whole_life_carbon_is_priced_in_the_objective_only():
    design, loads = {"boiler_capacity": 10}, steady_loads(electricity=1)
    changes = {**GRID, "system.boiler.embodied_carbon": 50}
    free, priced = (results(design, loads, {**changes, "penalties.carbon": p}) for p in (0, 0.1))
    assert free["whole_life_carbon_kg"] == pytest.approx(2 * 500 + 30 * 8760 * 0.4)
    assert priced["total_cost"] == free["total_cost"]
    assert priced["objective"] - free["objective"] == pytest.approx(10_612)


def test_hourly_carbon_weighs_imports_and_exports_by_their_hour(tmp_path):
    factors = np.where((HOUR > 8) & (HOUR < 16), 100, 600)
    np.savetxt(tmp_path / "carbon.csv", factors, "%d")
    balance = {"hourly_carbon": {"file": str(tmp_path / "carbon.csv"), "scale": 0.001}}
    changes = {**ONE_YEAR, "balance": {**balance, "export_credit": 0.5}}
    found = costed({"pv_area": 300}, steady_loads(electricity=5), changes)
    net_kw = found.hourly["grid_import"] - 0.5 * found.hourly["grid_export"]
    assert found.results["carbon_kg"][0] == pytest.approx(net_kw @ factors / 1000)


def test_gas_for_cooking_is_billed_and_counted():
    loads = replace(steady_loads(), fuel={"appliance_gas_kwh": np.array(1000.0)})
    found = results({}, loads, ONE_YEAR)
    names = ("gas_kwh", "energy_cost", "total_cost", "carbon_kg", "primary_energy_kwh")
    assert [found[name] for name in names] == pytest.approx([1000, 50, 50, 200, 1100])


def test_the_bill_from_the_dispatchs_totals_is_that_of_its_hours():
    changes = {**ONE_YEAR, "economics.tariff": TARIFF, "system.dispatch": "least_cost"}
    found, site = costed(PLANT, made_up_loads(), changes), site_of(changes)
    flows = (found.hourly[name] for name in ("grid_import", "grid_export"))
    bill = site.case.grid.tariff(site.study).hourly_bill(*flows)
    assert all(part.any() for part in (bill.demand, bill.minimum, bill.feed_in))
    np.testing.assert_allclose(np.sum(list(monthly_bill(found).values()), axis=0), bill.total)
    assert found.results["energy_cost"][0] == pytest.approx(bill.total.sum())


@pytest.mark.parametrize("residual_value", [True, False])
def test_the_cash_flow_adds_up_to_the_life_cycle_cost(residual_value):
    changes = {
        **GRID,
        "economics.tariff.fixed_charge": 40,
        "economics.residual_value": residual_value,
        "economics.escalation.gas": 0.02,
        "economics.incentives": {"pv": {"share": 0.3}},
        "system.pv.maintenance": 0.01,
        "system.battery.life_years": 7.3,
    }
    found = costed(PLANT, made_up_loads(heating=20), changes)
    flow = cash_flow(found, site_of(changes).study.economics)
    assert np.sum(list(flow["present"].values())) == pytest.approx(found.results["total_cost"][0])
    plain = flow["undiscounted"]
    assert np.flatnonzero(plain["replacement"]).tolist() == [8, 15, 20, 22, 30]
    assert plain["replacement"][8] == pytest.approx(60 * 213)
    assert plain["gas"][30] / plain["gas"][1] == pytest.approx(1.02**29)
    assert plain["fixed_charge"][:2] == pytest.approx([0, 480])
    assert plain["maintenance"][9] == pytest.approx(0.01 * 300 * 229.72)
