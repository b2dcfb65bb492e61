"""Defaults that differ between study formats, so that an old study keeps its meaning."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, Field

FORMAT_VERSION = 2
_format_in_use = ContextVar("format_in_use", default=1)


@dataclass(frozen=True)
class DefaultByFormat:
    format_1: Any
    format_2: Any

    def __call__(self) -> Any:
        return self.format_1 if _format_in_use.get() == 1 else self.format_2


def by_format(format_1: Any, format_2: Any, **field: Any) -> Any:
    """A field whose default depends on the study's format. `field` is as for pydantic's Field."""
    return Field(default_factory=DefaultByFormat(format_1, format_2), **field)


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
            keys += [] if name in section.model_fields_set else [prefix + name]
        elif isinstance(value, BaseModel):
            keys += keys_left_to_format(value, f"{prefix}{name}.")
    return keys
