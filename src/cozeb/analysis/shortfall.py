"""What a design that misses its limits lacks: how much more of which size would meet them."""

from copy import copy
from dataclasses import replace

import numpy as np

from cozeb.analysis.records import Shortfall
from cozeb.coordination.verification import Verified
from cozeb.models.building.pv import most_room_m2
from cozeb.parts.registry import PART_OF
from cozeb.stages.evaluator import UNMET, Evaluator
from cozeb.study.space import Variable, to_columns
from cozeb.study.system import PV_AREAS

TRIALS = 32
"""They fill the lanes of one dispatch."""
GROWTH = np.geomspace(1.002, 50, TRIALS)
"""The multiples of a bound that are tried first."""
NARROWINGS = 3
AT_BOUND = 0.98


def _beyond_the_room(evaluator: Evaluator) -> Evaluator:
    sites = [copy(site) for site in evaluator.sites]
    for site in sites:
        site.has_unlimited_room = True
    return replace(evaluator, sites=sites)


def _room_m2(evaluator: Evaluator, design: Verified, name: str) -> float:
    if name not in PV_AREAS:
        return np.inf
    planes = evaluator.sites[0].pv_planes(to_columns([design.design])).get(name, ())
    return most_room_m2(planes)


def _least_that_meets(
    evaluator: Evaluator, design: Verified, name: str, bound: float
) -> float | None:
    """Return the least value beyond the bound that meets every limit, with all else held."""
    installed = design.appraisal.equipment.areas
    held = {**to_columns([design.design]), **installed}

    values, least = bound * GROWTH, None
    for _ in range(NARROWINGS):
        if name.endswith("_count"):
            values = np.ceil(values)
        results = evaluator.results({**held, name: values}, design.simulated)
        enough = values[evaluator.violation(results, margin=0) == 0]
        if not len(enough):
            break
        least = float(enough[0])
        bound = values[values < least].max(initial=bound)
        values = np.linspace(bound, least, TRIALS + 1)[1:]
    return least


def _can_grow(variable: Variable, design: Verified) -> bool:
    """Whether it is a size or count of the plant. A count gives way to the size of each unit."""
    if variable.is_named or variable.name not in PART_OF:
        return False
    each = f"{PART_OF[variable.name].name}_capacity"
    return not (variable.name.endswith("_count") and each in design.design)


def shortfalls(evaluator: Evaluator, design: Verified) -> list[Shortfall]:
    """Return each size that would meet the limits by itself if its bound were lifted.

    Where load goes unserved, only that limit counts. The size that has least far to go comes first.
    More PV is taken to lie as the rest of it does.
    """
    if evaluator.overruns(to_columns([design.results]), margin=0)[UNMET][0]:
        evaluator = replace(evaluator, limits={UNMET: evaluator.limits[UNMET]})
    unlimited = _beyond_the_room(evaluator)
    found: list[Shortfall] = []
    for name, variable in evaluator.sites[0].case.system.variables.items():
        if not _can_grow(variable, design):
            continue
        room = _room_m2(evaluator, design, name)
        bound = min(variable.high, room)
        if not bound or float(design.design[name]) < AT_BOUND * bound:
            continue
        if needed := _least_that_meets(unlimited, design, name, bound):
            found.append(
                {
                    "variable": name,
                    "more": needed - bound,
                    "unit": variable.unit,
                    "bound": bound,
                    "stopped_by": "room" if bound >= AT_BOUND * room else "range",
                }
            )
    return sorted(found, key=lambda one: one["more"] / one["bound"])
