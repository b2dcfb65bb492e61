"""What cozeb understands of a study, and how long it should take."""

import math
from pathlib import Path
from typing import Any, Unpack

from cozeb.api.options import Options, open_case, open_session
from cozeb.case.shortfalls import foreseen_shortfalls
from cozeb.coordination.own_model import examine_hvac
from cozeb.coordination.session import Session
from cozeb.models.loads import SERIES
from cozeb.results import describe
from cozeb.results.format_advice import format_advice
from cozeb.sampling.simulator import Jobs
from cozeb.stages.evaluator import study_limits

TYPICAL_LOOPS = 3
TYPICAL_SEARCH_S = 15
DOUBT_RUNS_PER_INPUT = 1.5
MOST_LOOKED_UP = 500


def _expected(session: Session) -> tuple[dict[str, Any], list[str]]:
    """Return the effort that `run` should take, and warnings of what it would find wanting.

    One design is simulated, which proves the model and times it. `run` reuses the result.
    """
    case, study, runner = session.case, session.study, session.simulator.runner
    scenarios = later = 0
    if uncertainty := study.uncertainty:
        two_point = uncertainty.method == "two_point"
        scenarios = 2 * len(uncertainty.inputs) if two_point else uncertainty.scenarios
        later = scenarios * (TYPICAL_LOOPS + 2) + 2 * uncertainty.test_scenarios
    search_s = TYPICAL_SEARCH_S * (1 + scenarios)
    if runner is None:
        assert case.measured
        effort = {"simulations": 0, "cached": 0, "energyplus_s": 0, "seconds": search_s}
        return effort, foreseen_shortfalls(case, case.measured)
    sample = session.sample.designs() if session.needs_surrogate else []
    jobs = Jobs(case, sample[:MOST_LOOKED_UP])
    trial = sample[0] if sample else {**case.inputs.middle(), **case.nominal_inputs}
    (loads,) = session.simulator.loads([trial], "Timing one simulation")
    if loads is None:
        failure = session.simulator.failures[-1][1]
        warnings = [f"The trial design could not be simulated: {failure.message}"]
    else:
        warnings = foreseen_shortfalls(case, loads)
    cached = round(len(sample) * sum(map(runner.is_cached, jobs)) / max(len(jobs), 1))
    if session.batch:
        in_doubt = DOUBT_RUNS_PER_INPUT * len(case.inputs.free)
        rounds = TYPICAL_LOOPS + math.ceil(in_doubt / session.batch)
        in_rounds = rounds * session.batch
        rounds *= math.ceil(session.batch / runner.workers)
    else:
        rounds = in_rounds = TYPICAL_LOOPS
        later += study.surrogate.finalists + 1
    at_once = math.ceil((len(sample) - cached + later) / runner.workers)
    return {
        "simulations": len(sample) + in_rounds + later,
        "cached": cached,
        "energyplus_s": runner.median_seconds,
        "seconds": (at_once + rounds) * runner.median_seconds + search_s,
    }, warnings


def check(study: str | Path, **options: Unpack[Options]) -> dict[str, Any]:
    """Validate a study and its files, and simulate one design to prove and time the model.

    Args:
        study: A study file, a folder that holds study.yaml, or an example's name.
        **options: As for `run`.

    Returns:
        What `cozeb check --json` prints: the variables, notes, warnings and expected time [s].

    Examples:
        >>> cozeb.check("standalone")["expected"]["seconds"]
    """
    case = open_case(study, options)
    with open_session(case, options, for_optimum=True) as session:
        expected, foreseen = _expected(session)
        of_hvac = examine_hvac(session)
    settings = case.study
    runs, test_runs = session.sample.counts if session.needs_surrogate else (0, 0)
    found: dict[str, Any] = {
        "name": settings.name,
        "study": str(case.file.path),
        "weather": describe.weather(case),
        "building": describe.building(case),
        "variables": {
            "envelope": describe.variables(case.envelope),
            "system": describe.variables(case.system),
        },
        "dispatch": settings.system.dispatch,
        "envelope_objective": settings.coordination.envelope_objective,
        "constraints": {name: dict(limit) for name, limit in study_limits(settings).items()},
        "sampling": {"runs": runs, "test_runs": test_runs, "batch": session.batch},
        "expected": expected,
        "notes": [*case.notes, *of_hvac.notes],
        "format_advice": format_advice(case),
        "warnings": list(dict.fromkeys([*case.warnings, *foreseen, *of_hvac.warnings])),
    }
    if case.measured:
        hourly = case.measured.hourly
        found["loads"] = {f"{name}_kwh": float(hourly[name].sum()) for name in SERIES}
        found["loads"] |= {f"peak_{name}_kw": float(hourly[name].max()) for name in SERIES}
    return found
