"""Small readings and edits of a model's objects."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.energyplus.model import EpJson

Fields: TypeAlias = dict[str, Any]

SURFACE = "BuildingSurface:Detailed"
OPENING = "FenestrationSurface:Detailed"
ATTACHED_SHADE = "Shading:Zone:Detailed"
PLACE = "zone_or_zonelist_or_space_or_spacelist_name"


def only(objects: EpJson, kind: str) -> Fields:
    """The fields of a type that a model has once at most."""
    return next(iter(objects.get(kind, {}).values()), {})


def number(fields: Fields, field: str, default: float = 0.0) -> float:
    """A numeric field, or the default where it is blank or left to be calculated."""
    value = fields.get(field)
    return float(value) if isinstance(value, int | float) else default


def add(objects: EpJson, kind: str, name: str, fields: Fields) -> str:
    """Add an object under a name like the one given that is free, and return that name."""
    group = objects.setdefault(kind, {})
    taken = {other.lower() for other in group}
    # EnergyPlus allows 100 characters and ignores their case.
    free, count = name[:92].strip(), 1
    while free.lower() in taken:
        count += 1
        free = f"{name[:92].strip()} {count}"
    group[free] = fields
    return free


def find(objects: EpJson, prefixes: str | tuple[str, ...], name: str) -> tuple[str, Fields]:
    """The type and fields of the object of that name, among types that start so; else blanks."""
    for kind, group in objects.items():
        if kind.startswith(prefixes) and name in group:
            return kind, group[name]
    return "", {}


def mentions(fields: Fields, about: str = "") -> Iterator[str]:
    """The text of every field with `about` in its name. This takes in all references."""
    for field, value in fields.items():
        if isinstance(value, str) and about in field:
            yield value
        elif isinstance(value, list) and field != "vertices":
            for row in value:
                yield from mentions(row, about)


def vertices(fields: Fields) -> Floats:
    """The vertices of a detailed surface, opening or shade, in its own coordinates [m]."""
    if "vertices" in fields:
        rows = [[row[f"vertex_{axis}_coordinate"] for axis in "xyz"] for row in fields["vertices"]]
    else:
        present = [n for n in (1, 2, 3, 4) if fields.get(f"vertex_{n}_x_coordinate", "") != ""]
        rows = [[fields[f"vertex_{n}_{axis}_coordinate"] for axis in "xyz"] for n in present]
    return np.array(rows, dtype=float)


def rounded(points: Floats) -> list[Any]:
    """Coordinates to the micrometre, so that a model's text is the same on every machine."""
    return list((points.round(6) + 0.0).tolist())


def vertex_fields(points: Floats, *, numbered: bool = False) -> Fields:
    """Vertices as the fields of a surface or shade, or `numbered` as those of an opening."""
    rows = [dict(zip("xyz", point, strict=True)) for point in rounded(points)]
    if numbered:
        return {
            f"vertex_{n}_{axis}_coordinate": value
            for n, row in enumerate(rows, 1)
            for axis, value in row.items()
        }
    return {"vertices": [{f"vertex_{a}_coordinate": v for a, v in row.items()} for row in rows]}


def always(objects: EpJson, name: str, value: float, limits: str = "cozeb Number") -> str:
    """Set a constant schedule, and return its name."""
    objects.setdefault("ScheduleTypeLimits", {}).setdefault(limits, {})
    schedule = {"schedule_type_limits_name": limits, "hourly_value": value}
    objects.setdefault("Schedule:Constant", {})[name] = schedule
    return name


def in_use(objects: EpJson, about: str = "") -> set[str]:
    """The names that some object refers to, in lower case."""
    everything = (fields for group in objects.values() for fields in group.values())
    return {text.lower() for fields in everything for text in mentions(fields, about)}


def unused(objects: EpJson) -> set[str]:
    """The names that no object refers to, in lower case."""
    return {name.lower() for group in objects.values() for name in group} - in_use(objects)


def prune(objects: EpJson, spared: set[str]) -> None:
    """Remove the constructions and materials that nothing uses, but for those spared."""
    for about, prefixes in (
        ("construction", ["Construction"]),
        ("", ["Material", "WindowMaterial"]),
    ):
        kept = in_use(objects, about) | spared
        # Some of a material's properties are objects that bear its name.
        kept |= {n.lower() for k in objects if k.startswith("MaterialProperty") for n in objects[k]}
        for kind, group in objects.items():
            if kind.split(":")[0] in prefixes:
                for name in [name for name in group if name.lower() not in kept]:
                    del group[name]
    for kind in [kind for kind, group in objects.items() if not group]:
        del objects[kind]
