"""A part that the product does not have. docs/architecture.md shows it as the way to add one."""

from pydantic import Field

from cozeb.fields.section import Amount, Efficiency, Years
from cozeb.parts.carriers import ELECTRICITY, GAS, draws, supplies
from cozeb.parts.declaration import Part, PartSettings, SystemVariable


class FuelCell(PartSettings):
    price: Amount = Field(3000, description="Per kW (assumed)")
    life_years: Years = Field(10, description="Service life (assumed)")
    efficiency: Efficiency = Field(0.5, description="Power over gas (assumed)")


def operate(cell, installed):
    power = installed.output()
    return {"fuel_cell": power, "fuel_cell_gas": power / cell.efficiency}


PART = Part(
    "fuel_cell",
    "Fuel cell",
    FuelCell,
    unit="kW",
    sized_by={"fuel_cell_capacity": SystemVariable("Fuel cell's output", "kW")},
    flows=(supplies(ELECTRICITY, "fuel_cell", "Fuel cell", "pink"), draws(GAS, "fuel_cell_gas")),
    operate=operate,
)
