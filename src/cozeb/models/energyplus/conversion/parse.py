"""Reads IDF or epJSON text into objects, by the schema of the file's own version.

idfkit's IDF parser passes over text that it cannot match, so a truncated file would lose its
last object without a word. This one accounts for every character and knows the line of each.
"""

import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from cozeb.errors import InputError, suggest
from cozeb.models.energyplus.model import EpJson
from cozeb.models.energyplus.schema import (
    NEWEST,
    OLDEST,
    TARGET,
    Fields,
    ObjectType,
    Schema,
    Version,
    parts,
    schema,
    version_text,
)

_COMMENT = re.compile(r"!.*")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?", re.IGNORECASE | re.ASCII)
_SIZING_WORDS = ("autosize", "autocalculate")
_NAMES_OF_NO_ACCOUNT = ("Building", "RunPeriod", "Site:Location")
_OTHER_FILES = {
    r"(?m)^[ \t]*OS:Version\s*,": "an OpenStudio model. Export it as an IDF (File > Export > IDF)",
    r"(?mi)\ALOCATION\s*,.*\n^DESIGN CONDITIONS": "a weather file. Give it as the weather, and "
    "an IDF or epJSON file as the model",
    r"\A\s*<": "XML or HTML. Export an IDF from the program that made it",
    r"\Aversion https://git-lfs": "a Git LFS pointer. Fetch the model with `git lfs pull`",
    r"(?mi)^[ \t]*##[a-z]": "written with EP-Macro (## lines), which cozeb does not run. "
    "Run EPMacro on it and give the IDF that it writes",
}


def parse(text: str) -> tuple[Version, EpJson]:
    """The version and the objects of a model, each type's in the order EnergyPlus takes them."""
    if not text.strip():
        raise InputError("it is empty. Export or copy it again.")
    if text.lstrip().startswith(("{", "[")):
        return _parse_epjson(text)
    for pattern, what in _OTHER_FILES.items():
        if re.search(pattern, text):
            raise InputError(f"it is {what}.")
    records = list(_records(text))
    stated = [values[1:2] for _, values in records if values[0].lower() == "version"]
    version = _version("".join(stated[0]) if stated else None)
    return version, idf_objects(text, schema(version))


def idf_objects(text: str, known: Schema) -> EpJson:
    found = _Collector(known)
    for line, (type_name, *values) in _records(text):
        try:
            kind = found.kind(type_name)
            name = (values.pop(0) if values else "") if kind.named else None
            found.add(kind, name, _by_position(kind, name, values))
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    return found.objects


def epjson_objects(data: Mapping[str, Any], known: Schema) -> EpJson:
    found = _Collector(known)
    for type_name, members in data.items():
        kind = found.kind(type_name)
        if not isinstance(members, dict) or not all(map(_well_formed, members.values())):
            raise InputError(
                f"{kind.name} is not laid out as epJSON is: object names, each with its fields, "
                "which hold text or finite numbers."
            )
        for name, fields in members.items():
            own = {key: value for key, value in fields.items() if not key.startswith("idf_")}
            found.add(kind, name, own)
    return found.objects


def tidy(kind: ObjectType, fields: Fields) -> None:
    """Drop blanks, and give numbers and choices the form that the schema asks for."""
    for part in parts(fields):
        for field, value in list(part.items()):
            if value is None or value == "":
                del part[field]
            elif not isinstance(value, list):
                part[field] = _typed(value, kind.specs.get(field, {}))


def _typed(value: Any, spec: Mapping[str, Any]) -> Any:
    forms = spec.get("anyOf", [spec])
    types = [form.get("type") for form in forms]
    if isinstance(value, str):
        if ("number" in types or "integer" in types) and _NUMBER.fullmatch(value):
            value = float(value.lower().replace("d", "e"))
        else:
            choices = {str(word).lower(): word for form in forms for word in form.get("enum", ())}
            # EnergyPlus takes either sizing word where the schema lists one.
            alike = _SIZING_WORDS if value.lower() in _SIZING_WORDS else (value.lower(),)
            return next((choices[word] for word in alike if word in choices), value)
    if types == ["string"]:
        return str(value)
    if "integer" in types and isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    """The first line and the values of each object in an IDF."""
    *chunks, rest = _COMMENT.sub("", text).split(";")
    line = 1
    for index, chunk in enumerate([*chunks, rest]):
        body = chunk.lstrip()
        start = line + chunk.count("\n", 0, len(chunk) - len(body))
        line += chunk.count("\n")
        if not body.strip("\x1a\n\t "):
            continue
        values = [value.strip() for value in body.split(",")]
        if not chunks:
            raise InputError("it holds no EnergyPlus objects. Give an IDF or epJSON file.")
        if index == len(chunks):
            raise InputError(
                f"line {start}: {values[0][:60]!r} has no closing semicolon. The file may have "
                "been cut short: export or copy it again."
            )
        if broken := next((value for value in values if "\n" in value), None):
            raise InputError(
                f"line {start + body.count(chr(10), 0, body.index(broken))}: a comma or semicolon "
                f"is missing after {broken.splitlines()[0].strip()[:60]!r}. "
                "If that line is a comment, start it with '!'."
            )
        yield start, values


def _by_position(kind: ObjectType, name: str | None, values: list[str]) -> Fields:
    fields: Fields = dict(zip(kind.order, values, strict=False))
    extra = values[len(kind.order) :]
    while extra and not extra[-1]:
        extra.pop()
    if extra and not kind.rows:
        raise InputError(
            f"{kind.name}{f' {name!r}' if name else ''} has {len(extra)} more values than it has "
            "fields. Look for a comma in place of its closing semicolon, a comma in a name or a "
            "number, or a Version that is not the one the file was written for."
        )
    if extra:
        order = kind.row_order
        fields[kind.rows] = [
            dict(zip(order, extra[start : start + len(order)], strict=False))
            for start in range(0, len(extra), len(order))
        ]
    return fields


def _parse_epjson(text: str) -> tuple[Version, EpJson]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members and members[key] != value:
                raise InputError(f"{key!r} is given twice in one place. Rename or delete one.")
            members[key] = value
        return members

    try:
        data = json.loads(text, object_pairs_hook=without_repeats, parse_int=_whole_number)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"it is not valid JSON ({error}). If it was cut short, export or copy it again."
        ) from None
    try:
        stated = str(next(iter(data["Version"].values()))["version_identifier"])
    except (TypeError, KeyError, AttributeError, StopIteration):
        stated = None
    version = _version(stated)
    objects = epjson_objects(data, schema(version))
    return version, {kind: dict(sorted(members.items())) for kind, members in objects.items()}


def _whole_number(digits: str) -> float:
    return int(digits) if len(digits) < 16 else float(digits)


def _well_formed(fields: Any, rows_allowed: bool = True) -> bool:
    return isinstance(fields, dict) and all(
        rows_allowed and all(_well_formed(row, rows_allowed=False) for row in value)
        if isinstance(value, list)
        else value is None
        or type(value) is str
        or (type(value) in (int, float) and math.isfinite(value))
        for value in fields.values()
    )


def _version(stated: str | None) -> Version:
    target = version_text(TARGET)
    found = re.match(r"(\d{1,3})(?:\.(\d{1,3}))?", stated or "")
    if not found:
        raise InputError(
            "it has no Version object that gives a version, so its fields cannot be told apart. "
            f"Add one that names the EnergyPlus it was written for, such as `Version, {target};`."
        )
    version = (int(found[1]), int(found[2] or 0))
    from idfkit import ENERGYPLUS_VERSIONS

    if OLDEST <= version <= NEWEST and version in {release[:2] for release in ENERGYPLUS_VERSIONS}:
        return version
    mend = (
        "Bring it up to date with IDFVersionUpdater, which comes with EnergyPlus"
        if version < OLDEST
        else f"Export it for EnergyPlus {target}, or correct its Version object"
    )
    raise InputError(
        f"it is written for EnergyPlus {version_text(version)}. cozeb runs {target} and reads the "
        f"releases from {version_text(OLDEST)} to {version_text(NEWEST)}. {mend}."
    )


class _Collector:
    """Gathers objects, and refuses unknown types and clashing names."""

    def __init__(self, known: Schema) -> None:
        self.known = known
        self.objects: EpJson = {}
        self.seen: dict[tuple[str, str], Fields] = {}

    def kind(self, name: str) -> ObjectType:
        if name in self.known:
            return self.known[name]
        near = suggest(name[:60], (kind.name for kind in self.known.types.values()), most=0)
        raise InputError(
            f"{name[:60]!r} is not an object type of EnergyPlus "
            f"{version_text(self.known.version)}, the version that the file states. "
            + (near if near.endswith("?") else "Correct or delete it.")
        )

    def add(self, kind: ObjectType, name: str | None, fields: Fields) -> None:
        tidy(kind, fields)
        members = self.objects.setdefault(kind.name, {})
        single = kind.raw.get("maxProperties") == 1 and kind.group != "Output Reporting"
        if name is None or (not name and kind.name in _NAMES_OF_NO_ACCOUNT):
            name = f"{kind.name} {len(members) + 1}"
        elif not name and kind.raw.get("name", {}).get("is_required"):
            raise InputError(f"a {kind.name} object has no name. Give it one.")
        earlier = self.seen.setdefault((kind.name, "" if single else name.lower()), fields)
        if earlier is fields:
            members[name] = fields
        elif earlier != fields:
            raise InputError(
                f"there are two {kind.name} objects, and a model may have only one. Delete one."
                if single
                else f"two different {kind.name} objects are named {name!r}. Rename or delete one."
            )
