"""When a building is precooled or preheated: the hours that lead up to the tariff's dear ones."""

from collections.abc import Iterator, Mapping

import numpy as np

from cozeb.arrays import Bools, Floats
from cozeb.models.building.preconditioning import PRECOOLING, PREHEATING
from cozeb.models.building.templates.climate import monthly_means
from cozeb.models.economics.tariff import Tariff
from cozeb.year import MONTH_OF_HOUR

LEAD_HOURS = 3
DEAR_SHARE = 0.25
"""An hour is dear if its price lies in this top share of the day's range of prices."""
LEAST_SPREAD = 0.01
"""A day whose prices differ by less than this share of their mean is flat."""
WARM_MONTH_C = 15
"""The mean outdoor temperature from which a month is precooled, and below which it is preheated."""


def dear_hours(tariff: Tariff) -> Bools:
    """Return whether each hour of the year is dear. A demand charge is spread over its hours."""
    price = np.array(tariff.buy_price, dtype=float)
    for window in tariff.windows:
        price[window.hours] += max(window.tiers.rates) / max(len(window.hours), 1)
    days = price.reshape(-1, 24)
    highest, spread = days.max(axis=1, keepdims=True), np.ptp(days, axis=1, keepdims=True)
    varies = spread > LEAST_SPREAD * np.abs(days).mean(axis=1, keepdims=True)
    return np.asarray(varies & (days >= highest - DEAR_SHARE * spread)).ravel()


def lead_hours(tariff: Tariff, temp_air_c: Floats) -> dict[str, Bools]:
    """Return the hours of the year in which each of the two variables moves its set-point."""
    dear = dear_hours(tariff)
    soon_dear = np.any([np.roll(dear, -ahead) for ahead in range(1, LEAD_HOURS + 1)], axis=0)
    leads = soon_dear & ~dear
    is_warm = (monthly_means(temp_air_c) >= WARM_MONTH_C)[MONTH_OF_HOUR - 1]
    return {PRECOOLING: leads & is_warm, PREHEATING: leads & ~is_warm}


def idle(hours: Mapping[str, Bools]) -> Iterator[tuple[str, str]]:
    """Yield each variable that has no hour to act in, with the warning that says why."""
    months = {PRECOOLING: f"{WARM_MONTH_C} °C or more", PREHEATING: f"under {WARM_MONTH_C} °C"}
    is_flat = not any(map(np.any, hours.values()))
    for name in (name for name in hours if not hours[name].any()):
        when = "" if is_flat else f" in a month whose mean outdoor temperature is {months[name]}"
        yield name, f"{name} is held at 0, because the tariff has no dear hours{when}."
