"""Brings every surface to one form: detailed, counterclockwise from the upper left corner.

The conventions are those of the EnergyPlus Input Output Reference, "Group – Thermal Zone
Description/Geometry".
"""

import math
from collections.abc import Sequence

import numpy as np

from cozeb.arrays import Floats
from cozeb.errors import InputError, suggest
from cozeb.models.energyplus.conversion.draft import Draft, counted
from cozeb.models.energyplus.schema import Fields, schema

SURFACE = "BuildingSurface:Detailed"
OPENING = "FenestrationSurface:Detailed"
_CORNERS = ("UpperLeftCorner", "LowerLeftCorner", "LowerRightCorner", "UpperRightCorner")
_DETAILED = {"Wall:Detailed": "Wall", "RoofCeiling:Detailed": "Roof", "Floor:Detailed": "Floor"}
_SHADING = ("Shading:Site:Detailed", "Shading:Building:Detailed", "Shading:Zone:Detailed")
_RECTANGLES = {
    "Wall:Exterior": "Outdoors",
    "Wall:Adiabatic": "Adiabatic",
    "Wall:Underground": "Ground",
    "Wall:Interzone": "Surface",
    "Roof": "Outdoors",
    "Ceiling:Adiabatic": "Adiabatic",
    "Ceiling:Interzone": "Surface",
    "Floor:GroundContact": "Ground",
    "Floor:Adiabatic": "Adiabatic",
    "Floor:Interzone": "Surface",
}
_OPENINGS = {
    kind + inside: surface_type
    for kind, surface_type in {
        "Window": "Window",
        "Door": "Door",
        "GlazedDoor": "GlassDoor",
    }.items()
    for inside in ("", ":Interzone")
}


def detail_surfaces(draft: Draft) -> None:
    _order_vertices(draft)
    before = len(draft.of(SURFACE)) + len(draft.of(OPENING))
    for kind, surface_type in _DETAILED.items():
        for name, fields in draft.objects.pop(kind, {}).items():
            inside = fields["outside_boundary_condition"] in ("Surface", "Zone", "Adiabatic")
            own_type = "Ceiling" if inside and surface_type == "Roof" else surface_type
            _put(draft, SURFACE, name, {"surface_type": own_type, **fields})
    for kind in _RECTANGLES:
        for name, fields in draft.objects.pop(kind, {}).items():
            _put(draft, SURFACE, name, _surface(draft, kind, fields))
    for kind in _OPENINGS:
        for name, fields in draft.objects.pop(kind, {}).items():
            _put(draft, OPENING, name, _opening(draft, kind, name, fields))
    for kind in ("Shading:Site", "Shading:Building"):
        for name, fields in draft.objects.pop(kind, {}).items():
            shade = {"vertices": _rows(_rectangle(draft, kind, fields))}
            _put(draft, f"{kind}:Detailed", name, shade)
    if not draft.of(SURFACE):
        raise InputError("it has no walls, roofs or floors. Give the complete model.")
    if added := len(draft.of(SURFACE)) + len(draft.of(OPENING)) - before:
        draft.change(f"Rewrote {counted(added, 'surface')} as detailed surfaces of the same shape.")


def vertices(surface: Fields) -> Floats:
    rows = surface.get("vertices", [])
    return np.array([[row.get(f"vertex_{axis}_coordinate", 0.0) for axis in "xyz"] for row in rows])


def area_vector(points: Floats) -> Floats:
    """The outward normal of a polygon, as long as its area [m²] (Newell's method)."""
    return np.asarray(np.cross(points, np.roll(points, -1, axis=0)).sum(axis=0) / 2)


def _put(draft: Draft, kind: str, name: str, fields: Fields) -> None:
    if draft.objects.setdefault(kind, {}).setdefault(name, fields) is not fields:
        raise InputError(f"two surfaces are named {name!r}. Rename one.")


def _rows(points: Floats) -> list[Fields]:
    return [
        {f"vertex_{axis}_coordinate": value for axis, value in zip("xyz", point, strict=True)}
        for point in (np.round(points, 9) + 0.0).tolist()
    ]


def _numbered(rows: Sequence[Fields]) -> Fields:
    return {
        field.replace("vertex", f"vertex_{number}"): value
        for number, row in enumerate(rows, 1)
        for field, value in row.items()
    }


def _order_vertices(draft: Draft) -> None:
    rules = draft.only("GlobalGeometryRules")
    shift = _CORNERS.index(rules["starting_vertex_position"])
    clockwise = rules["vertex_entry_direction"] == "Clockwise"

    def ordered(kind: str, name: str, rows: list[Fields], stated: object) -> list[Fields]:
        # EnergyPlus reads only as many vertices as are stated.
        rows = rows[: int(stated)] if isinstance(stated, int | float) and stated >= 3 else rows
        if len(rows) < 3 or any(len(row) < 3 for row in rows):
            raise InputError(f"{kind} {name!r} needs three or more whole vertices. Complete them.")
        rows = [rows[0], *rows[:0:-1]] if clockwise else rows
        return rows[len(rows) - shift :] + rows[: len(rows) - shift]

    for kind, name, fields in draft.each(SURFACE, *_DETAILED, *_SHADING):
        rows = ordered(kind, name, fields.get("vertices", []), fields.get("number_of_vertices"))
        fields.update(vertices=rows, number_of_vertices=len(rows))
    for kind, name, fields in draft.each(OPENING):
        rows = [
            {
                f"vertex_{axis}_coordinate": fields.pop(field)
                for axis in "xyz"
                if (field := f"vertex_{number}_{axis}_coordinate") in fields
            }
            for number in range(1, 5)
        ]
        rows = ordered(kind, name, list(filter(None, rows)), fields.get("number_of_vertices"))
        fields.update(_numbered(rows), number_of_vertices=len(rows))
    if shift or clockwise:
        rules.update(
            starting_vertex_position=_CORNERS[0], vertex_entry_direction="Counterclockwise"
        )
        draft.change("Listed vertices counterclockwise from the upper left corner.")


def _surface(draft: Draft, kind: str, fields: Fields) -> Fields:
    boundary = _RECTANGLES[kind]
    beyond = fields.get("outside_boundary_condition_object", "").lower()
    if boundary == "Surface" and beyond in map(str.lower, draft.of("Zone")):
        boundary = "Zone"
    if boundary == "Ground" and draft.find(
        fields["construction_name"], "Construction:Cfactor", "Construction:Ffactor"
    ):
        boundary = "GroundFCfactorMethod"
    return {field: value for field, value in fields.items() if field in schema()[SURFACE].order} | {
        "surface_type": kind.partition(":")[0],
        "outside_boundary_condition": boundary,
        "sun_exposure": "SunExposed" if boundary == "Outdoors" else "NoSun",
        "wind_exposure": "WindExposed" if boundary == "Outdoors" else "NoWind",
        "number_of_vertices": 4,
        "vertices": _rows(_rectangle(draft, kind, fields)),
    }


def _corners(lower_left: Floats, across: Floats, up: Floats, fields: Fields) -> Floats:
    across = across * fields.get("length", 0.0)
    up = up * (fields.get("height") or fields.get("width") or 0.0)
    return np.array([lower_left + up, lower_left, lower_left + across, lower_left + across + up])


def _turned(points: Floats, clockwise_degrees: float) -> Floats:
    angle = math.radians(clockwise_degrees)
    cos, sin = math.cos(angle), math.sin(angle)
    return np.asarray(points @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]))


def _rectangle(draft: Draft, kind: str, fields: Fields) -> Floats:
    """The corners of a simple surface, in the coordinates that detailed surfaces use."""
    tilt = math.radians(fields.get("tilt_angle", schema()[kind].specs["tilt_angle"]["default"]))
    facing_north = np.array([[-1, 0, 0], [0, -math.cos(tilt), math.sin(tilt)]])
    across, up = _turned(facing_north, fields.get("azimuth_angle", 0.0))
    start = np.array([fields.get(f"starting_{axis}_coordinate", 0.0) for axis in "xyz"])
    points = _corners(start, across, up, fields)

    rules = draft.only("GlobalGeometryRules")
    own_system = rules.get("rectangular_surface_coordinate_system", "Relative")
    if own_system == rules["coordinate_system"] or kind == "Shading:Site":
        return points
    zone = draft.of("Zone").get(fields.get("zone_name", ""), {})
    origin = np.array([zone.get(f"{axis}_origin", 0.0) for axis in "xyz"])
    zone_north = zone.get("direction_of_relative_north", 0.0)
    north = draft.only("Building").get("north_axis", 0.0)
    # EnergyPlus places the corner by the simple surfaces' system, but aims by the detailed ones'.
    if own_system == "Relative":
        return np.asarray(points - start + _turned(_turned(start, zone_north) + origin, north))
    return np.asarray(points - start + _turned(_turned(start, -north) - origin, -zone_north))


def _opening(draft: Draft, kind: str, name: str, fields: Fields) -> Fields:
    base_name = fields["building_surface_name"]
    if base_name not in draft.of(SURFACE):
        near = suggest(base_name, draft.of(SURFACE), 5)
        raise InputError(f"{kind} {name!r} is in {base_name!r}, which is not a surface. {near}")
    base = vertices(draft.of(SURFACE)[base_name])
    normal = area_vector(base)
    area = np.linalg.norm(normal)
    level = np.hypot(*normal[:2]) <= 1e-6 * area
    across = base[2] - base[1] if level else np.cross([0, 0, 1], normal)
    if not area or not across.any():
        raise InputError(f"surface {base_name!r} has no area, yet holds {name!r}. Give it a size.")
    across = across / np.linalg.norm(across)
    up = np.cross(normal / area, across)
    start = base[1] + across * fields.get("starting_x_coordinate", 0.0)
    start = start + up * fields.get("starting_z_coordinate", 0.0)
    opening = {field: value for field, value in fields.items() if field in schema()[OPENING].order}
    if draft.of(SURFACE)[base_name]["outside_boundary_condition"] == "Zone":
        opening.pop("outside_boundary_condition_object", None)
    corners = _numbered(_rows(_corners(start, across, up, fields)))
    return opening | {"surface_type": _OPENINGS[kind], "number_of_vertices": 4} | corners
