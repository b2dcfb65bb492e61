"""Writes a model as IDF text."""

import re
from typing import Any

from cozeb.errors import InputError, suggest
from cozeb.models.energyplus.model import EpJson
from cozeb.models.energyplus.schema import Fields, ObjectType, schema

# IDF has no quoting. These end a field, an object or a line, or start a comment.
_SYNTAX = re.compile(r"[,;!\x00-\x1f\x7f\x85\u2028\u2029]")


def write_idf(objects: EpJson) -> str:
    """The model as an IDF with a comment on each field, in the order of the EnergyPlus manual.

    Characters that IDF cannot hold in a value are percent-encoded (a comma becomes `%2C`), alike
    in a name and in each reference to it.
    """
    known = schema()
    for name in objects:
        if name not in known:
            near = suggest(name, (kind.name for kind in known.types.values()))
            raise InputError(f"{name!r} is not an EnergyPlus object type. {near}")
    place = {name: index for index, name in enumerate(known.types)}
    return "\n".join(
        _object(known[kind], name, fields)
        for kind in sorted(objects, key=lambda kind: place[kind.lower()])
        for name, fields in _in_order(known[kind], objects[kind])
    )


def _in_order(kind: ObjectType, members: dict[str, Fields]) -> list[tuple[str, Fields]]:
    """EnergyPlus takes an epJSON's objects in order of name, and an IDF's as they come.

    It numbers those that have no name, so they go by number ("9" before "10") to get theirs back.
    """
    return sorted(members.items(), key=lambda item: (0 if kind.named else len(item[0]), item[0]))


def _object(kind: ObjectType, name: str, fields: Fields) -> str:
    rows = fields.get(kind.rows, [])
    unknown = (fields.keys() - {*kind.order, kind.rows}).union(
        *(row.keys() - kind.row_order for row in rows)
    )
    if unknown:
        field = min(unknown)
        raise InputError(
            f"{kind.name} {name!r} has no field {field!r}. {suggest(field, kind.specs)}"
        )
    lines = [(_value(name), "Name")] if kind.named else []
    lines += [(_value(fields.get(field)), kind.label(field)) for field in kind.order]
    order = kind.row_order
    label = ", ".join(map(kind.label, order))
    lines += [(", ".join(_value(row.get(field)) for field in order), label) for row in rows]
    # ExpandObjects, unlike EnergyPlus, does not supply the blank fields at the end of an object.
    least = len(lines) if kind.name.startswith("HVACTemplate") else 1
    while len(lines) > least and not lines[-1][0]:
        lines.pop()
    ends = [","] * (len(lines) - 1) + [";"]
    body = (
        f"  {value + end:<28}  !- {label}\n"
        for (value, label), end in zip(lines, ends, strict=False)
    )
    return f"{kind.name}{',' if lines else ';'}\n" + "".join(body)


def _value(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return _SYNTAX.sub(lambda found: f"%{ord(found[0]):02X}", str(value))
