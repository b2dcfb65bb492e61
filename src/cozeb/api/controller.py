"""A plant's controller, to be driven from other software."""

import warnings
from collections.abc import Mapping
from datetime import datetime, timedelta, timezone
from math import isfinite
from numbers import Real
from pathlib import Path

from cozeb.api.results import Results, load_results
from cozeb.api.stored_plant import design_to_operate, stored_plant
from cozeb.control.clock import STEP_MINUTES, hour_of_year, minute_of
from cozeb.control.controller import COSTS, TwoLayers
from cozeb.control.measurements import file_options, forecast_by_hour, read_forecast
from cozeb.control.plant import POWERS, Conditions
from cozeb.control.strategies import STRATEGIES, CostWeight, weight_for
from cozeb.errors import CozebWarning, InputError, suggest
from cozeb.parts.registry import csv_column
from cozeb.readers.stamps import DateOrder
from cozeb.text import printable


def check_cost_weight(cost_weight: CostWeight) -> None:
    is_share = isinstance(cost_weight, Real) and 0 <= float(cost_weight) <= 1
    if not (is_share or cost_weight in (None, "game")):
        raise InputError(f"cost_weight: must be from 0 to 1, or game, not {cost_weight!r}.")


class Controller:
    """Runs a design's plant as it happens: one measurement in, and set-points out.

    It schedules each day at that day's first step. Its forecasts come from what it has been told,
    and at first from the days before in the design's year.

    Args:
        results: The folder that `run`, `compare` or `pareto` wrote to, or what they returned.
        design: Its key in the results, such as `coordinated`. By default, the recommended one.
        strategy: `battery_coordinated`, `grid_coordinated`, `schedule_corrected` or `schedule`.
        cost_weight: From 0 to 1, against grid impact, or `"game"`, as for `operate`.
        forecast: A CSV or xlsx file of forecasts, as for `operate`.
        columns: The heading of each quantity in that file, where its own leaves doubt.
        date_order: `"day_first"` or `"month_first"`, where its dates could be either.

    Raises:
        InputError: The results recommend no plant, or an argument cannot be used.

    Examples:
        >>> controller = cozeb.Controller("results")
        >>> flows = controller.step(datetime(2026, 7, 15, 12), electricity_load_kw=40, pv_kw=65)
        >>> flows["battery_charge_kw"], flows["grid_export_kw"]
    """

    def __init__(
        self,
        results: str | Path | Results,
        *,
        design: str | None = None,
        strategy: str = "battery_coordinated",
        cost_weight: CostWeight = None,
        forecast: str | Path | None = None,
        columns: Mapping[str, str | int] | None = None,
        date_order: DateOrder | None = None,
    ) -> None:
        if strategy not in STRATEGIES:
            raise InputError(f"strategy: {strategy!r} is unknown. {suggest(strategy, STRATEGIES)}")
        check_cost_weight(cost_weight)
        options = file_options(
            columns, date_order, has_actual=False, has_forecast=forecast is not None
        )
        doubts: list[str] = []
        loaded = results if isinstance(results, Results) else load_results(results)
        key = design_to_operate(loaded, design, doubts)
        self._plant, expected = stored_plant(loaded, key, doubts), None
        if forecast is not None:
            read = read_forecast(Path(forecast), self._plant, options)
            expected = forecast_by_hour(read)
            doubts += read.warnings
        self._layers = TwoLayers(self._plant, strategy, weight_for(strategy, cost_weight), expected)
        self._stores = {
            f"{store.name}_energy_kwh": store
            for store in self._layers.stores.values()
            if store.name
        }
        self._last_minute: int | None = None
        for message in doubts:
            warnings.warn(printable(message), CozebWarning, stacklevel=2)

    def step(self, time: datetime, **measured: float) -> dict[str, float]:
        """Choose the set-points for the next 5 minutes.

        Args:
            time: Now: in the site's standard time, or with a time zone. Each call must fall in a
                later 5 minutes of the clock than the last.
            **measured: `electricity_load_kw` (without the plant's own use), `cooling_load_kw`,
                `heating_load_kw`, `hot_water_load_kw`, `pv_kw`, `wind_kw` and `solar_heat_kw`,
                each 0 if left out. `price` [currency a kWh] is by default the tariff's.
                `battery_energy_kwh`, `cold_store_energy_kwh` and `heat_store_energy_kwh` correct
                what the controller takes its stores to hold.

        Returns:
            Each flow of this plant [kW], and what its stores will then hold [kWh], named as the
            columns of `Results.hourly`: `battery_charge_kw`, `cogen_kw`, `grid_import_kw`...

        Raises:
            InputError: A measurement is unknown or impossible, or time has not moved on. The
                controller is then unchanged.

        Examples:
            >>> controller.step(now, electricity_load_kw=40, battery_energy_kwh=31)["cogen_kw"]
        """
        minute = self._minute(time)
        self._check(measured)
        self._last_minute = minute
        for name in self._stores.keys() & measured.keys():
            self._stores[name].measure(float(measured[name]))
        listed = self._plant.tariff.buy_price[hour_of_year(minute // 60, self._plant.first_weekday)]
        measured |= {f"{name}_kw": 0 for name in self._plant.kept_loads}
        powers_kw = [float(measured.get(f"{name}_kw", 0)) for name in POWERS]
        now = Conditions._make([*powers_kw, float(measured.get("price", listed) - listed)])
        flows = self._layers.step(minute, now)
        return {csv_column(name): value for name, value in flows.items() if name not in COSTS}

    def _minute(self, time: datetime) -> int:
        if not isinstance(time, datetime):
            raise InputError(f"time: needs a datetime, not {time!r}.")
        if time.tzinfo:
            standard = timezone(timedelta(hours=self._plant.time_zone))
            time = time.astimezone(standard).replace(tzinfo=None)
        minute = minute_of(time) // STEP_MINUTES * STEP_MINUTES
        if self._last_minute is not None and minute <= self._last_minute:
            raise InputError(
                f"time: {time} is not in a later {STEP_MINUTES} minutes than the last step. Step "
                f"once every {STEP_MINUTES} minutes, in standard time or with a time zone."
            )
        return minute

    def _check(self, measured: dict[str, float]) -> None:
        known = [*(f"{name}_kw" for name in POWERS), "price", *self._stores]
        for name, value in measured.items():
            if name not in known:
                raise InputError(f"{name} is unknown. This plant measures {', '.join(known)}.")
            if not (isinstance(value, Real) and isfinite(value)):
                raise InputError(f"{name}: needs a number, not {value!r}.")
            if value < 0 and name != "price":
                raise InputError(f"{name}: must be at least 0, not {value!r}.")
