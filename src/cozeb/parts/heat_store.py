"""A tank of hot water, which any source of heat but the solar collectors may charge."""

from pydantic import Field

from cozeb.fields.section import Amount
from cozeb.parts.carriers import HEAT
from cozeb.parts.declaration import embodied, least
from cozeb.parts.store import WaterStore, store


class HeatStore(WaterStore):
    price: Amount = Field(34, description="Per kWh: the cold store's tank, over 10 K (assumed)")
    least_size: Amount = least(5, "kWh")
    embodied_carbon: Amount = embodied(10, "kWh")


PART = store("heat_store", "Heat store", HEAT, HeatStore, place=140)
