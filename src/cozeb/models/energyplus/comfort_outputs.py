"""The outputs behind the comfort figures, and whose they are."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cozeb.models import comfort
from cozeb.models.energyplus.eso import OutputError, Reported, as_key, rows
from cozeb.models.energyplus.model import EpJson, has_hvac

_DUTIES = ("heating", "cooling")
OUTDOOR = "Site Outdoor Air Drybulb Temperature"
_UNMET = {duty: f"Facility {duty.title()} Setpoint Not Met While Occupied Time" for duty in _DUTIES}
_UNMET_ANY_TIME = {duty: f"Facility {duty.title()} Setpoint Not Met Time" for duty in _DUTIES}
_ZONE_OCCUPANTS = "Zone People Occupant Count"
_OPERATIVE = "Zone Operative Temperature"
_AIR = "Zone Mean Air Temperature"
_GROUP_OCCUPANTS = "People Occupant Count"
_PMV = "Zone Thermal Comfort Fanger Model PMV"


def variables(model: EpJson) -> list[str]:
    """The output variables that `figures` reads."""
    if "People" not in model:
        return list(_UNMET_ANY_TIME.values()) if has_hvac(model) else []
    votes = [_GROUP_OCCUPANTS, _PMV] if _fanger_people(model) else []
    return [OUTDOOR, *_UNMET.values(), _ZONE_OCCUPANTS, _OPERATIVE, _AIR, *votes]


def figures(reported: Reported, model: EpJson, duties: list[str]) -> dict[str, float]:
    """The comfort figures that the model can give. Set-points missed are those of `duties`."""
    if "People" in model:
        return _of_occupants(reported, model, duties)
    if has_hvac(model):
        return {"setpoint_unmet_hours": _unmet_hours(reported, _UNMET_ANY_TIME, duties)}
    return {}


def _of_occupants(reported: Reported, model: EpJson, duties: list[str]) -> dict[str, float]:
    multipliers = _zone_multipliers(model)
    groups = {name: _groups(model, name) for name in model["People"]}
    zones = sorted({zone for places in groups.values() for zone in places.values()})
    occupants = rows(reported, _ZONE_OCCUPANTS, zones) * [[multipliers[zone]] for zone in zones]
    if not occupants.any():
        return {}
    outdoor = rows(reported, OUTDOOR, ["Environment"])[0]
    figures = comfort.adaptive_indices(rows(reported, _OPERATIVE, zones), occupants, outdoor)
    air = rows(reported, _AIR, zones)
    figures["overheating_degree_hours"] = comfort.overheating_degree_hours(air, occupants)
    figures["setpoint_unmet_hours"] = _unmet_hours(reported, _UNMET, duties)

    if fanger := _fanger_people(model):
        votes = {as_key(key) for key in reported.get(_PMV, {})}
        zone_of: dict[str, str] = {}
        for name in fanger:
            found = {key: zone for key, zone in groups[name].items() if key in votes}
            if not found:
                raise OutputError(f"EnergyPlus did not report {_PMV} for {name!r}.")
            whole = as_key(name)
            zone_of |= {whole: found[whole]} if whole in found else found
        if strays := votes - zone_of.keys():
            raise OutputError(f"The zone of the people {min(strays)!r} cannot be told.")
        keys = sorted(zone_of)
        voters = rows(reported, _GROUP_OCCUPANTS, keys) * [[multipliers[zone_of[k]]] for k in keys]
        figures |= comfort.fanger_indices(rows(reported, _PMV, keys), voters)
    return dict(sorted(figures.items()))


def _unmet_hours(reported: Reported, names: Mapping[str, str], duties: list[str]) -> float:
    hours = sum(rows(reported, names[duty], ["Facility"])[0] for duty in duties)
    return float(np.minimum(hours, 1.0).sum())


def _fanger_people(model: EpJson) -> list[str]:
    return [
        name
        for name, fields in model.get("People", {}).items()
        if any(fields.get(f"thermal_comfort_model_{n}_type") == "Fanger" for n in range(1, 8))
    ]


def _named(model: EpJson, kind: str) -> dict[str, Mapping[str, Any]]:
    return {as_key(name): fields for name, fields in model.get(kind, {}).items()}


def _members(model: EpJson, kind: str, list_name: str) -> list[str]:
    """The zones of a ZoneList or the spaces of a SpaceList, for a kind of "zone" or "space"."""
    fields = _named(model, f"{kind.title()}List").get(as_key(list_name), {})
    return [as_key(entry[f"{kind}_name"]) for entry in fields.get(f"{kind}s", ())]


def _zone_multipliers(model: EpJson) -> dict[str, float]:
    """How many zones each zone stands for. EnergyPlus counts occupants without this."""
    multipliers = {
        name: float(fields.get("multiplier") or 1) for name, fields in _named(model, "Zone").items()
    }
    for group in model.get("ZoneGroup", {}).values():
        for zone in set(_members(model, "zone", group["zone_list_name"])):
            multipliers[zone] *= float(group.get("zone_list_multiplier") or 1)
    return multipliers


def _groups(model: EpJson, people: str) -> dict[str, str]:
    """The zone behind each key under which EnergyPlus may report one People object.

    An object that covers several spaces is reported for each, with the space's name before its
    own. A zone with no Space objects is one space of the same name.
    """
    target = as_key(model["People"][people]["zone_or_zonelist_or_space_or_spacelist_name"])
    spaces = {name: as_key(fields["zone_name"]) for name, fields in _named(model, "Space").items()}
    if target in _named(model, "Zone"):
        zones = [target]
    else:
        zones = [] if target in spaces else _members(model, "zone", target)
    if zones:
        places = {zone + rest: zone for zone in zones for rest in ("", "-REMAINDER")}
        places |= {space: zone for space, zone in spaces.items() if zone in zones}
    else:
        listed = [target] if target in spaces else _members(model, "space", target)
        places = {space: spaces.get(space, space.removesuffix("-REMAINDER")) for space in listed}
    keys = {f"{place} {as_key(people)}": zone for place, zone in places.items()}
    if len(set(places.values())) == 1:
        keys[as_key(people)] = next(iter(places.values()))
    return keys
