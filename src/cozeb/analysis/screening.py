"""Which envelope variables matter, and a study without the rest (Li 2020, ch. 4)."""

import numpy as np
import yaml

from cozeb.analysis.records import DirectionRecord, ScreenedVariable, ScreeningRecord, Sections
from cozeb.analysis.sensitivity import fast, morris, regression
from cozeb.analysis.sensitivity.direction import direction
from cozeb.analysis.sensitivity.merge import merge, shortlists
from cozeb.arrays import Columns, Design, Floats, Value
from cozeb.case import Case
from cozeb.coordination.loop import initial_plant
from cozeb.coordination.outcome import Outcome
from cozeb.coordination.session import Session
from cozeb.errors import CozebError, InputError
from cozeb.stages.envelope import flat_price_terms
from cozeb.study.space import Space, Variable, count_of, to_columns, to_designs

METHODS = {"regression": regression, "morris": morris, "fast": fast}
RUNS_PER_VARIABLE = {
    "energyplus": {"regression": 10, "morris": 10, "fast": 65},
    "surrogate": {"regression": 200, "morris": 100, "fast": 1000},
}
SWEEP_STEPS = 5
REDUCED_STUDY = "reduced_study.yaml"


def _responses(session: Session, envelopes: Columns, label: str) -> tuple[Floats, Floats, Floats]:
    """Eq. 3's yearly cost without discomfort, discomfort's cost, and the gross outgoings."""
    case = session.case
    designs = {**envelopes, **to_columns([{**initial_plant(case), **case.nominal_inputs}])}
    if session.study.screening.source == "surrogate":
        annual = session.trained.surrogate.annual(designs)
    else:
        with session.timing("sampling"):
            runs = session.simulator.loads(to_designs(designs, count_of(designs)), label)
        totals = [run.annual() if run else {} for run in runs]
        names = {name for total in totals for name in total}
        if not names:
            raise CozebError(
                f"{label}: every run failed. {session.simulator.failures[-1][1].message}"
            )
        annual = {n: np.array([total.get(n, np.nan) for total in totals]) for n in names}
    outgoings, discomfort, earnings = flat_price_terms(
        session.evaluator().sites[0], designs, annual
    )
    return outgoings - discomfort - earnings, discomfort, outgoings


def places_taken(space: Space, points: Floats) -> Floats:
    """Where in its range each value lies. A switch crosses all of it, however short the step."""
    places = points.copy()
    for axis, variable in enumerate(space.free):
        if variable.options:
            values = variable.decode(points[:, axis])
            if variable.is_named:
                places[:, axis] = variable.levels_of(values) / (len(variable.options) - 1)
            else:
                places[:, axis] = (values - variable.low) / (variable.high - variable.low)
    return places


def _measures(session: Session) -> tuple[dict[str, dict[str, Floats]], dict[str, int]]:
    space, measures, runs = session.case.envelope, {}, {}
    for name, method in METHODS.items():
        wanted = RUNS_PER_VARIABLE[session.study.screening.source][name] * len(space.free)
        points = method.sample(len(space.free), max(wanted, 20), session.seed_for("screen", name))
        money, discomfort, _ = _responses(session, space.decode(points), f"Screening by {name}")
        if name == "morris":
            points = places_taken(space, points)
        worked = np.isfinite(money)
        if worked.all() or (name == "regression" and worked.sum() > 2 * len(space.free) + 2):
            measures[name] = method.analyze(points[worked], (money + discomfort)[worked])
            runs[name] = int(worked.sum())
    if not measures:
        raise CozebError(f"Too many runs failed. {session.simulator.failures[-1][1].message}")
    return measures, runs


def _sweep_values(variable: Variable) -> list[Value]:
    if variable.options and (variable.is_named or len(variable.options) <= SWEEP_STEPS):
        return list(variable.options)
    # A turn has no ends, and its effect may repeat twice within it.
    shares = np.arange(8) / 8 if variable.period else np.linspace(0, 1, SWEEP_STEPS)
    values: list[Value] = variable.decode(shares).tolist()
    return values


def _direction_test(session: Session, variable: Variable, is_kept: bool) -> DirectionRecord:
    values, middle = _sweep_values(variable), session.case.envelope.middle()
    sweep = to_columns([{**middle, variable.name: value} for value in values])
    money, discomfort, outgoings = _responses(session, sweep, f"Sweeping {variable.name}")
    if not np.isfinite(money).all():
        return {"direction": "unknown", "fixed_at": None}
    # Changes count against the outgoings, since PV can bring the net cost near zero.
    found = direction(money - money.mean() + outgoings.mean(), discomfort)
    choice = session.study.envelope.variables[variable.name]
    # Whether a priced measure pays depends on the plant, which flat prices do not know.
    is_open = found.worth_searching or choice.cost or choice.catalogue or variable.period
    bound = found.best if found.verdict in ("lower", "upper") else None
    best = int((money + discomfort).argmin()) if bound is None else bound
    return {
        "direction": found.verdict,
        "fixed_at": None if is_kept and is_open else values[best],
        "sweep": {
            "values": values,
            "cost_change": found.energy_change.tolist(),
            "discomfort_change": found.discomfort_change.tolist(),
        },
    }


def reduced_study(case: Case, fixed: Design) -> str:
    """The study as written, with full paths, and with these variables fixed."""
    study = case.study_as_data(with_defaults=False)
    for name, value in fixed.items():
        choice, options = study["envelope"]["variables"][name], case.study.envelope.variables[name]
        for key in ("min", "max", "step", "options"):
            choice.pop(key, None)
        choice["value"] = value
        for key, prices in (choice.get("cost") or {}).items():
            if isinstance(prices, list):
                place = [str(o) if options.catalogue else o for o in options.extremes].index(value)
                choice["cost"][key], choice["options"] = [prices[place]], [value]
                choice.pop("value", None)
    heading = (
        "# Written by `cozeb screen`: variables that need no search are fixed at their best.\n"
    )
    return heading + yaml.safe_dump(study, sort_keys=False, allow_unicode=True)


def screen(session: Session) -> Outcome[Sections]:
    case, source = session.case, session.study.screening.source
    if not case.envelope.free:
        raise InputError("There is nothing to screen. Give ranges under envelope.variables.")
    measures, runs = _measures(session)
    ranks = {method: shortlists(found) for method, found in measures.items()}
    kept = merge(ranks)
    variables: dict[str, ScreenedVariable] = {
        variable.name: {
            "measures": {n: float(v[at]) for found in measures.values() for n, v in found.items()},
            "ranks": {n: int(v[at]) for lists in ranks.values() for n, v in lists.items()},
            "matters": bool(kept[at]),
            **_direction_test(session, variable, bool(kept[at])),
        }
        for at, variable in enumerate(case.envelope.free)
    }
    fixed = {
        n: found["fixed_at"] for n, found in variables.items() if found["fixed_at"] is not None
    }
    section: ScreeningRecord = {
        "source": source,
        "runs": runs,
        "variables": variables,
        "study": REDUCED_STUDY,
    }
    return Outcome(
        {"screening": section},
        session.evaluator(),
        warnings=[
            f"The {name} method is left out: some of its runs failed."
            for name in METHODS
            if name not in measures
        ],
        surrogate=session.trained.surrogate if source == "surrogate" else None,
        files={REDUCED_STUDY: reduced_study(case, fixed).encode()},
    )
