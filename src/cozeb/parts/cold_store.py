"""A tank of chilled water, which any chiller may charge."""

from pydantic import Field

from cozeb.fields.section import Amount, Fraction
from cozeb.parts.carriers import COOLING
from cozeb.parts.declaration import embodied, least, upkeep
from cozeb.parts.store import WaterStore, store


class ColdStore(WaterStore):
    price: Amount = Field(51, description="Per kWh: 1.50 a US gallon, over 6.7 K (REopt 2026)")
    maintenance: Fraction = upkeep(0.01)
    least_size: Amount = least(20, "kWh")
    embodied_carbon: Amount = embodied(10, "kWh")


PART = store("cold_store", "Cold store", COOLING, ColdStore, place=130)
