"""The two layers together. It is given one step at a time, so it cannot see ahead."""

from functools import lru_cache

import numpy as np

from cozeb.arrays import Floats
from cozeb.control import day_ahead
from cozeb.control.clock import STEP_HOURS, STEP_MINUTES, STEPS_AN_HOUR, hour_of_year
from cozeb.control.converters import Machine
from cozeb.control.demand import Peaks
from cozeb.control.history import History
from cozeb.control.plant import POWERS, Conditions, Plant
from cozeb.control.real_time import CLOSE_KW, Option, Task, decide
from cozeb.control.stores import Store
from cozeb.control.strategies import STRATEGIES, Plan
from cozeb.control.thermal import Need, Order, merit_orders
from cozeb.parts.carriers import BALANCED, COOLING, ELECTRICITY, HEAT, SITE_FLOWS
from cozeb.readers.timeline import hours_of_year

LEAST_RUN_MINUTES = 30
"""Of a generator that the fast layer starts."""
FIRM_SHARE = 0.8
"""Of the generator's and the grid's capacity, which the reserve counts on for an hour's mean."""
RESERVE_SHARES = (0.05, 0.5)
"""The least and the most of a battery's usable energy that is kept back."""
AHEAD_SHARE = 0.1
"""A battery this far above its schedule can do without a scheduled generator."""
SURPLUS_COLUMNS = {COOLING: "wasted_cooling", HEAT: "wasted_heat"}
UNMET_COLUMNS = {COOLING: "unmet_cooling", HEAT: "unmet_heat"}
COSTS = ("purchases", "wear")
"""Kept beside the flows [currency an hour]."""


class TwoLayers:
    def __init__(
        self, plant: Plant, strategy: str, cost_weight: float | None, forecast: Floats | None
    ) -> None:
        """`forecast` is the user's, as `forecast_by_hour` gives it."""
        self.plant, self._strategy, self._forecast = plant, STRATEGIES[strategy], forecast
        self._cost_weight = 1.0 if plant.is_off_grid else cost_weight
        self.stores = {carrier: Store(*plant.stores.get(carrier, ())) for carrier in BALANCED}
        self._peaks = Peaks(plant.tariff)
        self._history: History
        self._hour: int | None = None
        self._place = 0
        """The hour's place in the study's year."""
        self._steps: list[tuple[float, ...]] = []
        self._imported_kwh = 0.0
        self._runs_until: int | None = None
        self.scheduled: dict[str, float] = {}
        """The schedule's flows in the present hour."""
        grid = plant.study.system.grid
        self._grid_range = -grid.most_export_kw, grid.most_import_kw
        self._machines = lru_cache(1)(self._machines_in)
        self._auxiliary_kw = lru_cache(1)(self._auxiliaries_for)
        own = (f"{name}_{end}" for name, _ in plant.stores.values() for end in _STORE_COLUMNS)
        self.columns = (
            *dict.fromkeys([*POWERS, *(flow.name for flow in SITE_FLOWS)]),
            *dict.fromkeys(name for one in plant.converters for name in one.columns),
            *own,
            *SURPLUS_COLUMNS.values(),
            *COSTS,
        )

    def step(self, minute: int, now: Conditions) -> dict[str, float]:
        """The flows through the step that begins at this minute since 1970."""
        if minute // 60 != self._hour:
            self._begin_hour(minute, now)
        task = self._task(minute, now)
        option = decide(task, self._cost_weight)
        if option.short_kw > CLOSE_KW and task.fixed_kw is None:
            # Power is short, so the thermal stores give all they can.
            needs = task.needs.items()
            task.needs = {one: need._replace(store_kw=need.store_range[1]) for one, need in needs}
            option = decide(task, self._cost_weight)
        if not option.generator:
            self._runs_until = None
        elif self._runs_until is None:
            self._runs_until = minute + LEAST_RUN_MINUTES
        self._steps.append((*now, task.load_kw + option.served.power_kw - task.renewable_kw))
        self._imported_kwh += max(option.exchange_kw, 0) * STEP_HOURS
        self._history.exchange.add(option.exchange_kw)
        return self._carry_out(option, task, now)

    def _begin_hour(self, minute: int, now: Conditions) -> None:
        hour = minute // 60
        if self._hour is None:
            self._history = History(self.plant, hour)
        else:
            self._history.add_hour(self._hour, self._steps)
            self._peaks.add_hour(self._place, self._imported_kwh)
        if self._hour is None or hour // 24 != self._hour // 24:
            self._peaks.begin_day(minute)
            self._schedule_day(hour, now)
        self._hour, self._steps, self._imported_kwh = hour, [], 0.0
        self._place = hour_of_year(hour, self.plant.first_weekday)
        self._ceiling = self._peaks.ceiling(self._place)
        index = hour - self._scheduled_from
        self.scheduled = {name: values[index] for name, values in self._schedule.items()}
        self._planned_kwh = self._battery_course[index : index + 2]

    def _schedule_day(self, hour: int, now: Conditions) -> None:
        plant, count = self.plant, 24 - hour % 24 + day_ahead.LOOK_AHEAD_H
        hours, battery = plant.hours_of_year(hour, count), self.stores[ELECTRICITY]
        forecast = self._history.forecast(hour, count, now)
        if self._forecast is not None:
            given = self._forecast[hours_of_year(60 * np.arange(hour, hour + count))]
            given[:, -1] -= plant.tariff.buy_price[hours]
            forecast = np.where(np.isnan(given), forecast, given)
        self._reserve_kwh = self._reserve()
        outlook = day_ahead.Outlook(
            hours,
            forecast,
            {f"{store.name}_energy": store.energy_kwh for store in self.stores.values()},
            self._reserve_kwh,
            self._history.exchange.by_hour(),
            self._peaks.so_far_kw,
            self._peaks.share,
        )
        flows = day_ahead.schedule(plant, outlook, self._cost_weight)
        self._peaks.plan(hours, flows["grid_import"])
        self._scheduled_from = hour
        self._schedule = {name: values.tolist() for name, values in flows.items()}
        ends_kwh = self._schedule.get(f"{battery.name}_energy", [0.0] * count)
        self._battery_course = [battery.energy_kwh, *ends_kwh]

    def _reserve(self) -> float:
        """What the battery keeps for loads above the generator and the grid: as much as the worst
        of the recent days would have needed."""
        generator, battery = self.plant.generator, self.stores[ELECTRICITY]
        firm_kw = self._grid_range[1] + (float(generator.most_kw.min()) if generator else 0)
        if not 0 < firm_kw < np.inf:
            return 0.0
        needed_kwh = self._history.worst_day_above(FIRM_SHARE * firm_kw)
        least, most = (share * battery.usable_kwh for share in RESERVE_SHARES)
        return min(max(needed_kwh / battery.limits.discharge_efficiency, least), most)

    def _auxiliaries_for(self, cooling_kw: float, heating_kw: float) -> float:
        return float(self.plant.auxiliary_kw(np.array(cooling_kw), np.array(heating_kw)))

    def _machines_in(
        self, hour: int, water_share: float, buy_price: float, sell_price: float
    ) -> tuple[Machine | None, list[Order], float]:
        """The generator, the orders of the other machines, and what stored electricity is worth."""
        plant = self.plant
        machines = [Machine(one, hour, water_share) for one in plant.converters]
        generator = next((one for one in machines if one.converter is plant.generator), None)
        worth = buy_price
        if plant.is_off_grid:
            worth, sell_price = generator.cost_per_kwh(0) if generator else 0.0, 0.0
        prices = (worth, sell_price, plant.study.penalties.unmet_power)
        return generator, merit_orders(machines, prices), worth

    def _planned_kw(self, store: Store) -> float:
        if not store.name:
            return 0.0
        return self.scheduled[f"{store.name}_discharge"] - self.scheduled[f"{store.name}_charge"]

    def _need(self, store: Store, load_kw: float, penalty: float) -> Need:
        lowest, highest = store.power_range()
        highest = min(highest, load_kw)
        planned_kw = min(max(self._planned_kw(store), lowest), highest)
        return Need(load_kw, planned_kw, (lowest, highest), penalty)

    def _task(self, minute: int, now: Conditions) -> Task:
        plant, battery = self.plant, self.stores[ELECTRICITY]
        penalties = plant.study.penalties
        buy_price = float(plant.tariff.buy_price[self._place]) + now.price_rise
        sell_price = float(plant.export_price(self._place, now.price_rise))
        water_kw = max(now.hot_water_load - now.solar_heat, 0)
        heat_kw = max(now.heating_load + now.hot_water_load - now.solar_heat, 0)
        water_share = water_kw / heat_kw if heat_kw else 0.0
        generator, orders, worth = self._machines(self._place, water_share, buy_price, sell_price)
        load_kw = now.electricity_load + self._auxiliary_kw(now.cooling_load, now.heating_load)
        # Spilling is free, so nothing is sold at a loss.
        grid_range = self._grid_range if sell_price >= 0 else (0.0, self._grid_range[1])
        task = Task(
            load_kw,
            now.pv + now.wind,
            {
                COOLING: self._need(
                    self.stores[COOLING], now.cooling_load, penalties.unmet_cooling
                ),
                HEAT: self._need(self.stores[HEAT], heat_kw, penalties.unmet_heat),
            },
            orders,
            generator,
            self._planned_kw(battery),
            battery.power_range(),
            grid_range,
            grid_range,
            buy_price,
            sell_price,
            penalties.unmet_power,
            self._history.exchange.mean(otherwise=load_kw - now.pv - now.wind),
            must_run=self._runs_until is not None and minute < self._runs_until,
        )
        scheduled = self.scheduled
        generator_kw = scheduled[generator.converter.output_column] if generator else 0.0
        generator_kw *= generator_kw > CLOSE_KW
        relies = self._strategy.has_two_layers and self._look_on(task, minute, generator_kw, worth)
        exchange_kw = scheduled["grid_import"] - scheduled["grid_export"]
        self._strategy.hold(task, Plan(scheduled, generator_kw, exchange_kw, relies))
        return task

    def _look_on(self, task: Task, minute: int, generator_kw: float, worth: float) -> bool:
        """Give a task what the rest of the hour and the day ask of it. Returns whether the battery
        relies on the generator."""
        battery, steps_done = self.stores[ELECTRICITY], minute % 60 // STEP_MINUTES
        ceiling_kw, task.ceiling_price = self._ceiling
        hours_left = (STEPS_AN_HOUR - steps_done) * STEP_HOURS
        task.ceiling_kw = max(ceiling_kw - self._imported_kwh, 0) / hours_left
        start_kwh, end_kwh = self._planned_kwh
        ahead_kwh = battery.energy_kwh - (end_kwh + hours_left * (start_kwh - end_kwh))
        lacking_kwh = self._reserve_kwh - battery.above_floor_kwh
        if ahead_kwh < 0 or lacking_kwh > 0:
            limits = battery.limits
            round_trip = limits.charge_efficiency * limits.discharge_efficiency
            task.stored_prices = worth, worth * round_trip
        if lacking_kwh > CLOSE_KW:
            # Refill it within about an hour.
            task.battery_kw = min(task.battery_kw, -lacking_kwh)
            return True
        return generator_kw > 0 and ahead_kwh < AHEAD_SHARE * battery.usable_kwh

    def _carry_out(self, option: Option, task: Task, now: Conditions) -> dict[str, float]:
        flows = dict.fromkeys(self.columns, 0.0)
        flows.update(zip(POWERS, now, strict=False))
        flows["solar_heat"] = min(now.solar_heat, now.heating_load + now.hot_water_load)
        flows["auxiliary_power"] = task.load_kw - now.electricity_load
        for run in filter(None, (option.generator, *option.served.runs)):
            run.machine.record(run, flows)
            flows["purchases"] += run.purchases
            flows["wear"] += run.wear
        for carrier, (store_kw, short_kw) in option.served.balances.items():
            self.stores[carrier].run(store_kw, flows)
            _split(short_kw, flows, UNMET_COLUMNS[carrier], SURPLUS_COLUMNS[carrier])
        self.stores[ELECTRICITY].run(option.battery_kw, flows)
        _split(option.exchange_kw, flows, "grid_import", "grid_export")
        _split(option.short_kw, flows, "unmet_power", "spilled")
        return flows


_STORE_COLUMNS = ("charge", "discharge", "energy")


def _split(power_kw: float, flows: dict[str, float], positive: str, negative: str) -> None:
    flows[positive if power_kw > 0 else negative] = abs(power_kw)
