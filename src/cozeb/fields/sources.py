"""Where a default comes from, as the end of its field's description says."""

import re
from typing import NamedTuple

_SOURCE = r"paper|assumed[^();]*|illustrative|HOMER Pro|PVWatts \d+|[^();]*\b20\d\d\b[^();]*"
_ENDING = re.compile(rf"\s*\(({_SOURCE})(?:; ({_SOURCE}))?\)$")


class Described(NamedTuple):
    meaning: str
    source: str | None


def described(description: str, format_version: int) -> Described:
    """Split a description that ends with one source, or with format 2's and then format 1's."""
    found = _ENDING.search(description)
    if not found:
        return Described(description, None)
    source = found[2] if found[2] and format_version == 1 else found[1]
    return Described(description[: found.start()], source)
