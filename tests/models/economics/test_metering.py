"""What exports earn under each rule: against sums done by hand, and against SAM's bills."""

import json

import numpy as np
import pytest

from cozeb.year import MONTH_OF_HOUR
from tests.models.economics.tariffs import (
    HOUR,
    MONDAY_YEAR,
    bill_with_pv,
    energy,
    grid_of,
    pv_for,
    read_record,
    tariff_of,
)

NOON = {"price": 0.3, "hours": [11, 13]}
NETTED = {"price": 0.1, "export": "net_metering", "feed_in_price": 0}


def kwh_at(*entries):
    """A year's flow, from (month, hour of its 15th day, kWh). Months count from 1."""
    flow = np.zeros(8760)
    for month, hour, kwh in entries:
        flow[np.flatnonzero((month == MONTH_OF_HOUR) & (hour == HOUR))[14]] += kwh
    return flow


def test_credit_serves_later_months_and_not_earlier_ones():
    bought, sold = kwh_at((1, 0, 100), (4, 0, 30), (5, 0, 50)), kwh_at((3, 12, 60))
    bill = tariff_of(2, **NETTED).hourly_bill(bought, sold)
    assert bill.total == pytest.approx([10, 0, 0, 0, 2] + [0] * 7)
    assert bill.net_metering[3:5] == pytest.approx([-3, -3])


@pytest.mark.parametrize(("sold_kwh", "true_up"), [(140, 0), (190, 1)])
def test_credit_stays_in_its_period_and_only_a_net_surplus_is_sold(sold_kwh, true_up):
    tariff = tariff_of(2, **{**NETTED, "feed_in_price": 0.02}, periods=[NOON])
    bill = tariff.hourly_bill(kwh_at((6, 0, 100), (7, 12, 40)), kwh_at((6, 12, sold_kwh)))
    assert bill.total == pytest.approx([0] * 5 + [10] + [0] * 5 + [-true_up])


def test_credit_passes_to_the_period_that_takes_its_hours():
    summer = {**NOON, "months": [6]}
    bill = tariff_of(2, **NETTED, periods=[summer]).hourly_bill(
        kwh_at((7, 0, 100)), kwh_at((6, 12, 60))
    )
    assert bill.total.sum() == pytest.approx(4)


def test_a_record_loses_the_credit_that_sam_loses_and_says_so(tmp_path):
    record = energy([{"rate": 0.1}], [{"rate": 0.3}], weekdays=[0] * 12 + [1] * 4 + [0] * 8)
    record["dgrules"], flows = "Net Metering", (kwh_at((2, 12, 10)), kwh_at((1, 12, 10)))
    grid, tariff = read_record(record, tmp_path)
    assert tariff.hourly_bill(*flows).total.sum() == pytest.approx(3)
    assert "loses its credit" in grid.warnings[0]
    own = {"urdb": tmp_path / "record.json", "year": MONDAY_YEAR, "export": "net_metering"}
    grid, tariff = grid_of(own, format_version=2)
    assert tariff.hourly_bill(*flows).total.sum() == pytest.approx(0)
    assert not grid.warnings


def test_the_true_up_comes_after_the_minimum_charge():
    tariff = tariff_of(2, **{**NETTED, "feed_in_price": 0.05}, minimum_charge=7)
    bill = tariff.hourly_bill(kwh_at((12, 0, 100)), kwh_at((6, 12, 300)))
    assert bill.total == pytest.approx([7] * 11 + [7 - 10])


def test_format_1_keeps_its_own_net_metering_and_warns_that_it_pays_out():
    grid, tariff = grid_of({**NETTED, "periods": [NOON]})
    bill = tariff.hourly_bill(kwh_at((1, 0, 100)), kwh_at((6, 12, 100)))
    assert bill.total.sum() == pytest.approx(10 - 30)
    assert "format 2 nets each period" in grid.warnings[0]


def test_under_hourly_prices_credit_is_money_that_is_never_paid_out(tmp_path):
    np.savetxt(tmp_path / "prices.csv", np.where(HOUR == 12, 0.3, 0.1))
    terms = {"hourly": {"file": tmp_path / "prices.csv"}, "export": "net_metering"}
    grid, tariff = grid_of({**terms, "feed_in_price": 0.05}, format_version=2)
    bought = kwh_at((1, 0, 100), (7, 0, 400), (9, 0, 100))
    bill = tariff.hourly_bill(bought, kwh_at((6, 12, 100), (8, 12, 100)))
    assert bill.total == pytest.approx([10] + [0] * 5 + [10] + [0] * 5)
    assert "feed_in_price is not used" in grid.warnings[0]


@pytest.mark.parametrize(
    ("rule", "first_months", "december"),
    [
        ("Net Billing Instantaneous", [10 - 30 + 4, 10, 4], 4),
        ("Net Billing Hourly", [10, 4, 4], 4 - 20),
        ("Buy All Sell All", [10 - 30, 10, 4], 4),
    ],
)
def test_sales_meet_the_minimum_charge_as_in_sam(rule, first_months, december, tmp_path):
    record = {**energy([{"rate": 0.1, "sell": 0.05}]), "dgrules": rule, "minmonthlycharge": 4}
    _, tariff = read_record(record, tmp_path)
    bill = tariff.hourly_bill(kwh_at((1, 0, 100), (2, 0, 100)), kwh_at((1, 12, 600)))
    assert bill.total[[0, 1, 2, 11]] == pytest.approx([*first_months, december])


@pytest.mark.parametrize(
    ("name", "pv_share", "sams_bill"),
    [
        ("net_metering_tou", 0.8, 13_054),
        ("net_metering_tou", 1, 8_098),
        ("net_metering_flat", 1, 1_493),
        ("lookback_no_months", 0, 62_859),
    ],
)
def test_the_shared_records_give_sams_bills(
    name, pv_share, sams_bill, shared_data, shared_cases, tmp_path
):
    load_kw = np.loadtxt(shared_data / "loads" / "reopt_site3_8760_loads_kw.csv")
    record = json.loads((shared_cases / "money" / f"{name}.json").read_bytes())
    bill = bill_with_pv(read_record(record, tmp_path)[1], load_kw, pv_for(load_kw, pv_share))
    assert bill.total.sum() == pytest.approx(sams_bill, abs=0.5)
