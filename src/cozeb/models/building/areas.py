"""Envelope areas and PV planes of many designs at once, without editing a model."""

from dataclasses import dataclass

import numpy as np

from cozeb.arrays import Columns, Floats
from cozeb.fields.named import FACADES
from cozeb.models.building import constructions, pv, windows
from cozeb.models.building.pv import PvPlane
from cozeb.models.building.survey import Face, Survey


@dataclass(frozen=True)
class _Walls:
    """Some walls of one façade. Areas are in m², with multipliers."""

    solid: float
    """Gross, less doors."""
    built_glass: float
    glass_per_ratio: float

    def glass(self, ratio: Floats | None) -> Floats | float:
        return self.built_glass if ratio is None else ratio * self.glass_per_ratio

    def opaque(self, ratio: Floats | None) -> Floats | float:
        return self.solid - self.glass(ratio)


class Areas:
    """All that is fixed is measured once, here."""

    def __init__(self, survey: Survey, pv_roofs: list[Face]) -> None:
        roofs, attic_floors = constructions.insulated_roofs(survey)
        zones = sorted(survey.used_zones)
        self.fixed: dict[str, float] = {
            "floor": sum(survey.floor_area(zone) * survey.multipliers[zone] for zone in zones),
            "skylight": sum(w.total_area for w in survey.windows if w not in survey.wall_windows),
            "roof": float(sum(map(survey.net_area, survey.roofs))),
            "insulated_roof": float(sum(map(survey.net_area, [*roofs, *attic_floors]))),
        }
        self._roof_planes = [
            (
                *pv.mean_direction(group),
                round(sum(pv.usable_roof_area(survey, r) for r in group), 6),
            )
            for group in pv.parallel_groups(pv_roofs)
        ]
        self._facades: dict[str, _Walls] = {}
        self._wall_planes: dict[str, list[tuple[float, float, _Walls]]] = {}
        for facade in FACADES:
            walls = [wall for wall in survey.walls if wall.facade == facade]
            bays = windows.bays(survey, facade)
            gross = windows.gross_area(windows.facade_walls(survey, facade))
            self._facades[facade] = _measure(survey, walls, bays, gross)
            if groups := pv.parallel_groups([wall for wall in walls if wall.sunlit]):
                self._wall_planes[facade] = [
                    (*pv.mean_direction(group), _measure(survey, group, bays, gross))
                    for group in groups
                ]

    def of(self, designs: Columns) -> dict[str, Floats | float]:
        ratios = _ratios(designs)
        areas: dict[str, Floats | float] = dict(self.fixed)
        for facade, walls in self._facades.items():
            areas[f"wall_{facade}"] = walls.opaque(ratios.get(facade))
            areas[f"window_{facade}"] = walls.glass(ratios.get(facade))
        for part in ("wall", "window"):
            areas[part] = sum((areas[f"{part}_{facade}"] for facade in FACADES), start=0.0)
        return areas

    def planes(self, designs: Columns, turn: Floats | float) -> dict[str, list[PvPlane]]:
        ratios = _ratios(designs)
        arrays = {
            "pv_area": [
                PvPlane(tilt, (azimuth + turn) % 360 if tilt else azimuth, usable)
                for tilt, azimuth, usable in self._roof_planes
            ]
        }
        for facade, planes in self._wall_planes.items():
            arrays[f"pv_area_{facade}"] = [
                PvPlane(tilt, (azimuth + turn) % 360, walls.opaque(ratios.get(facade)))
                for tilt, azimuth, walls in planes
            ]
        return {name: planes for name, planes in arrays.items() if planes}


def _ratios(designs: Columns) -> dict[str, Floats]:
    return {f: np.asarray(ratio, float) for f, ratio in windows.wanted_ratios(designs).items()}


def _measure(survey: Survey, walls: list[Face], bays: list[windows.Bay], gross: float) -> _Walls:
    glass = float(windows.glazed_area(survey, walls))
    own = set(walls)
    room = sum(bay.most_area for bay in bays)
    share = sum(bay.most_area for bay in bays if bay.wall in own) / room if room else 0.0
    return _Walls(sum(map(survey.net_area, walls)) + glass, glass, share * gross)
