"""What refers to a window, carried over to the windows that replace it."""

from collections import Counter
from collections.abc import Mapping

from cozeb.errors import InputError
from cozeb.models.building.leakage import NETWORK_SURFACE, has_network
from cozeb.models.building.objects import OPENING, add, mentions, number
from cozeb.models.building.shades import fix_window_shades
from cozeb.models.building.survey import Face, Survey
from cozeb.models.energyplus.model import EpJson

NETWORK_ZONE = "AirflowNetwork:MultiZone:Zone"
EXTERNAL_NODE = "AirflowNetwork:MultiZone:ExternalNode"
NODE = "external_node_name"
WINDOW_FIELDS = {
    "WindowProperty:StormWindow": "window_name",
    "WindowProperty:AirflowControl": "name",
    "SurfaceProperty:ConvectionCoefficients": "surface_name",
    "SurfaceProperty:IncidentSolarMultiplier": "surface_name",
    "SurfaceProperty:LocalEnvironment": "exterior_surface_name",
}
"""Objects that describe one window. Each new window takes those of its wall's largest old one."""
MAY_NAME_A_WINDOW = (
    "AirflowNetwork:IntraZone",
    "ComfortViewFactorAngles",
    "Daylighting",
    "EnergyManagementSystem:",
    "People",
    "RoomAir",
    "SurfaceProperty:",
    "ZoneProperty:",
)


def relink(
    survey: Survey, old: Mapping[str, list[Face]], new: Mapping[str, Mapping[str, float]]
) -> None:
    """Mend references. By wall, `old` holds the windows taken out and `new` the areas put in."""
    objects = survey.objects
    gone = {window.name for windows in old.values() for window in windows}
    heirs = {
        max(windows, key=lambda window: (window.total_area, window.name)).name: list(new[wall])
        for wall, windows in old.items()
        if windows
    }
    fix_window_shades(survey, gone)
    _relink_shading_controls(objects, gone, heirs)
    _relink_network(objects, old, new)
    _require_air_paths(objects, {w.zone for wall, ws in old.items() for w in ws if not new[wall]})
    for kind, field in WINDOW_FIELDS.items():
        for name, fields in list(objects.get(kind, {}).items()):
            if fields.get(field) in gone:
                del objects[kind][name]
                for heir in heirs.get(fields[field], []):
                    add(objects, kind, name, {**fields, field: heir})
    lost = {name.lower() for name in gone - set(objects.get(OPENING, {}))}
    for kind, group in objects.items():
        for name, fields in group.items() if kind.startswith(MAY_NAME_A_WINDOW) else ():
            if window := next((text for text in mentions(fields) if text.lower() in lost), None):
                raise InputError(
                    f"window_to_wall_ratio replaces the window {window!r}, but {kind} {name!r} "
                    "refers to it and cannot be carried over. Remove that object from the model, "
                    "or leave that façade's ratio out of the study."
                )


def _relink_shading_controls(objects: EpJson, gone: set[str], heirs: dict[str, list[str]]) -> None:
    field = "fenestration_surface_name"
    controls = objects.get("WindowShadingControl", {})
    for name, control in list(controls.items()):
        names = [row[field] for row in control.get("fenestration_surfaces", [])]
        kept = [new for old in names for new in (heirs.get(old, []) if old in gone else [old])]
        control["fenestration_surfaces"] = [{field: window} for window in kept]
        if not kept:
            del controls[name]


def _relink_network(
    objects: EpJson, old: Mapping[str, list[Face]], new: Mapping[str, Mapping[str, float]]
) -> None:
    """New windows open as the old ones did, over the same share of their wall's glass."""
    links = objects.get(NETWORK_SURFACE, {})
    by_surface = {link["surface_name"]: name for name, link in links.items()}
    nodes = objects.get(EXTERNAL_NODE, {})
    left_behind: set[str] = set()
    factor = "window_door_opening_factor_or_crack_factor"
    for wall, windows in old.items():
        linked = {w: links.pop(by_surface[w.name]) for w in windows if w.name in by_surface}
        if not linked:
            continue
        pattern = linked[max(linked, key=lambda window: (window.area, window.name))]
        open_area = sum(w.area * number(link, factor, 1) for w, link in linked.items())
        share = round(open_area / sum(window.area for window in windows), 6)
        for window in new[wall]:
            link = {**pattern, "surface_name": window, factor: share}
            if node := nodes.get(pattern.get(NODE, "")):
                link[NODE] = add(objects, EXTERNAL_NODE, f"{window[:80]} Node", dict(node))
            add(objects, NETWORK_SURFACE, f"{window} Opening", link)
        left_behind |= {link.get(NODE, "") for link in linked.values()}
    # EnergyPlus wants exactly one external node for each outside surface of the network.
    for name in left_behind - {link.get(NODE) for link in links.values()}:
        nodes.pop(name, None)


def _require_air_paths(objects: EpJson, zones: set[str]) -> None:
    """EnergyPlus refuses a zone of the network that has fewer than two."""
    zones = zones & {zone["zone_name"] for zone in objects.get(NETWORK_ZONE, {}).values()}
    if not zones or not has_network(objects):
        return
    survey = Survey(objects)
    faces = survey.surfaces | {o.name: o for group in survey.openings.values() for o in group}
    paths: Counter[str] = Counter()
    for link in objects.get(NETWORK_SURFACE, {}).values():
        if face := faces.get(link["surface_name"]):
            beyond = face.fields.get("outside_boundary_condition_object", "")
            paths.update({face.zone, faces[beyond].zone if beyond in faces else beyond})
    for zone in sorted(zone for zone in zones if paths[zone] < 2):
        raise InputError(
            f"With a window_to_wall_ratio of 0, the zone {zone!r} has fewer than the two openings "
            "that the airflow network needs. Keep the ratio above 0, or give its walls cracks."
        )
