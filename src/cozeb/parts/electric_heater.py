"""Direct electric heat."""

from pydantic import Field

from cozeb.fields.section import Amount, Fraction, Years
from cozeb.parts.carriers import ELECTRICITY, HEAT, draws, supplies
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

LABEL = "Electric heater"


class ElectricHeater(PartSettings):
    price: Amount = Field(50, description="Per kW (assumed)")
    maintenance: Fraction = upkeep(0.01)
    least_size: Amount = least(1, "kW")
    embodied_carbon: Amount = embodied(10, "kW")
    life_years: Years = Field(20, description="Service life (assumed)")


def operate(heater: ElectricHeater, installed: Installed) -> Flows:
    heat = installed.output()
    return {"heater_heat": heat, "heat_power": heat}


PART = Part(
    "electric_heater",
    LABEL,
    ElectricHeater,
    unit="kW",
    sized_by={"electric_heater_capacity": SystemVariable("Direct electric heat", "kW")},
    flows=(
        draws(ELECTRICITY, "heat_power", LABEL, own_share=lambda kwh, _: kwh["heater_heat"]),
        supplies(HEAT, "heater_heat", LABEL, "sky"),
    ),
    operate=operate,
    place=90,
)
