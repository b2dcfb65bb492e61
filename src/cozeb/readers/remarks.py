"""What a reader has to say about a file."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from cozeb.errors import InputError, suggest


@dataclass
class Remarks:
    """Notes say how a file was read; warnings say what was derived, filled or doubted."""

    subject: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    options: Mapping[str, str] = field(default_factory=dict)
    """How a command that has no study takes the reader's options."""

    def copy(self) -> "Remarks":
        return replace(self, notes=list(self.notes), warnings=list(self.warnings))

    def blank(self) -> "Remarks":
        """On the same file, with nothing said yet."""
        return replace(self, notes=[], warnings=[])

    def option(self, key: str) -> str:
        """How the user gives one of the reader's options, for advice."""
        return self.options.get(key, f"--{key.replace('_', '-')} (study key `{key}`)")

    def said(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The notes and the warnings, each once."""
        return tuple(dict.fromkeys(self.notes)), tuple(dict.fromkeys(self.warnings))

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.subject}: {cause}")


def leave_out_column(heading: str, key: str, absent: Collection[str], remarks: Remarks) -> str:
    """The warning for a column that is not read. One that may be a misspelt column is refused.

    `key` is the heading as the known columns are spelt, and `absent` those that the file lacks.
    """
    if get_close_matches(key, absent):
        raise remarks.refusal(f"the column {heading[:60]!r} is unknown. {suggest(key, absent)}")
    return f"{remarks.subject}: the column {heading[:60]!r} is unknown, so it is left out."


def listed(names: Iterable[str], most: int = 40) -> str:
    shown = [repr(name[:100]) for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" * (len(shown) > most))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
