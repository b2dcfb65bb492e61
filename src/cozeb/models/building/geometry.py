"""Flat polygons in space. Vertices run counterclockwise, seen from the side that a face faces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cozeb.arrays import Floats

SAME_POINT_M = 0.011
"""EnergyPlus merges vertices that lie within 10 mm of each other."""


def area_vector(points: Floats) -> Floats:
    """The outward normal, as long as the area [m²] (Newell's method)."""
    spokes = points - points[0]
    moments = spokes[:-1].T @ spokes[1:]
    twist = moments - moments.T
    return np.array([twist[1, 2] / 2, twist[2, 0] / 2, twist[0, 1] / 2])


def turned(points: Floats, degrees: float) -> Floats:
    """Points turned clockwise, seen from above, about the vertical through the origin."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.asarray(points @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]))


@dataclass(frozen=True)
class Plane:
    """Flat coordinates on a face: to the right and upwards, seen from outside."""

    origin: Floats
    axes: Floats

    @classmethod
    def of(cls, points: Floats) -> "Plane":
        normal = area_vector(points)
        x, y, z = normal / np.linalg.norm(normal)
        level = math.hypot(x, y)
        a, b = (-y / level, x / level) if level > 1e-6 else (1.0, 0.0)
        return cls(points[0], np.array([[a, b, 0], [-z * b, z * a, x * b - y * a]]))

    def flatten(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T

    def lift(self, flat: Floats) -> Floats:
        return self.origin + flat @ self.axes


def _following(flat: Floats) -> Floats:
    return np.concatenate([flat[1:], flat[:1]])


def _cross(first: Floats, second: Floats) -> Floats:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def flat_area(flat: Floats) -> float:
    return float(_cross(flat, _following(flat)).sum() / 2)


def centroid(flat: Floats) -> Floats:
    following = _following(flat)
    weights = _cross(flat, following)
    return np.asarray(weights @ (flat + following) / (3 * weights.sum()))


def shrunk(flat: Floats, share: float) -> Floats:
    """A convex polygon scaled about its centroid to a share of its area, from its upper left."""
    centre = centroid(flat)
    first = int(np.argmax(flat[:, 1] - 1e3 * flat[:, 0].round(3)))
    return centre + math.sqrt(share) * (np.concatenate([flat[first:], flat[:first]]) - centre)


def shortest_edge(flat: Floats) -> float:
    return float(np.linalg.norm(_following(flat) - flat, axis=1).min())


def edges(flat: Floats) -> list[tuple[Floats, Floats]]:
    return list(zip(flat, _following(flat), strict=True))


def corners(flat: Floats) -> Floats:
    """The polygon without repeated vertices and without those that lie along a straight edge."""
    flat = flat[np.linalg.norm(_following(flat) - flat, axis=1) > SAME_POINT_M]
    if len(flat) < 3:
        return np.asarray(flat)
    leaving = _following(flat) - flat
    leaving /= np.linalg.norm(leaving, axis=1, keepdims=True)
    return np.asarray(_following(flat)[np.abs(_cross(leaving, _following(leaving))) > 1e-4])


def convex_pieces(outline: Floats, holes: Sequence[Floats] = ()) -> list[Floats]:
    """Triangles and convex quadrilaterals that tile an outline, but for a box around each hole.

    EnergyPlus takes windows of four vertices at most, and casts shadows from convex shapes only.
    """
    outline = corners(outline)
    if len(outline) < 3:
        return []
    sides = _following(outline) - outline
    if not holes and len(outline) <= 4 and (_cross(sides, _following(sides)) > 0).all():
        return [outline]
    boxes = [(hole.min(axis=0), hole.max(axis=0)) for hole in holes]
    cuts = sorted({*outline[:, 0], *(corner[0] for box in boxes for corner in box)})
    pieces = []
    for left, right in pairwise(cuts):
        if right - left < 2 * SAME_POINT_M:
            continue
        middle, ends = (left + right) / 2, np.array([left, right])
        crossings = [
            a[1] + (ends - a[0]) * (b[1] - a[1]) / (b[0] - a[0])
            for a, b in edges(outline)
            if (a[0] < middle) != (b[0] < middle)
        ]
        crossings.sort(key=np.sum)
        blocked = sorted((low[1], high[1]) for low, high in boxes if low[0] < middle < high[0])
        for bottom, top in zip(crossings[::2], crossings[1::2], strict=True):
            for start, stop in [*blocked, (math.inf, math.inf)]:
                upper = np.minimum(top, start)
                if (upper >= bottom - 1e-9).all():
                    xs, ys = [left, left, right, right], [upper[0], *bottom, upper[1]]
                    pieces.append(corners(np.column_stack([xs, ys])))
                bottom = np.maximum(bottom, stop)
    return [piece for piece in pieces if len(piece) >= 3]
