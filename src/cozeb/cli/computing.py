"""Running a command that computes, and showing what it found."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, repeat
from pathlib import Path
from typing import Any

from pydantic_core import to_json
from rich.text import Text

from cozeb.api.results import Results
from cozeb.cli.console import show, tell, warn, working
from cozeb.report import terminal
from cozeb.results.csv_files import from_text
from cozeb.results.file_names import EVALUATION, REPORT
from cozeb.study.examples import FOLDER as EXAMPLES
from cozeb.study.load import STUDY_FILE, find_study, parse_overrides

WORDS = {"": None, "True": True, "False": False}


def default_out(study: str, command: str) -> Path:
    """Beside the study, or for an example in the working folder. Each command has its own."""
    path = find_study(study)
    parts = [path.stem] * (path.name != STUDY_FILE) + ["results"] + [command] * (command != "run")
    return (Path() if path.parent == EXAMPLES else path.parent) / "-".join(parts)


def call(function: Callable[..., Any], study: str, given: dict[str, Any]) -> Any:
    """`given` holds the command line's parameters, named as the Python function's are."""
    options = {name: value for name, value in given.items() if name not in ("study", "as_json")}
    options["overrides"] = parse_overrides(options["overrides"] or ())
    with working() as progress:
        return function(study, **options, progress=progress)


def _values(cells: Sequence[str], is_text: bool) -> list[Any]:
    if is_text:
        return list(map(from_text, cells))
    try:
        return list(map(float, cells))
    except ValueError:
        return [WORDS[cell] if cell in WORDS else float(cell) for cell in cells]


def evaluated_items(results: Results, most: int | None = None) -> list[dict[str, Any]]:
    """What `evaluate --json` prints."""
    section, variables = results.data["evaluation"], results.data["variables"]
    known = {**variables["envelope"], **variables["system"]}
    texts = {"name", *(name for name, variable in known.items() if "min" not in variable)}
    rows = csv.reader(io.StringIO(results._files[EVALUATION].decode()))
    headings = map(from_text, next(rows))
    columns = {
        name: _values(cells, name in texts)
        for name, cells in zip(headings, zip(*islice(rows, most), strict=True), strict=True)
    }

    def part(kind: str, suffix: str = "") -> Iterator[dict[str, Any]]:
        names = section[f"{kind}_columns"]
        rows = zip(*(columns[name + suffix] for name in names), strict=True)
        return (dict(zip(names, row, strict=True)) for row in (rows if names else repeat(())))

    items = []
    designs, annuals, outcomes = part("design"), part("annual"), part("result")
    deviations = part("annual", "_sd") if section["source"] == "surrogate" else None
    for row in range(min(section["count"], most or section["count"])):
        annual, outcome = next(annuals), next(outcomes)
        has_failed = annual.get("cooling_kwh") is None
        item = {
            "design": next(designs),
            "source": section["source"],
            "annual": None if has_failed else annual,
        }
        if outcome and not has_failed:
            item["results"] = outcome | {"feasible": bool(outcome["feasible"])}
        if deviations:
            item["annual_sd"] = next(deviations)
            item["outside_range"] = columns["outside_range"][row]
        items.append(item)
    return items


def compute(function: Callable[..., Results], given: dict[str, Any]) -> None:
    out = given["out"] or default_out(given["study"], function.__name__)
    results = call(function, given["study"], {**given, "out": out})
    data, written = results.data, f"Results are in {out}; open {Path(out) / REPORT}"
    if given.get("as_json"):
        # Several times as fast as the json module on floats.
        text = to_json(evaluated_items(results), ensure_ascii=True, inf_nan_mode="null")
        print(text.decode())  # noqa: T201
        warn(results.warnings)
        tell(written)
        return
    show(terminal.summary(data))
    if section := data.get("evaluation"):
        items = evaluated_items(results, terminal.MOST_ROWS)
        show(terminal.evaluation_table(items, section))
    warn(results.warnings)
    show([terminal.effort(data), Text(written)])
