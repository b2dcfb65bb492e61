import calendar
import re
from datetime import date

import pytest

from tests.models.energyplus.conversion.helpers import ROOM, convert


@pytest.mark.parametrize(
    ("periods", "weekday"),
    [
        ("", calendar.SUNDAY),
        ("RunPeriod, A, 7, 4, , 7, 5;", calendar.SUNDAY),
        ("RunPeriod, A, 1, 1, , 12, 31, , Friday;", calendar.FRIDAY),
        ("RunPeriod, A, 1, 14, , 1, 14, , Tuesday;", calendar.WEDNESDAY),
        ("RunPeriod, A, 1, 1, 1991, 12, 31, 1991, Sunday;", calendar.TUESDAY),
        ("RunPeriod, A, 1, 1, 2024, 12, 31, 2026;", calendar.MONDAY),
        ("RunPeriod, A, 1, 2, , 1, 3; RunPeriod, B, 1, 1, , 12, 31, , Monday;", calendar.MONDAY),
    ],
)
def test_the_run_is_one_common_year_on_the_models_weekdays(periods, weekday):
    model = convert(re.sub("RunPeriod.*", periods, ROOM))
    (period,) = model.objects["RunPeriod"].values()
    start, end = (
        date(*(period[f"{edge}_{part}"] for part in ("year", "month", "day_of_month")))
        for edge in ("begin", "end")
    )
    assert (start.month, start.day, (end - start).days) == (1, 1, 364)
    assert model.first_weekday == start.weekday() == weekday
    assert period["day_of_week_for_start_day"] == calendar.day_name[weekday]
