"""Write study.md from the schema. Run it with `make docs`."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from cozeb.fields.formats import DefaultByFormat
from cozeb.fields.named import BUILDING_VARIABLES, FACADES
from cozeb.parts.registry import COUNTED, PARTS
from cozeb.study import load, methods, search, variables, yaml_text
from cozeb.study.messages import section_in
from cozeb.study.results import COMFORT_RESULTS, RESULTS, Result
from cozeb.study.schema import Study
from cozeb.study.system import SYSTEM_VARIABLES

PAGE = Path(__file__).with_name("study.md")
KEY_HEADINGS = ["Key", "Default", "Meaning"]
SUBTABLES = ("envelope.variables.NAME", "economics.tariff")
"""These have a table of their own, as has each top-level section of over two keys."""
SET_SIZES = ("building.shed", "building.office")
PART_PATHS = {f"system.{name}": part for name, part in PARTS.items()}
PART_COLUMNS = {
    "price": r"Per {unit}\b",
    "least_size": r"{unit}( of each \w+)?; a range skips smaller sizes but 0",
    "embodied_carbon": r"kg CO₂e per {unit} \(illustrative\)",
    "life_years": "Service life",
}
"""Keys with a column in the table of parts, and the words of theirs that PARTS_TEXT stands for."""
PARTS_TEXT = """\
Each part is a section of `system`, as in `system.pv.price`. `price` and `embodied_carbon` (kg CO₂e,
illustrative) are for each unit of size, and `life_years` is the service life. A range skips the
sizes between 0 and `least_size`, which holds for each machine or array, and is 0 in format 1.
"""
INTRODUCTION = f"""\
# Study reference

<!-- Written by reference.py from the schema. Change the schema, then run `make docs`. -->

A study is a YAML file of plain values: a tag that builds an object is refused, as is an unknown
key. Only `format_version` and a building are required. Paths are relative to the study file.
[Your own building](own-building.md#2-edit-the-study) has an example.

Where two defaults stand as `a` / `b`, the first is [format](results.md#formats) 2's and the second
format 1's, and so are their sources. *Paper* is Li and Wang (2019). A price or physical figure that
names no source is our assumption. Prices are in USD.

The file may hold {load.MAX_BYTES // 10**6} MB and {yaml_text.MAX_NODES:,} values with aliases \
expanded, nested {yaml_text.MAX_DEPTH} deep. A study may have
{variables.MAX_VARIABLES} envelope variables of {variables.MAX_OPTIONS:,} options, \
{methods.MAX_RUNS:,} sampled runs, a population of {search.MAX_POPULATION:,} and
{search.MAX_EVALUATIONS:,} designs in a search.
"""


class Key(NamedTuple):
    name: str
    default: str
    meaning: str


def table(headings: list[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _choices(annotation: object) -> list[str]:
    if get_origin(annotation) is Literal:
        return [f"`{value}`" for value in get_args(annotation)]
    parts = () if get_origin(annotation) is dict else get_args(annotation)
    return [choice for part in parts for choice in _choices(part)]


def _shown(value: object) -> str:
    is_blank = isinstance(value, BaseModel) or value in (None, {}, [])
    return "" if is_blank else f"`{json.dumps(value).strip(chr(34))}`"


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if isinstance(both := field.default_factory, DefaultByFormat):
        if both.format_1 == both.format_2:
            return _shown(both.format_1)
        pair = [_shown(both.format_2), _shown(both.format_1)]
        return " / ".join(shown or "none" for shown in pair) if any(pair) else ""
    return _shown(field.get_default(call_default_factory=True))


def _keys(model: type[BaseModel]) -> list[Key]:
    keys = []
    for name, field in model.model_fields.items():
        if field.description:
            default, meaning = _default(field), field.description.removesuffix(" (assumed)")
            choices = _choices(field.annotation)
            unnamed = [choice for choice in choices if choice not in default + meaning]
            if len(choices) > 1 and unnamed:
                lead, listed = ("Or", unnamed) if "`" in meaning else ("One of", choices)
                meaning += f". {lead} {', '.join(listed)}"
            keys.append(Key(name, default, meaning))
    return keys


def walk(model: type[BaseModel], path: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    """Every section of a study, with its dotted path."""
    yield path, model
    for name, field in model.model_fields.items():
        if held := section_in(field.annotation):
            each = {dict: ".NAME", list: "[]"}.get(get_origin(field.annotation), "")
            yield from walk(held, f"{path}.{name}".lstrip(".") + each)


def _names(names: Iterable[str], prefix: str = "") -> str:
    """`a.b`, `.c` for the keys b and c of the section a."""
    first, *others = names
    return ", ".join([f"`{prefix}{first}`", *(f"`{prefix[-1:]}{name}`" for name in others)])


def _rows(keys: list[Key], earlier: dict[str, list[Key]], prefix: str) -> Iterator[list[str]]:
    """Keys that an earlier section has alike point to it, and those of one meaning share a row."""
    alike = {path: [key for key in keys if key in theirs] for path, theirs in earlier.items()}
    source, repeated = max(alike.items(), key=lambda pair: len(pair[1]), default=("", []))
    if len(repeated) > 1:
        is_whole = repeated == keys == earlier[source]
        names = ["*"] if is_whole else [key.name for key in repeated]
        yield [_names(names, prefix), "", f"As under `{source}`"]
        keys = [key for key in keys if key not in repeated]
    for meaning in dict.fromkeys(key.meaning for key in keys):
        named, defaults, _ = zip(*(key for key in keys if key.meaning == meaning), strict=True)
        is_one = len(set(defaults)) == 1
        shown = defaults[0] if is_one else ", ".join(default or "none" for default in defaults)
        yield [_names(named, prefix), shown, meaning]


def _key_table(rows: list[list[str]]) -> str:
    """Where most keys have no default, the others' stand beside them and need no column."""
    if 2 * sum(bool(default) for _, default, _ in rows) > len(rows):
        return table(KEY_HEADINGS, rows)
    short = [[f"{key} ({default})" if default else key, meaning] for key, default, meaning in rows]
    return table(["Key (default)", "Meaning"], short)


def _part_cell(key: Key | None, unit: str) -> str:
    """A default, with whatever its meaning adds to the column's."""
    if key is None:
        return "none"
    default = key.default.removesuffix(" / `0`") if key.name == "least_size" else key.default
    usual = re.match(PART_COLUMNS[key.name].format(unit=re.escape(unit)), key.meaning)
    return default + (key.meaning[usual.end() :] if usual else f", {key.meaning.lower()}")


def _parts() -> Iterator[str]:
    rows = []
    for name, part in PARTS.items():
        keys = {key.name: key for key in _keys(part.settings)}
        cells = [_part_cell(keys.get(column), part.unit) for column in PART_COLUMNS]
        rows.append([f"`{name}`", part.unit, *cells])
    yield PARTS_TEXT
    yield table(["Part", "Size", *(f"`{column}`" for column in PART_COLUMNS)], rows)
    yield "A key below that names no part belongs to every part."


def _side_by_side(models: dict[str, type[BaseModel]]) -> str:
    """One row for a key that the templates share, with each one's default and its source."""
    defaults: dict[tuple[str, str], dict[str, str]] = {}
    for template, model in models.items():
        for name, default, described in _keys(model):
            meaning = described.removesuffix(" (paper)")
            defaults.setdefault((name, meaning), {})[template] = default + described[len(meaning) :]
    rows = [
        [f"`{name}`", *(found.get(template, "") for template in models), meaning]
        for (name, meaning), found in defaults.items()
    ]
    return table(["Key", *(f"`{path}`" for path in models), "Meaning"], rows)


def sections() -> Iterator[str]:
    """A table for each large section, with the keys of those within it."""
    of_parts = [_keys(part.settings) for part in PARTS.values()]
    shared = [key for key in of_parts[0] if all(key in keys for keys in of_parts)]
    tables: dict[str, list[list[str]]] = {}
    part_rows = list(_rows(shared, {}, ""))
    set_sizes: dict[str, type[BaseModel]] = {}
    earlier: dict[str, list[Key]] = {}
    for path, model in walk(Study):
        keys = _keys(model)
        if path in SET_SIZES:
            set_sizes[path] = model
        elif path in PART_PATHS:
            keys = [key for key in keys if key not in shared and key.name not in PART_COLUMNS]
            part_rows += _rows(keys, earlier, f"{PART_PATHS[path].name}.")
        else:
            if path in SUBTABLES or ("." not in path and len(keys) > 2):
                tables[path] = []
            home = max((p for p in tables if not p or f"{path}.".startswith(f"{p}.")), key=len)
            tables[home] += _rows(keys, earlier, f"{path}.".removeprefix(home).lstrip("."))
        earlier[path] = keys
    for path, rows in tables.items():
        yield from (f"### `{path}`" if path else "### Top level", _key_table(rows))
        if path == "building":
            yield from ("### Shed and office", _side_by_side(set_sizes))
        if path == "system":
            yield from ("### Parts", *_parts(), _key_table(part_rows))


def _variables(rows: Iterable[Sequence[str]]) -> list[tuple[str, ...]]:
    """With one row for the four façades."""
    facade = re.compile(rf"(?:{'|'.join(FACADES)})(?=`| walls| façade)")
    return list(dict.fromkeys(tuple(facade.sub("FACADE", cell) for cell in row) for row in rows))


def _with_unit(text: str, unit: str) -> str:
    return f"{text} [{unit}]" if unit else text


def _result(name: str, known: Result) -> list[str]:
    """Without the label or the unit where the name says as much."""
    words = {*name.split("_"), *re.findall(r"\w+", known.meaning.lower()), "load"}
    is_named = set(re.findall(r"\w+", known.label.lower())) <= words
    meaning = known.meaning if is_named else f"{known.label}. {known.meaning}"
    is_usual = name.endswith("_" + known.unit.lower().replace("kwh/yr", "kwh"))
    return [f"`{name}`", _with_unit(meaning, "" if is_usual else known.unit)]


def page() -> str:
    envelope = _variables(
        [
            f"`{name}`",
            "true or false"
            if named.switch
            else f"{named.low:g} to {named.high:g} {named.unit}".strip(),
            named.meaning,
        ]
        for name, named in BUILDING_VARIABLES.items()
    )
    envelope.append(("`glazing`", "a catalogue", "A product, with its U, SHGC and price"))
    capacities, counts = ([f"{name}_{end}" for name in COUNTED] for end in ("capacity", "count"))
    system = _variables(
        [f"`{name}`", _with_unit(known.meaning, known.unit)]
        for name, known in SYSTEM_VARIABLES.items()
        if name not in capacities + counts
    )
    system += [
        (_names(capacities), "Output of each machine [kW]. `cogen` is a co-generator"),
        (_names(counts), "Number of such machines; 1 if left out"),
    ]
    comfort = [name for name in COMFORT_RESULTS if name != "setpoint_unmet_hours"]
    results = [_result(name, known) for name, known in RESULTS.items() if name not in comfort]
    results.append([_names(comfort), "See [Comfort](method.md#comfort)"])
    parts = [
        INTRODUCTION,
        "## Envelope variables",
        "[Buildings](buildings.md#named-variables) says what each does to a model. "
        f"FACADE is one of {_names(FACADES)}.",
        table(["Name", "Values", "Meaning"], envelope),
        "## System variables",
        table(["Name", "Meaning"], system),
        "## Results",
        "Any of these can be limited under `constraints` or traded off under `pareto.objectives`. "
        "Those in `_kwh` are yearly unless marked, and a yearly figure is the mean over the life.",
        table(["Name", "Meaning"], results),
        "## Keys",
        "In a row of several keys, `a.b`, `.c` means `a.b` and `a.c`. "
        "`*` is every key, and `[]` marks a list.",
        *sections(),
    ]
    return "\n\n".join(part.strip() for part in parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
