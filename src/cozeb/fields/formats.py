"""Defaults that depend on the study: on its format, which keeps an old study's meaning, and on
the other keys that it writes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, NamedTuple

from pydantic import BaseModel, Field

from cozeb.fields.written import as_written, written

FORMAT_VERSION = 2
_format_in_use = ContextVar("format_in_use", default=1)


def format_in_use() -> int:
    """Return the format of the study that is being validated."""
    return _format_in_use.get()


class Unless(NamedTuple):
    """An exception to a default: where `holds()` is true of the study, the default is `value`."""

    holds: Callable[[], bool]
    value: Any


def replaced_by(key: str, value: Any = 0) -> Unless:
    """Return the exception for a default that gives way where the study writes `key`."""
    return Unless(lambda: written(key) is not None, value)


@dataclass(frozen=True)
class DefaultByFormat:
    """A default factory. The first of its exceptions that holds decides."""

    format_1: Any
    format_2: Any
    exceptions: tuple[Unless, ...] = ()

    def __call__(self) -> Any:
        for exception in self.exceptions:
            if exception.holds():
                return exception.value
        return self.usual(format_in_use())

    def usual(self, format_version: int) -> Any:
        """Return a format's default where no exception holds."""
        return self.format_1 if format_version == 1 else self.format_2


def by_format(format_1: Any, format_2: Any, *exceptions: Unless, **field: Any) -> Any:
    """A field whose default depends on the study's format. `field` is as for pydantic's Field."""
    return Field(default_factory=DefaultByFormat(format_1, format_2, exceptions), **field)


def usually(value: Any, *exceptions: Unless, **field: Any) -> Any:
    """A field whose default is the same in every format, but for these exceptions."""
    return by_format(value, value, *exceptions, **field)


@contextmanager
def defaults_of_format(version: int) -> Iterator[None]:
    """Sections built within take this format's defaults; outside, they take format 1's."""
    token = _format_in_use.set(version)
    try:
        yield
    finally:
        _format_in_use.reset(token)


def keys_left_to_format(section: BaseModel, prefix: str = "") -> list[str]:
    """The dotted keys that a study leaves out, and whose default differs between the formats."""
    keys: list[str] = []
    for name, value in section:
        factory = type(section).model_fields[name].default_factory
        if isinstance(factory, DefaultByFormat):
            if factory.format_1 != factory.format_2 and name not in section.model_fields_set:
                keys.append(prefix + name)
        elif isinstance(value, BaseModel):
            keys += keys_left_to_format(value, f"{prefix}{name}.")
    return keys


def keep_nulls(section: BaseModel, dumped: dict[str, Any]) -> None:
    """Put back into a dump without nulls those that the study writes to switch a default off."""
    for name, value in as_written(section).items():
        if isinstance(value, BaseModel):
            keep_nulls(value, dumped[name])
        elif value is None and type(section).model_fields[name].default_factory:
            dumped[name] = None
