import pytest

from cozeb.case import Case
from cozeb.case.price_checks import check_prices
from cozeb.errors import InputError
from cozeb.study.load import load_study
from tests.studies import site_of

GRID = {"system.grid.connected": True}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("05-cents", ["economics.tariff.price is 15 USD"]),
        ("05-feed-in-cents", ["44 times"]),
        ("06-hidden-period", ["periods.0 holds in no hour"]),
        ("08-jpy", ["economics.gas_price", "penalties.unmet_heat", "penalties.grid_impact"]),
    ],
)
def test_each_slip_draws_one_warning(shared_cases, name, words):
    (warning,) = check_prices(Case(load_study(shared_cases / "studies" / f"{name}.yaml")))
    assert all(word in warning for word in words)


def test_clock_hours_are_read_as_typed(shared_cases):
    study = load_study(shared_cases / "studies" / "11-clock.yaml").study
    assert study.economics.tariff.periods[0].hours == (8, 18)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"economics.gas_price": 5}, "gas_price"),
        ({"economics.fuel_price": 130}, "fuel_price"),
        ({"economics.tariff.periods": [{"price": 28, "hours": [16, 21]}]}, "periods.0.price"),
        ({"economics.tariff.tiers": [{"price": 12, "above": 500}]}, "tier 1"),
        ({"economics.currency": "EUR"}, "system.battery.price"),
    ],
)
def test_other_slips_are_named(changes, key):
    (warning,) = check_prices(site_of({**GRID, **changes}).case)
    assert key in warning


def test_a_high_price_in_a_small_currency_is_no_slip():
    changes = {"economics.currency": "JPY", "economics.tariff.price": 25}
    (warning,) = check_prices(site_of({**GRID, **changes}).case)
    assert "tariff.feed_in_price" in warning
    assert "tariff.price" not in warning
    assert not check_prices(site_of(GRID).case)


def test_an_incentive_for_nothing_is_refused():
    with pytest.raises(InputError, match="Did you mean 'battery'"):
        check_prices(site_of({"economics.incentives": {"batery": {"share": 0.3}}}).case)


def test_prices_of_2023_meet_loads_of_2021_on_their_weekdays(shared_cases):
    case = Case(load_study(shared_cases / "loads" / "weekdays_prices.yaml"))
    bill = case.grid.tariff(case.study).hourly_bill(case.measured.hourly["electricity"])
    assert bill.total.sum() == pytest.approx(37_470)
