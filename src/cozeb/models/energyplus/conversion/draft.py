"""A model part-way through conversion, with the record of what was done to it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from cozeb.models.energyplus.model import EpJson
from cozeb.models.energyplus.schema import Fields


@dataclass
class Draft:
    objects: EpJson
    changes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def of(self, kind: str) -> dict[str, Fields]:
        return self.objects.get(kind, {})

    def only(self, kind: str) -> Fields:
        """The fields of a type that a model holds at most once."""
        return next(iter(self.of(kind).values()), {})

    def kinds(self, *prefixes: str) -> list[str]:
        return [kind for kind, found in self.objects.items() if found and kind.startswith(prefixes)]

    def each(self, *prefixes: str) -> Iterator[tuple[str, str, Fields]]:
        """Type, name and fields of the objects whose type starts with any of the prefixes."""
        for kind in self.kinds(*prefixes):
            for name, fields in list(self.of(kind).items()):
                yield kind, name, fields

    def find(self, name: str, *prefixes: str) -> Fields:
        """The fields of the object of that name, in any letter case; empty if there is none."""
        return next((f for _, own, f in self.each(*prefixes) if own.lower() == name.lower()), {})

    def add(self, kind: str, name: str, fields: Fields) -> str:
        """Add an object under that name or, if it is taken, one like it. Returns the name."""
        family = kind.partition(":")[0]
        taken = {own.lower() for other in self.kinds(family) for own in self.of(other)}
        free, number = name, 1
        while free.lower() in taken:
            number += 1
            free = f"{name} {number}"
        self.objects.setdefault(kind, {})[free] = fields
        return free

    def remove(self, *prefixes: str) -> EpJson:
        return {kind: self.objects.pop(kind) for kind in self.kinds(*prefixes)}

    def change(self, sentence: str) -> None:
        if sentence not in self.changes:
            self.changes.append(sentence)

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)


def listed(names: Iterable[str], most: int = 3) -> str:
    """A few of the names, and how many more there are."""
    unique = list(dict.fromkeys(names))
    more = f" and {len(unique) - most} more" if len(unique) > most else ""
    return ", ".join(unique[:most]) + more


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def column(fields: Fields, rows: str, name: str) -> list[str]:
    """The names in one column of an object's repeating rows."""
    return [row[name] for row in fields.get(rows, []) if name in row]
