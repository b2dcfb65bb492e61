"""Where a study's PV can lie: on the building as it is, on racks, and on the ground."""

from typing import Literal

import numpy as np

from cozeb.arrays import Columns, Floats
from cozeb.models.building.parametric import Building, PvPlane
from cozeb.models.plant.rows import unshaded_coverage
from cozeb.parts.pv import ON_GROUND, Ground, Pv

UNLIMITED_M2 = 1e9
GROUND_TILTS_DEG = (10, 30)
"""Rain cleans a module at the lower tilt. Above the higher, rows need much more land."""


def _in_rows(
    tilt: float,
    azimuth: Floats | float,
    footprint_m2: Floats | float,
    coverage: float | Literal["auto"] | None,
    latitude: float,
) -> PvPlane:
    if coverage is None:
        return PvPlane(tilt, azimuth, footprint_m2)
    ratio = unshaded_coverage(tilt, latitude) if coverage == "auto" else coverage
    return PvPlane(tilt, azimuth, footprint_m2 * ratio, ratio)


def _azimuth(given: float | None, latitude: float) -> float:
    towards_equator = 180.0 if latitude >= 0 else 0.0
    return towards_equator if given is None else given


def _on_ground(ground: Ground, latitude: float) -> PvPlane:
    tilt = float(np.clip(abs(latitude), *GROUND_TILTS_DEG)) if ground.tilt is None else ground.tilt
    azimuth, land_m2 = _azimuth(ground.azimuth, latitude), ground.land_m2 or UNLIMITED_M2
    return _in_rows(tilt, azimuth, land_m2, ground.ground_coverage_ratio, latitude)


def pv_planes(
    pv: Pv, latitude: float, building: Building | None, designs: Columns
) -> dict[str, list[PvPlane]]:
    """Return the planes of each PV variable. Racks turn with the building, but not the ground's."""
    planes = {ON_GROUND: [_on_ground(pv.ground, latitude)]}
    azimuth, coverage = _azimuth(pv.azimuth, latitude), pv.ground_coverage_ratio
    if building is None:
        # The roof is unknown, and may be pitched, so there are rows only where a ratio is given.
        tilt = abs(latitude) if pv.tilt is None else pv.tilt
        coverage = None if coverage == "auto" else coverage
        return {"pv_area": [_in_rows(tilt, azimuth, UNLIMITED_M2, coverage, latitude)], **planes}
    planes = building.pv_planes(designs) | planes
    if pv.tilt is not None and planes.get("pv_area"):
        roof_m2 = sum(plane.usable_m2 for plane in planes["pv_area"])
        turned = (azimuth + np.asarray(designs.get("orientation", 0), dtype=float)) % 360
        planes["pv_area"] = [_in_rows(pv.tilt, turned, roof_m2, coverage, latitude)]
    return planes
