"""The space that is searched: a unit cube whose axes may be discrete or periodic."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cozeb.arrays import Bools, Floats, Ints

# An ordered variable with more levels than this moves like a continuous one.
_FEW_LEVELS = 12


@dataclass(frozen=True)
class Box:
    """The unit cube [0, 1]^d. Each array has one entry a variable."""

    levels: Ints
    """0 is continuous; k is discrete, with level min(floor(u·k), k − 1)."""
    periodic: Bools
    """Wraps at 1. A periodic variable may also be discrete."""
    unordered: Bools
    """Discrete options whose neighbours mean nothing."""

    def __post_init__(self) -> None:
        for name, kind in (("levels", np.int64), ("periodic", bool), ("unordered", bool)):
            object.__setattr__(self, name, np.asarray(getattr(self, name), dtype=kind))
        if not self.levels.shape == self.periodic.shape == self.unordered.shape:
            raise ValueError("levels, periodic and unordered need one entry a variable each")
        if (self.levels < 0).any() or (self.unordered & (self.levels == 0)).any():
            raise ValueError("levels cannot be negative, nor 0 for an unordered variable")

    @property
    def dimension(self) -> int:
        return len(self.levels)

    @cached_property
    def gradual(self) -> Bools:
        """Variables that can move a little. Each setting of the others is a basin of its own."""
        return np.asarray(((self.levels == 0) | (self.levels > _FEW_LEVELS)) & ~self.unordered)

    @cached_property
    def level_width(self) -> Floats:
        """The distance between neighbouring levels; 0 for a continuous variable."""
        return np.where(self.levels > 0, 1 / np.maximum(self.levels, 1), 0.0)

    def confine(self, points: Floats) -> Floats:
        """Wrap periodic variables and clip the rest, which puts points exactly on the bounds."""
        return np.where(self.periodic, points % 1.0, np.clip(points, 0.0, 1.0))

    def snap(self, points: Floats) -> Floats:
        """Confine points, and centre each discrete variable in its level."""
        inside = self.confine(points)
        count = np.maximum(self.levels, 1)
        centres = (np.minimum(np.floor(inside * count), count - 1) + 0.5) / count
        return np.where(self.levels > 0, centres, inside)

    def offset(self, origin: Floats, target: Floats) -> Floats:
        """The move from origin to target, the short way round on periodic variables."""
        move = target - origin
        return np.where(self.periodic, move - np.round(move), move)

    def hypercube(self, size: int, rng: np.random.Generator) -> Floats:
        """A Latin hypercube. SciPy's would cost more to import than a search takes."""
        strata = rng.random((size, self.dimension)).argsort(axis=0)
        return (strata + rng.random(strata.shape)) / size

    def change_levels(self, points: Floats, rng: np.random.Generator) -> Floats:
        """Move every discrete variable one level either way, or to any option if unordered."""
        stepped = points + rng.choice((-1.0, 1.0), points.shape) * self.level_width
        return np.where(self.unordered, rng.random(points.shape), stepped)

    def neighbours(self, point: Floats) -> Floats:
        """The points that differ by one level, or by one option, in a variable not gradual."""
        rows: list[Floats] = [np.empty((0, self.dimension))]
        for axis in np.flatnonzero(~self.gradual):
            count = self.levels[axis]
            moved = np.tile(point, (count if self.unordered[axis] else 2, 1))
            if self.unordered[axis]:
                moved[:, axis] = (np.arange(count) + 0.5) / count
            else:
                moved[:, axis] += np.array([-1, 1]) / count
            rows.append(moved)
        near = self.snap(np.concatenate(rows))
        return near[np.flatnonzero((near != point).any(axis=1))]
