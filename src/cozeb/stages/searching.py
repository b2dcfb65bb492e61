"""Searching a space of named variables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from cozeb.arrays import Columns, Design, Floats, Value
from cozeb.progress import Progress, silent
from cozeb.stages.search import Box, Found, Objective, minimize, polish
from cozeb.study.section import Stage
from cozeb.study.space import Space
from cozeb.study.system import COUNTED

Judge: TypeAlias = Callable[[Columns], tuple[Floats, Floats]]
"""From designs to their cost and their violation of the constraints."""

BATCH = 256
"""Most designs judged at once, which bounds the memory that their hourly loads take."""
DISTINCT = 0.15
"""Designs differ if some variable does by this share of its range."""


@dataclass(frozen=True)
class Ranking:
    """Good designs that a search met, the best first."""

    space: Space
    found: Found

    @property
    def designs(self) -> list[dict[str, Value]]:
        return self.space.designs(self.found.points)

    @property
    def best(self) -> dict[str, Value]:
        return self.space.designs(self.found.points[:1])[0]

    def distinct(self, count: int, within: Space, cost_gap: float) -> list[dict[str, Value]]:
        """Up to `count` designs, near the best in cost, that differ in the variables `within`."""
        designs, found = self.designs, self.found
        points, chosen = within.encode(designs), [0]
        is_near = (found.cost <= found.cost[0] + cost_gap) & (found.violation <= found.violation[0])
        for row in np.flatnonzero(is_near):
            if (
                len(chosen) < count
                and within.distance(points[chosen], points[row]).min() > DISTINCT
            ):
                chosen.append(int(row))
        return [designs[row] for row in chosen]


def box_of(space: Space) -> Box:
    free = space.free
    return Box(
        levels=np.array([len(variable.options) for variable in free], dtype=int),
        periodic=np.array([bool(variable.period) for variable in free], dtype=bool),
        # Chillers and boilers are listed by size.
        unordered=np.array(
            [v.is_named and v.name.removesuffix("_product") not in COUNTED for v in free],
            dtype=bool,
        ),
    )


def objective_of(space: Space, judge: Judge) -> Objective:
    def objective(points: Floats) -> tuple[Floats, Floats]:
        costs, violations = [], []
        for at in range(0, len(points), BATCH):
            batch = points[at : at + BATCH]
            cost, violation = judge(space.decode(batch))
            costs.append(np.broadcast_to(cost, (len(batch), *cost.shape[1:])))
            violations.append(np.broadcast_to(violation, len(batch)))
        return np.concatenate(costs), np.concatenate(violations)

    return objective


def _jumps(space: Space, box: Box, point: Floats) -> Floats:
    """The neighbouring basins. A change of count keeps the total capacity where it can."""
    here = space.designs(point[None])[0]
    neighbours = space.designs(box.neighbours(point))
    for design in neighbours:
        for part in COUNTED:
            count, capacity = f"{part}_count", space.variables.get(f"{part}_capacity")
            if capacity and count in design and design[count] not in (0, here[count]):
                total = float(here[capacity.name]) * float(here[count])
                first_unit = capacity.low + 0.25 * (capacity.high - capacity.low)
                design[capacity.name] = total / float(design[count]) or first_unit
    return space.encode(neighbours) if neighbours else np.empty((0, box.dimension))


def search(
    space: Space,
    judge: Judge,
    stage: Stage,
    seed: int,
    *,
    start: Sequence[Design] = (),
    progress: Progress = silent,
    label: str = "",
) -> Ranking:
    box = box_of(space)
    found = minimize(
        objective_of(space, judge),
        box,
        algorithm=stage.algorithm,
        polish=stage.polish,
        population=stage.population,
        max_evaluations=stage.evaluations,
        seed=seed,
        start=space.encode(start) if start else None,
        progress=partial(progress, label),
        jumps=partial(_jumps, space, box),
    )
    progress(label, stage.evaluations, stage.evaluations)
    return Ranking(space, found)


def touch_up(space: Space, judge: Judge, design: Design, evaluations: int, seed: int) -> Ranking:
    """A short search close around one design, for when its loads have shifted a little."""
    box = box_of(space)
    found = polish(
        objective_of(space, judge),
        box,
        space.encode([design]),
        max_evaluations=evaluations,
        step=0.01,
        jumps=lambda point: np.empty((0, box.dimension)),
        seed=seed,
    )
    return Ranking(space, found)
