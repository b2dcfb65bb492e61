"""Renames objects and types, together with everything that refers to them."""

import re
from collections.abc import Mapping

from cozeb.models.energyplus.conversion.draft import Draft, column
from cozeb.models.energyplus.schema import parts, schema

_PLACE = re.compile(r"^\d{5} ")


def rename_objects(draft: Draft, kind: str, new_names: Mapping[str, str]) -> None:
    """Rename objects of one type. The schema's reference lists say which fields name them."""
    draft.objects[kind] = {new_names.get(old, old): f for old, f in draft.of(kind).items()}
    by_lower = {old.lower(): new for old, new in new_names.items()}
    families = set(schema()[kind].raw["name"].get("reference", ()))
    for other in (schema()[name] for name in draft.kinds("") if name in schema()):
        links = {
            f for f, spec in other.specs.items() if families & set(spec.get("object_list", ()))
        }
        for fields in draft.of(other.name).values() if links else ():
            for part in parts(fields):
                for field in links & part.keys():
                    part[field] = by_lower.get(str(part[field]).lower(), part[field])


def rename_type(draft: Draft, old: str, new: str) -> None:
    """Move the objects of one type to another, and correct the fields that give their type."""
    if old in draft.objects:
        draft.objects.setdefault(new, {}).update(draft.objects.pop(old))
        retype(draft, old, new)


def retype(draft: Draft, old: str, new: str) -> None:
    """Correct the fields that give a type, such as those of branches and of EMS actuators."""
    for *_, fields in draft.each(""):
        for part in parts(fields):
            for field, value in part.items():
                if field.endswith(("object_type", "component_type")) and (
                    str(value).lower() == old.lower()
                ):
                    part[field] = new


def hold_order(draft: Draft) -> None:
    """EnergyPlus takes an epJSON's objects in order of name, so number those whose turn matters."""
    shaded = [
        window
        for control in draft.of("WindowShadingControl").values()
        for window in column(control, "fenestration_surfaces", "fenestration_surface_name")
    ]
    kinds = ["EnergyManagementSystem:ProgramCallingManager"]
    if len(set(shaded)) < len(shaded):
        kinds.append("WindowShadingControl")
    for kind in kinds:
        names = list(draft.of(kind))
        if names != sorted(names):
            numbered = {name: f"{place:05} {name}" for place, name in enumerate(names, 1)}
            rename_objects(draft, kind, numbered)


def unnumbered(name: str) -> str:
    """The user's own name for an object that `hold_order` may have numbered."""
    return _PLACE.sub("", name)
