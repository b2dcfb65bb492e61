"""A made-up year of weather whose sun comes from pvlib, and not from the reader under test."""

from functools import cache

import numpy as np
import pandas as pd
from pvlib.atmosphere import tdew_from_rh
from pvlib.solarposition import spa_python

GROUND = ",".join(["12.5"] * 12)
HEADER = f"""LOCATION,São Exemplo,-,-,made up,0,40.5,-75.0,-5.0,100.0
DESIGN CONDITIONS,0
TYPICAL/EXTREME PERIODS,1,Summer - Week Nearest Max Temperature For Period,Extreme,7/ 6,7/12
GROUND TEMPERATURES,1,0.5,,,,{GROUND}
HOLIDAYS/DAYLIGHT SAVINGS,No,2nd Sunday in March,11/5,1,Midsummer,6/21
COMMENTS 1,"Made up, for tests"
COMMENTS 2,
DATA PERIODS,1,1,Data,Tuesday, 1/ 1,12/31
"""


@cache
def _year():
    times = pd.date_range("2023-01-01 00:30", periods=8760, freq="h", tz="Etc/GMT+5")
    height = np.cos(np.radians(spa_python(times, 40.5, -75.0)["zenith"].to_numpy())).clip(0)
    hours = np.arange(8760)
    temp = 12 - 11 * np.cos(2 * np.pi * hours / 8760) - 4 * np.cos(2 * np.pi * (hours - 3) / 24)
    dni, dhi = np.round(600 * height**0.5), np.round(130 * height)
    rain = hours % 100 == 0
    fields = {
        "year": 2023,
        "month": times.month,
        "day": times.day,
        "hour": times.hour + 1,
        "minute": 60,
        "flags": "?9?9",
        "temp": temp.round(1),
        "dew": tdew_from_rh(temp.round(1), 60).round(1),
        "humidity": 60,
        "pressure": 100_100,
        "top": 9999,
        "top_normal": 9999,
        "infrared": np.round(270 + 4 * temp),
        "ghi": np.round(dhi + dni * height),
        "dni": dni,
        "dhi": dhi,
        "lux1": 0,
        "lux2": 0,
        "lux3": 0,
        "luminance": 0,
        "direction": hours % 36 * 10,
        "wind": 2 + hours % 5,
        "cover": 5,
        "opaque": 3,
        "visibility": 9999,
        "ceiling": 99999,
        "observed": np.where(rain, 0, 9),
        "codes": np.where(rain, "909999999", "999999999"),
        "water": 999,
        "aerosol": 0.999,
        "snow": (hours < 200) * 5,
        "snow_age": 99,
        "albedo": 999,
        "rain": np.where(hours % 7 == 0, 999, 2 * (hours % 130 == 0)),
        "rain_hours": 99,
    }
    return pd.DataFrame(fields)


def year():
    return _year().copy()


def epw_text(rows=None, header=HEADER, **options):
    rows = year() if rows is None else rows
    return header + rows.to_csv(header=False, index=False, lineterminator="\n", **options)


def field(epw, name):
    position = list(_year()).index(name)
    return np.array([float(line.split(",")[position]) for line in epw.splitlines()[8:]])
