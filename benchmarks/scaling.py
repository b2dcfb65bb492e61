"""Time and memory at ten times the sample, and at ten times the population."""

from functools import partial

import numpy as np

from benchmarks.common import seconds, session_of, show
from benchmarks.large_samples import labelled, peak_mb
from cozeb.stages.searching import objective_of
from cozeb.surrogate.training import train


def main():
    with session_of("standalone") as session:
        case, yardstick, surrogate = (
            session.case,
            session.yardstick().roughly(),
            session.trained.surrogate,
        )
        space = case.envelope + case.system
        generation = objective_of(space, lambda designs: yardstick.score(designs, surrogate)[:2])
        points = np.random.default_rng(0).random((2000, len(space.free)))
        pairs = {
            "Training, 72 → 720 runs": [
                partial(train, case.inputs, *labelled(session, runs), case.study.surrogate, 1)
                for runs in (72, 720)
            ],
            "A generation over all variables, 200 → 2,000 designs": [
                partial(generation, points[:count]) for count in (200, 2000)
            ],
        }
        rows = [
            [
                name,
                f"{seconds(large, 0) / seconds(small, 2):.1f}×",
                f"{peak_mb(large) / peak_mb(small):.1f}×",
            ]
            for name, (small, large) in pairs.items()
        ]
    show("Ten times the work", ["", "Time", "Peak memory"], rows)
