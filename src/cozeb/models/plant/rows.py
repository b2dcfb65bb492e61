"""Tilted rows of PV: how far apart they stand, and the shade that each casts on the next."""

import math
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats

EARTH_TILT_DEG = 23.44
LOWEST_SUN_DEG = 15
"""Nearer the poles no spacing keeps midwinter's sun, so rows are spaced for a sun this high."""


def unshaded_coverage(tilt: float, latitude: float) -> float:
    """Return the ground coverage ratio at which rows are just unshaded at midwinter's noon.

    That ratio is the modules' area over the area that their rows stand on. Angles are in degrees.
    """
    sun = math.radians(max(90 - abs(latitude) - EARTH_TILT_DEG, LOWEST_SUN_DEG))
    slope = math.radians(tilt)
    return min(1 / (math.cos(slope) + math.sin(slope) / math.tan(sun)), 1)


class Unshaded(NamedTuple):
    """The share of each kind of light that reaches a row, against a plane that stands alone."""

    beam: Floats | float = 1
    sky: float = 1
    ground: float = 1


def unshaded_shares(
    tilt: float, azimuth: Floats, coverage: float, zenith: Floats, sun_azimuth: Floats
) -> Unshaded:
    """Return the light within long rows, by pvlib's model of infinite sheds (Mikofski et al. 2019).

    A module loses power in proportion to its shade. The ground between the rows gets the light
    that the modules do not catch.
    """
    from pvlib.bifacial import utils
    from pvlib.shading import shaded_fraction1d

    if not (tilt and coverage):
        return Unshaded()
    shaded = shaded_fraction1d(
        zenith, sun_azimuth, azimuth - 90, tilt, collector_width=coverage, pitch=1
    )
    open_sky = (1 + math.cos(math.radians(tilt))) / 2
    sky = utils.vf_row_sky_2d_integ(tilt, coverage) / open_sky
    ground = utils.vf_row_ground_2d_integ(tilt, coverage) / (1 - open_sky)
    return Unshaded(1 - np.asarray(shaded), float(sky), float(ground) * (1 - coverage))
