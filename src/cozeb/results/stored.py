"""Reading a results folder back."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from cozeb.errors import RUN_AGAIN, InputError
from cozeb.files import checksum, reading_results
from cozeb.results.file_names import OPERATION, RESULTS
from cozeb.text import read_bytes

FORMAT_VERSION = 2
MAX_BYTES = 2**30
REQUIRED_KEYS = ("command", "name", "designs", "warnings", "study", "variables", "versions")


class Checksums(NamedTuple):
    """What is known of the files of a results folder, as they were read."""

    of_results: str | None = None
    """That of results.json, which tells these results from any others."""
    intact: frozenset[str] = frozenset()
    """The files that are as cozeb wrote them."""
    changed: frozenset[str] = frozenset()
    """Those that are not. A folder that was copied without its list has files of neither kind."""


def results_folder(place: str | Path) -> Path:
    return Path(place).parent if Path(place).name == RESULTS else Path(place)


def read_folder(folder: str | Path) -> tuple[dict[str, Any], dict[str, bytes], Checksums]:
    """Return the content of results.json, the other result files by name, and their state."""
    folder = results_folder(folder)
    with reading_results(folder) as written:
        text, data, files = _read(folder)
    found = {name: checksum(content) for name, content in {**files, RESULTS: text}.items()}
    listed = frozenset(found.keys() & written.keys())
    intact = frozenset(name for name in listed if found[name] == written[name])
    return data, files, Checksums(found[RESULTS], intact, listed - intact)


def _read(folder: Path) -> tuple[bytes, dict[str, Any], dict[str, bytes]]:
    path = folder / RESULTS
    if not path.is_file():
        raise InputError(f"{folder} has no {RESULTS}. Give the folder that a command wrote to.")
    text = read_bytes(path, "results file", max_bytes=MAX_BYTES)
    try:
        data = json.loads(text)
        if data["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path} has format_version {data['format_version']}, and this cozeb reads up to "
                f"{FORMAT_VERSION}. Upgrade cozeb."
            )
        if missing := [key for key in REQUIRED_KEYS if key not in data]:
            raise KeyError(missing[0])
        # Only bare names: results from elsewhere must not lead to other files.
        names = [name for name in data["files"] if Path(name).name == name]
        names.append(OPERATION)
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(
            f"{path} is damaged, or was not written by cozeb ({error!r}). {RUN_AGAIN}"
        ) from None
    present = (name for name in names if (folder / name).is_file())
    return text, data, {name: (folder / name).read_bytes() for name in present}
