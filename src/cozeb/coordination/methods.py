"""The main job, and every method side by side."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from cozeb.coordination.base_case import beats, verify_base_case
from cozeb.coordination.certificate import certify
from cozeb.coordination.influence import coordinating_variables, influence
from cozeb.coordination.learning import Learner
from cozeb.coordination.loop import (
    Coordinated,
    coordinate,
    first_goal,
    initial_plant,
    one_loop,
)
from cozeb.coordination.outcome import Outcome
from cozeb.coordination.own_model import setpoint_limit
from cozeb.coordination.records import TIE, WHOLE_LIFE
from cozeb.coordination.refinement import Refiner
from cozeb.coordination.session import Session
from cozeb.coordination.simultaneous import REFEREE_SEARCHES, design_simultaneously
from cozeb.coordination.verification import Verified, verify_finalists
from cozeb.sampling.hypercube import run_counts


def gain(before: Verified, after: Verified) -> dict[str, Any]:
    """What `after` saves on the whole-life objective."""
    saved = before.results["objective"] - after.results["objective"]
    share = saved / max(abs(before.results["objective"]), 1e-9)
    return {"amount": saved, "share": share, "tie": abs(share) <= TIE}


def describe_coordination(session: Session, found: Coordinated, name: str) -> dict[str, Any]:
    summary = found.summary
    if not summary["converged"]:
        why = "went round in a cycle" if summary["ending"] == "cycle" else "reached max_loops"
        session.warnings.append(
            f"The {name} did not converge: it {why}, and its best loop is returned. "
            "Raise coordination.max_loops or system.evaluations."
        )
    if not found.final.proposal.is_settled:
        most = sum(run_counts(session.case.inputs, session.study.sampling))
        session.warnings.append(
            f"Sampling stopped with the {name} unsettled: more might gain "
            f"{summary['expected_gain']:.1%}. "
            f"Set sampling.runs to {2 * most}, or narrow the ranges."
        )
    envelope = session.case.envelope.variables
    return {
        **summary,
        "gain": gain(found.uncoordinated, found.best) if found.uncoordinated else None,
        "finalists": [
            {
                "envelope": {name: one.design[name] for name in envelope},
                "objective": one.results["objective"],
                "feasible": one.violation == 0,
            }
            for one in found.finalists
        ],
    }


def _go_on_by_whole_life(
    refiner: Refiner, outcome: Outcome, found: Coordinated, names: Sequence[str]
) -> None:
    """Add the design that `whole_life` reaches from the flat-price one, and recommend the best."""
    if refiner.case.study.coordination.max_loops == 1:
        return
    ours = coordinate(refiner, "whole_life", names, found.final.assumed, found.final).best
    outcome.labels["coordinated"] = "Coordinated, flat prices"
    outcome.add(WHOLE_LIFE, "Coordinated, whole life", ours)
    before = outcome.designs[str(outcome.recommended)]
    is_gain = not gain(before, ours)["tie"] or ours.violation < before.violation
    if is_gain and ours.rank < before.rank:
        outcome.recommended = WHOLE_LIFE


def run_coordinated(session: Session) -> Outcome:
    outcome = Outcome(recommended="coordinated")
    outcome.add("base", "Base case", verify_base_case(session))
    session.limits |= setpoint_limit(session)
    names, findings = coordinating_variables(session)
    refiner = Refiner(session, session.evaluator())
    objective = session.study.coordination.envelope_objective
    found = coordinate(refiner, objective, names, initial_plant(session.case))
    outcome.add("uncoordinated", "Uncoordinated", found.uncoordinated)
    outcome.add("coordinated", "Coordinated", found.best)
    outcome.sections["coordination"] = describe_coordination(session, found, "coordination")
    if findings is not None:
        outcome.sections["influence"] = findings
    # At flat prices the loop can settle on a design that is worse over its life than its first.
    gained, first = outcome.sections["coordination"]["gain"], found.uncoordinated
    if objective == "flat_prices" and first and first.rank < found.best.rank and not gained["tie"]:
        outcome.recommended = "uncoordinated"
    if objective == "flat_prices" and session.needs_surrogate:
        _go_on_by_whole_life(refiner, outcome, found, names)
    certify(refiner, outcome)
    if first:
        pair = outcome.designs["uncoordinated"], outcome.designs["coordinated"]
        outcome.sections["coordination"]["gain"] = gain(*pair)
    if ours := outcome.designs.get(WHOLE_LIFE):
        papers = (outcome.designs.get(name) for name in ("uncoordinated", "coordinated"))
        before = min(filter(None, papers), key=lambda design: design.rank)
        outcome.sections["coordination"]["whole_life_gain"] = gain(before, ours)
    base, best = outcome.designs.get("base"), outcome.designs[str(outcome.recommended)]
    is_on_cost = objective != "comfort" and session.study.format_version > 1
    if base and is_on_cost and beats(session, base, best):
        outcome.recommended = "base"
    outcome.take_surrogate(refiner.learner)
    return outcome


def compare_methods(session: Session) -> Outcome:
    """Each method starts from the same surrogate, and learns nothing from the others."""
    case, outcome, efforts = session.case, Outcome(), dict[str, dict[str, float]]()
    outcome.add("base", "Base case", verify_base_case(session))
    session.limits |= setpoint_limit(session)
    names, findings = coordinating_variables(session)
    outcome.sections["influence"] = influence(session) if findings is None else findings
    sample = session.trained.summary if session.needs_surrogate else {}
    variables, initial = case.system.only(names).free, initial_plant(case)

    learners: dict[str, Learner | None] = {}

    @contextmanager
    def method(name: str) -> Iterator[Refiner]:
        started, asked = time.perf_counter(), len(session.simulator.asked)
        refiner = Refiner(session, session.evaluator())
        yield refiner
        learners[name] = refiner.learner
        efforts[name] = {
            "simulations": len(set(session.simulator.asked[asked:])),
            "seconds": time.perf_counter() - started,
        }

    for name, end, word in (("uncoordinated", 0, "low"), ("uncoordinated_high", -1, "high")):
        with method(name) as refiner:
            assumed = {**initial, **{v.name: v.extremes[end] for v in variables}}
            loop = one_loop(refiner, first_goal(refiner, "flat_prices"), assumed, variables)
            _, (design,), _ = verify_finalists(refiner, [], others=[loop.design])
            outcome.add(name, f"Uncoordinated, {word} start", design)
    with method("coordinated_flat_prices") as refiner:
        found = coordinate(refiner, "flat_prices", names, initial)
        describe_coordination(session, found, "flat-price coordination")
        outcome.add("coordinated_flat_prices", "Coordinated, flat prices", found.best)
    with method("coordinated") as refiner:
        found = coordinate(refiner, "whole_life", names, initial)
        outcome.sections["coordination"] = describe_coordination(session, found, "coordination")
        outcome.add("coordinated", "Coordinated, whole life", found.best)
    with method("simultaneous") as refiner:
        referee = design_simultaneously(refiner, searches=REFEREE_SEARCHES)
        outcome.add("simultaneous", "Simultaneous", referee)

    compared = {name: design for name, design in outcome.designs.items() if name in efforts}
    outcome.recommended = min(compared, key=lambda name: compared[name].rank)
    outcome.take_surrogate(learners[outcome.recommended])
    if "uncoordinated" in compared:
        gained = gain(compared["uncoordinated"], compared["coordinated"])
        outcome.sections["coordination"]["gain"] = gained
    least = compared[outcome.recommended].results["objective"]
    gaps = {
        n: (d.results["objective"] - least) / max(abs(least), 1e-9) for n, d in compared.items()
    }
    outcome.sections["comparison"] = {
        "tie_within": TIE,
        "shared_simulations": sample.get("training_runs", 0) + sample.get("test_runs", 0),
        "methods": {
            name: {"gap": gap, "tie": abs(gap) <= TIE, **efforts[name]}
            for name, gap in gaps.items()
        },
    }
    return outcome
