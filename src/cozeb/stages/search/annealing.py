"""Information-guided simulated annealing (Kumar 2012; Sinha 2012, Eq. 3-4 and 3-5).

Late in the run, a chain far from the best point is reheated and takes long steps, while one near
it cools and refines. The sources give no settings, so those here are assumptions. Chains run side
by side and share the best point, and the worse half restart from it at each temperature.
"""

import numpy as np

from cozeb.arrays import Bools, Floats, Ints
from cozeb.stages.search.trials import Stall, Trials

_SHARPNESS = 10.0  # c
_FEEDBACK_BELOW = 0.1  # ε, as a fraction of the first temperature
_STEP_DIVISOR = 3.0  # η
_EXPLORING_STEP = 0.2
_LEAP_SHARE = 0.25
_FIRST_ACCEPTANCE = 0.8
_LAST_TEMPERATURE = 1e-4
_TEMPERATURES = 88  # a cooling factor of 0.9


def guided_temperature(temperature: float, distance: Floats) -> Floats:
    """T_g = αT + (1 − α)d*, with α = 1 − exp(−cT²) and the first temperature as the unit."""
    alpha = -float(np.expm1(-_SHARPNESS * temperature**2))
    return alpha * temperature + (1 - alpha) * distance


def anneal(trials: Trials, rows: Ints, stall: Stall, rng: np.random.Generator) -> None:
    """Run a chain from each of `rows`, cooling at the rate that the allowance affords."""
    box, size = trials.box, len(rows)
    steps = max(2, trials.left // size)
    stages = min(steps, _TEMPERATURES)
    best = trials.best(rows)
    for temperature in np.geomspace(1.0, _LAST_TEMPERATURE, stages):
        exploring = temperature >= _FEEDBACK_BELOW
        rows = rows[trials.order(rows)]
        if not exploring:
            rows[(size + 1) // 2 :] = best
        for _ in range(min(steps // stages, 10 * box.dimension)):
            distance = _distance(trials, rows, best)
            # The floor keeps a chain that sits on the best point moving.
            floor = _EXPLORING_STEP * np.sqrt(temperature)
            spread = np.maximum(distance / _STEP_DIVISOR, _EXPLORING_STEP if exploring else floor)
            tried = trials.evaluate(_propose(trials, rows, spread, rng))
            accepted = _accept(trials, rows, tried, guided_temperature(temperature, distance), rng)
            rows = np.where(accepted, tried, rows)
            best = trials.best(np.append(tried, best))
        if not exploring and stall.after(best):
            return


def _distance(trials: Trials, rows: Ints, best: int) -> Floats:
    """d*: the root mean square offset from the best point, so at most 1 in any dimension."""
    offset = trials.box.offset(trials.points[rows], trials.points[best])
    offset = np.where(trials.box.unordered, offset != 0, offset)
    return np.asarray(np.sqrt(np.mean(offset**2, axis=1)))


def _propose(trials: Trials, rows: Ints, spread: Floats, rng: np.random.Generator) -> Floats:
    """A normal step in a few variables of each chain; a step in all seldom succeeds."""
    box, points = trials.box, trials.points[rows]
    draw = rng.random(points.shape)
    chosen = (draw < 2 / box.dimension) | (draw == draw.min(axis=1, keepdims=True))
    stepped = points + spread[:, None] * rng.standard_normal(points.shape)
    # The best point is shared, so a few long steps keep all the chains from one hollow.
    leap = rng.random((len(rows), 1)) < _LEAP_SHARE
    stepped = np.where(leap, points + _EXPLORING_STEP * rng.standard_normal(points.shape), stepped)
    relevel = box.unordered | (spread[:, None] < box.level_width)
    relevelled = np.where(rng.random(points.shape) < 0.5, box.change_levels(points, rng), points)
    return np.where(chosen, np.where(relevel, relevelled, stepped), points)


def _accept(
    trials: Trials, rows: Ints, tried: Ints, temperature: Floats, rng: np.random.Generator
) -> Bools:
    """The Metropolis test between equally feasible points; otherwise the less violation wins."""
    level = (trials.violation[tried] == trials.violation[rows]) & np.isfinite(trials.cost[rows])
    rise = np.zeros(len(rows))
    rise[level] = trials.cost[tried[level]] - trials.cost[rows[level]]
    # Costs are scaled so that temperature 1 accepts the median rise at the first rate.
    scale = np.median(rise[rise > 0]) / -np.log(_FIRST_ACCEPTANCE) if (rise > 0).any() else 0.0
    tolerated = rise <= scale * temperature * rng.standard_exponential(len(rows))
    return np.where(level, tolerated, trials.violation[tried] <= trials.violation[rows])
