"""The keys that a study writes, for the defaults that depend on them.

Pydantic shows a default factory only the earlier fields of its own section, and not which of them
were written. So each section is noted here for as long as it is being validated.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from pydantic import BaseModel

_open_sections = ContextVar[tuple[tuple[type[BaseModel], Any], ...]]("open_sections", default=())
"""Each section that is being validated, with its input. The innermost comes first."""


def as_written(section: Any) -> dict[str, Any]:
    """Return a section's own keys without its defaults, whether it is validated yet or not."""
    if isinstance(section, BaseModel):
        return {key: value for key, value in section if key in section.model_fields_set}
    return dict(section) if isinstance(section, Mapping) else {}


def _written_at(section: Any, key: str) -> Any:
    for name in key.split("."):
        section = as_written(section).get(name)
    return section


def is_written(section: Any, key: str) -> bool:
    """Return whether a section gives a value at this dotted key."""
    return _written_at(section, key) is not None


@contextmanager
def validating(section: type[BaseModel], given: Any) -> Iterator[None]:
    """Let `written` see this section's input."""
    token = _open_sections.set(((section, given), *_open_sections.get()))
    try:
        yield
    finally:
        _open_sections.reset(token)


def written(key: str) -> Any:
    """Return what the study writes at a dotted key, not yet validated, or None if nothing.

    The key starts in the nearest section around the caller that has a field of that name.
    """
    first = key.partition(".")[0]
    around = (given for section, given in _open_sections.get() if first in section.model_fields)
    return _written_at(next(around, None), key)
