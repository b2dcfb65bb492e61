"""What a plant meets where it stands: the weather, the prices and the room for PV."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from cozeb.arrays import Columns, Floats, interned
from cozeb.models.building.parametric import PvPlane
from cozeb.models.economics.tariff import Tariff
from cozeb.models.plant.equipment import Catalogue, Equipment, equip
from cozeb.models.plant.price_signals import battery_signals
from cozeb.models.plant.solar import PvModel, TiltedPlane, plane_irradiance
from cozeb.parts.declaration import Surroundings
from cozeb.parts.pv import PV_AREAS
from cozeb.parts.registry import PARTS
from cozeb.readers.weather import Weather
from cozeb.study.schema import Study
from cozeb.year import HOURS


@dataclass(eq=False, repr=False)
class PlantSite:
    study: Study
    weather: Weather
    tariff: Tariff
    carbon_kg_kwh: Floats
    """Of the grid's electricity, in each hour."""
    catalogues: Mapping[str, Catalogue]
    pv_planes: Callable[[Columns], Mapping[str, list[PvPlane]]]
    """The planes that each PV variable may cover, in some designs."""
    model_objects: Mapping[str, Any] | None
    """Of the building's EnergyPlus model, if there is one."""
    workers: int
    has_unlimited_room: bool = field(default=False, init=False)
    """Whether PV may outgrow its planes, to find how much more of it a limit would take."""
    prefers_programme: bool = field(default=False, init=False)
    """Whether the linear programme runs even a plant that the kernel knows."""
    _planes: dict[tuple[float, float], TiltedPlane] = field(default_factory=dict, init=False)

    @cached_property
    def has_own_generation(self) -> bool:
        """Whether the model has generators or batteries, whose output is counted with the PV."""
        kinds = ("Generator:", "ElectricLoadCenter:Storage")
        return any(kind.startswith(kinds) for kind in self.model_objects or ())

    @cached_property
    def hours(self) -> dict[str, Floats]:
        """What each hour brings to every plant alike: prices, and each part's own series."""
        system, base_case = self.study.system, self.study.base_case
        variables = {*system.variables, *(base_case.system if base_case else ())}
        hours = {"buy_price": self.tariff.buy_price, "sell_price": self.tariff.sell_price}
        irradiance = partial(plane_irradiance, self.weather)
        for name, part in PARTS.items():
            if part.series:
                is_allowed = not variables.isdisjoint(part.variables)
                around = Surroundings(
                    self.weather, system, self.model_objects, is_allowed, irradiance
                )
                hours |= part.series(getattr(system, name), around)
        hours |= self._kernel_hours()
        # Most are alike in every scenario, and there may be a thousand.
        return {name: interned(values) for name, values in hours.items()}

    def _kernel_hours(self) -> dict[str, Floats]:
        """What the kernel needs of each hour, besides the parts' series and the prices."""
        system, battery, tariff = self.study.system, self.study.system.battery, self.tariff
        round_trip = battery.charge_efficiency * battery.discharge_efficiency
        round_trip *= system.inverter_efficiency
        prices = tariff.buy_price, tariff.sell_price
        if not system.grid.connected:
            prices = np.ones(HOURS), np.zeros(HOURS)
        metered = {"slot": tariff.slot.astype(float), "carbon_kg_kwh": self.carbon_kg_kwh}
        return {**battery_signals(*prices, round_trip), **metered}

    def equip(
        self, designs: Columns, count: int, catalogues: Mapping[str, Catalogue] | None = None
    ) -> Equipment:
        planes = self.pv_planes(designs)
        limits = {name: sum(p.usable_m2 for p in planes.get(name, ())) for name in PV_AREAS}
        if self.has_unlimited_room:
            limits = {}
        return equip(designs, count, self.study.system, catalogues or self.catalogues, limits)

    def _sunlit(self, plane: PvPlane) -> TiltedPlane:
        key = plane.tilt, plane.ground_coverage_ratio
        if key not in self._planes:
            pv, inverter = self.study.system.pv, self.study.system.inverter_efficiency
            model = PvModel(
                pv.model,
                pv.losses,
                pv.dc_ac_ratio,
                inverter,
                pv.temperature_coefficient,
                plane.ground_coverage_ratio,
            )
            self._planes[key] = TiltedPlane(self.weather, plane.tilt, model)
        return self._planes[key]

    def _arrays(self, designs: Columns, plant: Equipment) -> list[tuple[PvPlane, Floats]]:
        """Each plane that carries PV, with its area times efficiency [m²] in each design."""
        efficiency = plant.trait("pv", "efficiency", self.study.system.pv.efficiency)
        arrays = []
        for name, planes in self.pv_planes(designs).items():
            room_m2 = np.maximum(sum(plane.usable_m2 for plane in planes), 1e-9)
            for plane in planes if name in plant.areas else ():
                arrays.append((plane, plant.areas[name] * plane.usable_m2 / room_m2 * efficiency))
        return arrays

    def _coefficients(self, plant: Equipment) -> Floats:
        own = self.study.system.pv.temperature_coefficient
        return plant.trait("pv", "temperature_coefficient", own)

    def pv_yield_kwh(self, designs: Columns, plant: Equipment) -> Floats:
        """A year's output of new PV, before the inverter."""
        coefficients = self._coefficients(plant)
        total = np.zeros(len(coefficients))
        for plane, effective_m2 in self._arrays(designs, plant):
            azimuths = np.broadcast_to(plane.azimuth, len(total))
            total += effective_m2 * self._sunlit(plane).annual(azimuths, coefficients)
        return total

    @cached_property
    def _searches_orientation(self) -> bool:
        choice = self.study.envelope.variables.get("orientation")
        return choice is not None and len(set(choice.extremes)) > 1

    def solar(
        self, designs: Columns, plant: Equipment, *, exact: bool = False
    ) -> tuple[Floats, Floats]:
        """Series [term, hour, column] and weights [term, design] whose product is PV power.

        A search that turns the building interpolates between azimuths, whether or not these designs
        differ in theirs. Otherwise a design's yield would depend on the others beside it.
        """
        coefficients, arrays = self._coefficients(plant), self._arrays(designs, plant)
        count, interpolates = len(coefficients), self._searches_orientation and not exact
        if any(np.ptp(plane.azimuth) > 0 for plane, _ in arrays):
            power = np.zeros((1, HOURS, count), np.float32 if interpolates else float)
            for plane, effective_m2 in arrays:
                sunlit = self._sunlit(plane)
                hourly = sunlit.hourly if interpolates else sunlit.hourly_exactly
                azimuths = np.broadcast_to(plane.azimuth, count)
                power[0] += hourly(azimuths, coefficients, effective_m2)
            return power, np.ones((1, count))
        series, weights = [], []
        for plane, effective_m2 in arrays:
            sunlit = self._sunlit(plane)
            terms = sunlit.interpolated if interpolates else sunlit.facing
            first, second = terms(float(np.ravel(plane.azimuth)[0]))
            if np.ptp(coefficients) > 0:
                series += [first, second]
                weights += [effective_m2, effective_m2 * coefficients]
            else:
                series.append(first + coefficients[0] * second)
                weights.append(effective_m2)
        return np.reshape(series, (-1, HOURS, 1)), np.reshape(weights, (-1, count))

    def pv_power(self, designs: Columns, plant: Equipment) -> Floats:
        """Of new PV after the inverter [kW], as [hour, design]."""
        solar, weights = self.solar(designs, plant, exact=True)
        power = (solar * weights[:, None, :]).sum(axis=0)
        return np.asarray(power * self.study.system.inverter_efficiency)

    def pv_ageing(self, has_pv: bool = True) -> Floats:
        """PV's output against new, in each year of the life."""
        pv = self.study.system.pv
        age = np.floor(np.arange(self.study.economics.years) % pv.life_years)
        return np.asarray((1 - pv.degradation * has_pv) ** age)
