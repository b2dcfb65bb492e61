"""The zones and surfaces of a model, measured."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cozeb.arrays import Floats
from cozeb.fields.named import FACADES
from cozeb.models.building.geometry import Plane, area_vector, centroid, turned
from cozeb.models.building.objects import (
    OPENING,
    PLACE,
    SURFACE,
    Fields,
    number,
    only,
    vertex_fields,
    vertices,
)
from cozeb.models.energyplus.model import EpJson

BOUNDARY = "outside_boundary_condition"
SHED_NAME = "cozeb shed"
"""The Building of this name has windows on its end walls only, and nearly all its roof for PV."""


@dataclass(frozen=True, eq=False)
class Face:
    """A surface or an opening."""

    name: str
    fields: Fields
    zone: str
    points: Floats
    """In the coordinates that the model gives them in [m]."""
    normal: Floats
    """Outward, of length one, in true world coordinates."""
    area: float
    """Of one copy [m²]."""
    copies: float
    """The product of the multipliers on it."""

    @property
    def kind(self) -> str:
        return str(self.fields["surface_type"])

    @property
    def outside(self) -> bool:
        return self.fields.get(BOUNDARY) == "Outdoors"

    @property
    def sunlit(self) -> bool:
        return self.outside and self.fields.get("sun_exposure") != "NoSun"

    @property
    def glazed(self) -> bool:
        return self.kind in ("Window", "GlassDoor")

    @property
    def total_area(self) -> float:
        return self.area * self.copies

    @property
    def tilt(self) -> float:
        return math.degrees(math.acos(min(1, max(-1, self.normal[2]))))

    @property
    def azimuth(self) -> float:
        return round(math.degrees(math.atan2(self.normal[0], self.normal[1])), 4) % 360

    @property
    def facade(self) -> str:
        return self.facade_before(0)

    def facade_before(self, turn: float) -> str:
        """The compass quarter that it faced before the building was turned [°]."""
        return FACADES[int((round(self.azimuth - turn, 2) + 45) // 90) % 4]

    @cached_property
    def plane(self) -> Plane:
        return Plane.of(self.points)

    @cached_property
    def outline(self) -> Floats:
        return self.plane.flatten(self.points)

    @property
    def centre(self) -> Floats:
        return self.plane.lift(centroid(self.outline)) if self.area > 0 else self.points[0]


class Survey:
    """A reading of a model as it stands. Take a new one after an edit to its geometry."""

    def __init__(self, objects: EpJson) -> None:
        self.objects = objects
        self.zones = objects.get("Zone", {})
        self.is_shed = SHED_NAME in objects.get("Building", {})
        self.rules = only(objects, "GlobalGeometryRules")
        self.relative = self.rules.get("coordinate_system") != "World"
        self.north_axis = number(only(objects, "Building"), "north_axis")
        self.compliance_turn = number(
            only(objects, "Compliance:Building"), "building_rotation_for_appendix_g"
        )
        self.multipliers = {
            name: number(zone, "multiplier", 1) for name, zone in self.zones.items()
        }
        for group in objects.get("ZoneGroup", {}).values():
            for zone in self.zones_of(group["zone_list_name"]):
                self.multipliers[zone] *= number(group, "zone_list_multiplier", 1)
        self.surfaces = {
            name: self._face(name, fields, fields["zone_name"])
            for name, fields in objects.get(SURFACE, {}).items()
        }
        self.openings: dict[str, list[Face]] = defaultdict(list)
        for name, fields in objects.get(OPENING, {}).items():
            host = self.surfaces[fields["building_surface_name"]]
            self.openings[host.name].append(self._face(name, fields, host.zone))
        outside = [face for face in self.surfaces.values() if face.outside and face.area > 0]
        self.walls = [face for face in outside if face.kind == "Wall"]
        # A soffit is often entered as a roof that faces down.
        self.roofs = [f for f in outside if f.kind in ("Roof", "Ceiling") and f.normal[2] > 0]
        self.wall_windows = [o for face in self.walls for o in self.openings[face.name] if o.glazed]
        self.windows = [o for face in outside for o in self.openings[face.name] if o.glazed]

    def _face(self, name: str, fields: Fields, zone: str) -> Face:
        points = vertices(fields)
        vector = area_vector(self.to_world(points, zone))
        area = float(np.linalg.norm(vector))
        copies = self.multipliers[zone] * int(number(fields, "multiplier", 1))
        return Face(name, fields, zone, points, vector / (area or 1), area, copies)

    def to_world(self, points: Floats, zone: str = "", *, relative: bool | None = None) -> Floats:
        """Points of a zone, or of the building, with x to the true east and y to the north."""
        if not (self.relative if relative is None else relative):
            return turned(points, self.compliance_turn)
        if zone:
            points = turned(points, self._zone_turn(zone)) + self._origin(zone)
        return turned(points, self.north_axis + self.compliance_turn)

    def from_world(self, points: Floats, zone: str = "", *, relative: bool) -> Floats:
        if not relative:
            return turned(points, -self.compliance_turn)
        points = turned(points, -self.north_axis - self.compliance_turn)
        return turned(points - self._origin(zone), -self._zone_turn(zone)) if zone else points

    def _origin(self, zone: str) -> Floats:
        return np.array([number(self.zones[zone], f"{axis}_origin") for axis in "xyz"])

    def _zone_turn(self, zone: str) -> float:
        return number(self.zones[zone], "direction_of_relative_north")

    def zones_of(self, place: str) -> list[str]:
        """The zones that a zone, a space or a list of either lies in."""
        if place in self.zones:
            return [place]
        if place in (spaces := self.objects.get("Space", {})):
            return [spaces[place]["zone_name"]]
        return list(dict.fromkeys(z for m in self.members(place) for z in self.zones_of(m)))

    def members(self, place: str) -> list[str]:
        """The zones or spaces of a list; none if it is not a list."""
        for kind, rows, field in (
            ("ZoneList", "zones", "zone_name"),
            ("SpaceList", "spaces", "space_name"),
        ):
            if place in self.objects.get(kind, {}):
                return [row[field] for row in self.objects[kind][place].get(rows, [])]
        return []

    def zones_with(self, kind: str, field: str = PLACE) -> set[str]:
        group = self.objects.get(kind, {}).values()
        return {zone for fields in group for zone in self.zones_of(fields[field])}

    @cached_property
    def used_zones(self) -> set[str]:
        """Zones whose floor counts: those with people, lights or a thermostat. Not plenums."""
        counted = {n for n, z in self.zones.items() if z.get("part_of_total_floor_area") != "No"}
        used = self.zones_with("People") | self.zones_with("Lights")
        used |= self.zones_with("ZoneControl:Thermostat", "zone_or_zonelist_name")
        return counted & used or counted or set(self.zones)

    @cached_property
    def faces_in(self) -> dict[str, list[Face]]:
        """The surfaces of each zone and each space, with those that EnergyPlus would add."""
        faces: dict[str, list[Face]] = defaultdict(list)
        sides = ("Zone", "Space")
        halves = [f for f in self.surfaces.values() if f.fields[BOUNDARY] in sides]
        for face in (*self.surfaces.values(), *map(self._other_half, halves)):
            for place in {face.zone, face.fields.get("space_name") or face.zone}:
                faces[place].append(face)
        return faces

    def _other_half(self, face: Face) -> Face:
        """The back of a surface that names only the zone or space behind it."""
        place = face.fields[f"{BOUNDARY}_object"]
        zone = self.zones_of(place)[0]
        world = self.to_world(face.points[::-1], face.zone)
        fields = {
            "surface_type": {"Wall": "Wall", "Floor": "Ceiling"}.get(face.kind, "Floor"),
            "construction_name": face.fields["construction_name"],
            "space_name": place,
            BOUNDARY: "Surface",
            f"{BOUNDARY}_object": face.name,
            **vertex_fields(self.from_world(world, zone, relative=self.relative)),
        }
        return self._face(f"iz-{face.name}", fields, zone)

    def floor_area(self, place: str) -> float:
        """Of one copy of a zone or a space [m²]."""
        fields = self.zones.get(place, self.objects.get("Space", {}).get(place, {}))
        stated = number(fields, "floor_area")
        if stated <= 0 and place not in self.zones and not self.faces_in[place]:
            # The only space of a zone need not be named by its surfaces.
            return self.floor_area(fields["zone_name"])
        floors = (face.area for face in self.faces_in[place] if face.kind == "Floor")
        return stated if stated > 0 else sum(floors)

    def volume(self, zone: str) -> float:
        """Of one copy [m³]: as stated, or else by the divergence theorem."""
        if (stated := number(self.zones[zone], "volume")) > 0:
            return stated
        if (height := number(self.zones[zone], "ceiling_height")) > 0:
            return height * self.floor_area(zone)
        # Only faces that look up or down count, so a missing partition does no harm.
        moments = (area_vector(f.points)[2] * f.centre[2] for f in self.faces_in[zone])
        return float(sum(moments))

    def net_area(self, face: Face) -> float:
        """Of all copies of a surface, less its openings [m²]."""
        return face.total_area - sum(o.total_area for o in self.openings[face.name])
