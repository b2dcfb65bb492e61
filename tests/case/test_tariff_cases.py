"""Tariffs as users write them, from the study file to the first year's bill."""

import numpy as np
import pytest

import cozeb
from cozeb.case.appraisal import appraise
from cozeb.study.space import to_columns
from tests.studies import site_of, steady_loads

ONE_YEAR = {"economics.years": 1}


@pytest.mark.filterwarnings("ignore:economics.tariff.price is not used")
@pytest.mark.parametrize(
    ("name", "overrides", "bill"),
    [
        ("spot_plus_adder", {"economics.tariff.hourly.adder": 0.18}, 53_674.60),
        ("saturday", {}, 150_138),
        ("economy7", {}, 54_786.50),
        ("price_row_for_skipped_hour", {}, 18_196.60),
    ],
)
def test_the_shared_studies_give_their_bills(name, overrides, bill, shared_cases):
    study = shared_cases / "money" / f"{name}.yaml"
    results = cozeb.evaluate(study, {"pv_area": [0]}, exact=True, overrides=ONE_YEAR | overrides)
    assert results.tables["evaluation"]["energy_cost"][0] == pytest.approx(bill, abs=0.005)


def test_net_metering_from_a_record_pays_no_cash(shared_cases):
    study = shared_cases / "money" / "net_metering.yaml"
    results = cozeb.evaluate(study, {"pv_area": [1967]}, exact=True, overrides=ONE_YEAR)
    # SAM's bill for the hours of this design.
    assert results.tables["evaluation"]["energy_cost"][0] == pytest.approx(6_629, rel=1e-3)


def test_with_two_meters_the_whole_load_is_bought_and_all_pv_is_sold():
    terms = {"price": 0.2, "demand_charge": 10, "feed_in_price": 0.07}
    changes = {"economics.tariff": {**terms, "export": "buy_all_sell_all"}}
    site = site_of({**ONE_YEAR, **changes, "system.grid.connected": True})
    at_noon = steady_loads(electricity=5.0 * (np.arange(8760) % 24 == 12))
    found = appraise(site, to_columns([{"pv_area": 300}]), at_noon, exact=True)
    bills = {name: bill.sum() for name, bill in found.monthly_bills.items()}
    assert bills["electricity"] == pytest.approx(365 * 5 * 0.2)
    assert bills["demand_charge"] == pytest.approx(12 * 5 * 10)
    assert bills["feed_in"] == pytest.approx(-0.07 * found.results["generation_kwh"][0])
    assert found.results["import_kwh"][0] < 100


def test_an_absurd_rate_is_refused(shared_cases):
    tariff = {"economics.tariff": {"urdb": "rate_1e300.json"}}
    with pytest.raises(cozeb.InputError, match=r"rate` is 1e\+300, which no tariff has"):
        cozeb.run(shared_cases / "limits" / "pv.yaml", overrides=tariff)
