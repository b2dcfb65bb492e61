import re

import numpy as np
import pandas as pd
import pytest

from cozeb.errors import InputError
from cozeb.readers.intervals import read_intervals
from cozeb.readers.quantities import Wanted

LOAD = "electricity_load"
TIMES = pd.date_range("2023-07-17", periods=3 * 96, freq="15min")
HOURS = (TIMES.hour + TIMES.minute / 60).to_numpy()
KW = (50 - 20 * np.cos(HOURS / 12 * np.pi)).round(2)
SUN_KW = (40 * np.sin((HOURS - 6) / 12 * np.pi)).clip(0).round(2)


@pytest.fixture
def read(tmp_path):
    def intervals(columns, times=TIMES, name="a.csv", **wanted):
        rows = pd.DataFrame({"Time": times, **columns})
        rows.to_csv(tmp_path / name, index=False, date_format="%d/%m/%Y %H:%M")
        return read_intervals(tmp_path / name, "data file", Wanted(**wanted), time_zone=-6)

    return intervals


def test_columns_keep_their_step_and_are_found_by_their_headings(read):
    hourly = np.where(TIMES.minute == 45, TIMES.hour - 3.0, np.nan)
    found = read({"Site load (kWh)": KW / 4, "PV_power_W": KW * 500, "Hourly price": hourly})
    assert (found.step_minutes, found.warnings) == (15, ())
    assert found.starts[0] == TIMES[0].timestamp() / 60
    np.testing.assert_allclose(found.values[LOAD], KW)
    np.testing.assert_allclose(found.values["pv"], KW / 2)
    np.testing.assert_allclose(found.values["price"], TIMES.hour - 3)


def test_gaps_are_filled_from_the_past_and_unknown_columns_named(read):
    kept = np.r_[:110, 130:288]
    found = read({"Load kW": KW[kept], "Lifts kW": KW[kept] / 9}, TIMES[kept])
    assert found.values[LOAD][110:130].tolist() == [KW[109]] * 12 + KW[26:34].tolist()
    assert "'Lifts kW'" in found.warnings[0]
    assert "no value for 5 h" in found.warnings[1]


def test_blanks_at_the_start_are_left_out_and_an_empty_column_is_named(read):
    found = read({"Load kW": np.r_[np.nan, np.nan, KW[2:]], "PV kW": SUN_KW, "Price": np.nan})
    assert found.starts[0] == TIMES[2].timestamp() / 60
    np.testing.assert_allclose([found.values[LOAD], found.values["pv"]], [KW[2:], SUN_KW[2:]])
    assert ("empty: 'Price'" in found.warnings[0], "left out" in found.warnings[1]) == (True, True)


def test_a_lone_meter_is_the_load_unless_it_may_be_an_inverters(read):
    assert list(read({"kW": KW, "Voltage (V)": 230 + KW / 50}).values) == [LOAD]
    for columns, name in [({"kW": SUN_KW}, "a.csv"), ({"kW": KW}, "solar.csv")]:
        with pytest.raises(InputError, match="not clear what is in 'kW'"):
            read(columns, name=name)


def test_named_columns_are_added_and_may_be_given_a_unit(read):
    columns = {"Main [kW]": KW, "East": SUN_KW / 4, "West": SUN_KW / 8, "Spot": 100 + KW}
    named = {LOAD: "main", "pv": "East + West [kWh]", "price": "Spot [EUR/MWh]"}
    found = read(columns, named=named)
    np.testing.assert_allclose(found.values[LOAD], KW)
    np.testing.assert_allclose(found.values["pv"], 1.5 * SUN_KW)
    np.testing.assert_allclose(found.values["price"], 0.1 + KW / 1000)
    assert found.sources["pv"].heading == "East + West"


def test_a_unit_counts_wherever_it_stands(read):
    found = read({"Load kW": KW, "Price": np.arange(len(KW)), "Unit": "$/MWh"})
    np.testing.assert_allclose(found.values["price"], np.arange(len(KW)) / 1000)
    with pytest.raises(InputError, match="in therm, which is not usual"):
        read({"Usage": KW}, name="therms.csv")


def test_the_design_stands_in_for_nothing_that_an_unknown_column_may_hold(read):
    columns, replaced = {"Load (kW)": KW, "Inverter 1 (kW)": SUN_KW}, [LOAD, "pv"]
    with pytest.raises(InputError) as refusal:
        read(columns, replaced=replaced)
    offered = map("".join, re.findall(r'--column (?:"(.*?)"|(\w+=\w+))', str(refusal.value)))
    followed = [read(columns, replaced=replaced, named=dict([one.split("=")])) for one in offered]
    assert [list(found.values) for found in followed] == [[LOAD, "pv"], [LOAD]]
    assert list(read({"Load (kW)": KW, "Battery (kW)": KW}, replaced=replaced).values) == [LOAD]


def test_headings_that_were_named_for_another_file_hold_where_they_are_found(read):
    elsewhere = {LOAD: "Main", "pv": "Inverter", "wind": "2"}
    found = read({"Main (kW)": KW, "PV (kW)": SUN_KW}, named_elsewhere=elsewhere)
    assert [source.heading for source in found.sources.values()] == ["Main (kW)", "PV (kW)"]


@pytest.mark.parametrize(
    ("columns", "named", "cause"),
    [
        ({"Load": KW}, {}, r'kW and kWh differ.*"electricity_load=Load \[kW\]"'),
        ({"Usage kWh": KW / 4, "Demand kW": KW * 1.1}, {}, "could each be the electricity_load"),
        ({"A kW": KW, "B kW": KW}, {}, '--column "electricity_load=A kW"'),
        ({"Export kW": KW}, {}, "not clear what is in 'Export kW'"),
        ({"Usage": KW, "Units": "therms", "Cost": KW}, {}, "not clear what is in 'Usage'"),
        ({"Type": "Natural gas", "Usage (kWh)": KW}, {}, "not clear what is in 'Usage"),
        ({"Load kW": KW}, {"pv": "Sun"}, "no column of numbers called 'Sun'"),
        ({"Load kW": KW}, {"pv": "Load kW", LOAD: "2"}, "for two quantities"),
        ({"Wind (m/s)": KW}, {"wind": "Wind"}, "does not name a unit of power"),
        ({"Load kW": np.where(TIMES.day == 18, np.nan, KW)}, {}, "no value for 24 h of 17 July"),
        ({"PV kW": np.where(TIMES.day == 18, np.nan, SUN_KW)}, {}, "no value for 24 h of 17 July"),
        ({"Load kW": KW - 40, "PV kW": SUN_KW}, {}, r"\('Load kW'\) is negative"),
        ({"PV kW": SUN_KW - 10}, {}, "as a net meter"),
        ({"PV kW": np.full(len(KW), -0.02)}, {}, "an idle inverter"),
        ({"PV kWh": np.cumsum(SUN_KW.reshape(3, -1), 1).ravel()}, {}, "starts again each day"),
        ({"Load kW": KW, "Price": KW * 0.03}, {}, "in proportion to the load"),
    ],
)
def test_refusals_name_the_cause_and_no_key_of_a_study(read, columns, named, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(columns, named=named)
    assert not {"study", "--unit"} & set(str(refusal.value).replace("(", " ").split())


@pytest.mark.parametrize(("first_kwh", "rows"), [(48_000, 6), (0, 48)])
def test_a_running_total_is_refused_however_short_but_a_rising_morning_is_not(
    read, first_kwh, rows
):
    with pytest.raises(InputError, match="running total"):
        read({"Load (kWh)": first_kwh + np.cumsum(KW[:rows] / 4)}, TIMES[:rows])
    assert read({"PV (kWh)": SUN_KW[24:48] / 4}, TIMES[24:48]).values["pv"].max() > 39


def test_an_inverter_that_sleeps_makes_nothing_but_a_gap_at_noon_is_filled(read):
    logged_kw = np.where(SUN_KW > 0, SUN_KW, np.nan)
    logged_kw[48] = np.nan
    found = read({"Load kW": KW, "PV kW": -logged_kw})
    np.testing.assert_allclose(found.values["pv"], np.r_[SUN_KW[:48], SUN_KW[47], SUN_KW[49:]])
    assert ["reversed" in one or "0.25 h" in one for one in found.warnings] == [True, True]


def test_each_sheet_or_channel_may_be_a_quantity_with_its_own_rows(tmp_path):
    by_day = SUN_KW > 0
    load = pd.DataFrame({"Time": TIMES, "Value (kW)": KW})
    solar = pd.DataFrame({"Time": TIMES[by_day], "Value (kW)": SUN_KW[by_day]})
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        load.to_excel(book, sheet_name="Consumption", index=False)
        solar.to_excel(book, sheet_name="Solar", index=False)
        pd.DataFrame({"Time": TIMES, "Price": 0.03}).to_excel(book, sheet_name="Sell", index=False)
    rows = pd.concat([load.assign(Meter="Consumption"), solar.assign(Meter="Solar")])
    rows.to_csv(tmp_path / "a.csv", index=False)
    for name in ("a.xlsx", "a.csv"):
        values = read_intervals(tmp_path / name, "data file", Wanted()).values
        np.testing.assert_allclose(list(values.values()), [KW, SUN_KW])


@pytest.mark.parametrize("form", ["%F %T DST", "%F %T %Z", "%FT%T%z", "%F %T"])
@pytest.mark.parametrize("first_day", ["2023-03-11", "2023-07-03", "2023-11-04"])
def test_summer_time_is_moved_to_standard_time_wherever_a_short_file_shows_it(
    read, first_day, form
):
    standard = pd.date_range(first_day, periods=len(KW), freq="15min")
    clock = standard.tz_localize("Etc/GMT+6").tz_convert("America/Chicago")
    stamps = [one.strftime(form if one.dst() else form.removesuffix(" DST")) for one in clock]
    found = read({"Load kW": KW}, stamps)
    is_hidden = (first_day, form) == ("2023-07-03", "%F %T")
    assert found.shows_its_clock != is_hidden
    assert found.starts[0] == standard[0].timestamp() / 60 + 60 * is_hidden
    np.testing.assert_allclose(found.values[LOAD], KW)


def test_an_hour_lost_on_another_sunday_night_is_a_gap(read):
    times = pd.date_range("2023-10-14", periods=len(KW), freq="15min")
    kept = np.r_[: 96 + 8, 96 + 12 : len(KW)]
    found = read({"Load kW": KW[kept]}, times[kept])
    np.testing.assert_allclose(found.values[LOAD][kept], KW[kept])
