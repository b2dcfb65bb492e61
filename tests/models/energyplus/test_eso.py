import numpy as np
import pytest

from cozeb.models.energyplus.eso import OutputError, read_eso
from cozeb.year import MONTH_OF_HOUR

DICTIONARY = [
    "Program Version,EnergyPlus, Version 25.2.0",
    "2,8,Day of Simulation[],Month[],Day of Month[],DST Indicator[1=yes 0=no],Hour[],DayType",
    "7,1,CAFé, EAST: [1] !,Zone Mean Air Temperature [C] !Hourly",
    "12,1,Electricity:Facility [J] !Hourly",
    "End of Data Dictionary",
]


def environment(months, value):
    rows = ["1,ANY,41.98,-87.92,-6.00,201.00"]
    for hour, month in enumerate(months):
        rows += [f"2,1,{month:2}, 1, 0, 1, 0.00,60.00,Sunday", f"7,{value}", f"12,{hour}.0"]
    return rows


def read(*rows, end="\n"):
    return read_eso((row + end).encode() for row in [*DICTIONARY, *rows])


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_only_the_year_is_read(end):
    design_day = environment([7] * 24, 99)
    reported = read(*design_day, *environment(MONTH_OF_HOUR, "2.15E+01"), "End of Data", end=end)
    assert reported["Zone Mean Air Temperature"]["CAFé, EAST: [1] !"].tolist() == [21.5] * 8760
    assert reported["Electricity:Facility"][""].tolist() == list(range(8760))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (environment(MONTH_OF_HOUR, 1), "cut short"),
        ([*environment([1] * 48, 1), "End of Data"], "gave 48 hours"),
        ([*environment(np.roll(MONTH_OF_HOUR, 744), 1), "End of Data"], "from 1 January"),
        ([*environment(MONTH_OF_HOUR, "NaN"), "End of Data"], "a number for every hour"),
        ([*environment(MONTH_OF_HOUR, 1)[:-1], "End of Data"], "a number for every hour"),
        ([*environment(MONTH_OF_HOUR, "1.0\0"), "End of Data"], "damaged"),
    ],
)
def test_anything_but_a_whole_year_is_an_error(rows, message):
    with pytest.raises(OutputError, match=message):
        read(*rows)
