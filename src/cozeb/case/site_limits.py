"""Whether designs fit the study's plot and height limit."""

import numpy as np

from cozeb.arrays import Columns, Floats
from cozeb.case import Case
from cozeb.models.building.templates.building import TemplateBuilding
from cozeb.study.space import count_of


def site_results(case: Case, designs: Columns) -> dict[str, Floats]:
    """The result `site_overrun_m` of each design, in a study that has such limits."""
    if not (isinstance(case.building, TemplateBuilding) and case.study.building.has_site_limits):
        return {}
    return {"site_overrun_m": np.zeros(count_of(designs)) + case.building.site_overrun(designs)}
