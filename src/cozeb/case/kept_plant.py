"""A study's keep switches, set against the plant that its model has."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cozeb.errors import InputError
from cozeb.models.energyplus.conversion.draft import listed
from cozeb.models.energyplus.own_plant import OwnPlant
from cozeb.parts.carriers import COOLING, HEAT
from cozeb.parts.own_plant import SWITCH_OF
from cozeb.parts.registry import PARTS, firm_makers_of
from cozeb.study.schema import Study
from cozeb.study.variables import Choice


class Switches(NamedTuple):
    implied: dict[str, Choice]
    """Those that the study leaves out, and that are true all the same."""
    notes: list[str]
    warnings: list[str]


def in_words(names: Iterable[str]) -> str:
    """Return loads as a sentence lists them: "cooling, heating and hot water"."""
    *first, last = (name.replace("_", " ") for name in names)
    return f"{', '.join(first)} and {last}" if first else last


def _is_offered(load: str, choices: Mapping[str, Choice]) -> bool:
    """Whether the study may buy a machine that serves a load at any hour."""
    for part in firm_makers_of(COOLING if load == "cooling" else HEAT):
        sizes = [choices[name] for name in PARTS[part].sized_by if name in choices]
        if f"{part}_product" in choices or any(any(size.extremes) for size in sizes):
            return True
    return False


def check_switches(
    choices: Mapping[str, Choice], plant: OwnPlant, *, has_hvac: bool, where: str
) -> None:
    """Refuse to keep a plant that is not there, or half of one machine."""
    given = {load: choices[name].extremes for load, name in SWITCH_OF.items() if name in choices}
    for load, values in given.items():
        # A model with HVAC and no plant for a load has no such load, so the switch is harmless.
        if any(values) and load not in plant.loads and not has_hvac:
            raise InputError(
                f"{where}.{SWITCH_OF[load]}: the building has no {in_words([load])} plant of its "
                "own to keep. That takes a model with its HVAC, and building.hvac: own. Remove it."
            )
    for group in plant.groups:
        fixed = {given[load][0] for load in group if len(given.get(load, ())) == 1}
        if len(fixed) > 1:
            raise InputError(
                f"{where}: the model's {in_words(group)} share a machine "
                f"({listed(plant.shared_machines)}), so they are kept or replaced together. "
                f"Give {' and '.join(SWITCH_OF[load] for load in group)} the same value."
            )


def read_switches(study: Study, plant: OwnPlant, *, has_hvac: bool) -> Switches:
    """Return what a study keeps without saying so, and what to tell its user of the plant.

    A load without a switch goes to the study's plant. Where that has no machine for it, the
    model's own stays: a study of insulation or PV alone takes nobody's heating away.
    """
    choices, found = study.system.variables, Switches({}, [], [])
    check_switches(choices, plant, has_hvac=has_hvac, where="system.variables")
    replaced = []
    for group in plant.groups:
        switches = [SWITCH_OF[load] for load in group]
        if len(group) > 1:
            found.notes.append(
                f"The model's {in_words(group)} share a machine ({listed(plant.shared_machines)}), "
                "so a design keeps them together or replaces them together."
            )
        if study.format_version == 1 or not choices.keys().isdisjoint(switches):
            continue
        unoffered = [load for load in group if not _is_offered(load, choices)]
        if not unoffered:
            replaced += switches
            continue
        found.implied.update(dict.fromkeys(switches, Choice(value=True)))
        found.notes.append(
            f"The study offers no machine for {in_words(unoffered)}, so every design keeps the "
            f"model's own {in_words(group)}."
        )
    if replaced:
        found.notes.append(
            "Every design buys the plant for the loads that have no keep switch. To let it keep "
            f"the model's own, give {', '.join(replaced)} the {{options: [false, true]}} under "
            "system.variables."
        )
    if plant.machines_with_other_duty:
        found.warnings.append(
            f"{listed(plant.machines_with_other_duty)} also serves refrigeration or a generator. "
            "That duty is in no load, so a design that replaces the machine is too cheap. Keep it."
        )
    return found
