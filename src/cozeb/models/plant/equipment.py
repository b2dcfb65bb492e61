"""From system variables to the equipment that they stand for, for many designs at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from cozeb.arrays import Columns, Floats
from cozeb.study.system import COUNTED, PV_AREAS, System

Catalogue: TypeAlias = Mapping[str, Mapping[str, float]]
"""Product name, then property, then its value."""

SIZED_BY = {
    "battery": "battery_capacity",
    "heat_pump": "heat_pump_capacity",
    "electric_heater": "electric_heater_capacity",
    "district_heat": "district_heat_capacity",
    "collector": "collector_area",
    "tank": "tank_volume",
}
PARTS = ("pv", *COUNTED, *SIZED_BY)
"""Each has settings of the same name in the study's `system` section."""
SCALE = ":scale"
"""After a part's name, a column that stretches its size and price, catalogue products included."""


@dataclass(frozen=True)
class Equipment:
    """Every array has a value for each design."""

    size: dict[str, Floats]
    """Of each of PARTS, all units together [kW, kWh, m² or m³]."""
    count: dict[str, Floats]
    price: dict[str, Floats]
    """For each unit of size."""
    areas: dict[str, Floats]
    """Of each PV array and the collectors [m²], as installed: within limits, in whole modules."""
    product: dict[str, dict[str, Floats]]
    """Properties of the parts that come from a catalogue."""

    def unit_size(self, part: str) -> Floats:
        """Of one unit; 1 where the part is absent, so that it can always divide."""
        return np.where(self.size[part] > 0, self.size[part] / np.maximum(self.count[part], 1), 1)

    def trait(self, part: str, name: str, otherwise: float) -> Floats:
        """A catalogue property of a part, or the study's own setting where it has no catalogue."""
        if part in self.product:
            return self.product[part][name]
        return np.full(len(self.size[part]), otherwise)


def look_up(catalogue: Catalogue, names: list[str]) -> dict[str, Floats]:
    return {
        trait: np.array([catalogue[name][trait] for name in names]) for trait in catalogue[names[0]]
    }


def equip(
    designs: Columns,
    count: int,
    system: System,
    catalogues: Mapping[str, Catalogue],
    area_limits: Mapping[str, Floats | float],
) -> Equipment:
    """What `count` designs hold. A part with no variable among the designs is absent."""

    def column(name: str, otherwise: float = 0) -> Floats:
        return np.broadcast_to(np.asarray(designs.get(name, otherwise), dtype=float), count)

    product = {
        name.removesuffix("_product"): look_up(
            catalogue, np.broadcast_to(designs[name], count).tolist()
        )
        for name, catalogue in catalogues.items()
        if name.endswith("_product") and name in designs
    }
    areas = {}
    for name in (*PV_AREAS, "collector_area"):
        if name in designs:
            area = np.minimum(column(name), area_limits.get(name, np.inf))
            module = product.get(name.split("_")[0], {}).get("area_m2")
            areas[name] = area if module is None else np.floor(area / module + 1e-6) * module
    counts = {part: column(f"{part}_count", 1) for part in COUNTED}
    size = {part: areas.get(name, column(name)) for part, name in SIZED_BY.items()}
    size["pv"] = sum((areas[name] for name in PV_AREAS if name in areas), np.zeros(count))
    for part in COUNTED:
        unit = product[part]["capacity_kw"] if part in product else column(f"{part}_capacity")
        size[part] = unit * counts[part]
    price = {part: np.full(count, getattr(system, part).price) for part in PARTS}
    for part, traits in product.items():
        price[part] = traits["price"] / traits["capacity_kw" if part in COUNTED else "area_m2"]
    for part in PARTS:
        if f"{part}{SCALE}" in designs:
            size[part] = size[part] * designs[f"{part}{SCALE}"]
    return Equipment(size, counts, price, areas, product)
