"""Gathers the files that a model names, so that it can run in any folder on any machine."""

import re
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from cozeb.errors import InputError
from cozeb.models.energyplus.conversion.draft import Draft, counted, listed
from cozeb.text import read_text

MAX_SIDE_FILE_BYTES = 500 * 2**20
_FILE_FIELDS = {
    "Schedule:File": "file_name",
    "Schedule:File:Shading": "file_name",
    "Construction:WindowDataFile": "file_name",
    "Table:IndependentVariable": "external_file_name",
    "Table:Lookup": "external_file_name",
}


def gather_side_files(draft: Draft, folder: Path) -> dict[str, bytes]:
    """Point the model at bare file names, and return the contents by those names."""
    for fields in draft.of("Construction:WindowDataFile").values():
        fields.setdefault("file_name", "Window5DataFile.dat")
    bare: dict[Path, str] = {}
    for kind, field in _FILE_FIELDS.items():
        for name, fields in draft.of(kind).items():
            if field not in fields:
                continue
            path = next(_places(fields[field], folder), None)
            if path is None:
                raise InputError(
                    f"{kind} {name!r} reads {fields[field]!r}, which was not found. Correct the "
                    f"path, or put the file beside the model in {folder}."
                )
            safe = re.sub(r"[^A-Za-z0-9.]+", "_", path.name)[-60:].rstrip(".")
            fields[field] = bare.setdefault(path, f"side{len(bare) + 1}_{safe}")
    if bare:
        draft.change(f"Read {counted(len(bare), 'side file')}: {listed(map(str, bare))}.")
    return {
        name: read_text(path, "model's side file", max_bytes=MAX_SIDE_FILE_BYTES).encode()
        for path, name in bare.items()
    }


def _places(written: str, folder: Path) -> Iterator[Path]:
    """Files that a path may mean, best first. A model often outlives the folders that it names."""
    windows = PureWindowsPath(written.strip('"'))
    steps = windows.parts[1:] if windows.anchor else windows.parts
    starts = [(folder, steps[first:]) for first in range(len(steps))]
    # A network path is never opened: on Windows that alone would sign in to the server it names.
    if not windows.drive.startswith("\\\\"):
        starts.insert(0, (folder / windows.as_posix(), ()))
    # OpenStudio keeps a model's files in a folder beside the one that it runs in.
    starts += [(base / "files", steps[-1:]) for base in (folder, folder.parent)]
    for path, rest in starts:
        try:
            for step in rest:
                exact = path / step
                alike = (p for p in sorted(path.iterdir()) if p.name.lower() == step.lower())
                path = exact if exact.exists() else next(alike, exact)
            if path.is_file():
                yield path.resolve()
        except (OSError, ValueError):
            continue
