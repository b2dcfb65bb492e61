"""A tank of hot water, which any source of heat but the solar collectors may charge."""

from pydantic import Field

from cozeb.fields.section import Amount, Fraction
from cozeb.parts.carriers import HEAT
from cozeb.parts.declaration import embodied, least, upkeep
from cozeb.parts.store import WaterStore, store


class HeatStore(WaterStore):
    price: Amount = Field(34, description="Per kWh: the cold store's tank, over 10 K (assumed)")
    maintenance: Fraction = upkeep(0.01)
    least_size: Amount = least(5, "kWh")
    embodied_carbon: Amount = embodied(10, "kWh")


PART = store("heat_store", "Heat store", HEAT, HeatStore, place=140)
