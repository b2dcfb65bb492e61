"""Dispatching some lanes of a fleet apart from the others, and joining what they give."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.models.plant.dispatch import Dispatched, Fleet


def some_lanes(fleet: Fleet, lanes: Ints) -> Fleet:
    """Return the fleet of these lanes alone. They still read the same columns of the loads."""
    settings = {name: np.take(v, lanes) if np.ndim(v) else v for name, v in fleet.settings.items()}
    return replace(
        fleet,
        settings=settings,
        solar_weights=fleet.solar_weights[:, lanes],
        columns=fleet.columns[lanes],
    )


def joined(runs: Sequence[Dispatched], lanes: Sequence[Ints]) -> Dispatched:
    """Return the runs of groups of lanes as one, in the lanes' order. The first holds lane 0."""
    if len(runs) == 1:
        return runs[0]
    order = np.concatenate(lanes).argsort()

    def join(groups: Sequence[Mapping[str, Floats]]) -> dict[str, Floats]:
        return {
            name: np.concatenate([group[name] for group in groups], axis=-1)[..., order]
            for name in groups[0]
        }

    return Dispatched(
        join([run.monthly for run in runs]), join([run.final for run in runs]), runs[0].hourly
    )
