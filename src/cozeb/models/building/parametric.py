"""A model whose design variables can be set."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cozeb.arrays import Columns, Design, Floats, Value
from cozeb.models.building import constructions, orientation, pv, shades, windows
from cozeb.models.building.objects import prune
from cozeb.models.building.pv import PvPlane
from cozeb.models.building.survey import Survey
from cozeb.models.energyplus.model import LoadModel
from cozeb.study.named import FACADES

__all__ = ["Building", "FieldTarget", "PvPlane"]


@dataclass(frozen=True)
class FieldTarget:
    object_type: str
    name: str
    field: str


class Building:
    def __init__(
        self,
        base: LoadModel,
        *,
        fields: Mapping[str, FieldTarget] | None = None,
        free_running: bool = False,
        latitude: float | None = None,
    ) -> None:
        self.base = base
        self._text = json.dumps(base.objects)
        self._survey = s = Survey(base.objects)
        self._roofs = pv.pv_roofs(s, latitude)
        self.floor_area_m2 = sum(s.floor_area(z) * s.multipliers[z] for z in sorted(s.used_zones))

    def check(self, ranges: Mapping[str, Sequence[Value]]) -> list[str]:
        for name, values in ranges.items():
            for value in values:
                self.model({name: value})
        return []

    def model(self, design: Design) -> LoadModel:
        objects = json.loads(self._text)
        survey = Survey(objects)
        if ratios := windows.wanted_ratios(design):
            windows.set_ratios(survey, {f: float(r) for f, r in ratios.items()})
            survey = Survey(objects)
        if "overhang_ratio" in design:
            shades.set_overhangs(survey, float(design["overhang_ratio"]))
        for name, faces in (("wall_absorptance", survey.walls), ("roof_absorptance", survey.roofs)):
            if name in design:
                constructions.set_absorptance(objects, faces, name, float(design[name]))
        pv.shade_roofs(survey, [r.name for r in self._roofs], float(design.get("pv_area", 0)))
        orientation.turn(survey, float(design.get("orientation", 0)))
        prune(objects, set())
        return replace(self.base, objects=objects)

    def areas(self, designs: Columns) -> dict[str, Floats | float]:
        s, ratios = self._survey, windows.wanted_ratios(designs)
        areas: dict[str, Floats | float] = {
            "floor": self.floor_area_m2,
            "roof": sum(map(s.net_area, s.roofs)),
        }
        for facade in FACADES:
            walls = windows.facade_walls(s, facade)
            built = windows.glazed_area(s, walls)
            glass = ratios[facade] * windows.gross_area(walls) if facade in ratios else built
            opaque = sum(s.net_area(w) for w in s.walls if w.facade == facade)
            areas[f"window_{facade}"], areas[f"wall_{facade}"] = glass, opaque + built - glass
        for part in ("wall", "window"):
            areas[part] = sum(areas[f"{part}_{facade}"] for facade in FACADES)
        return areas

    def pv_planes(self, designs: Columns) -> dict[str, list[PvPlane]]:
        turn = np.asarray(designs["orientation"], float) if "orientation" in designs else 0.0
        planes = []
        for group in pv.parallel_groups(self._roofs):
            tilt, azimuth = pv.mean_direction(group)
            usable = sum(pv.usable_roof_area(self._survey, roof) for roof in group)
            planes.append(PvPlane(tilt, (azimuth + turn) % 360, round(usable, 6)))
        return {"pv_area": planes}
