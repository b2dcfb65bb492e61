"""The U-value, solar heat gain and visible transmittance of outside windows."""

from collections.abc import Mapping

from cozeb.errors import InputError
from cozeb.models.building import glass
from cozeb.models.building.constructions import layer_fields, layers_of
from cozeb.models.building.objects import OPENING, Fields, add, find
from cozeb.models.building.survey import Survey
from cozeb.models.energyplus.model import EpJson

SIMPLE = "WindowMaterial:SimpleGlazingSystem"
PROPERTIES = {
    "glazing_u": "u_factor",
    "glazing_shgc": "solar_heat_gain_coefficient",
    "glazing_transmittance": "visible_transmittance",
}
SHADES = ("WindowMaterial:Shade", "WindowMaterial:Blind", "WindowMaterial:Screen")


def is_simple(objects: EpJson, construction: str) -> bool:
    layers = layers_of(objects, construction)
    return len(layers) == 1 and layers[0] in objects.get(SIMPLE, {})


def ratings(objects: EpJson, construction: str) -> dict[str, float]:
    """Those of PROPERTIES that a construction states, or that follow from its layers."""
    layers = [find(objects, "WindowMaterial", name) for name in layers_of(objects, construction)]
    if is_simple(objects, construction):
        stated = layers[0][1]
        return {name: stated[field] for name, field in PROPERTIES.items() if stated.get(field)}
    return dict(zip(PROPERTIES, glass.rate(layers) or (), strict=False))


def _construction(objects: EpJson, values: Mapping[str, float]) -> str:
    material = add(objects, SIMPLE, "Glazing", {PROPERTIES[n]: v for n, v in values.items()})
    return add(objects, "Construction", "Window", layer_fields([material]))


def glaze_bare_windows(objects: EpJson, *, u: float, shgc: float, transmittance: float) -> None:
    """Give this glazing to the windows that have no construction yet."""
    name = _construction(objects, dict(zip(PROPERTIES, (u, shgc, transmittance), strict=True)))
    for window in objects[OPENING].values():
        window.setdefault("construction_name", name)


def set_glazing(survey: Survey, given: Mapping[str, float]) -> None:
    """Simple glazing in every outside window, which keeps the properties that are not given."""
    objects = survey.objects
    replacements: dict[str, str] = {}
    for window in survey.windows:
        old = window.fields.get("construction_name", "")
        if old and not given:
            continue
        if old not in replacements:
            kept = ratings(objects, old) if len(given) < len(PROPERTIES) else {}
            _require_enough(objects, old, {**kept, **given})
            replacements[old] = _construction(objects, {**kept, **given})
        window.fields["construction_name"] = replacements[old]
    outside = {window.name: window.fields["construction_name"] for window in survey.windows}
    for name, control in objects.get("WindowShadingControl", {}).items() if given else ():
        served = [row["fenestration_surface_name"] for row in control["fenestration_surfaces"]]
        if served and served[0] in outside:
            _reshade(objects, name, control, outside[served[0]])


def _require_enough(objects: EpJson, construction: str, values: Mapping[str, float]) -> None:
    missing = [name for name in PROPERTIES if name not in values]
    # With no transmittance stated, EnergyPlus derives one from the other two.
    if missing == ["glazing_transmittance"] and (
        not construction or is_simple(objects, construction)
    ):
        return
    if not construction and missing:
        raise InputError(
            "window_to_wall_ratio adds windows, but the model has none in its walls to take the "
            "glazing from. Give glazing_u and glazing_shgc too, each a value or a range."
        )
    if missing:
        raise InputError(
            f"The glazing variables replace the construction {construction!r} by simple glazing, "
            "and its own ratings can be derived only from spectral-average panes and common "
            f"gases. Give {' and '.join(missing)} too, as a value or a range."
        )


def _reshade(objects: EpJson, name: str, control: Fields, bare: str) -> None:
    """A shaded construction must have the same glass as its bare one."""
    if not control["shading_type"].startswith(("Interior", "Exterior")):
        raise InputError(
            f"The glazing variables cannot keep the {control['shading_type']} of "
            f"WindowShadingControl {name!r}, which is part of the glass. Vary the fields of its "
            "materials instead."
        )
    if shaded := control.get("construction_with_shading_name"):
        shade = [layer for layer in layers_of(objects, shaded) if find(objects, SHADES, layer)[0]]
        pane = layers_of(objects, bare)
        layers = pane + shade if control["shading_type"].startswith("Interior") else shade + pane
        control["construction_with_shading_name"] = add(
            objects, "Construction", "Shaded Window", layer_fields(layers)
        )
