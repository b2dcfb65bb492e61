"""Running a command that computes, and showing what it found."""

import csv
import io
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rich.text import Text

from cozeb.cli.console import show, tell, warn, working
from cozeb.report import terminal
from cozeb.report.csv_files import from_text
from cozeb.report.results import EVALUATION, REPORT, Results
from cozeb.study.examples import FOLDER as EXAMPLES
from cozeb.study.load import STUDY_FILE, find_study, parse_overrides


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


def _value(cell: str, is_text: bool) -> Any:
    if is_text:
        return from_text(cell)
    return {"": None, "True": True, "False": False}[cell] if cell[:1] in "TF" else float(cell)


def evaluated_items(results: Results, most: int | None = None) -> list[dict[str, Any]]:
    """What `evaluate --json` prints."""
    section, variables = results.data["evaluation"], results.data["variables"]
    known = {**variables["envelope"], **variables["system"]}
    texts = {"name", *(name for name, variable in known.items() if "min" not in variable)}
    headings, *rows = csv.reader(io.StringIO(results._files[EVALUATION].decode()))
    headings, items = [from_text(heading) for heading in headings], []
    for cells in rows[:most]:
        row = {
            name: _value(cell, name in texts) for name, cell in zip(headings, cells, strict=True)
        }
        annual = {name: row[name] for name in section["annual_columns"]}
        has_failed = annual.get("cooling_kwh") is None
        item = {
            "design": {name: row[name] for name in section["design_columns"]},
            "source": section["source"],
            "annual": None if has_failed else annual,
        }
        if section["result_columns"] and not has_failed:
            item["results"] = {name: row[name] for name in section["result_columns"]}
            item["results"]["feasible"] = bool(row["feasible"])
        if section["source"] == "surrogate":
            item["annual_sd"] = {name: row[f"{name}_sd"] for name in annual}
            item["outside_range"] = row["outside_range"]
        items.append(item)
    return items


def compute(function: Callable[..., Results], given: dict[str, Any]) -> None:
    out = given["out"] or default_out(given["study"], function.__name__)
    results = call(function, given["study"], {**given, "out": out})
    data, written = results.data, f"Results are in {out}; open {Path(out) / REPORT}"
    if given.get("as_json"):
        print(json.dumps(evaluated_items(results)))  # noqa: T201
        warn(results.warnings)
        tell(written)
        return
    show(terminal.summary(data))
    if section := data.get("evaluation"):
        items = evaluated_items(results, terminal.MOST_ROWS)
        show(terminal.evaluation_table(items, section))
    warn(results.warnings)
    show([terminal.effort(data), Text(written)])
