"""Results for designs that the user gives, on the surrogate or on EnergyPlus."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cozeb.arrays import Columns, Design, Floats
from cozeb.case import Case
from cozeb.coordination.base_case import as_built_for_costing, with_base_case
from cozeb.coordination.loop import initial_plant
from cozeb.coordination.session import Session
from cozeb.coordination.verification import verify
from cozeb.errors import InputError, suggest
from cozeb.fields.named import BUILDING_VARIABLES
from cozeb.models.loads import SERIES, Loads
from cozeb.readers.designs import LABEL, read_designs
from cozeb.stages.evaluator import SCORE, Simulated
from cozeb.stages.searching import BATCH
from cozeb.study.space import count_of, to_columns, to_designs
from cozeb.study.system import SYSTEM_VARIABLES


@dataclass
class Evaluation:
    """Columns with a value for each design. NaN marks one that could not be simulated."""

    source: str
    count: int
    designs: dict[str, NDArray[Any]]
    annual: dict[str, Floats]
    deviation: dict[str, Floats] = field(default_factory=dict)
    results: dict[str, Floats] = field(default_factory=dict)
    outside: NDArray[np.bool_] | None = None
    only: tuple[Design, Loads] | None = None
    """The design and its hourly loads, where just one was simulated."""
    warnings: list[str] = field(default_factory=list)


def columns_of(table: Any) -> dict[str, NDArray[Any]]:
    """From a DataFrame, a mapping of columns or of single values, or a list of designs."""
    if hasattr(table, "to_dict") and hasattr(table, "columns"):
        table = {name: table[name].tolist() for name in table.columns}
    if isinstance(table, Mapping):
        lists = {
            name: np.atleast_1d(np.array(v, dtype=object)).tolist() for name, v in table.items()
        }
        if len({len(values) for values in lists.values()} - {1}) > 1:
            raise InputError("The columns of the designs differ in length.")
        count = max(map(len, lists.values()), default=0)
        table = [
            {n: values[row % len(values)] for n, values in lists.items()} for row in range(count)
        ]
    rows = list(table)
    if not rows or not rows[0] or any(row.keys() != rows[0].keys() for row in rows):
        raise InputError("Give at least one design, and the same variables for each.")
    return to_columns(rows)


def _check_column(case: Case, name: str, values: NDArray[Any]) -> None:
    variable = (case.envelope + case.system).variables[name]
    if variable.is_named:
        known = case.catalogues.get(name, variable.options)
        if unknown := [value for value in values.tolist() if value not in known]:
            near = suggest(str(unknown[0]), map(str, known))
            raise InputError(f"{name}: {unknown[0]!r} is not one of its options. {near}")
        return
    if values.dtype == object or not np.isfinite(values).all():
        raise InputError(f"{name} needs a number in every design.")
    named = BUILDING_VARIABLES.get(name)
    low, high = (named.low, named.high) if named else (-np.inf, np.inf)
    low = 0 if name in SYSTEM_VARIABLES else low
    wrong = (values < low) | (values > high) | (name.endswith("_count") & (values % 1 != 0))
    if wrong.any():
        kind = "a whole number" if name.endswith("_count") else "a number"
        raise InputError(
            f"Design {wrong.argmax() + 1} has {name} = {values[wrong][0]:g}. "
            f"It must be {kind} from {low:g} to {high:g}."
        )


def given_designs(session: Session, table: Any) -> tuple[dict[str, NDArray[Any]], list[str]]:
    """Read and check a file, a DataFrame, columns or a list of designs, and return any warnings."""
    variables = (session.case.envelope + session.case.system).variables
    if isinstance(table, str | Path):
        texts = [name for name, variable in variables.items() if variable.is_named]
        switches = [n for n, v in variables.items() if v.options and isinstance(v.options[0], bool)]
        numbers = [name for name in variables if name not in (*texts, *switches)]
        columns, warnings = read_designs(Path(table), numbers, switches, texts)
    else:
        columns, warnings = columns_of(table), []
    for name, values in columns.items():
        if name in variables:
            _check_column(session.case, name, values)
        elif name != LABEL:
            raise InputError(f"{name!r} is not a variable of the study. {suggest(name, variables)}")
    return columns, warnings


def _has_plant(case: Case, given: Columns) -> bool:
    """Whether the designs give a whole plant. The roof's PV area alone only shades the roof."""
    missing = [variable.name for variable in case.system.free if variable.name not in given]
    if missing and any(name in case.system.variables and name != "pv_area" for name in given):
        raise InputError(f"To cost the plant, the designs also need: {', '.join(missing)}.")
    return bool(case.system.variables) and not missing


def _stacked(rows: list[Mapping[str, Any]]) -> dict[str, Floats]:
    names = dict.fromkeys(name for row in rows for name in row if name != SCORE)
    return {name: np.array([float(row.get(name, np.nan)) for row in rows]) for name in names}


def _exactly(session: Session, designs: Columns, count: int, has_plant: bool) -> Evaluation:
    case, rows = session.case, to_designs(designs, count)
    with session.timing("verification"):
        runs = session.simulator.loads(
            [{**row, **case.nominal_inputs} for row in rows], "Simulating"
        )
    annual: list[Mapping[str, Any]] = [
        {**run.annual(), **{f"peak_{n}_kw": run.hourly[n].max() for n in SERIES}} if run else {}
        for run in runs
    ]
    source = "energyplus" if case.building else "load files"
    evaluation = Evaluation(source, count, dict(designs), _stacked(annual))
    if has_plant:
        evaluator, built = session.evaluator(), as_built_for_costing(case, rows[0])
        verified = [
            run and verify(evaluator, {**built, **row}, Simulated(evaluator.scenarios, [run]), None)
            for row, run in zip(rows, runs, strict=True)
        ]
        evaluation.results = _stacked(
            [{**one.results, "feasible": one.violation == 0} if one else {} for one in verified]
        )
    if count == 1 and runs[0]:
        evaluation.only = rows[0], runs[0]
    return evaluation


def _on_surrogate(session: Session, designs: Columns, count: int, has_plant: bool) -> Evaluation:
    case = session.case
    if missing := [v.name for v in case.envelope.free if v.name not in designs]:
        raise InputError(
            f"The surrogate needs every envelope variable. The designs lack {', '.join(missing)}. "
            "Add the columns, or use --exact, which leaves the rest as modelled."
        )
    for name, value in case.inputs.fixed.items():
        if (designs[name] != value).any() if name in designs else False:
            raise InputError(
                f"The study fixes {name} at {value}, so the surrogate knows no other value. "
                "Give it a range in the study, or use --exact."
            )
    surrogate = session.trained.surrogate
    inputs = {**designs, **to_columns([case.nominal_inputs])}
    for name, variable in case.inputs.variables.items():
        if variable.is_named and variable.outside(inputs[name]).any():
            raise InputError(
                f"The surrogate knows only the study's options of {name}. Use --exact."
            )
    beyond = surrogate.outside(inputs)
    warnings = [
        f"{name} is outside the range that the surrogate learnt in {rows.sum():,} of the designs. "
        "Their results are guesses: use --exact, or widen the range."
        for name, rows in beyond.items()
    ]
    with session.timing("prediction"):
        annual, deviation = surrogate.annual(inputs), surrogate.annual_deviation(inputs)
        outside = np.any([np.zeros(count, bool), *beyond.values()], axis=0)
        evaluation = Evaluation(
            "surrogate", count, dict(designs), annual, deviation, outside=outside, warnings=warnings
        )
        if has_plant:
            evaluator, batches = session.evaluator(), []
            for at in range(0, count, BATCH):
                batch = {name: values[at : at + BATCH] for name, values in designs.items()}
                results = evaluator.results(batch, surrogate)
                batches.append({**results, "feasible": evaluator.violation(results, 0) == 0})
            names = [name for name in batches[0] if name != SCORE]
            evaluation.results = {n: np.concatenate([one[n] for one in batches]) for n in names}
    return evaluation


def evaluate(session: Session, table: Any, exact: bool) -> Evaluation:
    """With no table, the building as it stands: one simulation, rather than a whole sample."""
    case = session.case
    given, warnings = ({}, []) if table is None else given_designs(session, table)
    count, has_plant = count_of(given), _has_plant(case, given)
    labels = {LABEL: given.pop(LABEL)} if LABEL in given else {}
    held = {**case.envelope.fixed, **(case.system.fixed if has_plant else case.inputs.fixed)}
    if given and "pv_area" in case.inputs.variables:
        held = {"pv_area": initial_plant(case)["pv_area"], **held}
    designs = {name: np.resize(values, count) for name, values in to_columns([held]).items()}
    designs |= given
    if has_plant:
        session, _ = with_base_case(session)
    by_energyplus = exact or table is None or not session.needs_surrogate
    evaluation = (_exactly if by_energyplus else _on_surrogate)(session, designs, count, has_plant)
    return replace(
        evaluation,
        designs={**labels, **evaluation.designs},
        warnings=[*warnings, *evaluation.warnings],
    )
