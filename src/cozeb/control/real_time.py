"""The fast layer: the generator's output and the machines' order for one step.

Given those two, all else follows from the balances. The best output lies where a unit starts or
is full, or where the battery or the grid reaches a target or a limit, so only those are tried.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import NamedTuple

from scipy.optimize import brentq

from cozeb.control.converters import Machine, Run
from cozeb.control.game import compromise
from cozeb.control.thermal import Need, Order, Served, serve
from cozeb.parts.carriers import Carrier

CLOSE_KW = 1e-5
LEAST_RUNNING_SHARE = 0.01
"""Of a unit, for a generator with no least load."""
HALVINGS = 10
MOST_TRIES = 15
"""For a root. Where a chiller stops, the net load jumps and there may be none."""


@dataclass(slots=True)
class Task:
    """What one step must do. Powers are in kW; imports and discharge are positive."""

    load_kw: float
    """Of electricity, without the machines that make cooling and heat."""
    renewable_kw: float
    needs: Mapping[Carrier, Need]
    orders: Sequence[Order]
    generator: Machine | None
    battery_kw: float
    """What the battery gives, so long as the exchange stays within `band`."""
    battery_range: tuple[float, float]
    band: tuple[float, float]
    grid_range: tuple[float, float]
    buy_price: float
    sell_price: float
    unmet_price: float
    mean_exchange_kw: float
    """Over the last 24 hours."""
    ceiling_kw: float = inf
    """Above this import, each kWh costs `ceiling_price` more."""
    ceiling_price: float = 0
    stored_prices: tuple[float, float] = (0, 0)
    """What a kWh given by the battery costs, and what one taken by it is worth."""
    must_run: bool = False
    held_generator_kw: float | None = None
    held_exchange_kw: float | None = None
    holds_battery: bool = False
    """Whether the generator must keep the battery from giving more than `battery_kw`."""
    fixed_kw: Mapping[str, float] | None = None
    """The outputs of all machines, where nothing is left to choose."""


class Option(NamedTuple):
    generator: Run | None
    served: Served
    net_kw: float
    """What is left for the battery and the grid."""
    battery_kw: float
    exchange_kw: float
    short_kw: float
    """Unmet power; what is spilled is negative."""
    penalty: float
    miss_kw: float
    """By how much it fails to hold what the task holds."""
    cost: float


def _option(task: Task, order: Order, generator_kw: float) -> Option:
    run = task.generator.run(generator_kw) if task.generator and generator_kw > 0 else None
    served = serve(task.needs, order, -run.waste_kw if run else 0.0, task.fixed_kw)
    generator_kw = run.output_kw if run else 0.0
    demand_kw = task.load_kw + served.power_kw
    net_kw = demand_kw - task.renewable_kw - generator_kw

    battery_kw = min(max(task.battery_kw, net_kw - task.band[1]), net_kw - task.band[0])
    # It gives no more than the building uses, so that it never sells its own energy.
    battery_kw = max(min(battery_kw, task.battery_range[1], demand_kw), task.battery_range[0])
    exchange_kw = min(max(net_kw - battery_kw, task.grid_range[0]), task.grid_range[1])
    short_kw = net_kw - battery_kw - exchange_kw

    miss_kw = max(battery_kw - task.battery_kw, 0) if task.holds_battery else 0.0
    if task.held_generator_kw is not None:
        miss_kw += abs(generator_kw - task.held_generator_kw)
    if task.held_exchange_kw is not None:
        # Twice, so that it outranks the battery.
        miss_kw += 2 * abs(exchange_kw - task.held_exchange_kw)
    cost = served.cost + (run.purchases + run.wear if run else 0)
    cost += exchange_kw * (task.buy_price if exchange_kw > 0 else task.sell_price)
    cost += max(exchange_kw - task.ceiling_kw, 0) * task.ceiling_price
    cost += battery_kw * task.stored_prices[battery_kw < 0]
    penalty = served.penalty + max(short_kw, 0) * task.unmet_price
    return Option(run, served, net_kw, battery_kw, exchange_kw, short_kw, penalty, miss_kw, cost)


def _levels(generator: Machine) -> list[float]:
    converter = generator.converter
    count = round(generator.most_kw / converter.unit_kw)
    least_kw = max(converter.least_kw, LEAST_RUNNING_SHARE * converter.unit_kw)
    return [least_kw, *(units * converter.unit_kw for units in range(1, count + 1))]


def _corners(task: Task, cost_alone: bool) -> set[float]:
    """The net loads at which the battery or the grid reaches a target or a limit."""
    (lowest, highest), (low, high) = task.battery_range, task.band
    aimed_kw = min(max(task.battery_kw, lowest), highest)
    corners = {aimed_kw + low, aimed_kw + high, lowest + low, highest + high}
    corners |= {highest + task.grid_range[1], lowest + task.grid_range[0]}
    if low < 0 < high:
        corners.add(aimed_kw)
    if low == high:
        corners.add(low)
    if not cost_alone:
        corners.add(aimed_kw + task.mean_exchange_kw)
    return corners


def _running(task: Task, order: Order, cost_alone: bool) -> Iterator[Option]:
    """The options worth trying with the generator on."""
    assert task.generator
    tried: dict[float, Option] = {}

    def at(generator_kw: float) -> Option:
        if generator_kw not in tried:
            tried[generator_kw] = _option(task, order, generator_kw)
        return tried[generator_kw]

    def beyond(generator_kw: float, net_kw: float) -> float:
        return at(generator_kw).net_kw - net_kw

    levels, corners = _levels(task.generator), _corners(task, cost_alone)
    yield from map(at, levels)
    if task.held_generator_kw:
        yield at(min(task.held_generator_kw, levels[-1]))
    for low, high in pairwise(levels):
        for net_kw in corners:
            if at(low).net_kw > net_kw > at(high).net_kw:
                yield at(brentq(beyond, low, high, (net_kw,), 1e-8, maxiter=MOST_TRIES, disp=False))
    low, high = levels[0], levels[-1]
    if at(low).served.penalty > at(high).served.penalty + CLOSE_KW:
        # Its heat is needed: find the least output that gives enough.
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            is_enough = at(middle).served.penalty <= at(high).served.penalty + CLOSE_KW
            low, high = (low, middle) if is_enough else (middle, high)
        yield at(high)


def _options(task: Task, order: Order, cost_alone: bool) -> Iterator[Option]:
    if not task.generator:
        yield _option(task, order, 0)
        return
    if not task.must_run:
        yield (stopped := _option(task, order, 0))
        is_faultless = stopped.penalty < CLOSE_KW and stopped.miss_kw < CLOSE_KW
        # Off the grid, the schedule alone says when running it pays.
        if is_faultless and (task.held_generator_kw == 0 or task.grid_range == (0, 0)):
            return
    yield from _running(task, order, cost_alone)


def decide(task: Task, cost_weight: float | None) -> Option:
    """The least unmet load first, then what the task holds, then cost against grid impact."""
    if task.fixed_kw is not None:
        return _option(task, task.orders[0], task.held_generator_kw or 0)
    options = [one for order in task.orders for one in _options(task, order, cost_weight == 1)]
    if len(options) == 1:
        return options[0]
    least_penalty = min(one.penalty for one in options)
    options = [one for one in options if one.penalty <= least_penalty + CLOSE_KW]
    least_miss_kw = min(one.miss_kw for one in options)
    options = [one for one in options if one.miss_kw <= least_miss_kw + CLOSE_KW]
    outcomes = [
        (round(one.cost, 6), round(abs(one.exchange_kw - task.mean_exchange_kw), 4))
        for one in options
    ]
    return options[compromise(outcomes, cost_weight)]
