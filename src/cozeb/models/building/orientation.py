"""A turn of the whole building on its site."""

import math

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.building.geometry import turned
from cozeb.models.building.objects import (
    ATTACHED_SHADE,
    OPENING,
    SURFACE,
    Fields,
    add,
    number,
    only,
    rounded,
    vertex_fields,
    vertices,
)
from cozeb.models.building.survey import Survey

BUILDING_SHADE = "Shading:Building:Detailed"
SENSOR_SYSTEM = "daylighting_reference_point_coordinate_system"
SENSOR_FIELDS = tuple(f"{axis}_coordinate_of_reference_point" for axis in "xyz")


def turn(survey: Survey, degrees: float) -> None:
    """Turn the building clockwise. Site shading stays, and so does the centre of the plan."""
    objects = survey.objects
    if degrees % 360 == 0:
        return
    centre = np.zeros(3)
    if objects.get("Shading:Site") or objects.get("Shading:Site:Detailed") or not survey.relative:
        points = np.vstack([survey.to_world(f.points, f.zone) for f in survey.surfaces.values()])
        centre[:2] = (points.min(axis=0) + points.max(axis=0))[:2] / 2
    shift = centre - turned(centre, degrees)

    def moved(points: Floats) -> Floats:
        """From and to the coordinates of a model that is given in world coordinates."""
        return turned(points, degrees) + turned(shift, -survey.compliance_turn)

    for name, fields in objects.pop("Shading:Building", {}).items():
        points = survey.from_world(rectangle(survey, fields), relative=survey.relative)
        add(objects, BUILDING_SHADE, name, vertex_fields(points))
    if not survey.relative or survey.rules.get(SENSOR_SYSTEM) == "World":
        for sensor in objects.get("Daylighting:ReferencePoint", {}).values():
            point = moved(survey.from_world(sensor_point(survey, sensor), relative=False))
            sensor.update(zip(SENSOR_FIELDS, rounded(point), strict=True))
        survey.rules[SENSOR_SYSTEM] = "World"
    if survey.relative:
        _turn_north_axis(survey, degrees, shift)
    else:
        for kind in (SURFACE, OPENING, ATTACHED_SHADE, BUILDING_SHADE):
            for fields in objects.get(kind, {}).values():
                fields.update(vertex_fields(moved(vertices(fields)), numbered=kind == OPENING))
    _turn_wind_angles(survey, degrees)


def _turn_north_axis(survey: Survey, degrees: float, shift: Floats) -> None:
    north = (survey.north_axis + degrees) % 360
    if not survey.objects.get("Building"):
        add(survey.objects, "Building", "Building", {})
    only(survey.objects, "Building")["north_axis"] = north
    if not shift.any():
        return
    local = turned(shift, -north - survey.compliance_turn)
    for zone in survey.zones.values():
        for field, step in zip(("x_origin", "y_origin"), local, strict=False):
            zone[field] = round(number(zone, field) + float(step), 6)
    for fields in survey.objects.get(BUILDING_SHADE, {}).values():
        fields.update(vertex_fields(vertices(fields) + local))


def _turn_wind_angles(survey: Survey, degrees: float) -> None:
    """These angles are from true north, whatever the north axis."""
    for opening in survey.objects.get("ZoneVentilation:WindandStackOpenArea", {}).values():
        opening["effective_angle"] = (number(opening, "effective_angle") + degrees) % 360
    if network := only(survey.objects, "AirflowNetwork:SimulationControl"):
        field = "azimuth_angle_of_long_axis_of_building"
        network[field] = (number(network, field) + degrees) % 180


def sensor_point(survey: Survey, sensor: Fields) -> Floats:
    """A daylighting reference point in true world coordinates."""
    point = np.array(
        [number(sensor, *pair) for pair in zip(SENSOR_FIELDS, (0, 0, 0.8), strict=True)]
    )
    zone = survey.zones_of(sensor["zone_or_space_name"])[0]
    return survey.to_world(point, zone, relative=survey.rules.get(SENSOR_SYSTEM) != "World")


def rectangle(survey: Survey, fields: Fields, *, on_site: bool = False) -> Floats:
    """The true world vertices of a `Shading:Building`, or of a `Shading:Site`."""
    corner = np.array([number(fields, f"starting_{axis}_coordinate") for axis in "xyz"])
    azimuth = number(fields, "azimuth_angle")
    if not on_site:
        relative = survey.rules.get("rectangular_surface_coordinate_system") != "World"
        corner = survey.to_world(corner, relative=relative)
        azimuth += survey.compliance_turn + (survey.north_axis if survey.relative else 0)
    tilt = math.radians(number(fields, "tilt_angle", 90))
    right = np.array([-number(fields, "length"), 0, 0])
    up = number(fields, "height") * np.array([0, -math.cos(tilt), math.sin(tilt)])
    return np.asarray(corner + turned(np.array([up, 0 * up, right, right + up]), azimuth))
