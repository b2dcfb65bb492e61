"""Trade-off curves, with the designs that matter on them verified in EnergyPlus."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cozeb.analysis.fronts import as_costs, joint_front, load_source, staged_front
from cozeb.analysis.records import EnergyCap, ParetoRecord, Sections
from cozeb.arrays import Design, Floats
from cozeb.coordination.methods import prepare
from cozeb.coordination.outcome import Outcome, labelled
from cozeb.coordination.programme_dispatch import ratchet_warnings
from cozeb.coordination.refinement import Refiner
from cozeb.coordination.session import Session
from cozeb.coordination.simultaneous import design_simultaneously
from cozeb.coordination.verification import Verified, verify_finalists
from cozeb.errors import InputError
from cozeb.stages.evaluator import UNMET
from cozeb.stages.searching import BATCH
from cozeb.study.methods import Limit
from cozeb.study.results import RESULTS
from cozeb.study.space import to_columns

NEAR_OPTIMAL_VERIFIED = 3
MOST_ROUNDS = 3
PRIMARY = "primary_energy_kwh"
ALWAYS_SHOWN = ("objective", "total_cost", "capital_cost", PRIMARY, "carbon_kg", "net_zero_ratio")


class _Found(NamedTuple):
    designs: dict[str, Verified]
    record: ParetoRecord
    warnings: list[str]


def _cheapest_within(
    refiner: Refiner, limits: Mapping[str, Limit], label: str, start: Sequence[Design]
) -> Verified:
    """Under further limits. The result's own feasibility includes them."""
    usual = refiner.evaluator
    refiner.evaluator = replace(usual, limits={**usual.limits, **limits})
    found = design_simultaneously(refiner, label, start)
    refiner.evaluator = usual
    return found


def _settled(
    refiner: Refiner, designs: Sequence[Design], names: Sequence[str]
) -> tuple[list[Design], dict[str, Floats]]:
    """A front that was explored roughly, judged in full: what is still on it, and its results."""
    from pymoo.util.nds.non_dominated_sorting import find_non_dominated

    source = load_source(refiner)
    batches = [
        refiner.evaluator.results(to_columns(designs[at : at + BATCH]), source)
        for at in range(0, len(designs), BATCH)
    ]
    results = {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}
    violation = refiner.evaluator.violation(results)
    rows = np.flatnonzero(violation == violation.min())
    rows = rows[find_non_dominated(as_costs(results, names)[rows])]
    return [designs[row] for row in rows], {name: values[rows] for name, values in results.items()}


def _near_optimal(costs: Floats, share: float) -> np.ndarray:
    return np.asarray(costs <= costs.min() + share * abs(costs.min()))


def _marks(results: Mapping[str, Floats], names: Sequence[str], share: float) -> dict[str, int]:
    """The rows of a front to verify, by the method name that each gets."""
    costs = results["objective"]
    by_cost = np.argsort(costs, kind="stable")
    marks = {"cost_optimal": int(by_cost[0])}
    if len(net_zero := by_cost[results["net_zero_ratio"][by_cost] >= 1.001]):
        marks["net_zero"] = int(net_zero[0])
    near = by_cost[_near_optimal(costs, share)[by_cost]]
    rows = np.unique(np.linspace(0, len(near) - 1, NEAR_OPTIMAL_VERIFIED + 1).round().astype(int))
    marks |= {f"near_optimal_{n}": int(near[row]) for n, row in enumerate(rows[1:], 1)}
    for name in names:
        best = int(as_costs(results, [name]).argmin())
        if name != "objective" and best not in marks.values():
            marks[f"best_{name}"] = best
    return marks


def _label(method: str) -> str:
    if method.startswith("best_"):
        return f"Best {RESULTS[method.removeprefix('best_')].label.lower()}"
    words = {"cost_optimal": "Cost-optimal", "net_zero": "Cheapest net zero"}
    return words.get(method, method.replace("near_optimal_", "Near-optimal "))


def _errors(design: Verified, spans: Mapping[str, float]) -> dict[str, float]:
    """Against the verified value or, for a net figure near zero, the front's span."""
    return {
        name: abs(design.predicted[name] - design.results[name])
        / max(abs(design.results[name]), span, 1e-12)
        for name, span in spans.items()
    }


def _section(
    session: Session,
    verified: Mapping[str, Verified],
    names: Sequence[str],
    front: Sequence[Design],
    results: Mapping[str, Floats],
) -> ParetoRecord:
    case, settings = session.case, session.study.pareto
    spans = {name: float(np.ptp(results[name])) for name in names}
    near = _near_optimal(results["objective"], settings.near_optimal)
    return {
        "method": settings.method,
        "objectives": list(names),
        "near_optimal_within": settings.near_optimal,
        "front": [
            {
                "envelope": {name: design[name] for name in case.envelope.variables},
                "system": {name: design[name] for name in case.system.variables},
                "results": {name: float(results[name][row]) for name in (*names, *ALWAYS_SHOWN)},
                "near_optimal": bool(near[row]),
            }
            for row, design in enumerate(front)
        ],
        "prediction_errors": {
            method: _errors(design, spans)
            for method, design in verified.items()
            if design.predicted
        },
    }


def _energy_cap_sweep(refiner: Refiner) -> _Found:
    """Sinha (2012): least cost under caps on net primary energy, as shares of the optimum's."""
    session = refiner.session
    optimum = design_simultaneously(refiner, "Cost optimum")
    verified = labelled("cost_optimal", _label("cost_optimal"), optimum)
    reference, reached = optimum.results[PRIMARY], [optimum]
    caps: list[EnergyCap] = []
    warnings = []
    if reference <= 0:
        warnings.append("The cost-optimal design is net zero already, so no cap binds.")
    for share in sorted(set(session.study.pareto.energy_caps), reverse=True):
        method, found, cap = "cost_optimal", optimum, share * max(reference, 0)
        if reference > cap:
            method, label = f"cap_{100 * share:g}", f"Cap of {100 * share:g} %"
            found = _cheapest_within(
                refiner, {PRIMARY: Limit(max=cap)}, label, [reached[-1].design]
            )
            verified |= labelled(method, label, found)
            reached.append(found)
        is_met = found.results[PRIMARY] <= cap
        caps.append({"share": share, "cap_kwh": cap, "design": method, "met": is_met})
        if not is_met:
            warnings.append(
                f"No design in the ranges meets the cap of {100 * share:g} %. The nearest is shown."
            )
    results = {n: np.array([one.results[n] for one in reached]) for n in optimum.results}
    designs = [one.design for one in reached]
    record = _section(session, verified, ["objective", PRIMARY], designs, results)
    return _Found(verified, {**record, "caps": caps}, warnings)


def _front(refiner: Refiner) -> _Found:
    session, settings = refiner.session, refiner.session.study.pareto
    names, searched = settings.objectives, dict[str, Verified]()
    if settings.method == "staged":
        find_front = staged_front(refiner)
    else:
        # NSGA-II is poor at the very ends of a front, so single searches find and seed them.
        optimum = searched["cost_optimal"] = design_simultaneously(refiner, "Cost optimum")
        if optimum.results["net_zero_ratio"] >= 1:
            searched["net_zero"] = optimum
        elif session.study.system.grid.connected:
            limit = {"net_zero_ratio": Limit(min=1)}
            found = _cheapest_within(refiner, limit, "Net zero", [optimum.design])
            searched["net_zero" if found.violation == 0 else "seed"] = found
        find_front = partial(joint_front, refiner)
    start: list[Design] = [one.design for one in searched.values()]
    searched.pop("seed", None)
    for attempt in range(1, MOST_ROUNDS + 1):
        front, results = _settled(refiner, find_front(start, f"Trade-off search {attempt}"), names)
        marks = _marks(results, names, settings.near_optimal)
        marks = {method: row for method, row in marks.items() if method not in searched}
        _, verified, _ = verify_finalists(
            refiner, [], others=[front[row] for row in marks.values()]
        )
        spans = {name: float(np.ptp(results[name])) for name in names}
        errors = [max(_errors(one, spans).values()) if one else np.inf for one in verified]
        if max(errors, default=0) <= session.study.surrogate.tolerance:
            break
        start = [*start, *front]
    designs: dict[str, Verified] = {}
    for method, design in {**searched, **dict(zip(marks, verified, strict=True))}.items():
        designs |= labelled(method, _label(method), design)
    warnings = [] if "net_zero" in designs else ["No net-zero design was found within the ranges."]
    return _Found(designs, _section(session, designs, names, front, results), warnings)


def trade_offs(session: Session) -> Outcome[Sections]:
    if not (session.case.envelope + session.case.system).free:
        raise InputError("There is nothing to trade off. Give some variable a range.")
    if UNMET not in session.study.constraints:
        allowance = Limit(max=session.study.pareto.unmet_share)
        session = replace(session, limits={**session.limits, UNMET: allowance})
    session, base = prepare(session)
    refiner = Refiner(session, session.evaluator())
    by_caps = session.study.pareto.method == "energy_cap"
    found = (_energy_cap_sweep if by_caps else _front)(refiner)
    return Outcome(
        {"pareto": found.record},
        session.evaluator(),
        base | found.designs,
        best="cost_optimal" if "cost_optimal" in found.designs else None,
        warnings=[*found.warnings, *ratchet_warnings(session.site, found.designs.values())],
        surrogate=refiner.surrogate,
    )
