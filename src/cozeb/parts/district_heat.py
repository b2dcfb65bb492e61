"""A connection to a heat network."""

from pydantic import Field

from cozeb.fields.section import Amount, Fraction, Years
from cozeb.parts.carriers import DISTRICT_HEAT, HEAT, draws, supplies
from cozeb.parts.declaration import (
    Flows,
    Part,
    PartSettings,
    SystemVariable,
    embodied,
    least,
    upkeep,
)
from cozeb.parts.installed import Installed

LABEL = "District heat"


class DistrictHeat(PartSettings):
    price: Amount = Field(150, description="Per kW (assumed)")
    maintenance: Fraction = upkeep(0.01)
    least_size: Amount = least(5, "kW")
    embodied_carbon: Amount = embodied(20, "kW")
    life_years: Years = Field(30, description="Service life (assumed)")


def operate(connection: DistrictHeat, installed: Installed) -> Flows:
    return {"district_heat": installed.output()}


PART = Part(
    "district_heat",
    LABEL,
    DistrictHeat,
    unit="kW",
    sized_by={"district_heat_capacity": SystemVariable("District heat connection", "kW")},
    flows=(draws(DISTRICT_HEAT, "district_heat"), supplies(HEAT, "district_heat", LABEL, "blue")),
    operate=operate,
    place=100,
)
