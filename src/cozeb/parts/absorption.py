"""Chillers driven by the co-generators' heat."""

from pydantic import Field

from cozeb.fields.formats import by_format
from cozeb.fields.section import Amount, Fraction, Years
from cozeb.parts.carriers import COOLING, TOWER, WASTE_HEAT, draws, supplies
from cozeb.parts.declaration import (
    Flows,
    Part,
    PartSettings,
    capacity_of_each,
    embodied,
    least,
    upkeep,
)
from cozeb.parts.installed import Installed

LABEL = "Absorption chillers"


class Absorption(PartSettings):
    price: Amount = by_format(
        400, 872, description="Per kW, for a machine of 176 kW (REopt 2026; assumed)"
    )
    maintenance: Fraction = upkeep(0.026, "REopt 2026")
    least_size: Amount = least(15, "kW of each unit")
    embodied_carbon: Amount = embodied(80, "kW")
    life_years: Years = Field(15, description="Service life (paper)")
    cop: float = Field(0.7, gt=0, le=3, description="Cooling over driving heat (paper)")


def operate(absorption: Absorption, installed: Installed) -> Flows:
    cooling = installed.output()
    heat = cooling / absorption.cop
    return {"absorption_cooling": cooling, "driving_heat": heat, "heat_rejected": cooling + heat}


PART = Part(
    "absorption",
    LABEL,
    Absorption,
    unit="kW",
    sized_by=capacity_of_each("absorption", "absorption chiller"),
    counted_as="absorption chiller",
    needs=("cogen_capacity",),
    flows=(
        draws(
            WASTE_HEAT,
            "driving_heat",
            LABEL,
            is_column=False,
            own_share=lambda kwh, settings: kwh["absorption_cooling"] / settings["cop"],
        ),
        supplies(COOLING, "absorption_cooling", LABEL, "orange"),
        draws(TOWER, "heat_rejected", is_column=False),
    ),
    operate=operate,
    place=40,
)
