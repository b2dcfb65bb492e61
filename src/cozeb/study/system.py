"""The `system` section: what the plant may hold, and how each part performs and costs."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, Self, TypeAlias

import numpy as np
from pydantic import Field, field_validator, model_validator

from cozeb.errors import suggest
from cozeb.study.named import FACADES
from cozeb.study.section import (
    MAX_EVALUATIONS,
    Amount,
    Efficiency,
    Fraction,
    Positive,
    Section,
    Stage,
    Years,
)
from cozeb.study.variables import Choice

MAX_COUNT = 100
Curve: TypeAlias = tuple[float, float, float]


class SystemVariable(NamedTuple):
    meaning: str
    unit: str


PV_AREAS = ("pv_area", *(f"pv_area_{facade}" for facade in FACADES))
COUNTED = {
    "wind": "wind turbine",
    "cogen": "co-generator",
    "absorption": "absorption chiller",
    "chiller": "electric chiller",
    "boiler": "boiler",
}
"""Equipment that comes in identical units, with a `_capacity` each and a `_count`."""
PRODUCTS = ("chiller", "boiler", "pv", "collector")
SYSTEM_VARIABLES: dict[str, SystemVariable] = {
    "pv_area": SystemVariable("PV on the roof", "m²"),
    **{f"pv_area_{side}": SystemVariable(f"PV on the {side} façade", "m²") for side in FACADES},
    **{
        f"{part}_{aspect}": SystemVariable(meaning, unit)
        for part, noun in COUNTED.items()
        for aspect, meaning, unit in (
            ("capacity", f"Output of each {noun}", "kW"),
            ("count", f"Number of {noun}s; 1 if left out", ""),
        )
    },
    "battery_capacity": SystemVariable("Battery", "kWh"),
    "heat_pump_capacity": SystemVariable("Heat pump's heat output at its rating point", "kW"),
    "electric_heater_capacity": SystemVariable("Direct electric heat", "kW"),
    "district_heat_capacity": SystemVariable("District heat connection", "kW"),
    "collector_area": SystemVariable("Solar collectors", "m²"),
    "tank_volume": SystemVariable("The collectors' water tank", "m³"),
    "chiller_product": SystemVariable("Chiller from a catalogue, in place of its capacity", ""),
    "boiler_product": SystemVariable("Boiler from a catalogue, in place of its capacity", ""),
    "pv_product": SystemVariable("PV module from a catalogue; areas become whole modules", ""),
    "collector_product": SystemVariable("Collector from a catalogue, in whole units", ""),
}


def _at_part_loads(curve: Curve) -> tuple[np.ndarray, np.ndarray]:
    load = np.linspace(0, 1, 101)
    return load, curve[0] + curve[1] * load + curve[2] * load**2


class Equipment(Section):
    """What all equipment has."""

    price: Amount
    maintenance: Fraction = Field(0, description="Yearly upkeep as a share of the price (assumed)")


class Pv(Equipment):
    price: Amount = Field(229.72, description="Per m² (paper)")
    life_years: Years = Field(20, description="Service life (paper)")
    efficiency: Efficiency = Field(0.12, description="New, at 25 °C (paper)")
    temperature_coefficient: float = Field(-0.0037, ge=-0.01, le=0, description="1/K (paper)")
    degradation: float = Field(0.008, ge=0, le=0.1, description="Output lost each year (paper)")
    tilt: float | None = Field(
        None, ge=0, le=90, description="° of racks. By default the roof's; with no model, latitude"
    )
    azimuth: float | None = Field(
        None, ge=0, le=360, description="° of racks from north; by default facing the equator"
    )

    @model_validator(mode="after")
    def _racks_have_a_tilt(self) -> Self:
        if self.azimuth is not None and self.tilt is None:
            raise ValueError("azimuth describes racks, which need a tilt too")
        return self


class Wind(Equipment):
    price: Amount = Field(2000, description="Per kW (paper)")
    life_years: Years = Field(20, description="Service life (paper)")
    efficiency: Efficiency = Field(0.9, description="Of the drive train (paper)")
    rotor_m2_per_kw: Positive = Field(3.6, description="Swept area (assumed)")
    hub_height_m: float = Field(20, ge=1, le=300, description="Above ground (assumed)")
    shear_exponent: Fraction = Field(0.14, description="Of the wind profile from 10 m (assumed)")


class Cogen(Equipment):
    price: Amount = Field(2400, description="Per kW (paper)")
    life_hours: float = Field(24000, ge=100, description="Running hours of each unit (paper)")
    efficiency_curve: Curve = Field(
        (0.1, 0.4, -0.2), description="Electric efficiency a + b·f + c·f² at part load f (paper)"
    )
    heat_recovery: Fraction = Field(0.8, description="Share of waste heat recovered (paper)")

    @field_validator("efficiency_curve")
    @classmethod
    def _is_physical(cls, curve: Curve) -> Curve:
        load, efficiency = _at_part_loads(curve)
        if efficiency.min() < 0.01 or efficiency.max() > 0.9:
            raise ValueError("must give an efficiency from 0.01 to 0.9 at every part load")
        if (np.diff(load / efficiency - load) <= 0).any():
            raise ValueError("must give waste heat that rises with output. Flatten the curve")
        return curve


class Absorption(Equipment):
    price: Amount = Field(400, description="Per kW (assumed)")
    life_years: Years = Field(15, description="Service life (paper)")
    cop: float = Field(0.7, gt=0, le=3, description="Cooling over driving heat (paper)")


class Chiller(Equipment):
    price: Amount = Field(250, description="Per kW (assumed)")
    life_years: Years = Field(15, description="Service life (paper)")
    cop_curve: Curve = Field(
        (1.0794, 10.714, -6.563), description="COP a + b·f + c·f² at part load f (paper)"
    )

    @field_validator("cop_curve")
    @classmethod
    def _is_physical(cls, curve: Curve) -> Curve:
        if _at_part_loads(curve)[1].min() < 0.1:
            raise ValueError("must give a COP of at least 0.1 at every part load")
        return curve


class Auxiliaries(Section):
    """Design powers, in kW for each kW of the building's peak cooling load."""

    chilled_water_pump: Fraction = Field(0.07, description="kW per peak kW (assumed)")
    fans: Fraction = Field(0.15, description="kW per peak kW (assumed)")
    condenser_pump: Fraction = Field(0.02, description="kW per peak kW (assumed)")
    tower: Fraction = Field(0.015, description="kW per peak kW (assumed)")
    tower_water: Amount = Field(0.002, description="m³ per kWh of heat rejected (assumed)")
    heat_distribution: Fraction = Field(0.02, description="kW per kW of space heat (assumed)")


class Battery(Equipment):
    price: Amount = Field(213, description="Per kWh (paper)")
    life_years: Years = Field(10, description="Calendar life (paper)")
    life_cycles: float = Field(3000, ge=10, description="Full cycles (assumed)")
    min_charge: Fraction = Field(0.2, description="Share of capacity (paper)")
    max_charge: Fraction = Field(0.8, description="Share of capacity (paper)")
    initial_charge: Fraction = Field(0.5, description="Share of capacity (assumed)")
    charge_rate: Efficiency = Field(0.2, description="Share of capacity an hour (paper)")
    discharge_rate: Efficiency = Field(0.5, description="Share of capacity an hour (paper)")
    charge_efficiency: Efficiency = Field(0.85, description="Stored over drawn (paper)")
    discharge_efficiency: Efficiency = Field(0.85, description="Before the inverter (paper)")

    @model_validator(mode="after")
    def _limits_are_ordered(self) -> Self:
        if self.min_charge >= self.max_charge:
            raise ValueError("min_charge must be below max_charge")
        if not self.min_charge <= self.initial_charge <= self.max_charge:
            raise ValueError("initial_charge must lie from min_charge to max_charge")
        return self


class Boiler(Equipment):
    price: Amount = Field(120, description="Per kW (assumed)")
    life_years: Years = Field(20, description="Service life (assumed)")
    efficiency: float = Field(0.9, gt=0, le=1.12, description="Heat over gas (assumed)")


class HeatPump(Equipment):
    price: Amount = Field(700, description="Per kW; add the boreholes for ground source (assumed)")
    life_years: Years = Field(18, description="Service life (assumed)")
    source: Literal["air", "ground"] = Field("air", description="Where its heat comes from")
    cop: float = Field(3.2, ge=1, le=8, description="From a 7 °C source to 45 °C water (assumed)")
    capacity_slope: float = Field(
        0.025, ge=0, le=0.1, description="Capacity lost for each K of colder source (assumed)"
    )
    min_source_c: float = Field(-20, description="It stops below this temperature (assumed)")


class ElectricHeater(Equipment):
    price: Amount = Field(50, description="Per kW (assumed)")
    life_years: Years = Field(20, description="Service life (assumed)")


class DistrictHeat(Equipment):
    price: Amount = Field(150, description="Per kW (assumed)")
    life_years: Years = Field(30, description="Service life (assumed)")


class Collector(Equipment):
    price: Amount = Field(500, description="Per m² (assumed)")
    life_years: Years = Field(25, description="Service life (assumed)")
    optical_efficiency: Efficiency = Field(0.72, description="With no heat loss (assumed)")
    loss_w_m2k: float = Field(3.5, ge=0, le=30, description="First-order loss (assumed)")
    loss_w_m2k2: float = Field(0.01, ge=0, le=1, description="Second-order loss (assumed)")
    tilt: float | None = Field(
        None, ge=0, le=90, description="°, facing the equator; by default the latitude"
    )


class Tank(Equipment):
    price: Amount = Field(1500, description="Per m³ (assumed)")
    life_years: Years = Field(25, description="Service life (assumed)")
    loss_w_m2k: float = Field(0.5, ge=0, le=10, description="To a room at 20 °C (assumed)")
    max_c: float = Field(90, ge=30, le=150, description="Collectors stop here (assumed)")


class Water(Section):
    """Temperatures of the heat that the building asks for."""

    mains_c: float = Field(10, ge=0, le=20, description="Cold water (assumed)")
    hot_water_c: float = Field(55, ge=30, le=90, description="Hot water (assumed)")
    heating_supply_c: float = Field(45, ge=25, le=90, description="Space heating (assumed)")
    heating_return_c: float = Field(35, ge=20, le=80, description="Space heating (assumed)")

    @model_validator(mode="after")
    def _supply_is_warmer(self) -> Self:
        if self.heating_supply_c <= self.heating_return_c:
            raise ValueError("heating_supply_c must be above heating_return_c")
        return self


class Grid(Section):
    connected: bool = Field(True, description="False makes the building standalone")
    import_limit_kw: Amount | None = Field(None, description="By default unlimited")
    export_limit_kw: Amount | None = Field(None, description="By default unlimited")

    @model_validator(mode="after")
    def _limits_need_a_grid(self) -> Self:
        if not self.connected and (self.import_limit_kw or self.export_limit_kw):
            raise ValueError("a limit has no effect with connected: false. Remove one of them")
        return self


def check_system_variables(variables: Mapping[str, Choice]) -> None:
    """Refuse unknown names, impossible values, and parts that cannot work alone."""
    for name, choice in variables.items():
        if name not in SYSTEM_VARIABLES:
            raise ValueError(f"{name!r} is unknown. {suggest(name, SYSTEM_VARIABLES)}")
        if name.endswith("_product"):
            if not choice.catalogue:
                raise ValueError(f"{name} needs {{catalogue: FILE}}")
        elif name.endswith("_count"):
            choice.require_numbers(name, 0, MAX_COUNT, "")
            if any(float(value) % 1 for value in [*choice.extremes, choice.step or 1]):
                raise ValueError(f"{name} takes whole numbers")
        else:
            choice.require_numbers(name, 0, 1e7, SYSTEM_VARIABLES[name].unit)
    for part in COUNTED:
        sizes = [name for name in (f"{part}_capacity", f"{part}_product") if name in variables]
        if len(sizes) > 1:
            raise ValueError(f"{part}_product sets the capacity. Remove {part}_capacity")
        if f"{part}_count" in variables and not sizes:
            raise ValueError(f"{part}_count needs {part}_capacity too")
    needs = {
        "absorption_capacity": ("cogen_capacity",),
        "collector_area": ("tank_volume",),
        "tank_volume": ("collector_area",),
        "collector_product": ("collector_area",),
        "pv_product": PV_AREAS,
    }
    for name, partners in needs.items():
        if name in variables and not any(partner in variables for partner in partners):
            raise ValueError(f"{name} does nothing without {partners[0]}. Add it, or remove both")


class System(Stage):
    evaluations: int = Field(
        6000, ge=20, le=MAX_EVALUATIONS, description=Stage.model_fields["evaluations"].description
    )
    dispatch: Literal["least_cost", "priority"] = Field(
        "least_cost", description="`priority` is the paper's fixed order"
    )
    variables: dict[str, Choice] = Field(
        default_factory=dict, description="The equipment, by name. What is left out is absent"
    )
    inverter_efficiency: Efficiency = Field(0.92, description="For PV, wind and battery (paper)")
    grid: Grid = Field(default_factory=Grid)
    pv: Pv = Field(default_factory=Pv)
    wind: Wind = Field(default_factory=Wind)
    cogen: Cogen = Field(default_factory=Cogen)
    absorption: Absorption = Field(default_factory=Absorption)
    chiller: Chiller = Field(default_factory=Chiller)
    auxiliaries: Auxiliaries = Field(default_factory=Auxiliaries)
    battery: Battery = Field(default_factory=Battery)
    boiler: Boiler = Field(default_factory=Boiler)
    heat_pump: HeatPump = Field(default_factory=HeatPump)
    electric_heater: ElectricHeater = Field(default_factory=ElectricHeater)
    district_heat: DistrictHeat = Field(default_factory=DistrictHeat)
    collector: Collector = Field(default_factory=Collector)
    tank: Tank = Field(default_factory=Tank)
    water: Water = Field(default_factory=Water)

    @field_validator("variables")
    @classmethod
    def _variables_are_known(cls, variables: dict[str, Choice]) -> dict[str, Choice]:
        check_system_variables(variables)
        return variables
