"""The pattern search of Hooke and Jeeves (1961), with each poll evaluated as one batch."""

import numpy as np

from cozeb.stages.search.trials import Trials

_LAST_STEP = 1e-5
_PATTERN_LENGTHS = np.array([[0.5], [1.0], [2.0], [4.0]])
# A smaller gain is taken but also shortens the step, so that the search cannot crawl.
_WORTHWHILE_GAIN = 1e-6


def pattern_search(trials: Trials, row: int, step: float) -> int:
    """Descend from a row, and return the best one reached."""
    box = trials.box
    axes = np.eye(box.dimension)[box.gradual]
    previous = trials.points[row]
    while step >= _LAST_STEP:
        base = trials.points[row]
        moves = np.concatenate([axes, -axes]) * np.maximum(step, box.level_width)
        pattern = _PATTERN_LENGTHS * box.offset(previous, base) * box.gradual
        polled = trials.evaluate(
            np.concatenate([base + moves, base + pattern, box.neighbours(base)])
        )
        # Hooke and Jeeves keep each gain before trying the next axis; a batch adds them up.
        gains = trials.beats(polled[: len(moves)], row)
        if gains.sum() > 1:
            together = trials.evaluate(base + _PATTERN_LENGTHS * moves[gains].sum(axis=0))
            polled = np.concatenate([polled, together])
        best = trials.best(np.append(polled, row))
        if not trials.beats(best, row, _WORTHWHILE_GAIN):
            step /= 4
        previous, row = base, best
    return row
