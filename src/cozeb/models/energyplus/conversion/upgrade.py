"""Carries objects from their own version to the one that cozeb runs.

Fields go across by name, so one that merely moved needs no rule. The rules are the tables in
`transitions`. HVAC objects that changed their form are left to `upgrade_hvac`.
"""

import re

from cozeb.models.energyplus.conversion.draft import Draft
from cozeb.models.energyplus.conversion.parse import tidy
from cozeb.models.energyplus.conversion.renaming import rename_type
from cozeb.models.energyplus.conversion.transitions import (
    CHOICES,
    FIELDS,
    OUTPUT_FIELDS,
    OUTPUT_WORDS,
    RETIRED_FIELDS,
    TYPES,
    VALUES,
)
from cozeb.models.energyplus.schema import (
    TARGET,
    Fields,
    ObjectType,
    Version,
    parts,
    schema,
    version_text,
)

_HEAT_SOURCE = "ConstructionProperty:InternalHeatSource"


def upgrade(draft: Draft, version: Version) -> None:
    """Rewrite the objects of a model of that version as today's EnergyPlus reads them."""
    if version != TARGET:
        _warn_of_air_boundaries(draft)
        _split_off_heat_sources(draft)
        for old, new in TYPES.items():
            rename_type(draft, old, new)
        for kind, _, fields in draft.each(""):
            if kind in schema():
                carry_over(schema()[kind], fields)
        _change_values(draft, version)
        _rename_outputs(draft, version)
        _join_diagnostics(draft)
        if version < (9, 3):
            _rename_specific_heat(draft)
        draft.change(
            f"Carried over from EnergyPlus {version_text(version)} to {version_text(TARGET)}."
        )
    draft.objects["Version"] = {"Version 1": {"version_identifier": version_text(TARGET)}}


def carry_over(kind: ObjectType, fields: Fields) -> None:
    """Rename an object's fields and choices. Those with no rule stay, for the check to refuse."""
    for field in RETIRED_FIELDS.get(kind.name, ()):
        fields.pop(field, None)
    _numbered_fields_to_rows(kind, fields)
    for part in parts(fields):
        for field in [field for field in part if field not in kind.specs and field != kind.rows]:
            candidates = (re.sub(old, new, field) for old, new in FIELDS)
            if renamed := next((name for name in candidates if name in kind.specs), None):
                part[renamed] = part.pop(field)
        for field, value in part.items():
            if isinstance(value, str) and value.lower() in CHOICES:
                offered = kind.specs.get(field, {}).get("enum", ())
                new = CHOICES[value.lower()]
                if value not in offered and new in offered:
                    part[field] = new
    tidy(kind, fields)


def _numbered_fields_to_rows(kind: ObjectType, fields: Fields) -> None:
    """`temperature_1`, `temperature_2`, ... became repeating rows in several types."""
    rows: dict[int, Fields] = {}
    for field in [field for field in fields if field not in kind.specs]:
        number = re.search(r"_(\d{1,4})(?=_|$)", field)
        if number and (plain := field.replace(number[0], "")) in kind.row_order:
            rows.setdefault(int(number[1]), {})[plain] = fields.pop(field)
    if rows:
        fields[kind.rows] = [rows[number] for number in sorted(rows)]


def _change_values(draft: Draft, version: Version) -> None:
    for release, prefix, field, successors in VALUES:
        for kind, _, fields in draft.each(prefix) if version < release else ():
            old = fields.get(field)
            if field in schema()[kind].specs and not isinstance(old, list) and old in successors:
                fields[field] = successors[old]


def _warn_of_air_boundaries(draft: Draft) -> None:
    for boundary in draft.of("Construction:AirBoundary").values():
        if {"InteriorWindow", "IRTSurface"} & set(boundary.values()):
            draft.warn(
                "Air boundaries now join their zones into one enclosure for sun and radiation: "
                "EnergyPlus no longer has the InteriorWindow and IRTSurface methods."
            )


def _split_off_heat_sources(draft: Draft) -> None:
    """The pipes or wires of a radiant slab became a property of a plain construction."""
    for name, fields in draft.of("Construction:InternalSource").items():
        source: Fields = {"construction_name": name}
        for field in schema()[_HEAT_SOURCE].order:
            if (old := field.removeprefix("thermal_")) in fields:
                source[field] = fields.pop(old)
        draft.add(_HEAT_SOURCE, f"{name} Heat Source", source)


def _join_diagnostics(draft: Draft) -> None:
    """A model could have several such objects, and may now have one."""
    found = draft.of("Output:Diagnostics")
    if len(found) > 1:
        rows = [row for fields in found.values() for row in fields.get("diagnostics", ())]
        draft.objects["Output:Diagnostics"] = {next(iter(found)): {"diagnostics": rows}}


def _rename_specific_heat(draft: Draft) -> None:
    """The EMS function for the specific heat of air no longer takes the temperature."""
    for _, _, fields in draft.each("EnergyManagementSystem:"):
        for row in fields.get("lines", []):
            if line := row.get("program_line"):
                row["program_line"] = re.sub(
                    r"(?i)@CpAirFnWTdb +(\S+) +[\w.]+", r"@CpAirFnW \1", line
                )


def _rename_outputs(draft: Draft, version: Version) -> None:
    """The names that the user gave to meters and variables stay as they are."""
    words = [(old, new) for release, old, new in OUTPUT_WORDS if version < release]
    made = ("Meter:Custom", "EnergyManagementSystem:Output", "EnergyManagementSystem:Metered")
    own = {name.lower() for _, name, _ in draft.each(*made)}
    for _, _, fields in draft.each("EnergyManagementSystem:", "Output:", "Meter:", "Demand"):
        for part in parts(fields):
            for field in part.keys() & OUTPUT_FIELDS:
                for old, new in words if part[field].lower() not in own else ():
                    part[field] = re.sub(old, new, part[field], flags=re.IGNORECASE)
