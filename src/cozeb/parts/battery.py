"""A battery, charged on the AC side and discharged through the inverter."""

import numpy as np
from pydantic import Field

from cozeb.arrays import Floats
from cozeb.fields.formats import Unless, by_format
from cozeb.fields.section import Amount, Efficiency, Fraction, Years
from cozeb.fields.written import written
from cozeb.parts.carriers import ELECTRICITY
from cozeb.parts.declaration import UPKEEP, SystemVariable, Use, embodied, least
from cozeb.parts.installed import SystemSettings
from cozeb.parts.store import Loss, Store, store

RATE = "Share of capacity an hour, unless `battery_power` is given (assumed; paper)"


def _has_one_price() -> bool:
    """A quote for each kWh covers the inverter too, unless the power is sized apart."""
    return written("price") is not None and written("variables.battery_power") is None


class Battery(Store):
    price: Amount = by_format(213, 253, description="Per kWh (REopt 2026; paper)")
    power_price: Amount = by_format(
        0,
        968,
        Unless(_has_one_price, 0),
        description="Per kW. A `price` with no `battery_power` replaces the default "
        "(REopt 2026; paper)",
    )
    maintenance: Fraction = Field(
        0, description=f"{UPKEEP}. None, since the battery is replaced whole (assumed)"
    )
    least_size: Amount = least(5, "kWh")
    embodied_carbon: Amount = embodied(100, "kWh")
    power_embodied_carbon: Amount = embodied(30, "kW")
    life_years: Years = Field(10, description="Calendar life (paper)")
    life_cycles: float = Field(3000, ge=10, description="Full cycles (assumed)")
    min_charge: Fraction = Field(0.2, description="Share of capacity (paper)")
    max_charge: Fraction = by_format(0.8, 1, description="Share of capacity (REopt 2026; paper)")
    initial_charge: Fraction = Field(0.5, description="Share of capacity (assumed)")
    charge_rate: Efficiency = by_format(0.2, 0.25, description=RATE)
    discharge_rate: Efficiency = by_format(0.5, 0.25, description=RATE)
    charge_efficiency: Efficiency = by_format(
        0.85, 0.948, description="Stored over drawn (REopt 2026; paper)"
    )
    discharge_efficiency: Efficiency = by_format(
        0.85, 0.987, description="Before the inverter (REopt 2026; paper)"
    )
    standing_loss: Loss = Field(0, description="Share of what it holds, an hour (paper)")

    def outlet_efficiency(self, system: SystemSettings) -> float:
        return system.inverter_efficiency


def life(battery: Battery, use: Use) -> Floats:
    """Its cycles (Li and Wang 2019, Eq. 28) or its calendar life, whichever ends first."""
    usable_kwh = use.size * (battery.max_charge - battery.min_charge)
    cycles = 0.5 * use.yearly("battery_throughput") / np.maximum(usable_kwh, 1e-9)
    cycled_out_years = battery.life_cycles / np.maximum(cycles, 1e-9)
    return np.asarray(np.minimum(cycled_out_years, battery.life_years))


PART = store(
    "battery",
    "Battery",
    ELECTRICITY,
    Battery,
    power=SystemVariable("The most that the battery takes or gives", "kW"),
    life=life,
    place=70,
)
