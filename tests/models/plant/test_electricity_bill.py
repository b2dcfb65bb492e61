"""The linear programme's bill beside the real one, for an exchange with the grid that is given."""

import numpy as np
import pytest

from cozeb.linear import Model, linear
from cozeb.models.plant.optimal.electricity_bill import Exchange, electricity_costs, relaxations
from cozeb.models.plant.optimal.span import LOADS, Span
from tests.models.economics.tariffs import DAY, HOUR, grid_of, pv_for, tariff_of

LOAD_KW = np.where((HOUR > 7) & (HOUR < 18), 40, 10) * (1 + 0.3 * np.sin(DAY / 20))
PV_SHARES = (0, 0.5, 0.9, 1.4)
NOON = {"price": 0.3, "hours": ["10:30", 15]}
TIERS = [{"above": 8000, "price": 0.2}]
SUMMER = {"price": 0.14, "months": [6, 7, 8, 9]}
NETTED = {"price": 0.1, "export": "net_metering"}


def bound_and_bill(tariff, pv_share, most_share=None):
    pv_kw, most_kw = pv_for(LOAD_KW, pv_share), pv_for(LOAD_KW, most_share or pv_share)
    bought, sold = (LOAD_KW - pv_kw).clip(min=0), (pv_kw - LOAD_KW).clip(min=0)
    none = linear(0 * pv_kw)
    exchange = Exchange(
        linear(bought), linear(sold), LOAD_KW, linear(pv_kw), most_kw, none, LOAD_KW
    )
    model = Model()
    model.variables(1)
    costs = electricity_costs(model, tariff, Span.of({LOADS[0]: LOAD_KW}, 0), exchange, None)
    bound = model.minimise(sum(cost.sum() for cost in costs.values())) + tariff.fixed_charge.sum()
    return bound, tariff.hourly_bill(bought, sold).total.sum()


@pytest.mark.parametrize(
    "terms",
    [
        {"price": 0.1, "tiers": TIERS},
        {
            "price": 0.1,
            "periods": [{**NOON, "price": 0.1, "tiers": TIERS, "tiers_count": "period"}],
        },
        {"price": 0.1, "contracted_power": {"kw": 45, "price": 2, "excess_price": 9}},
        NETTED,
        {**NETTED, "periods": [NOON], "feed_in_price": 0},
        {**NETTED, "fixed_charge": 50, "demand_charge": 2},
        {"price": 0.1, "export": "buy_all_sell_all", "minimum_charge": 1200, "demand_charge": 2},
    ],
)
def test_the_programme_pays_the_real_bill(terms):
    tariff = tariff_of(2, **terms)
    assert not relaxations(tariff)
    for share in PV_SHARES:
        bound, bill = bound_and_bill(tariff, share, most_share=2)
        assert bound == pytest.approx(bill, abs=1e-3)


def test_it_pays_the_real_bill_under_net_metering_at_hourly_prices(tmp_path):
    np.savetxt(tmp_path / "prices.csv", 0.1 + 0.2 * (HOUR == 12) - 0.15 * (HOUR == 3))
    terms = {"hourly": {"file": tmp_path / "prices.csv"}, "export": "net_metering"}
    _, tariff = grid_of(terms, format_version=2)
    for share in PV_SHARES:
        bound, bill = bound_and_bill(tariff, share)
        assert bound == pytest.approx(bill, abs=1e-3)


@pytest.mark.parametrize(
    ("study_format", "terms", "reason"),
    [
        (2, {**NETTED, "periods": [SUMMER]}, "dearer month"),
        (2, {**NETTED, "tiers": TIERS}, "dearer month"),
        (2, {**NETTED, "feed_in_price": 0.2}, "sell in December"),
        (2, {**NETTED, "price": 0.3, "tiers": TIERS}, "falling tiers"),
        (2, {"price": 0.1, "tiers": TIERS, "periods": [NOON]}, "differ by period"),
        (2, {"price": 0.1, "minimum_charge": 900}, "below its minimum"),
        (2, {**NETTED, "minimum_charge": 900}, "pays the minimum"),
        (2, {**NETTED, "periods": [NOON]}, "true-up"),
        (1, {**NETTED, "periods": [NOON]}, "dearest exports"),
    ],
)
def test_where_it_may_pay_less_it_says_why(study_format, terms, reason):
    tariff = tariff_of(study_format, **terms)
    assert reason in " ".join(relaxations(tariff))
    for share in PV_SHARES:
        bound, bill = bound_and_bill(tariff, share, most_share=2)
        assert bound <= bill + 1e-3


@pytest.mark.parametrize(
    "terms",
    [
        {"periods": [SUMMER]},
        {"periods": [{**NOON, "hours": [11, 13]}]},
        {"minimum_charge": 900, "fixed_charge": 50},
        {"yearly_minimum_charge": 20000},
    ],
)
def test_pv_that_never_covers_a_month_has_no_credit_to_save(terms):
    bound, bill = bound_and_bill(tariff_of(2, **NETTED, **terms), 0.5)
    assert bound == pytest.approx(bill)
