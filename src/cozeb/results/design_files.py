"""The files that hand a design over: its model, its geometry and its plant."""

import json
from collections.abc import Mapping

from cozeb.arrays import Design
from cozeb.case import Case
from cozeb.case.site import Site
from cozeb.control.storage import PLANT, plant_json
from cozeb.coordination.verification import Verified
from cozeb.models.building.drawing import design_polygons
from cozeb.models.energyplus.idf import write_idf
from cozeb.models.energyplus.outputs import design_for_the_user
from cozeb.parts.pv import ON_FACADES
from cozeb.results.file_names import GEOMETRY, MODEL


def model_files(case: Case, design: Design) -> dict[str, bytes]:
    if case.building is None:
        return {}
    model = case.model(design)
    drawn = design_polygons(case.building, case.settings_of(design), design)
    return {
        **model.side_files,
        MODEL: write_idf(design_for_the_user(model)).encode(),
        GEOMETRY: json.dumps(drawn).encode(),
    }


def design_files(
    site: Site, designs: Mapping[str, Verified], recommended: str, installed: Design
) -> dict[str, bytes]:
    """`installed` holds the PV areas that fit, which the façades are drawn with."""
    design = designs[recommended]
    facades = {name: area for name, area in installed.items() if name in ON_FACADES}
    files = model_files(site.case, {**design.design, **facades})
    others = {key: one.appraisal.equipment for key, one in designs.items() if key != recommended}
    return {**files, PLANT: plant_json(site, design.appraisal.equipment, others)}
