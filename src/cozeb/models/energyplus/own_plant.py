"""Which loads a model's own plant serves, which of them share a machine, and whose its pumps are.

Loops that a machine joins, such as a chiller's two, make one circuit. A circuit belongs to the
loads that it delivers and to those under which its machines are metered.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from cozeb.models.energyplus.eso import as_key
from cozeb.models.energyplus.model import IDEAL, EpJson, has_hvac
from cozeb.models.energyplus.own_loads import (
    STAYING_MACHINES,
    TANKS,
    applies_to,
    loads_delivered_by,
    loads_made_by,
    recovery_coils,
)
from cozeb.models.energyplus.plant_loops import Component, loops
from cozeb.models.loads import BUILDING, LEFT_OVER, THERMAL

TOWERS = ("CoolingTower:", "FluidCooler:", "EvaporativeFluidCooler:")
_BOTH = frozenset({"cooling", "heating"})
_HEAT_PUMP_COILS = ("coil:heating:dx", "coil:heating:watertoairheatpump")
_STAND_INS = {
    "WaterUse:Connections": {"hot_water"},
    "AirConditioner:VariableRefrigerantFlow": _BOTH,
}
"""These stand on a loop for the taps or the coils that deliver its load."""

Member = TypeVar("Member")


@dataclass(frozen=True)
class OwnPlant:
    groups: tuple[tuple[str, ...], ...] = ()
    """The loads that it serves. Those in one group can only be kept or replaced together."""
    shared_machines: tuple[str, ...] = ()
    """The names of the machines that serve more than one load."""
    machines_with_other_duty: tuple[str, ...] = ()
    """The names of the chillers and boilers that serve refrigeration or a generator too."""

    @property
    def loads(self) -> list[str]:
        return [load for group in self.groups for load in group]

    def group_of(self, load: str) -> tuple[str, ...]:
        return next((group for group in self.groups if load in group), ())


class Owners(NamedTuple):
    """Whose each part of the plant's energy is, as `MeterShare.owner` has it."""

    of_load: Mapping[str, str]
    """For what EnergyPlus meters under each load."""
    of_component: Mapping[Component, str]
    """For the pumps and towers of each circuit."""


class _Circuit(NamedTuple):
    components: set[Component]
    delivers: set[str]
    makes: set[str]
    has_other_duty: bool
    """Whether it also serves something that no plant of a study replaces."""


class _Tie(NamedTuple):
    loads: set[str]
    machine: str


def _joined(sets: Iterable[set[Member]], joins: Callable[[Member], bool]) -> list[set[Member]]:
    """Merge the sets that share a member which `joins`."""
    merged: list[set[Member]] = []
    for members in sets:
        touching = [other for other in merged if any(map(joins, other & members))]
        merged = [other for other in merged if other not in touching]
        merged.append(members.union(*touching))
    return merged


def _circuits(model: EpJson) -> Iterator[_Circuit]:
    recovering = recovery_coils(model)

    def has_other_duty(one: Component) -> bool:
        return one.kind.startswith(STAYING_MACHINES) or as_key(one.name) in recovering

    # A radiant floor or a beam has a hot loop and a cold one, and does not join them.
    for components in _joined(loops(model), lambda one: not loads_delivered_by(one.kind)):
        makes = {load for one in components for load in loads_made_by(one.kind)}
        sides = {"cooling" if load == "cooling" else "heating" for load in makes}
        if any(one.kind.startswith(TOWERS) for one in components):
            sides.add("cooling")
        delivers: set[str] = set()
        for one in (one for one in components if not has_other_duty(one)):
            possible = loads_delivered_by(one.kind)
            delivers |= sides if possible == _BOTH and sides else possible
            delivers |= _STAND_INS.get(one.kind, set())
        yield _Circuit(components, delivers, makes, any(map(has_other_duty, components)))


def _delivered(model: EpJson, circuits: list[_Circuit]) -> tuple[set[str], set[str]]:
    """The loads that the model has, and those among them that real plant serves."""
    recovering = recovery_coils(model)
    on_loops = {one for circuit in circuits for one in circuit.components}
    real = {load for circuit in circuits for load in circuit.delivers}
    if any(map(model.get, TANKS)):
        real.add("hot_water")
    ideal: set[str] = set()
    for kind in filter(loads_delivered_by, model):
        names = (name for name in model[kind] if as_key(name) not in recovering)
        if any(Component(kind, name) not in on_loops for name in names):
            # Beside real HVAC, these are on its meters as district energy.
            is_ideal = kind in (IDEAL, "WaterUse:Equipment") and not has_hvac(model)
            (ideal if is_ideal else real).update(loads_delivered_by(kind))
    return real | ideal, real


def _ties(model: EpJson, circuits: list[_Circuit]) -> Iterator[_Tie]:
    for circuit in circuits:
        machines = [one.name for one in circuit.components if loads_made_by(one.kind)]
        others = [one.name for one in circuit.components if not one.kind.startswith("Pipe")]
        if others:
            yield _Tie(circuit.delivers | circuit.makes, min(machines or others))
    for kind, members in model.items():
        for name, fields in members.items():
            if loads := _served_by_one_compressor(kind, fields):
                yield _Tie(loads, name)


def _served_by_one_compressor(kind: str, fields: Mapping[str, object]) -> set[str]:
    def field(name: str) -> str:
        return str(fields.get(name, "")).lower()

    if kind.startswith("CoilSystem:IntegratedHeatPump"):
        return set(THERMAL)
    if field("heating_source_object_type").startswith("coil:cooling:"):
        return {"cooling", "hot_water" if "WaterHeating" in kind else "heating"}
    is_heat_pump = field("heating_coil_object_type").startswith(_HEAT_PUMP_COILS)
    is_reversible = is_heat_pump and field("cooling_coil_object_type")
    has_companion = kind.startswith("HeatPump:") and any(
        name.startswith("companion_") for name in fields
    )
    return set(_BOTH) if is_reversible or has_companion else set()


def _groups(loads: set[str], ties: list[_Tie]) -> list[set[str]]:
    return _joined([*(tie.loads for tie in ties), *({load} for load in loads)], lambda _: True)


def own_plant(model: EpJson) -> OwnPlant:
    """Return what a model's own plant serves. Ideal loads alone are no plant."""
    if not applies_to(model):
        return OwnPlant()
    circuits = list(_circuits(model))
    _, real = _delivered(model, circuits)
    ties = list(_ties(model, circuits))
    groups = [
        tuple(load for load in THERMAL if load in group & real) for group in _groups(real, ties)
    ]
    machines = {tie.machine for tie in ties if len(tie.loads) > 1}
    on_other_duty = {
        one.name
        for circuit in circuits
        for one in circuit.components
        if circuit.has_other_duty and loads_made_by(one.kind) & _BOTH
    }
    return OwnPlant(
        tuple(sorted(filter(None, groups))), tuple(sorted(machines)), tuple(sorted(on_other_duty))
    )


def owners(model: EpJson) -> Owners:
    """Return whose the energy of each load's meters is, and that of each pump and tower."""
    circuits = list(_circuits(model))
    delivered, _ = _delivered(model, circuits)
    of_load = dict.fromkeys(THERMAL, LEFT_OVER)
    for group in _groups(delivered, list(_ties(model, circuits))):
        first = min(group & delivered, key=THERMAL.index, default=LEFT_OVER)
        of_load |= dict.fromkeys(group, first)

    def owner(circuit: _Circuit) -> str:
        loads = circuit.delivers | circuit.makes
        if circuit.has_other_duty:
            return LEFT_OVER if circuit.delivers else BUILDING
        return of_load[min(loads)] if loads else LEFT_OVER

    by_circuit = [(circuit.components, owner(circuit)) for circuit in circuits]
    return Owners(of_load, {one: whose for members, whose in by_circuit for one in members})
