"""The solar collectors' mixed water tank. What it gives depends on its temperature, so the
collectors' module runs the two together."""

from pydantic import Field

from cozeb.fields.section import Amount, Fraction, Years
from cozeb.parts.carriers import Reading
from cozeb.parts.declaration import Part, PartSettings, SystemVariable, embodied, least, upkeep

WATER_KWH_M3_K = 1.163
TANK_SURFACE_M2 = 5.8
"""Of a 1 m³ cylinder twice as tall as it is wide; it grows as volume to the power ⅔."""
ROOM_C = 20


class Tank(PartSettings):
    price: Amount = Field(1500, description="Per m³ (assumed)")
    maintenance: Fraction = upkeep(0.01)
    least_size: Amount = least(0.1, "m³")
    embodied_carbon: Amount = embodied(600, "m³")
    life_years: Years = Field(25, description="Service life (assumed)")
    loss_w_m2k: float = Field(0.5, ge=0, le=10, description="To a room at 20 °C (assumed)")
    max_c: float = Field(90, ge=30, le=150, description="Collectors stop here (assumed)")


PART = Part(
    "tank",
    "Solar tank",
    Tank,
    unit="m³",
    sized_by={"tank_volume": SystemVariable("The collectors' water tank", "m³")},
    needs=("collector_area",),
    readings=(Reading("tank_c"),),
    place=120,
)
