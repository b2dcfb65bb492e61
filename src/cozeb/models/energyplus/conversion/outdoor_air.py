"""Gives ideal loads the outdoor air, and the heat recovery, of the systems that they replace."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean

from cozeb.models.energyplus.conversion.draft import Draft, counted, listed
from cozeb.models.energyplus.conversion.schedules import (
    ALWAYS,
    NEVER,
    Schedules,
    When,
    both,
    either,
)
from cozeb.models.energyplus.conversion.systems import System
from cozeb.models.energyplus.conversion.zones import Zones
from cozeb.models.energyplus.schema import Fields

SPEC = "DesignSpecification:OutdoorAir"
SPACE_SPECS = f"{SPEC}:SpaceList"
_SPEC_FIELD = "design_specification_outdoor_air_object_name"
# The first of these that a zone's own unit has is its least flow of outdoor air.
_UNIT_FLOWS = (
    "minimum_outdoor_air_flow_rate",
    "cooling_outdoor_air_flow_rate",
    "maximum_outdoor_air_flow_rate",
    "outdoor_air_flow_rate",
    "supply_air_flow_rate",
)
_NOTES = {
    "economiser": "The air economisers of {} are not kept, because ideal loads have no fan to "
    "limit their flow. Cooling in mild weather is overstated. To keep free cooling, give the model "
    "its own ideal loads, with an economiser and a cooling flow limit.",
    "recovery": "Heat recovery in {} is of a kind that ideal loads cannot take over, so the "
    "loads of its outdoor air are overstated.",
    "fraction": "{} set outdoor air as a fraction of supply air, which ideal loads do not have. "
    "The design outdoor air of its zones is used.",
    "cycling": "The fans of {} cycle with the load. Outdoor air now flows whenever the system is "
    "available, which may overstate it.",
    "several": "More than one system brings outdoor air to {}. Only the largest flow is kept.",
    "unknown": "The outdoor air of {} is autosized with no DesignSpecification:OutdoorAir to size "
    "it, so none is supplied. Name one in the zone's Sizing:Zone.",
}


@dataclass(frozen=True)
class Supply:
    """Outdoor air for one zone: a specification, or a list of one for each space."""

    kind: str
    spec: Fields
    when: When
    follows_own_schedule: bool = False
    follows_occupancy: bool = False


@dataclass
class OutdoorAir:
    draft: Draft
    zones: Zones
    schedules: Schedules
    serving: dict[str, list[System]]
    notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    supplied: int = 0
    recovering: int = 0

    def __post_init__(self) -> None:
        self._sizing = self.zones.by_zone("Sizing:Zone")
        self._loops: dict[str, dict[str, Supply]] = {}

    def fields_for(self, zone: str) -> Fields:
        """The outdoor air fields of a zone's ideal loads."""
        offers = [
            (supply, system)
            for system in self.serving[zone]
            if (supply := self._supply(zone, system)) and supply.when != NEVER
        ]
        if not offers:
            return {}
        if len(offers) > 1:
            self.notes["several"].append(zone)
            offers.sort(key=lambda offer: -self._design_flow(zone, offer[0]))
        supply, system = offers[0]
        self.supplied += 1
        fields = {_SPEC_FIELD: self._add(zone, supply, both(supply.when, self._fan_on(system)))}
        if supply.follows_occupancy:
            fields["demand_controlled_ventilation_type"] = "OccupancySchedule"
        return fields | self._heat_recovery(system)

    def report(self) -> None:
        if self.supplied:
            self.draft.change(
                f"Kept the outdoor air of {counted(self.supplied, 'zone')}, for the hours when "
                "the original systems supplied it."
            )
        if self.recovering:
            self.draft.change(f"Kept the heat recovery of {counted(self.recovering, 'zone')}.")
        for note, names in self.notes.items():
            self.draft.warn(_NOTES[note].format(listed(names)))

    def _supply(self, zone: str, system: System) -> Supply | None:
        controllers = [*system.all("Controller:OutdoorAir"), *system.all("ZoneHVAC:EnergyRecovery")]
        if any(
            fields.get("economizer_control_type", "NoEconomizer") != "NoEconomizer"
            for fields in controllers
        ):
            self.notes["economiser"].append(system.head.name)
        if system.head.kind != "AirLoopHVAC":
            return self._from_unit(zone, system)
        if controllers and system.head.name not in self._loops:
            self._loops[system.head.name] = self._from_loop(system, controllers[0])
        return self._loops.get(system.head.name, {}).get(zone)

    def _from_unit(self, zone: str, system: System) -> Supply | None:
        kind, _, unit = system.head
        when = self.schedules.during(
            unit.get("minimum_outdoor_air_schedule_name"), unit.get("outdoor_air_schedule_name")
        )
        if "Hybrid" in kind:
            return self._specified(unit.get(_SPEC_FIELD), when, follows_own_schedule=True)
        if not ("Ventilat" in kind or "OutdoorAirUnit" in kind or system.all("OutdoorAir:Mixer")):
            return None
        flow = next((unit[name] for name in _UNIT_FLOWS if name in unit), 0)
        if not isinstance(flow, str):
            return self._fixed(flow / self.zones.multiplier(zone), when)
        if "EnergyRecovery" in kind:
            spec = {
                "outdoor_air_method": "Sum",
                "outdoor_air_flow_per_person": unit.get("ventilation_rate_per_occupant", 0.0),
                "outdoor_air_flow_per_zone_floor_area": unit.get(
                    "ventilation_rate_per_unit_floor_area", 0.0
                ),
            }
            return Supply(SPEC, spec, when)
        return self._sized(zone, when)

    def _from_loop(self, loop: System, controller: Fields) -> dict[str, Supply]:
        """A loop brings in the greater of its minimum flow and its ventilation controller's."""
        served = [
            zone
            for zone, systems in self.serving.items()
            if any(system.head == loop.head for system in systems)
        ]
        least = controller.get("minimum_outdoor_air_flow_rate", 0)
        when = self.schedules.during(controller.get("minimum_outdoor_air_schedule_name"))
        minimum: dict[str, Supply | None] = {}
        if isinstance(least, str):
            minimum = {zone: self._sized(zone, when) for zone in served}
        elif least:
            areas = {zone: self.zones.floor_area_m2(zone) or 1.0 for zone in served}
            total = sum(area * self.zones.multiplier(zone) for zone, area in areas.items())
            minimum = {zone: self._fixed(least * areas[zone] / total, when) for zone in served}
        fraction = controller.get("minimum_fraction_of_outdoor_air_schedule_name")
        if fraction and self.schedules.during(fraction) != NEVER:
            self.notes["fraction"].append(loop.head.name)
            if not least and not loop.all("Controller:MechanicalVentilation"):
                minimum = {
                    zone: self._sized(zone, self.schedules.during(fraction)) for zone in served
                }
        floor = {zone: s for zone, s in minimum.items() if s and s.when != NEVER}
        controlled = self._controlled(loop, served)
        if not floor or not controlled:
            return floor or controlled
        if not isinstance(least, str) and self._total(controlled) > self._total(floor):
            return controlled
        if not isinstance(least, str):
            return floor
        # Both are the zones' design flows, so that flows whenever either asks for it.
        for zone, supply in floor.items():
            asked = controlled.get(zone)
            if asked:
                own = self.schedules.during(*self._own_schedules(asked))
                controlled[zone] = Supply(
                    asked.kind, asked.spec, either(when, both(asked.when, own))
                )
            else:
                controlled[zone] = supply
        return controlled

    def _controlled(self, loop: System, served: list[str]) -> dict[str, Supply]:
        supplies = {}
        for controller in loop.all("Controller:MechanicalVentilation"):
            when = self.schedules.during(controller.get("availability_schedule_name"))
            on_demand = controller.get("demand_controlled_ventilation") == "Yes"
            for row in controller.get("zone_specifications", []) if when != NEVER else []:
                for zone in self.zones.named(row.get("zone_or_zonelist_name", "")):
                    name = row.get(_SPEC_FIELD) or self._sizing.get(zone, {}).get(_SPEC_FIELD)
                    # With no specification at all, EnergyPlus takes the default one.
                    supply = self._specified(name, when, True, on_demand)
                    if zone in served:
                        supplies[zone] = supply or Supply(SPEC, {}, when, True, on_demand)
        return supplies

    def _specified(
        self, name: str | None, when: When, follows_own_schedule: bool, on_demand: bool = False
    ) -> Supply | None:
        for kind in (SPEC, SPACE_SPECS):
            if name in self.draft.of(kind):
                spec = self.draft.of(kind)[name]
                return Supply(kind, spec, when, follows_own_schedule, on_demand)
        return None

    def _sized(self, zone: str, when: When) -> Supply | None:
        supply = self._specified(self._sizing.get(zone, {}).get(_SPEC_FIELD), when, False)
        if not supply and zone not in self._sizing:
            self.notes["unknown"].append(zone)
        return supply

    @staticmethod
    def _fixed(flow_m3_s: float, when: When) -> Supply | None:
        spec = {"outdoor_air_method": "Flow/Zone", "outdoor_air_flow_per_zone": flow_m3_s}
        return Supply(SPEC, spec, when) if flow_m3_s else None

    def _fan_on(self, system: System) -> When:
        """When the fan blows steadily. Night cycling holds set-points, and is not ventilation."""
        steady = ALWAYS
        for part in system.components:
            if "Unitary" in part.kind or part.kind.startswith("ZoneHVAC"):
                mode = self.schedules.during(
                    part.fields.get("supply_air_fan_operating_mode_schedule_name")
                )
                if mode == NEVER:
                    self.notes["cycling"].append(system.head.name)
                else:
                    steady = both(steady, mode)
        return both(system.running, steady)

    def _by_place(self, zone: str, supply: Supply) -> dict[str, Fields]:
        if supply.kind == SPEC:
            return {zone: supply.spec}
        return {
            row["space_name"]: self.draft.of(SPEC).get(row.get(f"space_{_SPEC_FIELD}"), {})
            for row in supply.spec.get("space_specs", [])
        }

    def _own_schedules(self, supply: Supply) -> list[str | None]:
        specs = list(self._by_place("", supply).values())
        return [spec.get("outdoor_air_schedule_name") for spec in specs[:1]]

    def _add(self, zone: str, supply: Supply, when: When) -> str:
        names = {}
        for place, spec in self._by_place(zone, supply).items():
            own = dict(spec)
            schedule = own.pop("outdoor_air_schedule_name", None)
            if own.get("outdoor_air_method", "").startswith(("Indoor", "Proportional")):
                own["outdoor_air_method"] = "Sum"
                self.draft.warn("Outdoor air controlled by CO₂ now flows at its design rate.")
            during = self.schedules.during(schedule if supply.follows_own_schedule else None)
            if name := self.schedules.name(both(when, during)):
                own["outdoor_air_schedule_name"] = name
            names[place] = self.draft.add(SPEC, f"{place} Outdoor Air", own)
        if supply.kind == SPEC:
            return names[zone]
        rows = [
            {"space_name": space, f"space_{_SPEC_FIELD}": name} for space, name in names.items()
        ]
        return self.draft.add(SPACE_SPECS, f"{zone} Outdoor Air By Space", {"space_specs": rows})

    def _total(self, supplies: dict[str, Supply]) -> float:
        return sum(self._design_flow(z, s) * self.zones.multiplier(z) for z, s in supplies.items())

    def _design_flow(self, zone: str, supply: Supply) -> float:
        """[m³/s], with a zone's people spread over its spaces by floor area."""
        total = 0.0
        density = self.zones.occupants(zone) / (self.zones.floor_area_m2(zone) or 1)
        for place, spec in self._by_place(zone, supply).items():
            area, volume = self.zones.floor_area_m2(place), self.zones.volume_m3(place)
            flows = {
                "Flow/Person": spec.get("outdoor_air_flow_per_person", 0.00944) * density * area,
                "Flow/Area": spec.get("outdoor_air_flow_per_zone_floor_area", 0) * area,
                "Flow/Zone": spec.get("outdoor_air_flow_per_zone", 0),
                "AirChanges/Hour": spec.get("outdoor_air_flow_air_changes_per_hour", 0)
                * (volume / 3600),
            }
            method = spec.get("outdoor_air_method", "Flow/Person")
            total += flows.get(method, (max if method == "Maximum" else sum)(flows.values()))
        return total

    def _heat_recovery(self, system: System) -> Fields:
        exchangers = [
            fields
            for fields in system.all("HeatExchanger:AirToAir:SensibleAndLatent")
            if self.schedules.during(fields.get("availability_schedule_name")) != NEVER
        ]
        if system.all("HeatExchanger:AirToAir:FlatPlate") or system.all("HeatExchanger:Desiccant"):
            self.notes["recovery"].append(system.head.name)
        if not exchangers or system.all("CoilSystem:Cooling:DX:HeatExchangerAssisted"):
            return {}
        sensible, latent = (
            fmean(
                exchangers[0].get(f"{heat}_effectiveness_at_100_{duty}_air_flow", 0.0)
                for duty in ("heating", "cooling")
            )
            for heat in ("sensible", "latent")
        )
        self.recovering += 1
        return {
            "heat_recovery_type": "Enthalpy" if latent else "Sensible",
            "sensible_heat_recovery_effectiveness": sensible,
            "latent_heat_recovery_effectiveness": latent,
        }
