"""The four strategies of Li (2020, ch. 8): what each holds to the schedule."""

from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, TypeAlias

from cozeb.control.real_time import Task

CostWeight: TypeAlias = float | Literal["game"] | None
"""As the user gives it. None leaves each strategy to its own aim."""
FOR_COST, FOR_THE_GRID = "battery_coordinated", "grid_coordinated"


class Plan(NamedTuple):
    """The schedule for one hour [kW]."""

    flows: Mapping[str, float]
    generator_kw: float
    exchange_kw: float
    relies_on_generator: bool
    """Whether the battery needs what the generator is scheduled to give, or is in its reserve."""


def _blindly(task: Task, plan: Plan) -> None:
    """Nothing gives more than its schedule, not even the grid."""
    task.fixed_kw, task.held_generator_kw = plan.flows, plan.generator_kw
    task.band = task.grid_range = min(plan.exchange_kw, 0), max(plan.exchange_kw, 0)
    task.battery_range = up_to(task.battery_kw, task.battery_range)
    task.needs = {
        carrier: need._replace(store_range=up_to(need.store_kw, need.store_range))
        for carrier, need in task.needs.items()
    }


def up_to(power_kw: float, limits: tuple[float, float]) -> tuple[float, float]:
    """A store's range from rest to this power."""
    return max(min(power_kw, 0), limits[0]), min(max(power_kw, 0), limits[1])


def _corrected(task: Task, plan: Plan) -> None:
    """The grid takes up the forecast's error; where it cannot, the battery, then the generator."""
    task.held_generator_kw = plan.generator_kw


def _battery_coordinated(task: Task, plan: Plan) -> None:
    """The battery also takes any surplus beyond the scheduled export, and guards the peak."""
    least_kw = max(min(plan.exchange_kw, 0), task.grid_range[0])
    task.band = least_kw, min(task.ceiling_kw, task.grid_range[1])
    task.holds_battery = plan.relies_on_generator


def _grid_coordinated(task: Task, plan: Plan) -> None:
    exchange_kw = min(max(plan.exchange_kw, task.grid_range[0]), task.grid_range[1])
    task.band, task.held_exchange_kw = (exchange_kw, exchange_kw), exchange_kw
    task.holds_battery = plan.relies_on_generator


class Strategy(NamedTuple):
    label: str
    hold: Callable[[Task, Plan], None]
    has_two_layers: bool


STRATEGIES = {
    "schedule": Strategy("Schedule, followed blindly", _blindly, False),
    "schedule_corrected": Strategy("Schedule, corrected", _corrected, False),
    "battery_coordinated": Strategy("Two layers, battery held", _battery_coordinated, True),
    "grid_coordinated": Strategy("Two layers, grid exchange held", _grid_coordinated, True),
}


def weight_for(strategy: str, given: CostWeight) -> float | None:
    """Return the weight of cost against grid impact, or None where the game sets it.

    No tariff pays for a smooth exchange, so by default only the strategy that is meant to smooth
    it gives up any money to do so.
    """
    if given is None:
        return None if strategy == FOR_THE_GRID else 1.0
    return None if given == "game" else float(given)
