"""The one kind of store, whether it holds electricity, cooling or heat."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from cozeb.fields.section import Efficiency, Fraction, Years
from cozeb.parts.carriers import Carrier, Reading, draws, supplies
from cozeb.parts.declaration import Flows, Part, PartSettings, SystemVariable
from cozeb.parts.installed import Installed, StoreLimits, SystemSettings

Loss = Annotated[float, Field(ge=0, le=0.2)]


class Store(PartSettings):
    """Each store gives these its own defaults."""

    life_years: float
    min_charge: float
    max_charge: float
    initial_charge: float
    charge_rate: float
    discharge_rate: float
    charge_efficiency: float
    discharge_efficiency: float
    standing_loss: float

    @model_validator(mode="after")
    def _limits_are_ordered(self) -> Self:
        if self.min_charge >= self.max_charge:
            raise ValueError("min_charge must be below max_charge")
        if not self.min_charge <= self.initial_charge <= self.max_charge:
            raise ValueError("initial_charge must lie from min_charge to max_charge")
        return self

    def outlet_efficiency(self, system: SystemSettings) -> float:
        """Of what stands between the store and its carrier."""
        return 1.0

    def limits(
        self, capacity_kwh: Any, system: SystemSettings, power_kw: Any = None
    ) -> StoreLimits:
        """A power, where it is sized apart, holds both ways and in place of the rates."""
        outlet = self.outlet_efficiency(system)
        charge_kw = discharge_kw = power_kw
        if power_kw is None:
            charge_kw = self.charge_rate * capacity_kwh
            discharge_kw = self.discharge_rate * capacity_kwh * outlet
        return StoreLimits(
            self.min_charge * capacity_kwh,
            self.max_charge * capacity_kwh,
            self.initial_charge * capacity_kwh,
            charge_kw,
            discharge_kw,
            self.charge_efficiency,
            self.discharge_efficiency * outlet,
            self.standing_loss,
        )


class WaterStore(Store):
    """A stratified tank."""

    life_years: Years = Field(25, description="Service life (assumed)")
    min_charge: Fraction = Field(0, description="Share of capacity (assumed)")
    max_charge: Fraction = Field(0.9, description="The rest is the mixed layer (assumed)")
    initial_charge: Fraction = Field(0.5, description="Share of capacity (assumed)")
    charge_rate: Efficiency = Field(0.25, description="Share of capacity an hour (assumed)")
    discharge_rate: Efficiency = Field(0.25, description="Share of capacity an hour (assumed)")
    charge_efficiency: Efficiency = Field(1, description="Stored over drawn (assumed)")
    discharge_efficiency: Efficiency = Field(1, description="Given over taken out (assumed)")
    standing_loss: Loss = Field(0.0004, description="Share of what it holds, an hour (REopt 2026)")


def store(name: str, label: str, carrier: Carrier, settings: type[Store], **more: Any) -> Part:
    """A store sized by `<name>_capacity`. `more` is as for `Part`."""

    def operate(chosen: Store, installed: Installed) -> Flows:
        limits = chosen.limits(installed.size, installed.system, installed.power)
        charge, discharge, energy = installed.store(limits, state=f"{name}_energy")
        moved = charge * limits.charge_efficiency + discharge / limits.discharge_efficiency
        return {
            f"{name}_charge": charge,
            f"{name}_discharge": discharge,
            f"{name}_energy": energy,
            f"{name}_throughput": moved,
        }

    noun = label.lower()
    return Part(
        name,
        label,
        settings,
        unit="kWh",
        sized_by={f"{name}_capacity": SystemVariable(label, "kWh")},
        flows=(
            draws(carrier, f"{name}_charge", f"To the {noun}", "grey"),
            supplies(carrier, f"{name}_discharge", f"From the {noun}", "green"),
        ),
        readings=(Reading(f"{name}_energy", "_kwh", f"Stored in the {noun}", carrier),),
        operate=operate,
        **more,
    )
