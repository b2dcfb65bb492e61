"""The example studies that ship with the package."""

from pathlib import Path

from cozeb.errors import InputError, suggest

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the folder inside the package; a checkout keeps it at the top.
FOLDER = (
    _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parents[1] / "configs"
)


def example_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.yaml"))


def example_path(name: str) -> Path:
    if name not in example_names():
        raise InputError(f"There is no example {name!r}. {suggest(name, example_names())}")
    return FOLDER / f"{name}.yaml"
