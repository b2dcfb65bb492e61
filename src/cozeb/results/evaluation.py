"""What `evaluate` found, as its section of results.json and its files."""

from typing import Any

from cozeb.analysis.evaluation import Evaluation
from cozeb.analysis.records import EvaluationRecord, Sections
from cozeb.coordination.outcome import Outcome
from cozeb.coordination.session import Session
from cozeb.results.csv_files import hourly_csv, table_csv
from cozeb.results.design_files import model_files
from cozeb.results.file_names import EVALUATION, HOURLY_LOADS


def evaluation_outcome(session: Session, evaluation: Evaluation) -> Outcome[Sections]:
    columns: dict[str, Any] = {**evaluation.designs, **evaluation.annual, **evaluation.results}
    columns |= {f"{name}_sd": values for name, values in evaluation.deviation.items()}
    if evaluation.outside is not None:
        columns["outside_range"] = evaluation.outside
    section: EvaluationRecord = {
        "source": evaluation.source,
        "count": evaluation.count,
        "file": EVALUATION,
        "design_columns": list(evaluation.designs),
        "annual_columns": list(evaluation.annual),
        "result_columns": list(evaluation.results),
    }
    files = {EVALUATION: table_csv(columns)}
    if evaluation.only:
        design, loads = evaluation.only
        files |= model_files(session.case, design)
        files[HOURLY_LOADS] = hourly_csv({f"{name}_load": kw for name, kw in loads.hourly.items()})
    return Outcome(
        {"evaluation": section},
        session.evaluator(),
        warnings=evaluation.warnings,
        surrogate=session.trained.surrogate if evaluation.source == "surrogate" else None,
        files=files,
    )
