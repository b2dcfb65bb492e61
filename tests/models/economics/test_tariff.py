"""Bills of tariffs written in a study, against sums done by hand."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from cozeb.errors import InputError
from cozeb.models.economics.billing_calendar import on_one_calendar, weekdays_of_year
from cozeb.models.economics.metering import Metering
from cozeb.models.economics.tariff import Usage
from cozeb.models.economics.tiers import Tier, Tiers
from cozeb.year import MONTH_STARTS
from tests.models.economics.tariffs import DAY, HOUR, grid_of, tariff_of

STEADY = np.ones(8760)
NOON_OF_2_JULY = MONTH_STARTS[6] + 24 + 12
"""A Monday in 2018."""
MIXED = {
    "price": 0.1,
    "tiers": [{"above": 2000, "price": 0.14}],
    "periods": [{"price": 0.2, "hours": [12.5, 18], "tiers": [{"above": 3000, "price": 0.17}]}],
    "demand_charge": 3,
    "demand": [{"price": 9, "hours": [10, 15], "days": "weekdays", "ratchet": {"share": 0.9}}],
    "minimum_charge": 500,
}


def with_peak(kw, hour=NOON_OF_2_JULY):
    load = STEADY.copy()
    load[hour] = kw
    return load


def test_weekdays_follow_the_buildings_calendar():
    _, tariff = grid_of({"price": 1, "periods": [{"price": 2, "days": "weekdays"}]}, weekdays=4)
    assert tariff.buy_price[:96:24].tolist() == [2, 1, 1, 2]


def test_energy_tiers_count_the_whole_months_kwh():
    tariff = tariff_of(price=0.1, tiers=[{"above": 700, "price": 0.3}])
    assert tariff.hourly_bill(STEADY).energy[:2] == pytest.approx([70 + 44 * 0.3, 67.2])
    assert tariff.at_margin_of(STEADY).buy_price[[0, 744]].tolist() == [0.3, 0.1]


def test_a_period_with_tiers_takes_its_share_of_each_tier():
    period = {"price": 1, "hours": [0, 6], "tiers": [{"above": 372, "price": 2}]}
    bill = tariff_of(price=0, periods=[period]).hourly_bill(STEADY)
    assert bill.energy[0] == pytest.approx(93 * 1 + 93 * 2)


@pytest.mark.parametrize(("counted", "january"), [("month", 186 * 644 / 744), ("period", 86)])
def test_a_periods_tiers_may_count_its_own_kwh(counted, january):
    period = {"price": 0, "hours": [0, 6], "tiers": [{"above": 100, "price": 1}]}
    tariff = tariff_of(price=0, periods=[{**period, "tiers_count": counted}])
    assert tariff.hourly_bill(STEADY).energy[0] == pytest.approx(january)
    assert tariff.at_margin_of(0.5 * STEADY).buy_price[0] == (counted == "month")


@pytest.mark.parametrize(
    ("days", "from_monday"),
    [
        (["mon", "Wednesday", "SAT"], "1010010"),
        ("Monday to Saturday", "1111110"),
        ("fri-mon", "1000111"),
        ("Tues, Thurs", "0101000"),
        (["weekdays", "sun"], "1111101"),
        ("sundays", "0000001"),
    ],
)
def test_days_may_be_named(days, from_monday):
    tariff = tariff_of(price=0, periods=[{"price": 1, "days": days}])
    assert tariff.buy_price[: 7 * 24 : 24].tolist() == list(map(int, from_monday))


def test_a_holiday_on_a_saturday_is_billed_as_a_sunday():
    tariff = tariff_of(price=0, periods=[{"price": 1, "days": "mon-sat"}], holidays=["01-06"])
    assert tariff.buy_price[[5 * 24, 12 * 24]].tolist() == [0, 1]


def test_an_hour_is_shared_between_the_periods_within_it():
    night = {"price": 1, "hours": ["23:30", "01:15"]}
    assert tariff_of(price=0, periods=[night]).buy_price[23:27].tolist() == [0.5, 1, 0.25, 0]
    tiered = {**night, "tiers": [{"above": 31, "price": 3}], "tiers_count": "period"}
    january = tariff_of(price=2, periods=[tiered]).hourly_bill(STEADY).energy[0]
    assert january == pytest.approx(31 * (1 + 0.75 * 3 + 22.25 * 2))


@pytest.mark.parametrize(("start", "kw"), [("12:30", 50), ("12:45", 1)])
def test_a_demand_window_takes_the_hours_that_it_half_covers(start, kw):
    tariff = tariff_of(demand=[{"price": 1, "hours": [start, 18]}])
    assert tariff.hourly_bill(with_peak(50)).demand[6] == kw


@pytest.mark.parametrize(
    ("contract", "june", "july"),
    [
        ({}, 100, 100),
        ({"kw": 60}, 120, 120),
        ({"kw": 30}, 60, 100),
        ({"kw": 30, "excess_price": 7}, 60, 200),
    ],
)
def test_contracted_power(contract, june, july):
    tariff = tariff_of(price=0, contracted_power={"price": 2, **contract})
    assert tariff.hourly_bill(with_peak(50)).total[5:7].tolist() == [june, july]


def test_demand_charges_add_up_in_their_hours_and_season():
    summer = {"price": 10, "hours": [12, 18], "days": "weekdays", "months": [7]}
    shoulder = {"price": 2, "hours": [8, 12], "also": [{"hours": [18, 23]}]}
    load = with_peak(50)
    load[NOON_OF_2_JULY + np.array([-1, 6])] = 20, 30
    bill = tariff_of(demand_charge=1, demand=[summer, shoulder]).hourly_bill(load)
    assert bill.demand[5:7].tolist() == [1 + 2, 50 + 500 + 60]


def test_demand_tiers():
    charge = {"price": 0, "tiers": [{"above": 20, "price": 5}, {"above": 40, "price": 1}]}
    assert tariff_of(demand=[charge]).hourly_bill(with_peak(50)).demand.sum() == 110


@pytest.mark.parametrize(
    ("ratchet", "billed"),
    [
        ({"share": 0.5}, [25] * 6 + [50] + [25] * 5),
        ({"share": 0.5, "lookback": 6}, [25] + [1] * 5 + [50] + [25] * 5),
        ({"share": 0.5, "months": [1, 2]}, [1] * 6 + [50] + [1] * 5),
        ({"least_kw": 10}, [10] * 6 + [50] + [10] * 5),
    ],
)
def test_a_ratchet_looks_back_across_the_years_end(ratchet, billed):
    bill = tariff_of(demand_charge=1, ratchet=ratchet).hourly_bill(with_peak(50))
    assert bill.demand.tolist() == billed


def test_a_peak_out_of_season_sets_a_seasonal_charges_ratchet():
    winter = {"price": 1, "months": [12], "ratchet": {"share": 0.8}}
    assert tariff_of(demand=[winter]).hourly_bill(with_peak(50)).demand.sum() == 40


def test_fixed_and_minimum_charges():
    terms = {"fixed_charge": 5, "daily_charge": 1, "minimum_charge": 105}
    bill = tariff_of(price=0.1, **terms).hourly_bill(STEADY)
    assert bill.total[:2] == pytest.approx([74.4 + 5 + 31, 105])
    yearly = tariff_of(price=0.1, yearly_minimum_charge=1000).hourly_bill(STEADY)
    assert yearly.minimum == pytest.approx([0] * 11 + [124])


def test_off_the_grid_nothing_is_billed():
    terms = {"fixed_charge": 5, "minimum_charge": 9, "yearly_minimum_charge": 500}
    _, tariff = grid_of(terms, system={"grid": {"connected": False}})
    assert not tariff.hourly_bill(0 * STEADY).total.any()


@pytest.mark.parametrize("study_format", [1, 2])
def test_net_metering_chooses_the_tier_by_net_kwh(study_format):
    tiers = [{"above": 500, "price": 0.3}]
    tariff = tariff_of(study_format, price=0.1, tiers=tiers, export="net_metering")
    bill = tariff.hourly_bill(3.0 * (HOUR < 12), 1.0 * (HOUR >= 12))
    assert bill.total[0] == pytest.approx(50 + 244 * 0.3)


@pytest.mark.parametrize("metering", get_args(Metering))
def test_many_designs_are_billed_as_each_alone_whichever_tier_is_marginal(metering):
    tariff = replace(tariff_of(2, **MIXED, export="net_metering"), metering=metering)
    if metering == "net_by_value":  # hourly prices have no tiers
        tariff = replace(tariff, periods=())
    net = np.random.default_rng(0).normal(3, 3, (3, 8760)) * np.array([[0.3], [1], [4]])
    flows = list(zip(net.clip(min=0), (-net).clip(min=0), strict=True))
    totals = zip(*(tariff.usage(*flow) for flow in flows), strict=True)
    together = tariff.bill(Usage(*(np.stack(total, axis=-1) for total in totals)))
    for design, flow in enumerate(flows):
        alone = tariff.at_margin_of(0 * STEADY).hourly_bill(*flow)
        np.testing.assert_allclose(np.array(together)[..., design], alone, atol=1e-9)


@given(st.lists(st.floats(0, 20), min_size=3, max_size=3), st.floats(0, 300))
def test_a_programmes_lines_never_lie_above_the_charge(rates, amount):
    tiers = Tiers(tuple(map(Tier, rates, (50, 120, np.inf))))
    highest = max(slope * amount + intercept for slope, intercept in tiers.lines_below(300))
    assert highest <= tiers.charge(amount) + 1e-6
    if rates == sorted(rates):
        assert highest == pytest.approx(tiers.charge(amount), abs=1e-6)


@pytest.mark.parametrize(
    ("zone", "first_and_last_summer_day", "in_january"),
    [
        ("America/New_York", ("03-11", "11-03"), 16),
        ("Europe/Dublin", ("03-25", "10-27"), 16),
        ("Australia/Sydney", ("01-01", "12-31"), 15),
    ],
)
def test_periods_follow_the_clock(zone, first_and_last_summer_day, in_january):
    periods = [{"price": 1, "hours": ["16:00", "17:00"]}]
    tariff = tariff_of(price=0, periods=periods, daylight_saving=zone)
    starts = tariff.buy_price.reshape(365, 24).argmax(axis=1)
    summer = np.datetime64("2018-01-01") + np.flatnonzero(starts == 15)
    assert tuple(str(day)[5:] for day in summer[[0, -1]]) == first_and_last_summer_day
    assert (starts[0], starts[181]) == (in_january, 31 - in_january)


def test_a_dated_holiday_keeps_its_weekday_and_an_undated_one_its_date():
    periods = [{"price": 1, "days": "weekdays"}]
    plain = tariff_of(price=0, periods=periods).buy_price
    kept = tariff_of(price=0, periods=periods, holidays=["2023-05-29", "12-25"]).buy_price
    days = np.datetime64("2018-01-01") + np.unique(DAY[plain != kept])
    assert list(map(str, days)) == ["2018-05-28", "2018-12-25"]


def test_a_leap_year_keeps_its_weekdays_after_february():
    assert weekdays_of_year(2020)[[0, 58, 59]].tolist() == [2, 4, 6]


def test_loads_of_another_year_take_the_electric_loads_weekdays():
    weekdays = {"cooling": weekdays_of_year(2020), "electricity": weekdays_of_year(2021)}
    hourly = {name: days.repeat(24) for name, days in weekdays.items()}
    moved, _, notes = on_one_calendar(hourly, weekdays)
    np.testing.assert_array_equal(moved["cooling"], hourly["electricity"])
    assert len(notes) == 1


def dated_file(folder, year, heading, on_weekdays, on_weekends):
    hours = np.arange(f"{year}-01-01T00", f"{year + 1}-01-01T00", dtype="datetime64[h]")
    values = np.where(np.is_busday(hours.astype("datetime64[D]")), on_weekdays, on_weekends)
    rows = (f"{hour}:00,{value}\n" for hour, value in zip(hours, values, strict=True))
    path = folder / f"{year}.csv"
    path.write_text(f"time,{heading}\n" + "".join(rows), encoding="utf-8")
    return {"file": path}


def test_hourly_files_of_another_year_are_put_on_the_loads_weekdays(tmp_path):
    file = dated_file(tmp_path, 2023, "price", 0.3, 0.1)
    weekdays = weekdays_of_year(2021)
    terms = {"hourly": file, "feed_in_hourly": {**file, "scale": 0.5}}
    grid, tariff = grid_of(terms, weekdays, balance={"hourly_carbon": file})
    expected = np.where(weekdays < 5, 0.3, 0.1).repeat(24)
    np.testing.assert_allclose([tariff.buy_price, 2 * tariff.sell_price], [expected] * 2)
    sold = tariff.hourly_bill(0 * STEADY, STEADY).feed_in.sum()
    assert sold == pytest.approx(-expected.sum() / 2)
    assert any("moved" in note for note in grid.notes)


def test_hourly_prices_are_scaled_then_multiplied_then_added_to(tmp_path):
    file = {**dated_file(tmp_path, 2018, "EUR/MWh", 100, -50), "scale": 0.001}
    terms = {"hourly": {**file, "multiplier": 1.2, "adder": 0.15}}
    _, tariff = grid_of({**terms, "feed_in_hourly": {**file, "adder": -0.01}})
    monday_and_saturday = [0, 5 * 24]
    assert tariff.buy_price[monday_and_saturday] == pytest.approx([0.27, 0.09])
    assert tariff.sell_price[monday_and_saturday] == pytest.approx([0.09, -0.06])


def test_absurd_hourly_prices_are_refused(tmp_path):
    with pytest.raises(InputError, match="no grid has"):
        grid_of({"hourly": dated_file(tmp_path, 2018, "price", 1e20, 0.1)})


def test_other_units_in_hourly_files_are_named(tmp_path):
    file = dated_file(tmp_path, 2023, "g/kWh", 400, 300)
    with pytest.raises(InputError, match=r"scale: 0\.001"):
        grid_of({}, balance={"hourly_carbon": file})
    file = dated_file(tmp_path, 2023, "EUR/MWh", 90, 60)
    assert "`scale`" in grid_of({"hourly": file})[0].warnings[0]
    assert not grid_of({"hourly": {**file, "scale": 0.001}})[0].warnings


def test_undated_loads_under_a_weekday_tariff_are_asked_for_their_year():
    terms = {"demand": [{"price": 1, "days": "weekdays"}]}
    assert "economics.tariff.year" in grid_of(terms)[0].warnings[0]
    assert not grid_of({**terms, "year": 2018})[0].warnings


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"periods": [{"price": 1, "hours": ["08:20", 18]}]}, "not on a quarter"),
        ({"periods": [{"price": 1, "hours": [7.3, 18]}]}, "'07:30'"),
        ({"periods": [{"price": 1, "hours": [8, "23:59"]}]}, "'24:00'"),
        ({"periods": [{"price": 1, "hours": [8, 25]}]}, "24-hour clock"),
        ({"periods": [{"price": 1, "days": ["mon", "s"]}]}, "'s' is not a day"),
        ({"periods": [{"price": 1, "days": [1, 2]}]}, "mon-sat"),
        ({"periods": [{"price": 1, "days": []}]}, "not a day"),
        ({"periods": [{"price": 1e300}]}, "less than"),
        ({"demand": [{"price": 1, "tiers_count": "period"}]}, "Extra inputs"),
        ({"contracted_power": {"price": 1, "excess_price": 2}}, "Give kw"),
        ({"periods": [{"price": 1, "hours": ["8am", "6pm"]}]}, "24-hour clock"),
        ({"tiers": [{"above": 9, "price": 1}, {"above": 5, "price": 2}]}, "higher than"),
        ({"daylight_saving": True}, "time zone"),
        ({"daylight_saving": "America/NewYork"}, "America/New_York'"),
        ({"holidays": ["25/12/2023"]}, "2023-12-25"),
        ({"holidays": ["02-30"]}, "not a date"),
        ({"ratchet": {"share": 0.8}}, "acts on demand_charge"),
        ({"export": "urdb"}, "needs a record"),
    ],
)
def test_a_tariff_that_cannot_be_billed_is_refused(terms, message):
    with pytest.raises(ValidationError, match=message):
        tariff_of(**terms)
