import subprocess
import sys
from functools import cache

import numpy as np
import pandas as pd
import pytest

from cozeb.errors import InputError
from cozeb.readers.weather import read_weather
from tests.readers.made_up_weather import HEADER, epw_text, field, year

clean_text = cache(epw_text)
MEASURED = list(year())[6:]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("weather") / "site.epw"

    def read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_weather(path)

    return read


@pytest.fixture(scope="module")
def clean(read):
    return read(clean_text())


def moved(hours):
    rows = year()
    return rows.assign(**{name: np.roll(rows[name], hours) for name in MEASURED})


def with_leap_day():
    rows = year()
    return pd.concat([rows[:1416], rows[1392:1416].assign(day=29, temp=50.0), rows[1416:]])


def half_hourly():
    rows = year().assign(rain=lambda rows: np.where(rows.rain == 999, 999, rows.rain / 2))
    early = rows.assign(minute=30, temp=rows.temp - 1, direction=(rows.direction - 20) % 360)
    late = rows.assign(temp=rows.temp + 1, direction=(rows.direction + 20) % 360)
    return pd.concat([early, late]).sort_index(kind="stable")


def test_a_clean_file_keeps_its_values_and_header(clean):
    rows = year()
    site = (clean.name, clean.latitude, clean.longitude, clean.time_zone, clean.altitude)
    assert site == ("São Exemplo", 40.5, -75, -5, 100)
    assert clean.warnings == ()
    names = {"temp_air": "temp", "wind_speed": "wind"}
    for name in ("temp_air", "ghi", "dni", "dhi", "wind_speed", "pressure"):
        assert np.array_equal(getattr(clean, name), rows[names.get(name, name)])
        assert np.array_equal(getattr(clean, name), field(clean.epw, names.get(name, name)))
    assert clean.epw.isascii()
    for kept in ("Extreme,7/6,7/12", "0.5,,,,12.5", "March,11/5,1,Midsummer,6/21", "Tuesday"):
        assert kept in clean.epw


SAME_YEAR = {
    "leap year": lambda: epw_text(with_leap_day(), HEADER.replace("SAVINGS,No", "SAVINGS,Yes")),
    "newest first": lambda: epw_text(year()[::-1]),
    "from July": lambda: epw_text(
        pd.concat([year()[4344:], year()[:4344]]), HEADER.replace("Tuesday, 1/ 1", "Monday,7/1")
    ),
    "hours start at 0": lambda: epw_text(year().assign(hour=year().hour - 1)),
    "hours end at 0": lambda: epw_text(moved(1).assign(hour=year().hour - 1)),
    "spreadsheet": lambda: (
        clean_text()
        .replace("7/ 6,7/12", "6-Jul,Jul-12")
        .replace(" 1/ 1,12/31", "1-Jan,Dec-31")
        .replace("\n", ",,,\r\n")
        + ",,,,\r\n"
    ),
    "semicolons": lambda: clean_text().replace(",", ";").replace(".", ","),
    "tabs": lambda: clean_text().replace(",", "\t"),
    "quoted lines": lambda: "".join(
        f'"{line}"\n' for line in clean_text().replace('"', "").splitlines()
    ),
    "odd header": lambda: epw_text(
        header=HEADER.replace("SAVINGS", "SAVING")
        .replace("LOCATION", "location")
        .replace("-75.0", "285")
        .replace("Exemplo,", "Exemplo, North,")
        .replace("DESIGN CONDITIONS,0\n", "\n")
    ),
    "accountants' minus": lambda: epw_text(
        year().assign(temp=[f"({-t})" if t < 0 else t for t in year().temp])
    ),
}
SAME_BUT_WARNED = {
    "keep UTC": lambda: epw_text(moved(5)),
    "given in hPa": lambda: epw_text(year().assign(pressure=1001)),
    "is a fraction": lambda: epw_text(year().assign(humidity=0.6)),
    "more than a year": lambda: epw_text(pd.concat([year(), year().assign(year=2024, temp=0)])),
    "Rows repeat in 1 hour": lambda: epw_text(pd.concat([year(), year()[5:6]])),
    "slightly negative": lambda: epw_text(year().assign(dni=year().dni.replace(0, -2))),
    "missing at night": lambda: epw_text(
        year().assign(
            **{name: year()[name].mask(year().hour < 3) for name in ("ghi", "dni", "dhi")}
        )
    ),
}


@pytest.mark.parametrize("form", SAME_YEAR)
def test_other_forms_give_the_same_year(read, clean, form):
    weather = read(SAME_YEAR[form]())
    assert weather.epw.splitlines() == clean.epw.splitlines()
    assert weather.warnings == ()


@pytest.mark.parametrize("warning", SAME_BUT_WARNED)
def test_faults_that_can_be_undone_are_undone_with_a_warning(read, clean, warning):
    weather = read(SAME_BUT_WARNED[warning]())
    assert weather.epw.splitlines() == clean.epw.splitlines()
    assert warning in weather.warnings[0]


@pytest.mark.parametrize("encoding", ["latin-1", "utf-16"])
def test_other_encodings(read, encoding):
    assert read(clean_text(), encoding).name == "São Exemplo"


def test_short_rows(read, clean):
    weather = read(epw_text(year().iloc[:, :24]))
    assert np.array_equal(weather.ghi, clean.ghi)
    assert {line.count(",") for line in weather.epw.splitlines()[8:]} == {34}


def test_finer_rows_are_averaged_with_rain_summed_and_wind_as_a_direction(read, clean):
    weather = read(epw_text(half_hourly()))
    assert weather.temp_air == pytest.approx(clean.temp_air)
    assert np.array_equal(field(weather.epw, "rain"), year().rain)
    assert np.array_equal(field(weather.epw, "direction") % 360, year().direction)


@pytest.mark.parametrize(
    ("name", "code", "tolerance"),
    [
        ("ghi", 9999, 0.005),
        ("ghi", 0, 0.005),
        ("dni", 9999, 0.02),
        ("dhi", -999, 0.02),
        ("dew", 99.9, 0.01),
        ("humidity", 999, 0.005),
        ("pressure", 999_999, 0.001),
        ("infrared", 9999, 0.05),
    ],
)
def test_a_missing_field_is_derived(read, name, code, tolerance):
    weather = read(epw_text(year().assign(**{name: code})))
    error = np.abs(field(weather.epw, name) - year()[name])
    assert error.mean() < tolerance * year()[name].abs().mean()
    assert "throughout" in weather.warnings[0]


def test_global_radiation_alone_is_split(read, clean):
    weather = read(epw_text(year().assign(dni=9999, dhi=9999)))
    assert "Erbs" in weather.warnings[0]
    height = (clean.ghi - clean.dhi) / np.maximum(clean.dni, 1)
    assert weather.dhi + weather.dni * height == pytest.approx(clean.ghi, abs=8)
    assert 0 < weather.dhi.sum() < weather.ghi.sum()


def test_missing_rows_and_codes_are_filled_from_their_neighbours(read, clean):
    rows = year().drop(range(4000, 4072))
    rows.loc[100:101, ["temp", "wind", "direction", "opaque"]] = [99.9, 999, 999, 99]
    weather = read(epw_text(rows))
    assert weather.temp_air == pytest.approx(clean.temp_air, abs=0.3)
    assert weather.ghi == pytest.approx(clean.ghi, abs=3)
    assert weather.wind_speed.max() == 6
    assert field(weather.epw, "direction").max() <= 360
    assert field(weather.epw, "opaque").max() <= 10
    assert "74 hours (first at 5 January 04:00)" in weather.warnings[0]


def test_a_malformed_header_line_is_left_out(read):
    weather = read(clean_text().replace("GROUND TEMPERATURES,1", "GROUND TEMPERATURES,3"))
    assert "GROUND TEMPERATURES,0\n" in weather.epw
    assert "GROUND TEMPERATURES line is malformed" in weather.warnings[0]


def test_a_doubtful_clock_is_named(read):
    assert "1.0 h later" in read(epw_text(moved(1))).warnings[0]
    summer_time = pd.concat([year()[:1700], moved(1)[1700:7400], year()[7400:]])
    assert "daylight-saving" in read(epw_text(summer_time)).warnings[0]


REFUSED = {
    "probably say 40.5": lambda: clean_text().replace("40.5", "-40.5", 1),
    "longitude -75 or time zone 5": lambda: clean_text().replace("-75.0", "75.0", 1),
    "longitude 75 or time zone -5": lambda: clean_text().replace("-5.0", "5.0", 1),
    "would fit time zone -5": lambda: clean_text().replace("-5.0", "-8.0", 1),
    "gives the latitude as '140.5'": lambda: clean_text().replace("40.5", "140.5", 1),
    "cover 744 of": lambda: epw_text(year()[:744]),
    "no data rows": lambda: HEADER,
    "not an EPW file": lambda: "<html>Not found</html>",
    "row 745 starts with '2023,13,1,1'": lambda: clean_text().replace(
        "2023,2,1,1,", "2023,13,1,1,"
    ),
    "decimal commas": lambda: HEADER + epw_text(header="").replace(".", ","),
    "dry-bulb temperature .* 8,760 hours": lambda: epw_text(year().assign(temp=99.9)),
    "wind speed .* 8,760 hours": lambda: epw_text(year().assign(wind=999)),
    "global horizontal radiation .* missing": lambda: epw_text(year().assign(ghi=0, dni=0, dhi=0)),
    "longest gap is 400 h": lambda: epw_text(year().drop(range(1000, 1400))),
    "in °F": lambda: epw_text(year().assign(temp=year().temp + 35)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_cause(read, cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause]())


def test_warming_keeps_relative_humidity(clean):
    warm = clean.warmed(2)
    assert warm.temp_air == pytest.approx(clean.temp_air + 2)
    assert np.array_equal(field(warm.epw, "temp"), warm.temp_air)
    for name in ("humidity", "ghi", "wind", "rain"):
        assert np.array_equal(field(warm.epw, name), field(clean.epw, name))
    assert field(warm.epw, "dew") - field(clean.epw, "dew") == pytest.approx(1.88, abs=0.03)
    # The fourth power of temperature gives 2.8 %, and the moister air 0.65 %.
    gain = field(warm.epw, "infrared") / field(clean.epw, "infrared")
    assert gain == pytest.approx(1.035, abs=0.004)
    with pytest.raises(InputError, match="60 K"):
        clean.warmed(60)


@pytest.mark.slow
def test_a_clean_file_needs_no_heavy_library(tmp_path):
    path = tmp_path / "site.epw"
    path.write_text(clean_text(), encoding="utf-8")
    script = (
        "import sys, pathlib; from cozeb.readers.weather import read_weather;"
        "read_weather(pathlib.Path(sys.argv[1])).warmed(1);"
        "print({'pandas', 'pvlib', 'scipy', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, path]).strip() == b"set()"


@pytest.mark.parametrize(
    ("name", "mean", "ghi"),
    [
        ("CityUHK", 23.10, 1305.8),
        ("Lau.Fau.Shan", 23.35, 1622.2),
        ("Atlanta", 16.65, 1685.9),
        ("Sao.Paulo", 19.90, 1650.1),
        ("Phoenix", 22.53, 2117.0),
        ("Zug", 10.15, 1120.8),
        ("Mannheim", 12.38, 1182.9),
        ("pvgis", 13.56, 1435.9),
        ("Guilford", 14.25, 1692.6),
    ],
)
def test_real_files(shared_data, name, mean, ghi):
    weather = read_weather(next(shared_data.glob(f"weather/*{name}*")))
    assert weather.temp_air.mean() == pytest.approx(mean, abs=0.005)
    assert weather.ghi.sum() / 1000 == pytest.approx(ghi, abs=0.05)


def test_a_real_file_with_five_days_of_missing_radiation(shared_data):
    weather = read_weather(next(shared_data.glob("weather/*Zuerich*")))
    assert weather.temp_air.mean() == pytest.approx(9.95, abs=0.005)
    # The plain sum of the column, 1,028.8 kWh/m², counts the code -999 in these 120 hours.
    gap = np.arange(7168, 7288)
    assert (np.delete(weather.ghi, gap).sum() - 999 * 120) / 1000 == pytest.approx(1028.8, abs=0.05)
    assert 3 < weather.ghi[gap].sum() / 1000 < 12


def test_a_real_file_without_global_radiation(shared_data):
    weather = read_weather(next(shared_data.glob("weather/*drycold*")))
    assert weather.temp_air.mean() == pytest.approx(9.71, abs=0.005)
    assert 1750 < weather.ghi.sum() / 1000 < 1900
    assert "No,4/29,10/28,9," in weather.epw


def test_estimates_from_global_radiation_alone_are_near_a_real_record(read, shared_data):
    recorded = read_weather(next(shared_data.glob("weather/*Atlanta*"))).epw
    lines = recorded.splitlines(keepends=True)
    rows = pd.DataFrame([line.strip().split(",") for line in lines[8:]], columns=list(year()))
    rows = rows.assign(dni=9999, dhi=9999, infrared=9999, cover=99, opaque=99)
    derived = read(epw_text(rows, "".join(lines[:8])))
    assert derived.dni.sum() == pytest.approx(field(recorded, "dni").sum(), rel=0.1)
    expected = field(recorded, "infrared").mean()
    assert field(derived.epw, "infrared").mean() == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("numbers", "place"),
    [
        ("0,40.5,-75.0,-5.0,100.0,4A", (40.5, -75, -5, 100)),
        ("0,40.5,-75.0,-5.0,100.0,4,Cfa", (40.5, -75, -5, 100)),
        ("0,40.5,-75.0,-5,12,4", (40.5, -75, -5, 12.4)),
        ("0,40.5,82.5,5,5,100", (40.5, 82.5, 5.5, 100)),
        ("0,40.5,82.5,5,5,10", (40.5, 82.5, 5.5, 10)),
        ("0,40.5,75.0,5,5,4", (40.5, 75, 5, 5.4)),
        ("0,40,5,86,25,5,75,100,0", (40.5, 86.25, 5.75, 100)),
        ("0,40,5,-75,0,-5,0,100,0,4A", (40.5, -75, -5, 100)),
        ("made up again,0,40.5,0,0,100", (40.5, 0, 0, 100)),
    ],
)
def test_a_location_line_with_extra_fields_is_tried_against_the_sun(read, numbers, place):
    weather = read(clean_text().replace("0,40.5,-75.0,-5.0,100.0", numbers))
    assert (weather.latitude, weather.longitude, weather.time_zone, weather.altitude) == place
    assert "has extra fields" in " ".join(weather.notes + weather.warnings)
