"""Boilers of constant efficiency."""

from pydantic import Field

from cozeb.fields.formats import by_format
from cozeb.fields.section import Amount, Fraction, Years
from cozeb.parts.carriers import GAS, HEAT, draws, supplies
from cozeb.parts.declaration import (
    Flows,
    Part,
    PartSettings,
    SystemVariable,
    capacity_of_each,
    embodied,
    least,
    upkeep,
)
from cozeb.parts.installed import Installed


class Boiler(PartSettings):
    price: Amount = by_format(120, 416, description="Per kW (Scout 2023; assumed)")
    maintenance: Fraction = upkeep(0.01, "REopt 2026")
    least_size: Amount = least(6, "kW of each unit")
    embodied_carbon: Amount = embodied(20, "kW")
    life_years: Years = Field(20, description="Service life (assumed)")
    efficiency: float = Field(0.9, gt=0, le=1.12, description="Heat over gas (assumed)")


def operate(boiler: Boiler, installed: Installed) -> Flows:
    heat = installed.output()
    efficiency = installed.product.get("efficiency", boiler.efficiency)
    return {"boiler_heat": heat, "gas": heat / efficiency}


PART = Part(
    "boiler",
    "Boilers",
    Boiler,
    unit="kW",
    sized_by=capacity_of_each("boiler", "boiler"),
    counted_as="boiler",
    product=SystemVariable("Boiler from a catalogue, in place of its capacity", ""),
    flows=(draws(GAS, "gas"), supplies(HEAT, "boiler_heat", "Boilers", "orange")),
    operate=operate,
    place=60,
)
