"""Design for scenarios of the uncertain inputs (Li 2020, ch. 6–7), tried on fresh ones."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cozeb.arrays import Design
from cozeb.case.scenarios import (
    Scenario,
    conditional_value_at_risk,
    design_scenarios,
    hypercube_scenarios,
)
from cozeb.coordination.loop import coordinate, initial_plant
from cozeb.coordination.methods import describe_coordination, run_coordinated
from cozeb.coordination.outcome import Outcome
from cozeb.coordination.refinement import Refiner
from cozeb.coordination.session import Session
from cozeb.coordination.verification import verify, verify_finalists
from cozeb.models.loads import Loads
from cozeb.stages.evaluator import Simulated
from cozeb.study.uncertainty import Uncertainty

PERCENTILES = (5, 25, 50, 75, 95)
SCENARIOS_AT_ONCE = 250
SPREAD_OF = ("objective", "total_cost", "unmet_kwh", "net_zero_ratio")


def _simulated(
    session: Session, designs: dict[str, Design], fresh: list[Scenario]
) -> Iterator[tuple[Scenario, list[Loads | None]]]:
    """Each scenario with each design's loads, in batches, so that memory stays bounded."""
    for first in range(0, len(fresh), SCENARIOS_AT_ONCE):
        batch = fresh[first : first + SCENARIOS_AT_ONCE]
        cases = [{**design, **one.building_inputs} for one in batch for design in designs.values()]
        with session.timing("verification"):
            runs = session.simulator.loads(cases, "Simulating fresh scenarios")
        for place, scenario in enumerate(batch):
            yield scenario, runs[place * len(designs) : (place + 1) * len(designs)]


def _on_fresh_scenarios(
    session: Session, designs: dict[str, Design], fresh: list[Scenario], settings: Uncertainty
) -> dict[str, Any]:
    rows: dict[str, list[dict[str, float]]] = {method: [] for method in designs}
    for scenario, own in _simulated(session, designs, fresh):
        if not all(own):
            continue  # the designs are compared on the same scenarios
        evaluator = session.evaluator([Scenario(scenario.values)])
        for (method, design), run in zip(designs.items(), own, strict=True):
            assert run
            one = verify(evaluator, design, Simulated(evaluator.scenarios, [run]), None)
            unmet_kwh = sum(
                one.results[f"unmet_{kind}_kwh"] for kind in ("power", "cooling", "heat")
            )
            rows[method].append({**one.results, "unmet_kwh": unmet_kwh, "violation": one.violation})
    summaries = {}
    for method, results in rows.items():
        if not results:
            continue
        columns = {n: np.array([row[n] for row in results]) for n in (*SPREAD_OF, "violation")}
        weights = np.full(len(results), 1 / len(results))
        summaries[method] = {
            **{
                name: {
                    "mean": float(columns[name].mean()),
                    **{f"p{p}": float(np.percentile(columns[name], p)) for p in PERCENTILES},
                    "values": columns[name].tolist(),
                }
                for name in SPREAD_OF
            },
            "objective_cvar": float(
                conditional_value_at_risk(columns["objective"], weights, settings.cvar_level)
            ),
            "chance_of_net_zero": float((columns["net_zero_ratio"] >= 1).mean()),
            "chance_of_feasible": float((columns["violation"] == 0).mean()),
        }
    return summaries


def run_robust(session: Session, settings: Uncertainty) -> Outcome:
    """The deterministic design, the robust one, and how each fares on scenarios neither saw."""
    outcome, study = run_coordinated(session), session.study
    names, deterministic = (
        outcome.sections["coordination"]["variables"],
        outcome.designs["coordinated"],
    )
    scenarios = design_scenarios(settings, study.seed)
    refiner = Refiner(session, session.evaluator(scenarios))
    start = {**initial_plant(session.case), **{name: deterministic.design[name] for name in names}}
    found = coordinate(refiner, study.coordination.envelope_objective, names, start)

    # Like every other design, these are reported for the study as written.
    first = found.uncoordinated or found.best
    refiner.evaluator = session.evaluator()
    _, (envelope_only, robust), _ = verify_finalists(
        refiner, [], others=[first.design, found.best.design]
    )
    outcome.labels["coordinated"] = "Coordinated, deterministic"
    outcome.add("robust_uncoordinated", "Robust, one pass", envelope_only)
    outcome.add("robust", "Robust, coordinated", robust)
    outcome.recommended = "robust" if robust else "coordinated"
    outcome.surrogate = refiner.surrogate
    if found.best.violation:
        session.warnings.append(
            "The robust design misses a constraint on average over its scenarios."
        )

    fresh = hypercube_scenarios(settings, settings.test_scenarios, study.seed, for_testing=True)
    rivals: dict[str, Design] = {"coordinated": deterministic.design, "robust": found.best.design}
    outcome.sections["uncertainty"] = {
        "measure": settings.measure,
        "method": settings.method,
        "cvar_level": settings.cvar_level,
        "scenarios": [{"values": dict(one.values), "weight": one.weight} for one in scenarios],
        "coordination": describe_coordination(session, found, "robust coordination"),
        "fresh_scenarios": [dict(one.values) for one in fresh],
        "designs": _on_fresh_scenarios(session, rivals, fresh, settings),
    }
    return outcome
