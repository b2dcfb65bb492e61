"""What each EnergyPlus version expects of each object type, from the schemas that idfkit holds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeAlias

Version: TypeAlias = tuple[int, int]
Fields: TypeAlias = dict[str, Any]

OLDEST: Version = (9, 0)
TARGET: Version = (25, 2)
NEWEST: Version = (26, 1)


def version_text(version: Version) -> str:
    return f"{version[0]}.{version[1]}"


@dataclass(frozen=True)
class ObjectType:
    """One object type. Its extensible fields, such as vertices, repeat in `rows`."""

    name: str
    raw: Mapping[str, Any]

    @property
    def group(self) -> str:
        return str(self.raw.get("group", ""))

    @property
    def named(self) -> bool:
        return "name" in self.raw

    @cached_property
    def order(self) -> list[str]:
        """The fixed fields as an IDF lists them, after the name."""
        return list(self.raw["legacy_idd"]["fields"][self.named :])

    @property
    def rows(self) -> str:
        """The field that holds the repeating rows, or "" if there are none."""
        return str(self.raw["legacy_idd"].get("extension", ""))

    @property
    def row_order(self) -> list[str]:
        return list(self.raw["legacy_idd"].get("extensibles", ()))

    @cached_property
    def body(self) -> Mapping[str, Any]:
        return dict(next(iter(self.raw["patternProperties"].values())))

    @cached_property
    def specs(self) -> Mapping[str, Mapping[str, Any]]:
        """The schema of every field, fixed or repeating."""
        specs = dict(self.body.get("properties", {}))
        specs.update(specs.pop(self.rows, {}).get("items", {}).get("properties", {}))
        return specs

    def label(self, field: str) -> str:
        """The field's name as an IDF's comments spell it."""
        return str(self.raw["legacy_idd"]["field_info"].get(field, {}).get("field_name", field))


class Schema:
    """The object types of one version, looked up in any letter case."""

    def __init__(self, version: Version) -> None:
        from idfkit import get_schema

        self.version = version
        self.release = (*version, 1 if version == (9, 0) else 0)
        source = get_schema(self.release)
        self.types = {
            name.lower(): ObjectType(name, source.get_object_schema(name) or {})
            for name in source.object_types
        }

    def __contains__(self, name: str) -> bool:
        return name.lower() in self.types

    def __getitem__(self, name: str) -> ObjectType:
        return self.types[name.lower()]


@cache
def schema(version: Version = TARGET) -> Schema:
    return Schema(version)


def parts(fields: Fields) -> Iterator[Fields]:
    """An object's fixed fields, then each of its repeating rows."""
    yield fields
    for value in list(fields.values()):
        if isinstance(value, list):
            yield from value


def texts(fields: Fields) -> Iterator[tuple[str, str]]:
    """The field and value of all the text in an object."""
    for part in parts(fields):
        yield from ((field, value) for field, value in part.items() if isinstance(value, str))
