"""Absorptance and added insulation of opaque outside surfaces.

An edited surface gets its own copy of its construction, so nothing that shared it changes.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial

from cozeb.errors import InputError
from cozeb.fields.named import INSULATION_CONDUCTIVITY_W_MK
from cozeb.models.building.objects import Fields, add, find, mentions, number
from cozeb.models.building.survey import Face, Survey
from cozeb.models.energyplus.model import EpJson

LAYER_FIELDS = ("outside_layer", *(f"layer_{n}" for n in range(2, 11)))
LEAST_RESISTANCE = 0.001
"""Of a layer without mass [m²·K/W], in EnergyPlus."""
THIN_RESISTANCE = 0.1
"""EnergyPlus's transfer functions can fail on a heavy wall under less [m²·K/W] without mass."""
FOAM = {"conductivity": INSULATION_CONDUCTIVITY_W_MK, "density": 30, "specific_heat": 1400}
FINISH = {
    "roughness": "MediumRough",
    "thermal_absorptance": 0.9,
    "solar_absorptance": 0.7,
    "visible_absorptance": 0.7,
}
"""The fields that describe a material's face, with their defaults in EnergyPlus."""


def layers_of(objects: EpJson, construction: str) -> list[str]:
    """From the outside in. None for a construction that is not given by layers."""
    fields = objects.get("Construction", {}).get(construction, {})
    return [fields[field] for field in LAYER_FIELDS if fields.get(field)]


def layer_fields(layers: list[str]) -> Fields:
    return dict(zip(LAYER_FIELDS, layers, strict=False))


def resistance(objects: EpJson, face: Face) -> float:
    """From face to face [m²·K/W]."""
    total = 0.0
    for layer in layers_of(objects, face.fields["construction_name"]):
        _, fields = find(objects, "Material", layer)
        conducted = number(fields, "thickness") / number(fields, "conductivity", 1)
        total += number(fields, "thermal_resistance", conducted)
    return total


def absorptance(objects: EpJson, face: Face) -> float | None:
    layers = layers_of(objects, face.fields["construction_name"])
    return (
        number(find(objects, "Material", layers[0])[1], "solar_absorptance", 0.7)
        if layers
        else None
    )


def _rebuild(
    objects: EpJson, faces: Iterable[Face], variable: str, edit: Callable[[list[str]], list[str]]
) -> None:
    copies: dict[str, str] = {}
    for face in faces:
        old = face.fields["construction_name"]
        if old not in copies:
            layers = layers_of(objects, old)
            if not layers or len(layers := edit(layers)) > len(LAYER_FIELDS):
                raise InputError(
                    f"{variable} cannot change the construction {old!r} of {face.name!r}: it must "
                    "be a Construction of nine layers at most. Rebuild it so, or leave the "
                    "variable out."
                )
            name = f"{old[:60]} {variable}"
            copies[old] = add(objects, "Construction", name, layer_fields(layers))
            kind = "SurfaceProperty:HeatTransferAlgorithm:Construction"
            for fields in list(objects.get(kind, {}).values()):
                if fields["construction_name"] == old:
                    add(objects, kind, name, {**fields, "construction_name": copies[old]})
        face.fields["construction_name"] = copies[old]


def _has_mass(objects: EpJson, layers: list[str]) -> bool:
    return any(layer in objects.get("Material", {}) for layer in layers)


def _coat(
    objects: EpJson, under: str, name: str, added: float, on_mass: bool, **changes: float
) -> str:
    """A layer of `added` resistance [m²·K/W] with the face of `under`, but for the changes."""
    _, fields = find(objects, "Material", under)
    finish = {field: fields.get(field, default) for field, default in FINISH.items()} | changes
    if on_mass and added < THIN_RESISTANCE:
        thickness = added * INSULATION_CONDUCTIVITY_W_MK
        return add(objects, "Material", name, {**finish, **FOAM, "thickness": thickness})
    return add(objects, "Material:NoMass", name, {**finish, "thermal_resistance": added})


def set_absorptance(objects: EpJson, faces: list[Face], variable: str, value: float) -> None:
    def repaint(layers: list[str]) -> list[str]:
        name = f"{layers[0][:60]} {variable}"
        kind, fields = find(objects, "Material", layers[0])
        if kind not in ("Material", "Material:NoMass"):
            raise InputError(
                f"{variable} cannot change {layers[0]!r}, which is a {kind}. Vary one of its "
                "fields instead."
            )
        if len(layers) == 1:  # Its one material is its inside face too, which must not change.
            on_mass = _has_mass(objects, layers)
            coat = _coat(
                objects, layers[0], name, LEAST_RESISTANCE, on_mass, solar_absorptance=value
            )
            return [coat, *layers]
        name = add(objects, kind, name, {**fields, "solar_absorptance": value})
        for other, group in objects.items():
            if other.startswith("MaterialProperty:"):
                _copy_properties(group, layers[0], name)
        return [name, *layers[1:]]

    _rebuild(objects, faces, variable, repaint)


def _copy_properties(group: dict[str, Fields], material: str, copy: str) -> None:
    """Phase change and moisture data name their material in a field, or are named after it."""
    for name, fields in list(group.items()):
        if name == material or material in mentions(fields):
            renamed = {key: copy if value == material else value for key, value in fields.items()}
            group[copy if name == material else f"{copy} {len(group)}"] = renamed


def attic_floors(survey: Survey) -> list[Face]:
    """Floors of the unused zones under a roof in which the floor insulates more than the roof."""

    def conductance(faces: list[Face]) -> float:
        return sum(face.area / (0.2 + resistance(survey.objects, face)) for face in faces)

    found = []
    for zone in sorted({roof.zone for roof in survey.roofs} - survey.used_zones):
        roofs = [roof for roof in survey.roofs if roof.zone == zone]
        floors = [f for f in survey.faces_in[zone] if f.kind == "Floor" and _over_room(survey, f)]
        if floors and conductance(floors) < conductance(roofs):
            found += floors
    return found


def _other_side(survey: Survey, face: Face) -> Face | None:
    if face.fields["outside_boundary_condition"] == "Surface":
        return survey.surfaces.get(face.fields["outside_boundary_condition_object"])
    return None


def _over_room(survey: Survey, floor: Face) -> bool:
    other = _other_side(survey, floor)
    place = other.zone if other else floor.fields.get("outside_boundary_condition_object", "")
    return not survey.used_zones.isdisjoint(survey.zones_of(place))


def insulated_roofs(survey: Survey) -> tuple[list[Face], list[Face]]:
    """The roofs and the attic floors that roof insulation goes on."""
    floors = attic_floors(survey)
    attics = {floor.zone for floor in floors}
    return [roof for roof in survey.roofs if roof.zone not in attics], floors


def add_insulation(survey: Survey, variable: str, thickness: float) -> None:
    """Lay insulation [m] on the outside of walls or roofs, or on top of attic floors."""
    objects = survey.objects
    added = round(thickness / INSULATION_CONDUCTIVITY_W_MK, 9)
    if added < LEAST_RESISTANCE:
        return

    # Both sides of an attic floor must name the same material.
    @cache
    def coat_over(under: str, on_mass: bool) -> str:
        return _coat(objects, under, f"{under[:60]} {variable}", added, on_mass)

    def wrap(layers: list[str], *, outside: bool = True) -> list[str]:
        under = layers[0 if outside else -1]
        coat = coat_over(under, _has_mass(objects, layers))
        if under in objects.get("Material:RoofVegetation", {}):
            return [under, coat, *layers[1:]]
        return [coat, *layers] if outside else [*layers, coat]

    if variable == "wall_insulation":
        _rebuild(objects, survey.walls, variable, wrap)
        return
    roofs, floors = insulated_roofs(survey)
    ceilings = [other for floor in floors if (other := _other_side(survey, floor))]
    _rebuild(objects, [*roofs, *ceilings], variable, wrap)
    _rebuild(objects, floors, variable, partial(wrap, outside=False))
