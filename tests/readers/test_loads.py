import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cozeb.errors import InputError
from cozeb.readers.loads import read_hourly, read_load

HOURS = np.arange(8760)
KW = np.round(900 + 400 * np.sin(2 * np.pi * HOURS / 24) + HOURS % 97 / 4, 2)
START = pd.date_range("2023-01-01", periods=8760, freq="h")
END = START + pd.Timedelta(hours=1)
QUARTERS = pd.date_range("2023-01-01", periods=35_040, freq="15min")


def table(times=START, values=KW, heading="Load (kW)", **others):
    return pd.DataFrame({"Time": times, heading: values, **others})


def csv(frame, **options):
    return frame.to_csv(index=False, lineterminator="\n", **options)


def lines(values, form="{}"):
    return "".join(form.format(value) + "\n" for value in values)


def on_clock(times, zone, standard):
    return times.tz_localize(standard).tz_convert(zone)


def with_skipped_hour(times, values, zone, standard, filler):
    """Summer time, with rows for the hour that never happens."""
    clock = on_clock(times, zone, standard).tz_localize(None)
    skipped = pd.date_range(clock.min(), clock.max(), freq=times.freq).difference(clock)
    rows = pd.concat([table(clock, values), table(skipped, filler)])
    return csv(rows.sort_values("Time", kind="stable"))


def spelt(form, times=START):
    return csv(table(times.strftime(form)))


def leap_year():
    return np.r_[KW[:1416], np.full(24, 5.0), KW[1416:]]


def energyplus_stamps():
    return [f" {time:%m/%d}  {time.hour + 1:02}:00:00" for time in START]


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("loads")

    def write(text, name="site.csv", encoding="utf-8"):
        (folder / name).write_bytes(text.encode(encoding))
        return folder / name

    return write


FORMS = {
    "plain": lambda: csv(table()),
    "one column": lambda: "kW\n" + lines(KW),
    "one column of decimal commas": lambda: "kW\n" + lines(KW).replace(".", ","),
    "one column of grouped thousands": lambda: "W\n" + lines(KW * 1000, "{:,.0f}"),
    "units in cells": lambda: lines(KW, "{} kW"),
    "row numbers": lambda: csv(pd.DataFrame({"": HOURS, "Hour": HOURS + 1, "load_k_wh": KW})),
    "unlabelled total": lambda: "kWh\n" + lines([*KW, KW.sum()]),
    "unstamped quarters": lambda: "kWh\n" + lines(KW.repeat(4) / 4),
    "unstamped leap year": lambda: "kW\n" + lines(leap_year()),
    "semicolons": lambda: csv(table(), sep=";", decimal=",", date_format="%d.%m.%Y %H:%M"),
    "thousands points": lambda: csv(
        table(values=[f"{w:,.0f}".replace(",", ".") for w in KW * 1000], heading="W"), sep=";"
    ),
    "tabs": lambda: csv(table(), sep="\t"),
    "tabs between quoted cells": lambda: csv(table(), sep="\t", quoting=1),
    "spaces": lambda: "Date Time Load (kW)\n" + csv(table(), header=False).replace(",", "  "),
    "quoted lines": lambda: lines(csv(table()).splitlines(), '"{}"'),
    "preamble and total": lambda: (
        "sep=,\nMeter,0042\nFrom,1/1/2023 00:00\nPeak,1.3 MW\nUOM,kWh\n\n"
        + csv(table(heading="Use", Duration=60))
        + f"Total,{KW.sum()}\nEnd of report\n"
    ),
    "row of units": lambda: "Time,Use\n,MW\n" + csv(table(values=KW / 1000), header=False),
    "column of units": lambda: csv(table(values=KW * 1000, heading="Value", Unit="Wh")),
    "repeated headings": lambda: csv(table()[:4000]) + "Subtotal,1\n" + csv(table()[4000:]),
    "beside temperature": lambda: csv(table(Temperature=KW / 100)),
    "month first": lambda: spelt("%m/%d/%y %I:%M %p"),
    "day first": lambda: spelt("%d/%m/%Y %H:%M"),
    "month names": lambda: spelt("%a %d-%b-%Y %H:%M"),
    "compact": lambda: spelt("%Y%m%d%H%M"),
    "ranges": lambda: csv(table(START.strftime("%d.%m.%Y %H:%M - ") + END.strftime("%H:%M"))),
    "serial days": lambda: csv(table(np.round(44_927 + HOURS / 24, 5))),
    "serial dates": lambda: csv(table(START.strftime("%H:%M"), Date=44_927 + HOURS // 24)),
    "date and time": lambda: csv(table(START.strftime("%I:%M %p"), Date=START.date)),
    "date and hour ending": lambda: csv(table(START.date, HE=START.hour + 1)),
    "dates alone": lambda: csv(table(START.date)),
    "month, day and hour": lambda: csv(
        pd.DataFrame({"Month": START.month, "Day": START.day, "Hour": START.hour, "kW": KW})
    ),
    "a row a day": lambda: (
        "Use in kWh\n"
        + pd.DataFrame(KW.reshape(-1, 24), START.date[::24], range(1, 25)).to_csv(
            index_label="Date"
        )
    ),
    "interval ends": lambda: csv(table(END)),
    "ends on the same date": lambda: csv(table(END.strftime("%H:%M"), Date=START.date)),
    "end and start": lambda: csv(pd.DataFrame({"End": END, "Start": START, "kW": KW})),
    "EnergyPlus with design days": lambda: csv(
        table(
            energyplus_stamps()[4824:4848] + energyplus_stamps(),
            np.r_[np.ones(24), KW] * 3.6e6,
            "Cooling [J](Hourly)",
        )
    ),
    "newest first": lambda: csv(table()[::-1]),
    "newest first, by ends": lambda: csv(table(END)[::-1]),
    "quarter-hour power": lambda: csv(table(QUARTERS, KW.repeat(4) + np.tile([-3, 1, 1, 1], 8760))),
    "quarter-hour energy": lambda: csv(table(QUARTERS + QUARTERS.freq, KW.repeat(4) / 4, "kWh")),
    "a change of step": lambda: csv(
        pd.concat(
            [table(heading="kWh")[:8005], table(QUARTERS, KW.repeat(4) / 4, "kWh")[4 * 8005 :]]
        )
    ),
    "leap year": lambda: csv(table(pd.date_range("2024", periods=8784, freq="h"), leap_year())),
    "from July": lambda: csv(table(START - pd.Timedelta(days=184), np.roll(KW, 184 * 24))),
    "more than a year": lambda: csv(
        table(
            pd.date_range("2022-12-01", periods=10_004, freq="h"), np.r_[[5] * 744, KW, [5] * 500]
        )
    ),
    "summer time": lambda: csv(table(on_clock(START, "US/Eastern", "Etc/GMT+5").tz_localize(None))),
    "summer time by ends": lambda: csv(
        table(on_clock(END, "Europe/Berlin", "Etc/GMT-1").tz_localize(None))[::-1]
    ),
    "southern summer time in quarters": lambda: csv(
        table(on_clock(QUARTERS, "Australia/Sydney", "Etc/GMT-10").tz_localize(None), KW.repeat(4))
    ),
    "a blank row for the skipped hour": lambda: with_skipped_hour(
        START, KW, "Europe/London", "Etc/GMT", np.nan
    ),
    "a filled row for the skipped hour, by ends": lambda: with_skipped_hour(
        END, KW, "US/Eastern", "Etc/GMT+5", 900
    ),
    "southern zeros for the skipped quarters": lambda: with_skipped_hour(
        QUARTERS, KW.repeat(4), "Australia/Sydney", "Etc/GMT-10", 0
    ),
    "offsets": lambda: csv(table(on_clock(START, "Europe/Berlin", "Etc/GMT-1"))),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_year(write, form):
    series = read_load(write(FORMS[form]()))
    np.testing.assert_allclose(series.kw, KW)
    assert series.warnings == ()


def test_the_reading_is_explained(write):
    series = read_load(write(FORMS["semicolons"](), encoding="utf-16"))
    assert (series.column, series.unit, series.first_weekday) == ("Load (kW)", "kW", 6)
    for said in ("';'", "day first", "decimal commas", "60 min", "start of its interval"):
        assert said in " ".join(series.notes)


def test_a_leap_year_keeps_the_weekdays_of_most_rows(write):
    # 1 March 2024 was a Friday, as it is in a common year that starts on Tuesday.
    assert read_load(write(FORMS["leap year"]())).first_weekday == 1


def test_the_unit_comes_from_the_option_or_the_name_or_is_assumed_aloud(write):
    named = read_load(write(lines(KW), "site_mwh.csv"))
    assert named.kw[0] == 900_000
    assert "MWh, from the file's name" in named.notes[-1]
    assumed = read_load(write(lines(KW), "block_j_100kw.csv"))
    assert (assumed.kw[0], assumed.column, assumed.first_weekday) == (900, None, None)
    assert "read as kW" in assumed.warnings[0]
    overruled = read_load(write(csv(table())), unit="w")
    assert overruled.kw[0] == 0.9
    assert "the heading says kW" in overruled.warnings[0]


@pytest.mark.parametrize("column", ["Hall [kW]", "hall", " HALL  [kw]", "3"])
def test_a_column_by_name_or_number(write, column):
    path = write(csv(table(**{"Hall [kW]": KW / 2})))
    assert read_load(path, column=column).kw[0] == 450


def test_workbooks(tmp_path):
    path = tmp_path / "site.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["Floors", "Area"], "Value": [3, 900]}).to_excel(book)
        table().to_excel(book, sheet_name="Power", index=False, startrow=2, startcol=1)
        pd.DataFrame({"Load (kW)": KW / 8}).to_excel(book, sheet_name="Heat", index=False)
    with pytest.raises(InputError, match=r"'Power!Load \(kW\)', 'Heat!Load \(kW\)'"):
        read_load(path)
    np.testing.assert_allclose(read_load(path, column="power!load").kw, KW)
    np.testing.assert_allclose(read_load(path, column="Heat").kw, KW / 8)


def test_a_sheet_for_each_month(tmp_path):
    with pd.ExcelWriter(tmp_path / "site.xlsx") as book:
        for month, rows in table().groupby(START.month):
            rows.to_excel(book, sheet_name=str(month), index=False)
    np.testing.assert_allclose(read_load(tmp_path / "site.xlsx").kw, KW)


def test_gaps_are_filled_by_line_or_from_other_weeks(write):
    values = KW.astype(object)
    values[[0, 50, 70, 90]] = ["n/a", "", -999, 9999]
    series = read_load(write(csv(table(values=values).drop(range(3000, 3048)))))
    assert series.kw[50] == pytest.approx((KW[49] + KW[51]) / 2)
    assert series.kw[3010] == pytest.approx((KW[3010 - 168] + KW[3010 + 168]) / 2)
    assert series.kw[1:] == pytest.approx(KW[1:], abs=40)
    assert "52 hours; the longest gap is 48 h from 6 May 00:00" in series.warnings[1]


def test_gaps_hold_their_place_without_stamps(write):
    series = read_load(write("kW\n" + lines(["NaN", *KW[1:9], "", *KW[10:]])))
    np.testing.assert_allclose(series.kw[10:], KW[10:])
    assert "2 hours" in series.warnings[0]


DOUBTED = {
    "UTC": lambda: spelt("%Y-%m-%dT%H:%M:%SZ"),
    "convert them": lambda: csv(table(1_672_531_200 + 3600 * HOURS)),
    "repeats in 1 row": lambda: csv(pd.concat([table(), table()[9:10]])),
    "cannot be read as dates": lambda: spelt("%Y/%j/%H"),
    "read as one number": lambda: lines(KW).replace(".", ","),
}


@pytest.mark.parametrize("doubt", DOUBTED)
def test_doubts_are_voiced(write, doubt):
    series = read_load(write(DOUBTED[doubt]()))
    np.testing.assert_allclose(series.kw, KW)
    assert doubt in series.warnings[0]


def with_cell(text):
    return csv(table(values=[*KW[:5], text, *KW[6:]]))


def test_a_spike_is_doubted(write):
    assert "50,000 kW at 1 January 05:00" in read_load(write(with_cell(50_000))).warnings[0]


def half_swapped():
    return csv(
        table([f"{t:%Y-%d-%m %H:%M}" if t.day <= 12 else f"{t:%d/%m/%Y %H:%M}" for t in START])
    )


REFUSED = {
    r"'Load \(kW\)', 'Hall'.*--column": lambda: csv(table(Hall=KW / 2)),
    "kW and kWh differ.*--unit": lambda: lines(KW.repeat(2)),
    "unlikely to be kW": lambda: lines(KW * 1000),
    "does not name a unit of power": lambda: csv(table(heading="Load (W/m2)")),
    "mix kW and kWh": lambda: csv(table(heading="Value", Unit=["kW", "kWh"] * 4380)),
    "line 7, column 2, holds 'about 9'": lambda: with_cell("about 9"),
    "negative in 1 row, first on line 7": lambda: with_cell(-40),
    "running total": lambda: csv(table(values=KW.cumsum())),
    "covers 744 of": lambda: csv(table()[:744]),
    "longest gap is 200 h": lambda: csv(table().drop(range(100, 300))),
    "24 h apart": lambda: csv(table()[::24]),
    "8,759 rows": lambda: lines(KW[1:]),
    "2 years of hours": lambda: "kW\n" + lines([*KW, *KW]),
    "several meters": lambda: csv(pd.concat([table(), table(values=KW / 2)])),
    "date_order": lambda: csv(table()[24:48], date_format="%d/%m/%Y %H:%M"),
    "1 January 2023 to 9 January": lambda: csv(table()[:200], date_format="%d/%m/%Y %H:%M"),
    "swapped day and month": half_swapped,
    "line 1394 does not exist": lambda: csv(table()).replace("02-28", "02-30"),
    "more cells than there are headings": lambda: csv(table()).replace(".", ","),
    "thousands separator": lambda: csv(table(values=[f"{w:,.0f}" for w in KW * 10])),
    "never closed": lambda: csv(table()).replace("2023-12-31 20", '"2023-12-31 20'),
    "is empty": lambda: "\n\n",
    "no column of numbers": lambda: "Time,kW\n",
    "limit is 2,000": lambda: ",".join(map(str, KW)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_cause(write, cause):
    with pytest.raises(InputError, match=cause):
        read_load(write(REFUSED[cause]()))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"column": "Laod (kW)"}, "Did you mean 'Load"),
        ({"unit": "kVA"}, "one of kW, W"),
        ({"date_order": "month_first"}, "does not exist when read month first"),
        ({"date_order": "dmy"}, "day_first or month_first"),
    ],
)
def test_wrong_options(write, options, cause):
    with pytest.raises(InputError, match=cause):
        read_load(write(FORMS["day first"]()), **options)


def test_an_archive_that_is_no_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "site.xlsx", "w") as archive:
        archive.writestr("site.csv", "1")
    with pytest.raises(InputError, match="not an xlsx workbook"):
        read_load(tmp_path / "site.xlsx")


CELLS = ["", "1", "2,5", "1.234", "kW", "Hour", "Date", "1/2", "2023-02-29", "24:00", '"', "Total"]


@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=6), st.sampled_from(",; "))
def test_scraps_are_refused_without_a_traceback(write, rows, separator):
    with pytest.raises(InputError):
        read_load(write(lines(separator.join(row) for row in rows * 3)))


def test_prices_may_be_negative_and_are_averaged(write):
    prices = (KW - 900) / 1000
    quarters = prices.repeat(4) + np.tile([-0.1, 0.1], 17_520)
    series = read_hourly(write(csv(table(QUARTERS, quarters, "Price (EUR/kWh)"))))
    np.testing.assert_allclose(series.values, prices, atol=1e-12)
    assert (series.first_weekday, series.warnings) == (6, ())
    assert read_hourly(write(csv(table(heading="EUR/MWh")))).column == "EUR/MWh"


@pytest.mark.parametrize(
    ("name", "column", "kwh", "peak"),
    [
        ("reopt_site3_8760_loads_kw.csv", None, 450_548, 137.28),
        ("reopt_campus_multi_building_2017.csv", "All", 6_774_955, 2319.1),
        ("energyplus_meters.csv", None, 484_300, 175.81),
    ],
)
def test_real_files(shared_data, name, column, kwh, peak):
    kw = read_load(shared_data / "loads" / name, column=column).kw
    assert kw.sum() == pytest.approx(kwh, abs=0.5)
    assert kw.max() == pytest.approx(peak, abs=0.005)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("reopt_campus_multi_building_2017.csv", "14 columns.*'All'.*--column"),
        ("green_button_one_month.csv", "1 November 2022 to 30 November 2022"),
    ],
)
def test_real_files_that_need_more(shared_data, name, cause):
    with pytest.raises(InputError, match=cause):
        read_load(shared_data / "loads" / name)
