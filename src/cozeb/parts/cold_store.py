"""A tank of chilled water, which any chiller may charge."""

from pydantic import Field

from cozeb.fields.section import Amount
from cozeb.parts.carriers import COOLING
from cozeb.parts.declaration import embodied, least
from cozeb.parts.store import WaterStore, store


class ColdStore(WaterStore):
    price: Amount = Field(51, description="Per kWh: 1.50 a US gallon, over 6.7 K (REopt 2026)")
    least_size: Amount = least(20, "kWh")
    embodied_carbon: Amount = embodied(10, "kWh")


PART = store("cold_store", "Cold store", COOLING, ColdStore, place=130)
