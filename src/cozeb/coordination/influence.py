"""Which system variables move the envelope optimum: the first step of Li and Wang's method."""

import numpy as np

from cozeb.arrays import Columns, Floats, Value
from cozeb.coordination.loop import default_coordinating, initial_plant
from cozeb.coordination.records import Influence
from cozeb.coordination.session import Session
from cozeb.stages.envelope import flat_prices
from cozeb.stages.searching import search
from cozeb.study.space import to_columns

MATTERS = 5e-4
"""Share of the envelope stage's yearly outgoings."""


def influence(session: Session) -> list[Influence]:
    """For each sized system variable, the regret of designing the envelope at one end of its range
    when the truth is the other, on the flat-price objective, and how the envelope shifts."""
    if not session.needs_surrogate:
        return []
    case, surrogate = session.case, session.trained.surrogate
    goal, plant = flat_prices(session.evaluator()), initial_plant(session.case)

    def evaluate(designs: Columns) -> tuple[Floats, Floats]:
        return goal(designs, surrogate)[:2]

    probes = case.envelope.decode(np.random.default_rng(0).random((32, len(case.envelope.free))))
    findings: list[Influence] = []
    for variable in (v for v in case.system.free if not v.is_named):
        plants = [{**plant, variable.name: end} for end in variable.extremes]
        at_low, at_high = (evaluate({**probes, **to_columns([one])})[0] for one in plants)
        regret, optima = 0.0, list[dict[str, Value]]()
        # What shifts every envelope's cost alike cannot move the optimum, and needs no search.
        if np.ptp(at_high - at_low) > 1e-9 * np.abs(at_low).max():
            with session.timing("search"):
                for one in plants:
                    space, seed = case.envelope + case.system.holding(one), session.seed_for("move")
                    best = search(space, evaluate, case.study.envelope, seed).best
                    optima.append({name: best[name] for name in case.envelope.variables})
            for own, one in enumerate(plants):
                cost, _, size = goal(to_columns([{**e, **one} for e in optima]), surrogate)
                regret = max(regret, float((cost[1 - own] - cost[own]) / size[own]))
        findings.append(
            {
                "variable": variable.name,
                "regret": regret,
                "needs_coordinating": regret > MATTERS,
                "envelope_optima": optima,
            }
        )
    return findings


def coordinating_variables(session: Session) -> tuple[list[str], list[Influence] | None]:
    """Their names, and the findings where they were tested for."""
    listed = session.study.coordination.variables
    if listed == "auto":
        findings = influence(session)
        moving = {found["variable"] for found in findings if found["needs_coordinating"]}
        # With no envelope to move, roof PV still has to be simulated at about its final area.
        return sorted(moving) if findings else default_coordinating(session.case), findings
    return default_coordinating(session.case) if listed is None else list(listed), None
