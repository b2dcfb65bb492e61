import json

import numpy as np
import pytest

from cozeb.errors import InputError
from cozeb.year import MONTH_STARTS
from tests.models.economics.tariffs import (
    HOUR,
    MONDAY_YEAR,
    energy,
    grid_of,
    monthly_demand,
    read_record,
)

STEADY = np.full(8760, 10.0)
FLAT = energy([{"rate": 0.1}])


def real_bill(shared_data, name):
    load = np.loadtxt(shared_data / "loads" / "reopt_site3_8760_loads_kw.csv")
    grid, tariff = grid_of({"urdb": shared_data / "tariffs" / f"{name}.json", "year": MONDAY_YEAR})
    return load, tariff.hourly_bill(load), grid


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("sce_gs2_tou", [38_455.13, 27_365.71, 3_110.40]),
        ("seasonal_demand_daily_charge", [143_291.98, 32_182.23, 9_080.47]),
        ("rising_tiers", [45_507.37, 7_043.52, 0]),
    ],
)
def test_real_records_give_sams_bills(shared_data, name, expected):
    _, bill, grid = real_bill(shared_data, name)
    assert np.sum(bill, axis=1) == pytest.approx([*expected, 0, 0, 0], abs=0.01)
    assert not any("unknown" in warning for warning in grid.warnings)


def test_each_period_keeps_its_own_tiers(shared_data):
    load, bill, _ = real_bill(shared_data, "falling_tiers_by_period")
    june = load[MONTH_STARTS[5] : MONTH_STARTS[6]]
    assert bill.energy[0] == pytest.approx(0.061731 * load[:744].sum())
    assert bill.energy[5] == pytest.approx(0.078891 * 20000 + 0.06 * (june.sum() - 20000))
    assert bill.demand[5] == pytest.approx(24.368 * 100 + 17.031 * (june.max() - 100))


def two_tiers(unit, end):
    return energy([{"rate": 0.1, "max": end, "unit": unit}, {"rate": 0.2}])


@pytest.mark.parametrize(
    ("record", "january"),
    [
        (energy([{"rate": 0.1, "adj": -0.02}]), 7440 * 0.08),
        (energy([{"adj": "0.1", "max": 0}]), 744),
        (energy([{"rate": 0.1, "max": 5}]), 744),
        ({"energyratestructure": [[{"rate": 0.1}]]}, 744),
        (two_tiers("kWh daily", 200), 620 + 1240 * 0.2),
        (two_tiers("kWh/kW", 300), 300 + 4440 * 0.2),
        (two_tiers("kWh/kW daily", 10), 310 + 4340 * 0.2),
        (two_tiers("kWh/hp", 0.7457 * 300), 300 + 4440 * 0.2),
        (
            energy(
                [
                    {"max": 300, "unit": "kWh/kW"},
                    {"rate": 0.3, "max": 1000},
                    {"rate": 0.2, "max": 50000},
                    {"rate": 0.1, "unit": "kWh/kW"},
                ]
            ),
            300 + 400 + 444,
        ),
        ({**FLAT, "fueladjustmentsmonthly": [0.01] + [0] * 11}, 7440 * 0.11),
        ({**FLAT, **monthly_demand({"rate": 2, "adj": 1})}, 744 + 30),
        ({**FLAT, **monthly_demand({"rate": 0.5}), "flatdemandunit": "kW daily"}, 744 + 155),
        ({**FLAT, **monthly_demand({"rate": 7.457}), "flatdemandunit": "hp"}, 744 + 100),
        ({**FLAT, "fixedchargefirstmeter": 120, "fixedchargeunits": "$/year"}, 754),
        ({**FLAT, "fixedchargefirstmeter": 9, "fixedmonthlycharge": 9}, 753),
        ({**FLAT, "mincharge": 30, "minchargeunits": "$/day"}, 930),
        ({**FLAT, "minmonthlycharge": 800}, 800),
    ],
)
def test_each_unit_and_field_is_billed(record, january, tmp_path):
    _, tariff = read_record(record, tmp_path)
    assert tariff.hourly_bill(STEADY).total[0] == pytest.approx(january)


@pytest.mark.parametrize(
    "fields", [{"annualmincharge": 9000}, {"mincharge": 9000, "minchargeunits": "$/year"}]
)
def test_a_yearly_minimum_is_met_at_the_years_end(fields, tmp_path):
    bill = read_record({**FLAT, **fields}, tmp_path)[1].hourly_bill(STEADY)
    assert bill.minimum == pytest.approx([0] * 11 + [240])


@pytest.mark.parametrize(
    "charge", [monthly_demand({"rate": 1}), {"demandratestructure": [[{"rate": 1}]]}]
)
@pytest.mark.parametrize(
    ("fields", "months_held"),
    [
        ({"lookbackrange": 2, "lookbackmonths": [0] * 12}, 2),
        ({"lookbackMonths": [True] + [False] * 11}, 11),
        ({"lookbackmonths": [False] + [True] * 11}, 0),
        ({"lookbackrange": 0, "lookbackmonths": [False] * 12}, 0),
        ({}, 0),
    ],
)
def test_lookbacks(charge, fields, months_held, tmp_path):
    load = STEADY + 90 * (np.arange(8760) == 0)
    _, tariff = read_record({**FLAT, **charge, "lookbackpercent": 0.6, **fields}, tmp_path)
    expected = [100] + [60] * months_held + [10] * (11 - months_held)
    assert tariff.hourly_bill(load).demand.tolist() == expected


@pytest.mark.parametrize(
    ("fields", "study", "earned"),
    [
        ({}, {}, 0.065),
        ({"dgrules": "Net Metering"}, {}, 0.1),
        ({"usenetmetering": True}, {}, 0.1),
        (energy([{"rate": 0.1, "sell": 0.04}]), {}, 0.04),
        ({"dgrules": "Net Billing Instantaneous"}, {}, 0),
        ({"dgrules": "Net Metering"}, {"feed_in_price": 0.01}, 0.01),
        ({}, {"export": "net_metering"}, 0.1),
    ],
)
def test_exports_follow_the_record_unless_the_study_says(fields, study, earned, tmp_path):
    _, tariff = read_record({**FLAT, **fields}, tmp_path, **study)
    bill = tariff.hourly_bill(STEADY * (HOUR < 12), 1.0 * (HOUR >= 12))
    assert -(bill.feed_in + bill.net_metering).sum() == pytest.approx(4380 * earned)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("coincidentratestructure", [[{"rate": 4}]]),
        ("demandratchetpercentage", [0.8] * 12),
        ("demandreactivepowercharge", 0.5),
        ("demandwindow", 15),
        ("dgrules", "Buy All Sell All"),
        ("dgrules", "Virtual"),
        ("lookbackpercent", 0.8),
        ("energyattrs", [{"Discount": "$-0.001/kWh"}]),
        ("fixedchargeeaaddl", 12),
        ("servicetype", "Delivery"),
        ("standbycharge", 3),
    ],
)
def test_a_field_that_is_not_billed_is_named(field, value, tmp_path):
    grid, _ = read_record({**FLAT, field: value}, tmp_path)
    assert [f"`{field}`" in warning for warning in grid.warnings] == [True]


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        *((energy([{"rate": 0.1, key: 1e300}]), key) for key in ("rate", "adj", "sell")),
        (energy([{"rate": -1e300}]), "rate"),
        (energy([{"rate": 0.1, "max": -5}, {"rate": 0.2}]), "max"),
        (monthly_demand({"rate": 1e30}), "rate"),
        ({"demandratestructure": [[{"rate": "1e300"}]]}, "rate"),
        ({"fueladjustmentsmonthly": [1e300] * 12}, "fueladjustmentsmonthly"),
        ({"energyweekdayschedule": [[1e300] * 24] * 12}, "energyweekdayschedule"),
        ({"lookbackpercent": 0.5, "lookbackrange": -3}, "lookbackrange"),
        *(
            ({name: 1e300}, name)
            for name in (
                *("fixedchargefirstmeter", "fixedmonthlycharge", "mincharge", "annualmincharge"),
                *("minmonthlycharge", "lookbackpercent", "lookbackrange", "demandwindow"),
            )
        ),
    ],
)
def test_an_absurd_number_is_refused_by_name(fields, named, tmp_path):
    with pytest.raises(InputError, match=f"{named}` is -?[15]e|{named}` is -[35]"):
        read_record({**FLAT, **fields}, tmp_path)


def test_a_huge_limit_means_none(tmp_path):
    record = {**energy([{"rate": 0.1, "max": 1e38}]), "peakkwcapacitymax": 1e38}
    path = tmp_path / "record.json"
    path.write_text(json.dumps(record))
    grid, tariff = grid_of({"urdb": path}, load_kw=STEADY)
    assert tariff.hourly_bill(STEADY).total.sum() == pytest.approx(8760)
    assert not grid.warnings


def test_a_tier_without_a_rate_is_named(tmp_path):
    grid, _ = read_record(energy([{"rate": None}]), tmp_path)
    assert "no `rate`" in grid.warnings[0]


def test_padding_draws_no_warning(tmp_path):
    padding = {
        "coincidentratestructure": [[{"rate": 0, "unit": "kW"}]],
        "demandratchetpercentage": [0] * 12,
        "demandwindow": None,
        "sector": "Commercial",
    }
    assert not read_record({**FLAT, **padding}, tmp_path)[0].warnings


BULK = {
    "energyRateStrux": [{"energyRateTiers": [{"rate": 0.1, "unit": "kWh"}]}],
    "energyWeekdaySched": [[0] * 24] * 12,
    "energyWeekendSched": [[0] * 24] * 12,
}


@pytest.mark.parametrize(
    "content", [{"items": [FLAT]}, [FLAT], {"ElectricTariff": {"urdb_response": FLAT}}, BULK]
)
def test_a_record_is_found_in_its_wrapping(content, tmp_path):
    grid, tariff = read_record(content, tmp_path)
    assert tariff.hourly_bill(STEADY).total[0] == pytest.approx(744)
    assert not grid.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("label,rate\n", "not JSON"),
        ("[" * 100_000, "not a tariff"),
        ('{"a": 1, "a": 2}', "given twice"),
        (json.dumps({"items": [FLAT, FLAT]}), "2 records"),
        (json.dumps({"items": []}), "0 records"),
        (json.dumps({"error": {"code": "API_KEY_MISSING"}}), "API_KEY_MISSING"),
        (json.dumps({"items": [{"label": "55fc"}]}), "detail=full"),
        (json.dumps(energy([{"rate": "0,1"}])), "plain number"),
        (json.dumps(energy([{"rate": float("nan")}])), "plain number"),
        (json.dumps(energy([{"rate": 1, "unit": "therm"}])), "therm"),
        (json.dumps(energy([{"rate": 1}, {"rate": 2}])), "needs a `max`"),
        (json.dumps(energy([{"rate": 1}], weekdays=[1] * 24)), "period 1"),
        (json.dumps(energy([{"rate": 1}], weekdays=[0] * 23)), "12 lists of 24"),
        (json.dumps({"energyratestructure": [[{"rate": 1}], [{"rate": 2}]]}), "when each holds"),
        (json.dumps({"energyratestructure": [0.1]}), "list of periods"),
        (json.dumps({**FLAT, "lookbackpercent": 80}), "as a fraction"),
        (json.dumps({**FLAT, "mincharge": 1, "minchargeunits": "$/week"}), "minchargeunits"),
    ],
    ids=lambda value: value[:20],
)
def test_a_record_that_cannot_be_billed_is_refused(text, message, tmp_path):
    (tmp_path / "record.json").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        grid_of({"urdb": tmp_path / "record.json"})
