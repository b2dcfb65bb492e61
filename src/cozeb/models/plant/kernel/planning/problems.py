"""Each store's problem in the one form that `reserves` solves, and the plan of a whole block."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.plant.kernel.block import (
    FIELDS,
    IMPORT_TARGET,
    LANES,
    ROW,
    STORES,
    aligned_zeros,
    block_type,
)
from cozeb.models.plant.kernel.planning.reserves import Problem
from cozeb.models.plant.kernel.planning.survey import FIRST_RELIEF, SURVEYED, compiled_survey
from cozeb.models.plant.kernel.planning.targets import Course, plan_store
from cozeb.models.plant.price_signals import WASTE_HEAT_SHARE, Outlook
from cozeb.year import HOURS

SURVEYED_ROWS = np.array([ROW[name] for name in SURVEYED])
BATTERY_HELP_HOURS = 2
"""A thermal store counts on the power that the battery can keep up for so long."""
Supplies = list[tuple[Floats, Floats]]
"""The kW of each, and the price of a kWh."""


def _stacked(supplies: Supplies) -> tuple[Floats, Floats]:
    """As [supply, hour, lane], without those that no lane has."""
    present = [supply for supply in supplies if supply[0].any()]
    stacked = aligned_zeros((2, len(present), HOURS, LANES), np.float32)
    for at, (kw, price) in enumerate(present):
        stacked[0, at], stacked[1, at] = kw, price
    return stacked[0], stacked[1]


class Planner:
    """Plans one block, in single precision whatever that of the dispatch."""

    def __init__(
        self, rows: Floats, hours: Any, series: tuple[Floats, ...], outlook: Outlook
    ) -> None:
        self._rows = rows.astype(np.float32)
        self._block: Mapping[str, Floats] = dict(zip(FIELDS, self._rows, strict=True))
        self._hours, self._outlook = hours, outlook
        self._series = tuple(np.asarray(one, np.float32) for one in series)
        self._flows = np.zeros((2, HOURS, LANES), np.float32)
        self._buy_price = np.ascontiguousarray(hours["buy_price"])

    def _survey(self, with_relief: bool) -> dict[str, Floats]:
        fields = SURVEYED_ROWS if with_relief else SURVEYED_ROWS[:FIRST_RELIEF]
        found = aligned_zeros((len(fields), HOURS, LANES), np.float32)
        rows = self._rows.copy()
        record = rows.reshape(-1).view(block_type(np.float32))
        compiled_survey()(record, rows, self._hours, self._series, self._flows, fields, found)
        return dict(zip(SURVEYED, found, strict=False))

    def _problem(self, store: str, load_kw: Floats, other_power_kw: Floats) -> Problem:
        """As if the store held electricity, with no supply but the grid."""
        b, (none, _) = self._block, _stacked([])
        return Problem(
            load_kw=load_kw,
            other_power_kw=other_power_kw,
            is_thermal=False,
            cop=load_kw,
            converter_kw=load_kw,
            has_heater=False,
            heater_kw=np.zeros(LANES, np.float32),
            backups_kw=none,
            backups_price=none,
            sources_kw=none,
            sources_price=none,
            buy_price=self._buy_price,
            # A surplus is curtailed at a negative price, which is as if it sold for nothing.
            sell_price=np.maximum(self._hours["sell_price"], 0),
            slot=self._hours["slot"].astype(np.int64),
            import_limit_kw=b["import_limit"],
            export_limit_kw=b["export_limit"],
            usable_kwh=b[f"{store}_ceiling_kwh"] - b[f"{store}_floor_kwh"],
            charge_kw=b[f"{store}_charge_kw"],
            discharge_kw=b[f"{store}_discharge_kw"],
            charge_efficiency=b[f"{store}_charge_efficiency"],
            discharge_efficiency=b[f"{store}_discharge_efficiency"],
            loss=b[f"{store}_loss"],
            value_scale=np.ones(LANES, np.float32),
        )

    def _cogeneration(self, net_power_kw: Floats) -> tuple[Floats, Floats, Floats]:
        """The price of its electricity, and the heat that comes with the electricity wanted.

        The price of that heat is what the electricity costs over the grid's.
        """
        b = self._block
        efficiency = b["cogen_a"] + b["cogen_b"] + b["cogen_c"]
        price = b["fuel_price"] / efficiency + b["cogen_wear_price"] / b["cogen_unit_kw"]
        heat_per_kw = (1 / efficiency - 1) * b["heat_recovery"]
        heat_kw = np.clip(net_power_kw, 0, b["cogen_kw"]) * heat_per_kw
        dearer = np.where(net_power_kw > b["import_limit"], 0, price - self._buy_price[:, None])
        heat_price = dearer / np.maximum(heat_per_kw, 1e-6)
        return price, heat_kw, np.maximum(heat_price, WASTE_HEAT_SHARE * price)

    def _thermal(self, problem: Problem, backups: Supplies, cogen_price: Floats) -> Problem:
        b = self._block
        battery_kwh = b["battery_ceiling_kwh"] - b["battery_floor_kwh"]
        battery_kw = np.minimum(b["battery_discharge_kw"], battery_kwh / BATTERY_HELP_HOURS)
        sources = [(b["cogen_kw"], cogen_price)]
        if self._outlook.charges.windows.any():
            sources.append((battery_kw, np.array(self._outlook.battery_help_price)))
        sources_kw, sources_price = _stacked(sources)
        backups_kw, backups_price = _stacked(backups)
        return problem._replace(
            is_thermal=True,
            backups_kw=backups_kw,
            backups_price=backups_price,
            sources_kw=sources_kw,
            sources_price=sources_price,
        )

    def cold_store(self) -> Problem:
        b, found = self._block, self._survey(with_relief=False)
        other = found["demand"] - found["renewable"] - found["chiller_power"]
        other += found["chiller_idle"] * (b["chiller_kw"] > 0)
        load = np.broadcast_to(self._series[0], (HOURS, LANES)).copy()
        cogen_price, heat_kw, heat_price = self._cogeneration(other)
        cop = b["absorption_cop"]
        absorbed = np.minimum(heat_kw * cop, b["absorption_kw"]), heat_price / cop
        problem = self._thermal(self._problem("cold_store", load, other), [absorbed], cogen_price)
        return problem._replace(
            cop=1 / found["chiller_eir"],
            converter_kw=np.tile(b["chiller_kw"], (HOURS, 1)),
            value_scale=found["chiller_eir"][0] / self._hours["chiller_eir_factor"][0],
        )

    def heat_store(self) -> Problem:
        b, found = self._block, self._survey(with_relief=False)
        other = found["demand"] - found["renewable"] - found["heat_power"]
        cogen_price, heat_kw, heat_price = self._cogeneration(other)
        backups = [(b["boiler_kw"], b["boiler_price"]), (b["district_kw"], b["district_price"])]
        problem = self._problem("heat_store", found["heat_left"], other)
        return self._thermal(problem, [*backups, (heat_kw, heat_price)], cogen_price)._replace(
            cop=1 / found["heat_pump_eir"],
            converter_kw=found["heat_pump_limit"],
            has_heater=bool(b["heater_kw"].any()),
            heater_kw=b["heater_kw"],
        )

    def _has_relief(self) -> bool:
        return any(self._block[name].any() for name in ("cogen_kw", "boiler_kw", "district_kw"))

    def battery(self) -> Problem:
        found = self._survey(with_relief=self._has_relief())
        ways = ("led", "full", "switched") if self._has_relief() else ()
        kw, price = _stacked([(found[f"{way}_kw"], found[f"{way}_price"]) for way in ways])
        problem = self._problem("battery", found["demand"], -found["renewable"])
        return problem._replace(sources_kw=kw, sources_price=price)

    def _note_flow(self, store: str, p: Problem, course: Course) -> None:
        before = np.concatenate([course.opening_kwh[None], course.energy_kwh[:-1]])
        change = course.energy_kwh - before * (1 - p.loss)
        flow = change * np.where(change > 0, 1 / p.charge_efficiency, p.discharge_efficiency)
        self._flows[STORES.index(store) - 1] = np.maximum(flow, -p.load_kw)

    def plan(self, plan: Floats, tolerance: float, is_cyclic: bool) -> dict[str, Floats]:
        """Fill `plan` [hour, row, lane], and return the energy with which each store opens it.

        That is the block's own, unless the year is to stand for any year.
        """
        b, outlook = self._block, self._outlook
        opening: dict[str, Floats] = {}
        plan[:, IMPORT_TARGET] = b["import_limit"]
        for store in ("cold_store", "heat_store", "battery"):
            floor, row = b[f"{store}_floor_kwh"], STORES.index(store)
            shaves = store == "battery" and self._has_relief() and outlook.charges.windows.any()
            if not (shaves or b[f"{store}_ceiling_kwh"].any()):
                plan[:, row] = 0
                continue
            problem = getattr(self, store)()
            held = None if is_cyclic else b[f"{store}_energy"] - floor
            course = plan_store(problem, outlook.levels[store], outlook.charges, held, tolerance)
            plan[:, row], opening[f"{store}_energy"] = course.energy_kwh, floor + course.opening_kwh
            if store == "battery":
                plan[:, IMPORT_TARGET] = course.target_kw
            else:
                self._note_flow(store, problem, course)
        return opening if is_cyclic else {}
