"""The window-to-wall ratio: new windows in place of those of a façade."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from cozeb.arrays import Floats
from cozeb.errors import InputError
from cozeb.fields.named import FACADES
from cozeb.models.building import geometry
from cozeb.models.building.objects import OPENING, Fields, add, number, vertex_fields
from cozeb.models.building.survey import Face, Survey
from cozeb.models.building.window_links import relink

RATIO = "window_to_wall_ratio"
EDGE_M = 0.01
"""Wall left around a window and its frame."""
NARROWEST_M = 0.2
"""A strip of wall narrower than this gets no window."""
FRAME = "frame_and_divider_name"

T = TypeVar("T")


@dataclass(frozen=True)
class Bay:
    """A convex part of a wall that takes one window."""

    wall: Face
    outline: Floats
    most_share: float
    inherited: Fields

    @property
    def most_area(self) -> float:
        return geometry.flat_area(self.outline) * self.most_share * self.wall.copies


def facade_walls(survey: Survey, facade: str) -> list[Face]:
    """The walls that a façade's ratio refers to."""
    walls = [wall for wall in survey.walls if wall.facade == facade]
    return [wall for wall in walls if not survey.is_shed or wall.name.endswith("End")]


def glazed_area(survey: Survey, walls: list[Face]) -> float:
    return sum(o.total_area for wall in walls for o in survey.openings[wall.name] if o.glazed)


def gross_area(walls: list[Face]) -> float:
    return sum(wall.total_area for wall in walls)


def measured_ratio(survey: Survey, facades: tuple[str, ...] = FACADES) -> float | None:
    walls = [wall for facade in facades for wall in facade_walls(survey, facade)]
    return glazed_area(survey, walls) / gross_area(walls) if walls else None


def wanted_ratios(design: Mapping[str, T]) -> dict[str, T]:
    """The ratio that a design asks of each façade. A façade's own wins over the common one."""
    names = {f: f"{RATIO}_{f}" if f"{RATIO}_{f}" in design else RATIO for f in FACADES}
    return {facade: design[name] for facade, name in names.items() if name in design}


def _pattern(survey: Survey, wall: Face) -> Fields:
    """The construction and frame that cover most of the wall, its façade or the building."""
    in_walls = survey.wall_windows
    own = [o for o in survey.openings[wall.name] if o.glazed]
    areas: Counter[tuple[str, str]] = Counter()
    for old in own or [o for o in in_walls if o.facade == wall.facade] or in_walls:
        areas[old.fields["construction_name"], old.fields.get(FRAME, "")] += round(old.area * 1e4)
    if not areas:
        return {}
    construction, frame = max(sorted(areas), key=areas.__getitem__)
    return {"construction_name": construction, **({FRAME: frame} if frame else {})}


def bays(survey: Survey, facade: str) -> list[Bay]:
    """Where windows can go: in sunlit walls of used zones, and in walls that have some."""
    found = []
    frames = survey.objects.get("WindowProperty:FrameAndDivider", {})
    for wall in facade_walls(survey, facade):
        openings = survey.openings[wall.name]
        suitable = wall.sunlit and wall.zone in survey.used_zones
        if not suitable and not any(opening.glazed for opening in openings):
            continue
        doors = [door for door in openings if not door.glazed]
        holes = [wall.plane.flatten(door.points) for door in doors]
        # The further copies of a multiplied door have no place, but do take up wall.
        unplaced = sum(door.area * (door.copies / wall.copies - 1) for door in doors)
        left = 1 - unplaced / (wall.area - sum(door.area for door in doors) or 1)
        pattern = _pattern(survey, wall)
        for piece in geometry.convex_pieces(wall.outline, holes):
            width, height = np.ptp(piece, axis=0)
            mean_height = geometry.flat_area(piece) / width
            inherited = dict(pattern)
            if not math.isclose(height, mean_height, rel_tol=1e-3):
                inherited.pop(FRAME, None)  # EnergyPlus frames rectangles only.
            edge = EDGE_M + number(frames.get(inherited.get(FRAME, ""), {}), "frame_width")
            narrow = min(width, mean_height)
            if narrow - 2 * edge >= NARROWEST_M and left > 0:
                found.append(Bay(wall, piece, left * (1 - 2 * edge / narrow) ** 2, inherited))
    return found


def set_ratios(survey: Survey, ratios: Mapping[str, float]) -> None:
    """Replace the windows and glass doors of each façade named, and mend what referred to them."""
    objects = survey.objects
    old: dict[str, list[Face]] = {}
    new: dict[str, dict[str, float]] = {}
    for facade, ratio in ratios.items():
        walls, places = facade_walls(survey, facade), bays(survey, facade)
        wanted, room = ratio * gross_area(walls), sum(bay.most_area for bay in places)
        if wanted > room * (1 + 1e-9):
            most = math.floor(1000 * room / gross_area(walls)) / 1000
            raise InputError(
                f"A {RATIO} of {ratio:g} cannot be reached on the {facade} walls: doors, frames "
                f"and the walls of plenums and attics leave room for {most:g} at most. Lower the "
                f"range, or give {RATIO}_{facade} its own."
            )
        for wall in walls:
            old[wall.name] = [o for o in survey.openings[wall.name] if o.glazed]
            new[wall.name] = {}
            for window in old[wall.name]:
                del objects[OPENING][window.name]
        for bay in places:
            outline = geometry.shrunk(bay.outline, bay.most_share * wanted / room)
            outline = geometry.corners(outline)
            if len(outline) < 3:
                continue
            fields = {
                "surface_type": "Window",
                **bay.inherited,
                "building_surface_name": bay.wall.name,
                **vertex_fields(bay.wall.plane.lift(outline), numbered=True),
            }
            name = add(objects, OPENING, f"{bay.wall.name[:80]} Glazing", fields)
            new[bay.wall.name][name] = geometry.flat_area(outline)
    relink(survey, old, new)
