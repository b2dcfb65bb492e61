"""Keeps the Energy Management System programs that act on the building, and drops the rest."""

import re
from dataclasses import dataclass, field

from cozeb.models.energyplus.conversion.draft import Draft, column, counted, listed
from cozeb.models.energyplus.conversion.removal import remove_unused
from cozeb.models.energyplus.model import EpJson
from cozeb.models.energyplus.schema import Fields, texts

EMS = "EnergyManagementSystem:"
_WORD = re.compile(r"[^\s=<>()&|+\-*/^]+")
_OF_BUILDING = re.compile(
    r"site |schedule|surface|people|lights|daylighting|enclosure|space |infiltration|afn |airflow "
    r"network|(electric|gas|hot ?water|steam|other) ?equipment|exterior|interior|water use equip"
    r"|refrigeration|performance curve|curve|window|material|weather|ideal loads|plug and process"
    r"|lighting power|process|simple zone|electricity:(building|zone)|zone(?! air terminal| "
    r"(packaged|radiant hvac|vrf|window air|unit |water to air|dehumidifier|evaporative|hybrid|"
    r"outdoor air unit|ventilator|ventilated slab)|hvac)",
    re.IGNORECASE,
)
# The fields that say what each kind of link reaches, and of which object.
_LINKS = {
    "Sensor": (
        "output_variable_or_output_meter_name",
        "output_variable_or_output_meter_index_key_name",
    ),
    "InternalVariable": ("internal_data_type", "internal_data_index_key_name"),
    "Actuator": ("actuated_component_type", "actuated_component_unique_name"),
}


@dataclass
class _Code:
    """What a program, with all that it runs, reads and sets. Names are in lower case."""

    reads: set[str] = field(default_factory=set)
    sets: set[str] = field(default_factory=set)


def prune_ems(draft: Draft, removed: EpJson) -> None:
    """Drop the programs that only served what was removed, or that cannot run without it."""
    if not draft.kinds(EMS):
        return
    without_ems = Draft({k: dict(draft.of(k)) for k in draft.kinds("") if not k.startswith(EMS)})
    remove_unused(without_ems)
    outdoors = draft.each("OutdoorAir:Node", "Curve:", "Table:")
    building = [*without_ems.each(""), *outdoors]
    used = {value.lower() for *_, fields in building for _, value in texts(fields)}
    present = used | {name.lower() for _, name, _ in building}
    absent = {
        text.lower()
        for _, name, fields in Draft(removed).each("")
        for text in (name, *(value for _, value in texts(fields)))
    } - present
    broken = {
        name.lower()
        for kind, (what, key) in _LINKS.items()
        for name, link in draft.of(EMS + kind).items()
        if _is_broken(draft, link.get(what, ""), link.get(key, "").lower(), present, absent)
    }
    code = _read_code(draft)
    shared = _shared_names(draft)
    acting = _acting(code, shared, _effects(draft, used) - broken)
    blind = _blind(code, shared, broken)
    kept = acting - blind
    alive = kept.union(*(code[name].reads | code[name].sets for name in kept))

    programs = list(draft.of(EMS + "Program"))
    if lost := [name for name in programs if name.lower() in acting & blind]:
        draft.warn(
            f"EMS programs that affect loads are removed, because they read HVAC that is gone: "
            f"{listed(lost)}. What they set follows its own schedule or value."
        )
    if idle := [name for name in programs if name.lower() not in acting]:
        draft.change(
            f"Removed {counted(len(idle), 'EMS program')} that served the HVAC or reports."
        )
    _keep_only(draft, alive - broken - blind)
    if targets := [
        link["actuated_component_type"]
        for name, link in draft.of(EMS + "Actuator").items()
        if not name.startswith("cozeb_")
    ]:
        draft.change(f"Kept the EMS that sets {listed(targets)}; it overrules variables there.")


def _is_broken(draft: Draft, what: str, key: str, present: set[str], absent: set[str]) -> bool:
    if key in absent:
        return True
    if what.lower().startswith(("system node", "outdoor air system node", "fan")):
        return key not in present
    if re.search("design (?!level)|sizing", what, re.IGNORECASE) and "power" not in what.lower():
        return not draft.of("Sizing:Zone") or "zone" not in what.lower()
    if draft.find(what, "Meter:Custom") or what.lower() == "electricity:facility":
        return False
    return not _OF_BUILDING.match(what)


def _read_code(draft: Draft) -> dict[str, _Code]:
    trends = {
        name.lower(): trend["ems_variable_name"].lower()
        for name, trend in draft.of(EMS + "TrendVariable").items()
    }
    code = {}
    for kind in ("Program", "Subroutine"):
        for name, fields in draft.of(EMS + kind).items():
            own = code[name.lower()] = _Code()
            for line in column(fields, "lines", "program_line"):
                words = _WORD.findall(line.lower())
                if words[:1] == ["set"]:
                    own.sets.update(words[1:2])
                    words = words[2:]
                own.reads.update(words, (trends[word] for word in words if word in trends))
    for own in code.values():
        run: set[str] = set()
        while waiting := (own.reads & code.keys()) - run:
            for name in waiting:
                own.reads |= code[name].reads
                own.sets |= code[name].sets
            run |= waiting
    return code


def _shared_names(draft: Draft) -> set[str]:
    """The variables by which one program can reach another."""
    declared = (name for *_, f in draft.each(EMS + "GlobalVariable") for _, name in texts(f))
    return {name.lower() for name in (*declared, *draft.of(EMS + "Actuator"))}


def _effects(draft: Draft, used: set[str]) -> set[str]:
    """The variables by which a program changes loads."""
    sensed = {v.lower() for *_, fields in draft.each(EMS + "Sensor") for _, v in texts(fields)}
    what, key = _LINKS["Actuator"]
    actuators = {
        name.lower()
        for name, link in draft.of(EMS + "Actuator").items()
        if not link[what].lower().startswith("schedule") or link[key].lower() in used | sensed
    }
    return actuators | {
        meter["ems_variable_name"].lower()
        for meter in draft.of(EMS + "MeteredOutputVariable").values()
        if _is_building_demand(meter)
    }


def _is_building_demand(meter: Fields) -> bool:
    return (meter.get("resource_type"), meter.get("group_type")) == ("Electricity", "Building")


def _acting(code: dict[str, _Code], shared: set[str], effects: set[str]) -> set[str]:
    """The programs that change loads, and those whose results they use."""
    wanted = set(effects)
    acting: set[str] = set()
    while more := {name for name, own in code.items() if own.sets & wanted} - acting:
        acting |= more
        wanted.update(*(code[name].reads & shared for name in more))
    return acting


def _blind(code: dict[str, _Code], shared: set[str], broken: set[str]) -> set[str]:
    """The programs that read something that is gone, directly or through another program."""
    unknown = set(broken)
    blind: set[str] = set()
    while (
        more := {name for name, own in code.items() if own.reads & (unknown - (own.sets & broken))}
        - blind
    ):
        blind |= more
        unknown.update(*(code[name].sets & shared for name in more))
    return blind


def _keep_only(draft: Draft, alive: set[str]) -> None:
    for kind, name, fields in draft.each(EMS):
        if kind.endswith("GlobalVariable"):
            continue
        if kind.endswith("CallingManager"):
            rows = fields.get("programs", [])
            fields["programs"] = [r for r in rows if r.get("program_name", "").lower() in alive]
            stays = bool(fields["programs"])
        elif kind.endswith("MeteredOutputVariable"):
            stays = _is_building_demand(fields) and fields["ems_variable_name"].lower() in alive
        else:
            stays = name.lower() in alive
        if not stays:
            del draft.objects[kind][name]
    if not draft.of(EMS + "Program"):
        draft.remove(EMS)
