"""What has been measured so far, and the forecasts that follow from it."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from cozeb.arrays import Floats
from cozeb.control.clock import STEPS_A_DAY, STEPS_AN_HOUR, is_weekend, moment
from cozeb.control.plant import POWERS, Conditions, Plant
from cozeb.parts.carriers import ELECTRICITY
from cozeb.parts.registry import GENERATION, demands_on

DAYS_KEPT = 28
DAYS_AVERAGED = 3
FOLLOWS_WEEKDAYS = np.array(
    [name not in ("pv", "wind", "solar_heat") for name in Conditions._fields]
)


def _design_hours_before(plant: Plant, hour: int) -> tuple[range, dict[str, Floats]]:
    """The design's year stands in for the time before a start, but only back to 1 January:
    its December is still to come."""
    count = min(24 * DAYS_KEPT, 24 * (moment(60 * hour).timetuple().tm_yday - 1) + hour % 24)
    places = plant.hours_of_year(hour - count, count)
    return range(hour - count, hour), {name: kw[places] for name, kw in plant.year.items()}


class History:
    """Hourly means of the conditions, and of the net load: all power used, less PV and wind."""

    def __init__(self, plant: Plant, first_hour: int) -> None:
        hours, flows = _design_hours_before(plant, first_hour)
        net_load = np.sum([flows[name] for name in demands_on(ELECTRICITY)], axis=0)
        net_load -= np.sum([flows[name] for name in GENERATION], axis=0)
        rows = np.column_stack([*(flows[name] for name in POWERS), np.zeros(len(hours)), net_load])
        self._hours = dict(zip(hours, rows, strict=True))
        exchange_kw = (flows["grid_import"] - flows["grid_export"])[-24:]
        self.exchange = RollingMean(np.repeat(exchange_kw, STEPS_AN_HOUR).tolist())

    def add_hour(self, hour: int, steps: Sequence[Sequence[float]]) -> None:
        """Each step holds its conditions, then its net load."""
        self._hours[hour] = np.mean(steps, axis=0)
        while (oldest := next(iter(self._hours))) <= hour - 24 * DAYS_KEPT:
            del self._hours[oldest]

    def forecast(self, first_hour: int, count: int, now: Conditions) -> Floats:
        """[hour, field]: the same hour's mean on the last few days; for loads and price, on days of
        the same kind, working or weekend. An hour never seen is forecast to be as now."""
        rows = []
        for hour in range(first_hour, first_hour + count):
            before = (hour - 24 * days for days in range(1, DAYS_KEPT + 1))
            seen = [one for one in before if one in self._hours]
            if not seen:
                rows.append(np.array(now))
                continue
            alike = [one for one in seen if is_weekend(one) == is_weekend(hour)] or seen
            rows.append(np.where(FOLLOWS_WEEKDAYS, self._mean(alike), self._mean(seen)))
        return np.array(rows)

    def _mean(self, hours: list[int]) -> Floats:
        latest = hours[:DAYS_AVERAGED]
        return np.asarray(sum(self._hours[hour][:-1] for hour in latest) / np.float64(len(latest)))

    def worst_day_above(self, firm_kw: float) -> float:
        """The most energy by which a recent day's net load passed this power [kWh]."""
        by_day: dict[int, float] = {}
        for hour, row in self._hours.items():
            by_day[hour // 24] = by_day.get(hour // 24, 0) + max(float(row[-1]) - firm_kw, 0)
        return max(by_day.values(), default=0.0)


class RollingMean:
    """Of the last 24 hours' steps, or of as many as there are."""

    def __init__(self, earlier: Sequence[float]) -> None:
        self._steps, self._sum = deque(earlier), float(sum(earlier))

    def add(self, value: float) -> None:
        self._steps.append(value)
        self._sum += value
        if len(self._steps) > STEPS_A_DAY:
            self._sum -= self._steps.popleft()

    def mean(self, otherwise: float) -> float:
        return self._sum / len(self._steps) if self._steps else otherwise

    def by_hour(self) -> Floats:
        """The means of the whole hours that it holds, the latest last."""
        steps = np.array(self._steps)[len(self._steps) % STEPS_AN_HOUR :]
        return np.asarray(steps.reshape(-1, STEPS_AN_HOUR).mean(axis=1))
