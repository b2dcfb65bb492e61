"""Reading a results folder back."""

import json
from pathlib import Path
from typing import Any

from cozeb.errors import RUN_AGAIN, InputError
from cozeb.files import recover_results
from cozeb.results.file_names import OPERATION, RESULTS
from cozeb.text import read_bytes

FORMAT_VERSION = 2
MAX_BYTES = 2**30
REQUIRED_KEYS = ("command", "name", "designs", "warnings", "study", "variables", "versions")


def results_folder(place: str | Path) -> Path:
    return Path(place).parent if Path(place).name == RESULTS else Path(place)


def read_folder(folder: str | Path) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Return the content of results.json, and the other result files by name."""
    folder = results_folder(folder)
    path = folder / RESULTS
    recover_results(folder)
    if not path.is_file():
        raise InputError(f"{folder} has no {RESULTS}. Give the folder that a command wrote to.")
    try:
        data = json.loads(read_bytes(path, "results file", max_bytes=MAX_BYTES))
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
    return data, {name: (folder / name).read_bytes() for name in present}
