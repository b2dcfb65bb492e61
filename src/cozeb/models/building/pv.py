"""Where PV can go on a building, and the shade that it casts on the roof."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from cozeb.arrays import Columns, Floats, Value
from cozeb.errors import InputError
from cozeb.models.building import geometry
from cozeb.models.building.objects import ATTACHED_SHADE, add, vertex_fields
from cozeb.models.building.survey import Face, Survey
from cozeb.study.space import to_columns

ROOF_SHARE = 0.8
"""Of a roof's opaque area; the rest is left for edges, walkways and plant."""
SHED_ROOF_SHARE = 1032 / (50 * math.hypot(20, 6))
"""Gives the limit of Li and Wang (2019) on the shed of default size."""
STAND_OFF_M = 0.05
PARALLEL_DEGREES = 5.0
PITCHED_DEGREES = 10.0
POLEWARD_DEGREES = 45.0
TROPIC_DEGREES = 10.0
"""Nearer the equator than this, a roof that faces the pole gets about as much sun as any."""
PV_SUFFIX = " cozeb PV"


@dataclass(frozen=True)
class PvPlane:
    """An array is spread over its planes in proportion to `usable_m2`, whose sum is its limit."""

    tilt: float
    """From the horizontal [°]."""
    azimuth: Floats | float
    """Clockwise from true north [°], after the building's turn."""
    usable_m2: Floats | float
    ground_coverage_ratio: float = 0
    """Where the modules stand in rows; otherwise 0."""


def most_room_m2(planes: Sequence[PvPlane]) -> float:
    """Return the area that an array's planes hold, each in the design that gives it most."""
    return sum(float(np.max(plane.usable_m2)) for plane in planes)


def pv_roofs(survey: Survey, latitude: float | None) -> list[Face]:
    """Sunlit roofs, less the pitched ones that face the pole in the model as given."""
    roofs = [roof for roof in survey.roofs if roof.sunlit]
    if latitude is None or abs(latitude) < TROPIC_DEGREES:
        return roofs
    pole = 0 if latitude > 0 else 180
    sunny = [
        roof
        for roof in roofs
        if roof.tilt <= PITCHED_DEGREES
        or abs((roof.azimuth - pole + 180) % 360 - 180) >= POLEWARD_DEGREES
    ]
    return sunny or roofs


def usable_roof_area(survey: Survey, roof: Face) -> float:
    return survey.net_area(roof) * (SHED_ROOF_SHARE if survey.is_shed else ROOF_SHARE)


def parallel_groups(faces: list[Face]) -> list[list[Face]]:
    """Faces gathered round the largest ones, each within a few degrees of its group's first."""
    groups: list[list[Face]] = []
    least = math.cos(math.radians(PARALLEL_DEGREES))
    for face in sorted(faces, key=lambda face: (-face.total_area, face.name)):
        if near := next((g for g in groups if g[0].normal @ face.normal >= least), None):
            near.append(face)
        else:
            groups.append([face])
    return groups


def mean_direction(faces: list[Face]) -> tuple[float, float]:
    """Tilt and azimuth [°] of the area-weighted normal."""
    x, y, z = np.sum([face.total_area * face.normal for face in faces], axis=0)
    tilt = round(math.degrees(math.atan2(math.hypot(x, y), z)), 4)
    return tilt, round(math.degrees(math.atan2(x, y)), 4) % 360 if tilt else 180.0


def panels(survey: Survey, face: Face, area: float) -> list[Floats]:
    """Polygons just off one copy of a surface, clear of its openings, that add up to `area`."""
    holes = [face.plane.flatten(opening.points) for opening in survey.openings[face.name]]
    pieces = geometry.convex_pieces(face.outline, holes)
    share = min(1.0, area / (sum(map(geometry.flat_area, pieces)) or 1))
    outlines = [geometry.corners(geometry.shrunk(piece, share)) for piece in pieces]
    lift = STAND_OFF_M * geometry.area_vector(face.points) / face.area
    return [face.plane.lift(outline) + lift for outline in outlines if len(outline) >= 3]


def roomiest_designs(ranges: Mapping[str, Sequence[Value]]) -> Columns:
    """Designs among which each array finds its most room: the smallest windows, in every shape."""
    lowest = {name: values[0] for name, values in ranges.items()}
    shapes = {name: ranges[name] for name in ("storeys", "aspect_ratio") if name in ranges}
    corners = (dict(zip(shapes, values, strict=True)) for values in product(*shapes.values()))
    return to_columns([lowest | corner for corner in corners])


def require_room(name: str, area: float, limit: float) -> None:
    if not 0 <= area <= limit * (1 + 1e-6):
        raise InputError(
            f"{name} is {area:g} m², but the building has room for 0 to "
            f"{math.floor(limit * (1 + 1e-6) * 10) / 10:g} m² there. Keep its range within that."
        )


def shade_roofs(survey: Survey, roof_names: list[str], pv_area: float) -> dict[str, float]:
    """Spread `pv_area` [m²] evenly over these roofs, and return the covered share of each."""
    roofs = [survey.surfaces[name] for name in roof_names]
    limit = sum(usable_roof_area(survey, roof) for roof in roofs)
    require_room("pv_area", pv_area, limit)
    covered = {}
    for roof in roofs if pv_area else ():
        area = pv_area / limit * usable_roof_area(survey, roof) / roof.copies
        for points in panels(survey, roof, area):
            fields = {"base_surface_name": roof.name, **vertex_fields(points)}
            add(survey.objects, ATTACHED_SHADE, roof.name[:70] + PV_SUFFIX, fields)
        covered[roof.name] = area / roof.area
    return covered
