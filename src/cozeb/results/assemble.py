"""From what a command found to the files that record it."""

import json
import platform
from importlib import metadata
from typing import Any

from cozeb.analysis.evaluation import Evaluation
from cozeb.analysis.sweeps import bounds_to_widen, sweeps
from cozeb.analysis.what_if import what_if_json
from cozeb.arrays import Design
from cozeb.control.storage import PLANT, plant_json
from cozeb.coordination.base_case import values_as_built
from cozeb.coordination.foresight import foresight_warnings, without_foresight
from cozeb.coordination.outcome import Outcome
from cozeb.coordination.own_model import examine_hvac, metered
from cozeb.coordination.session import Session
from cozeb.models.building.drawing import design_polygons
from cozeb.models.energyplus.idf import write_idf
from cozeb.models.energyplus.outputs import design_for_the_user
from cozeb.results import describe
from cozeb.results.csv_files import hourly_csv
from cozeb.results.csv_files import table_csv
from cozeb.results.file_names import EVALUATION
from cozeb.results.file_names import GEOMETRY
from cozeb.results.file_names import HOURLY_LOADS
from cozeb.results.file_names import MODEL
from cozeb.results.file_names import SURROGATE
from cozeb.results.file_names import WHAT_IF
from cozeb.results.format_advice import format_advice
from cozeb.results.stored import FORMAT_VERSION
from cozeb.study.results import MONEY, RESULTS
from cozeb.study.system import PV_AREAS
from cozeb.surrogate import storage
from cozeb.version import __version__

LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn", "pymoo", "pvlib", "idfkit")
MUCH_UNMET = 0.02


def _model_files(session: Session, design: Design) -> dict[str, bytes]:
    case = session.case
    if case.building is None:
        return {}
    model = case.model(design)
    drawn = design_polygons(case.building, case.settings_of(design), design)
    return {
        **model.side_files,
        MODEL: write_idf(design_for_the_user(model)).encode(),
        GEOMETRY: json.dumps(drawn).encode(),
    }


def _recommended_files(session: Session, outcome: Outcome, installed: Design) -> dict[str, bytes]:
    best = outcome.designs[str(outcome.recommended)]
    facades = {name: area for name, area in installed.items() if name in PV_AREAS[1:]}
    files = _model_files(session, {**best.design, **facades})
    files[PLANT] = plant_json(session.evaluator().sites[0], best.appraisal.equipment)
    if outcome.surrogate:
        # The base case may lie outside the ranges that the surrogate knows.
        searched = outcome.designs["coordinated"] if outcome.recommended == "base" else best
        files[WHAT_IF] = what_if_json(session, searched, outcome.surrogate)
    return files


def _design_warnings(session: Session, design: dict[str, Any]) -> list[str]:
    verified, predicted, warnings = design["verified"], design["predicted"], []
    for missed in (constraint for constraint in design["constraints"] if not constraint["met"]):
        is_low = missed["min"] is not None and missed["value"] < missed["min"]
        bound = f"at least {missed['min']:g}" if is_low else f"at most {missed['max']:g}"
        warnings.append(
            f"The design misses a constraint: {missed['result']} must be {bound} and is "
            f"{missed['value']:.6g}. It is the nearest found. Widen the ranges, or relax the limit."
        )
    warnings += [
        f"The limit on {name} was not applied: this model does not give that result."
        for name in session.study.constraints
        if name not in verified
    ]
    if verified["unmet_share"] > MUCH_UNMET:
        kind = max(("power", "cooling", "heat"), key=lambda name: verified[f"unmet_{name}_kwh"])
        warnings.append(
            f"{verified['unmet_share']:.1%} of the load goes unmet, mostly {kind}. Allow more "
            f"equipment under system.variables, or raise penalties.unmet_{kind}."
        )
    objective = verified["objective"]
    error = abs(predicted.get("objective", objective) - objective) / max(abs(objective), 1)
    if error > 2 * session.study.surrogate.tolerance:
        warnings.append(
            f"The predicted and verified objectives differ by {error:.1%}. The verified one is "
            "right, but a better design may exist. Give sampling.runs a larger number."
        )
    return warnings


def _simulations(session: Session) -> dict[str, Any]:
    runner, inputs = session.simulator.runner, session.case.inputs.variables
    failures = [
        {
            "design": {name: value for name, value in design.items() if name in inputs},
            "message": failure.message,
            "folder": str(failure.folder),
        }
        for design, failure in session.simulator.failures
    ]
    if failures:
        session.warnings.append(
            f"{len(failures)} of the simulations failed. They are left out, and designs near them "
            f"are avoided; results.json lists their inputs. The first: {failures[0]['message']}"
        )
    counts = (runner.run_count, runner.cached_count, runner.failed_count) if runner else (0, 0, 0)
    return {**dict(zip(("run", "cached", "failed"), counts, strict=True)), "failures": failures}


def evaluation_outcome(session: Session, evaluation: Evaluation) -> Outcome:
    columns: dict[str, Any] = {**evaluation.designs, **evaluation.annual, **evaluation.results}
    columns |= {f"{name}_sd": values for name, values in evaluation.deviation.items()}
    if evaluation.outside is not None:
        columns["outside_range"] = evaluation.outside
    section = {
        "source": evaluation.source,
        "count": evaluation.count,
        "file": EVALUATION,
        "design_columns": list(evaluation.designs),
        "annual_columns": list(evaluation.annual),
        "result_columns": list(evaluation.results),
    }
    outcome = Outcome(sections={"evaluation": section}, files={EVALUATION: table_csv(columns)})
    if evaluation.source == "surrogate":
        outcome.surrogate = session.trained.surrogate
    if evaluation.only:
        design, loads = evaluation.only
        outcome.files |= _model_files(session, design)
        outcome.files[HOURLY_LOADS] = hourly_csv({f"{n}_load": v for n, v in loads.hourly.items()})
    return outcome


def assemble(session: Session, command: str, outcome: Outcome) -> tuple[dict[str, Any], dict[str, bytes]]:
    case, study, runner = session.case, session.study, session.simulator.runner
    files, designs, sections = dict(outcome.files), {}, dict(outcome.sections)
    for method, design in outcome.designs.items():
        designs[method] = {
            "label": outcome.labels[method],
            **describe.design(case, design, session.limits),
            **metered(design),
            "hourly_file": f"hourly_{method}.csv",
        }
        files[f"hourly_{method}.csv"] = hourly_csv(design.appraisal.hourly)
    if "base" in designs:
        designs["base"]["as_built"] = values_as_built(case)
    if outcome.recommended:
        described = designs[outcome.recommended]
        files = {**_recommended_files(session, outcome, described["system"]), **files}
        session.warnings += _design_warnings(session, described)
    if outcome.recommended and outcome.recommended != "base":
        best = outcome.designs[outcome.recommended]
        sections["sweeps"] = sweeps(session, best, outcome.surrogate)
        sections["bounds"] = bounds_to_widen(case, best)
        if found := without_foresight(session.evaluator(), best):
            designs[outcome.recommended]["without_foresight"] = found
            session.warnings += foresight_warnings(found)
    if outcome.surrogate:
        files[SURROGATE] = storage.to_bytes(outcome.surrogate)
    examine_hvac(session)
    simulations = _simulations(session)
    currency = study.economics.currency
    data: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "command": command,
        "name": study.name,
        "currency": currency,
        "recommended": outcome.recommended,
        "warnings": list(dict.fromkeys([*case.warnings, *session.warnings])),
        "designs": designs,
        **sections,
        "surrogate": outcome.surrogate_summary
        or (session.trained.summary if outcome.surrogate else {"test": {}}),
        "simulations": simulations,
        "timings_s": {
            **session.timings_s,
            "energyplus_median": runner.median_seconds if runner else 0,
        },
        "weather": describe.weather(case),
        "building": describe.building(case),
        "variables": {
            "envelope": describe.variables(case.envelope),
            "system": describe.variables(case.system),
            "nominal_inputs": case.nominal_inputs,
        },
        "notes": case.notes,
        "format_advice": format_advice(case),
        "glossary": {
            name: {"label": result.label, "unit": result.unit.replace(MONEY, currency)}
            for name, result in RESULTS.items()
        },
        "files": sorted(files),
        "seed": study.seed,
        "versions": {
            "cozeb": __version__,
            "energyplus": runner.engine.version if runner else None,
            "python": platform.python_version(),
            **{library: metadata.version(library) for library in LIBRARIES},
        },
        "study": case.study_as_data(with_defaults=True),
        "study_as_written": case.study_as_data(with_defaults=False),
    }
    if session.batch:  # so that the stored study repeats the result on any number of cores
        data["study"]["sampling"]["batch"] = session.batch
    return json.loads(json.dumps(data, allow_nan=False)), files
