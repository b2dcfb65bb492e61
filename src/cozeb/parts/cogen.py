"""Engines that give power and heat (Li and Wang 2019, Eq. 15–18)."""

import numpy as np
from pydantic import Field, field_validator

from cozeb.arrays import Floats
from cozeb.fields.formats import by_format
from cozeb.fields.section import Amount, Fraction
from cozeb.parts.carriers import ELECTRICITY, FUEL, HEAT, WASTE_HEAT, Reading, draws, supplies
from cozeb.parts.curves import PART_LOADS, Curve, at_load
from cozeb.parts.declaration import (
    Flows,
    Part,
    PartSettings,
    Use,
    capacity_of_each,
    embodied,
    least,
    upkeep,
)
from cozeb.parts.installed import Installed


class Cogen(PartSettings):
    price: Amount = by_format(
        2400,
        3700,
        description="Per kW, for an engine of 100 kW with heat recovery (REopt 2026; paper)",
    )
    maintenance: Fraction = upkeep(0.03)
    least_size: Amount = least(3, "kW of each unit")
    embodied_carbon: Amount = embodied(150, "kW")
    life_hours: float = by_format(
        24000, 60000, ge=100, description="Running hours of each unit (assumed; paper)"
    )
    efficiency_curve: Curve = Field(
        (0.1, 0.4, -0.2), description="Electric efficiency a + b·f + c·f² at part load f (paper)"
    )
    heat_recovery: Fraction = Field(0.8, description="Share of waste heat recovered (paper)")
    least_load: Fraction = Field(
        0.15, description="Share of a unit's capacity, where dispatch has no foresight (REopt 2026)"
    )

    @field_validator("efficiency_curve")
    @classmethod
    def _is_physical(cls, curve: Curve) -> Curve:
        efficiency = at_load(curve, PART_LOADS)
        if efficiency.min() < 0.01 or efficiency.max() > 0.9:
            raise ValueError("must give an efficiency from 0.01 to 0.9 at every part load")
        if (np.diff(PART_LOADS / efficiency - PART_LOADS) <= 0).any():
            raise ValueError("must give waste heat that rises with output. Flatten the curve")
        return curve


def life(cogen: Cogen, use: Use) -> Floats:
    hours_each = use.yearly("cogen_hours") / np.maximum(use.units, 1)
    return cogen.life_hours / np.maximum(hours_each, 1e-9)


def operate(cogen: Cogen, installed: Installed) -> Flows:
    def fuel_per_kwh(load: Floats) -> Floats:
        return 1 / at_load(cogen.efficiency_curve, load)

    engines = installed.machines(
        fuel_per_kwh, least_load=cogen.least_load, life_hours=cogen.life_hours
    )
    fuel, hourly = engines.input, installed.series
    has_heat_load = (hourly["heating_load"] + hourly["hot_water_load"]).any()
    if installed.is_relaxed and (has_heat_load or installed.may_hold("absorption")):
        # Off its best efficiency an engine gives more heat, which may be worth the fuel.
        ratios = fuel_per_kwh(PART_LOADS)
        fuel += installed.flow(engines.output * float(np.ptp(ratios)))
        installed.limit(fuel - engines.output, installed.size * (ratios[-1] - 1))
    return {
        "cogen": engines.output,
        "fuel": fuel,
        "recovered_heat": (fuel - engines.output) * cogen.heat_recovery,
        "cogen_heat": installed.flow(),
        "cogens_running": engines.running,
        "cogen_hours": engines.running,
    }


PART = Part(
    "cogen",
    "Co-generators",
    Cogen,
    unit="kW",
    sized_by=capacity_of_each("cogen", "co-generator"),
    counted_as="co-generator",
    flows=(
        draws(FUEL, "fuel"),
        supplies(ELECTRICITY, "cogen", "Co-generators", "pink"),
        supplies(WASTE_HEAT, "recovered_heat", is_column=False),
        draws(WASTE_HEAT, "cogen_heat"),
        supplies(HEAT, "cogen_heat", "Co-generators", "pink"),
    ),
    readings=(Reading("cogens_running"),),
    operate=operate,
    life=life,
    place=30,
)
