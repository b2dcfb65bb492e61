"""Each variable swept through its range with the rest of a design held."""

from typing import Literal

import numpy as np

from cozeb.analysis.records import Bound, Sweep
from cozeb.arrays import Value
from cozeb.case import Case
from cozeb.coordination.verification import Verified
from cozeb.fields.named import BUILDING_VARIABLES
from cozeb.models.building.pv import most_room_m2
from cozeb.parts.registry import PART_OF
from cozeb.stages.evaluator import Evaluator
from cozeb.study.space import Variable, to_columns
from cozeb.study.system import PV_AREAS
from cozeb.surrogate.surrogate import Surrogate

STEPS = 24


def _end_reached(variable: Variable, value: Value) -> Literal["min", "max"] | None:
    if variable.is_named or variable.period:
        return None
    # A search may stop a hair short of the end that it is pressing on.
    hair = 0.002 * (variable.high - variable.low)
    if float(value) - variable.low <= hair:
        return "min"
    return "max" if variable.high - float(value) <= hair else None


def _possible_range(case: Case, design: Verified, name: str) -> tuple[float, float]:
    """What a variable could be at all, whatever the study allows."""
    if name in BUILDING_VARIABLES:
        return BUILDING_VARIABLES[name].low, BUILDING_VARIABLES[name].high
    if name in PV_AREAS:
        planes = case.pv_planes(to_columns([design.design])).get(name, ())
        return 0, most_room_m2(planes)
    return 0, np.inf


def bounds_to_widen(case: Case, design: Verified) -> dict[str, Bound]:
    """Each choice that ends on an end of its range beyond which it could go."""
    choices = {**case.study.envelope.variables, **case.study.system.variables}
    found: dict[str, Bound] = {}
    for variable in (case.envelope + case.system).free:
        name = variable.name
        if choices[name].min is None or name not in design.design:
            continue
        if name in PART_OF and not design.appraisal.equipment.size[PART_OF[name].name][0]:
            continue
        least, most = _possible_range(case, design, name)
        end = _end_reached(variable, design.design[name])
        # A range is typed to a round figure just inside what is possible.
        slack = 0.01 * (variable.high - variable.low)
        if end == "min" and variable.low - slack > least:
            found[name] = {"end": end, "value": variable.low, "unit": variable.unit}
        elif end == "max" and variable.high + slack < most:
            found[name] = {"end": end, "value": variable.high, "unit": variable.unit}
    return found


def sweeps(evaluator: Evaluator, design: Verified, surrogate: Surrogate | None) -> dict[str, Sweep]:
    """The objective along each: predicted for the envelope, on simulated loads for the plant.

    A plant that the programme ran is not swept. That would take a year's programme for each value,
    and any quicker dispatch would draw a curve that the design does not lie on.
    """
    case = evaluator.sites[0].case
    found: dict[str, Sweep] = {}
    for variable in (case.envelope if design.by_programme else case.envelope + case.system).free:
        source = surrogate if variable.name in case.envelope.variables else design.simulated
        if source is None:
            continue
        chosen = design.design[variable.name]
        values = list(
            dict.fromkeys([*variable.decode(np.linspace(0, 1, STEPS + 1)).tolist(), chosen])
        )
        values.sort(key=variable.options.index if variable.is_named else float)
        swept = {**to_columns([design.design]), **to_columns([{variable.name: v} for v in values])}
        results = evaluator.results(swept, source)
        found[variable.name] = {
            "values": values,
            "objective": results["objective"].tolist(),
            "feasible": (evaluator.violation(results, margin=0) == 0).tolist(),
            "chosen": values.index(chosen),
            "on_bound": _end_reached(variable, chosen) is not None,
        }
    return found
