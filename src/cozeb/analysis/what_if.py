"""What the report's what-if needs beyond the surrogate: the whole-life cost, and the shape."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cozeb.arrays import Design, Floats, Value
from cozeb.case import Case
from cozeb.case.appraisal import Appraisal
from cozeb.coordination.session import Session
from cozeb.coordination.verification import Verified
from cozeb.models.building import pv
from cozeb.models.building.templates.building import TemplateBuilding
from cozeb.stages.envelope import Goal, whole_life
from cozeb.stages.evaluator import SCORE, Evaluator
from cozeb.study.space import to_columns
from cozeb.study.system import PV_AREAS
from cozeb.surrogate.network import Ensemble, Structure
from cozeb.surrogate.relevance import input_scales
from cozeb.surrogate.surrogate import Surrogate
from cozeb.surrogate.trainers import find_trainer

DESIGNS, HELD_OUT, BATCH = 1024, 128, 256
NETWORK = Structure((256,), "solved")


@dataclass(frozen=True)
class _CostOnly(Evaluator):
    """Scores by whole-life cost, with no penalties."""

    def combine(self, appraisals: Sequence[Appraisal]) -> dict[str, Floats]:
        results = super().combine(appraisals)
        return {**results, SCORE: results["total_cost"]}


def _as_installed(case: Case, design: Design) -> dict[str, Value]:
    """With no more PV than it has room for, so that a larger roof does not add some."""
    planes, installed = case.pv_planes(to_columns([design])), dict(design)
    for name in (name for name in PV_AREAS if name in design):
        room_m2 = pv.most_room_m2(planes.get(name, ()))
        installed[name] = min(float(design[name]), room_m2)
    return installed


def whole_life_cost(session: Session, best: Verified, surrogate: Surrogate) -> Goal:
    """Of any envelope with the design's plant, whose cooling and heat follow the peak loads."""
    evaluator = _CostOnly(**vars(replace(session.evaluator(), limits={})))
    design = {**_as_installed(session.case, best.design), **session.case.nominal_inputs}
    _, rough = whole_life(evaluator, design, surrogate)
    held = to_columns([design])
    return lambda designs, source: rough({**held, **designs}, source)


def _cost_network(session: Session, best: Verified, surrogate: Surrogate) -> dict[str, Any]:
    """A page cannot run the plant through its hours, so a network learns the outcome."""
    case, seed = session.case, session.seed_for("what if")
    space, generator = surrogate.space.holding(case.nominal_inputs), np.random.default_rng(seed)
    points = generator.random((DESIGNS, len(space.free)))
    # A reader moves a few sliders more often than all, so designs keep a share of the chosen one.
    is_kept = generator.random(points.shape) < 0.9 * np.sqrt(generator.random((DESIGNS, 1)))
    points = np.where(is_kept, space.encode([_as_installed(case, best.design)]), points)
    goal = whole_life_cost(session, best, surrogate)
    batches = (space.decode(points[at : at + BATCH]) for at in range(0, DESIGNS, BATCH))
    costs = np.concatenate([goal(designs, surrogate).cost for designs in batches])
    features, size = surrogate.space.features(space.decode(points)), costs.std() or 1.0
    targets = ((costs - costs.mean()) / size)[:, None]

    gain, fit = input_scales(features, targets), find_trainer("scikit-learn").fit
    hidden, output = fit(gain * features[HELD_OUT:], targets[HELD_OUT:], NETWORK, seed).layers
    layers = [(gain[:, None] * hidden[0], hidden[1]), (size * output[0], size * output[1])]
    network = Ensemble.of([layers])
    misses = network.predict(features[:HELD_OUT]) - size * targets[:HELD_OUT]
    return {
        "weights": [array.tolist() for array in network.weights],
        "biases": [array.tolist() for array in network.biases],
        "error": float(np.sqrt(np.mean(misses**2))),
    }


def drawable_block(case: Case, design: Design) -> dict[str, Any] | None:
    """Enough to draw a template in any shape."""
    building, plot = case.building, case.study.building.plot
    if not isinstance(building, TemplateBuilding):
        return None
    use = building.brief.use
    as_built = {**building.template_values, "window_to_wall_ratio": use.window_to_wall_ratio}
    return {
        "floor_area": building.floor_area_m2,
        "storey_height": use.storey_height,
        "roof_share": pv.ROOF_SHARE,
        "plot": [plot.length, plot.width] if plot else None,
        "max_height": case.study.building.max_height,
        "design": {**as_built, **_as_installed(case, design)},
    }


def what_if_json(session: Session, best: Verified, surrogate: Surrogate) -> bytes:
    content = {
        "cost": _cost_network(session, best, surrogate),
        "block": drawable_block(session.case, best.design),
    }
    return json.dumps(content, allow_nan=False).encode()
