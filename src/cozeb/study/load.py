"""From a study file and the command line's overrides to a validated study."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from cozeb.errors import InputError, suggest
from cozeb.fields.formats import FORMAT_VERSION
from cozeb.study.examples import example_names, example_path
from cozeb.study.messages import describe
from cozeb.study.schema import Study
from cozeb.study.yaml_text import TEXT_KEYS, parse_yaml
from cozeb.text import read_text

MAX_BYTES = 1_000_000
STUDY_FILE = "study.yaml"


@dataclass(frozen=True)
class StudyFile:
    study: Study
    path: Path
    warnings: tuple[str, ...] = ()


def find_study(source: str | Path) -> Path:
    """The file meant by a path, a folder that holds study.yaml, or an example's name."""
    path = Path(source).expanduser()
    for candidate in (path, path / STUDY_FILE):
        if candidate.is_file():
            return candidate.resolve()
    if str(source) in example_names():
        return example_path(str(source))
    raise InputError(
        f"There is no study file at {path}, and no example of that name. "
        f"{suggest(str(source), example_names())} `cozeb init` writes a new study."
    )


def parse_overrides(settings: Iterable[str]) -> dict[str, Any]:
    """Read `dotted.key=value` texts, each value as YAML."""
    overrides = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set {setting}: write dotted.key=value, as in sampling.runs=40.")
        # Under its own key, so that it is read just as it would be in the file.
        last = key.strip().rpartition(".")[2]
        is_text = last in TEXT_KEYS
        parsed, doubts = parse_yaml(f"{last}: {value}" if is_text else value, f"--set {key}")
        if doubts:
            raise InputError(doubts[0])
        overrides[key.strip()] = parsed[last] if is_text else parsed
    return overrides


def _override(given: dict[str, Any], key: str, value: Any) -> None:
    *parents, last = key.split(".")
    for part in parents:
        # An uncertain input's own name is a dotted key.
        if isinstance(given.get("inputs"), dict) and part == "inputs":
            rest = key.split("inputs.", 1)[1]
            name = next((n for n in given[part] if rest.startswith(f"{n}.")), None)
            target = given[part][name] if name else given[part]
            given, last = target, rest.removeprefix(f"{name}.")
            break
        # A copy, since an alias may share this mapping with another key.
        given[part] = dict(given[part]) if isinstance(given.get(part), dict) else {}
        given = given[part]
    if value is None:
        if last not in given:
            raise InputError(f"{key}: is not in the study to be removed. {suggest(last, given)}")
        del given[last]
    else:
        given[last] = copy.deepcopy(value)


def _envelope_costs(given: Mapping[str, Any]) -> dict[str, Any]:
    """Each envelope variable's cost, or None, in a study that is not yet validated."""
    envelope = given.get("envelope")
    variables = envelope.get("variables") if isinstance(envelope, dict) else None
    if not isinstance(variables, dict):
        return {}
    return {name: v.get("cost") if isinstance(v, dict) else None for name, v in variables.items()}


def _apply_overrides(given: dict[str, Any], overrides: Mapping[str, Any]) -> list[str]:
    """Returns a warning for each variable that they made free without saying so."""
    costs_before = _envelope_costs(given)
    for key, value in overrides.items():
        _override(given, key, value)
    return [
        f"The override of {name} also drops its cost, so it is now free. To keep its price, "
        f"give `cost` again in the override; to mean this, first set {key} to null."
        for name, cost in _envelope_costs(given).items()
        if costs_before.get(name)
        and cost is None
        and (key := f"envelope.variables.{name}.cost") not in overrides
    ]


def load_study(source: str | Path, overrides: Mapping[str, Any] | None = None) -> StudyFile:
    """Read and validate a study. An override of None removes its key."""
    path = find_study(source)
    given, doubts = parse_yaml(read_text(path, "study file", max_bytes=MAX_BYTES), str(path))
    if not isinstance(given, dict):
        raise InputError(
            f"{path} is not a study, which is YAML that starts `format_version: {FORMAT_VERSION}`. "
            "`cozeb init` writes one."
        )
    doubts = [*doubts, *_apply_overrides(given, overrides or {})]
    version = given.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format_version {version}, and this cozeb reads up to {FORMAT_VERSION}. "
            "Upgrade cozeb."
        )
    if version is None:
        raise InputError(f"{path} has no format_version. Add `format_version: {FORMAT_VERSION}`.")
    try:
        study = Study.model_validate(given, context={"folder": path.parent})
    except ValidationError as failure:
        raise InputError(f"{path} cannot be used:\n{describe(failure, Study)}") from None
    return StudyFile(study, path, tuple(doubts))
