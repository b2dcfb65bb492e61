"""The coordinator: envelope and system stages in turn, until what they pass each other settles."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from cozeb.arrays import Design, Value
from cozeb.case import Case
from cozeb.coordination.records import Ending
from cozeb.coordination.refinement import SETTLED_GAIN, Problem, Proposal, Refiner
from cozeb.coordination.verification import Verified, verify, verify_finalists
from cozeb.stages import envelope as goals
from cozeb.stages.envelope import Goal
from cozeb.stages.evaluator import SCORE
from cozeb.stages.searching import DISTINCT, Ranking
from cozeb.stages.system import marginal_prices, size_plant
from cozeb.study.methods import EnvelopeObjective
from cozeb.study.space import Space, Variable
from cozeb.study.system import PV_AREAS

NEAR_ZERO = 0.01
"""A value below this share of its range is compared as if it were that large."""
WORTHWHILE_GAIN = 1e-3
"""With `whole_life` the loops go on while each lowers the objective by this share."""
OPENING_GAIN = 5e-3
"""The first loop stops sampling at this expected gain, since later loops refine it.

It is a share of a year's outgoings, without the plant.
"""


@dataclass(frozen=True)
class Loop:
    assumed: dict[str, Value]
    """The plant that the envelope stage was given."""
    proposal: Proposal
    goal: Goal
    plants: Ranking
    change: float
    """The largest relative difference between a coordinating variable assumed and chosen."""

    @property
    def design(self) -> dict[str, Value]:
        return {**self.proposal.design, **self.plants.best}

    @property
    def rank(self) -> tuple[float, float]:
        return float(self.plants.found.violation[0]), float(self.plants.found.cost[0])


@dataclass(frozen=True)
class Coordinated:
    uncoordinated: Verified | None
    best: Verified
    finalists: list[Verified]
    loops: list[Loop]
    final: Loop
    """The loop that the best design came from."""
    ending: Ending
    objective: EnvelopeObjective
    variables: Sequence[Variable]
    refinement_runs: int


def default_coordinating(case: Case) -> list[str]:
    return [variable.name for variable in case.system.only(PV_AREAS).free]


def nearest_allowed(variable: Variable, value: float) -> Value:
    return Space([variable]).designs(variable.encode(np.array([value]))[:, None])[0][variable.name]


def initial_plant(case: Case) -> dict[str, Value]:
    """What the first envelope stage assumes."""
    plant = case.system.middle()
    for name, value in case.study.coordination.initial.items():
        if not case.system.variables[name].is_fixed:
            plant[name] = nearest_allowed(case.system.variables[name], value)
    return plant


def relative_change(variables: Sequence[Variable], before: Design, after: Design) -> float:
    changes = [
        abs(float(after[v.name]) - float(before[v.name]))
        / max(abs(float(before[v.name])), NEAR_ZERO * (v.high - v.low))
        for v in variables
    ]
    return max(changes, default=0.0)


def next_assumption(variables: Sequence[Variable], loops: Sequence[Loop]) -> dict[str, Value]:
    """What was chosen after the first loop, and later halfway to it. Options cannot be halved."""
    last = loops[-1]
    return {
        v.name: last.design[v.name]
        if len(loops) == 1 or v.options
        else nearest_allowed(v, (float(last.assumed[v.name]) + float(last.design[v.name])) / 2)
        for v in variables
    }


def _are_alike(space: Space, one: Design, other: Design) -> bool:
    first, second = space.encode([one, other])
    return bool(space.distance(first[None], second)[0] < DISTINCT)


def one_loop(
    refiner: Refiner,
    goal: Goal,
    assumed: dict[str, Value],
    variables: Sequence[Variable],
    earlier: Sequence[Loop] = (),
    rough: Goal | None = None,
    settled_gain: float = SETTLED_GAIN,
    *,
    is_plant_near: bool = False,
    free: Collection[str] = (),
) -> Loop:
    session, case, label = refiner.session, refiner.case, f"Loop {len(earlier) + 1}"
    last = earlier[-1] if earlier else None
    space = case.envelope + case.system.holding({n: v for n, v in assumed.items() if n not in free})
    problem = Problem(
        space,
        goal,
        case.study.envelope,
        f"{label}, envelope",
        rough,
        is_searched=len(earlier) > 1,
        settled_gain=settled_gain,
    )
    start = last.proposal.ranking.designs if last and last.proposal.ranking else ()
    proposal = refiner.propose(problem, [{**design, **assumed} for design in start])
    is_alike = len(earlier) > 1 and _are_alike(case.envelope, earlier[-1].design, proposal.design)
    with session.timing("search"):
        plants = size_plant(
            refiner.evaluator,
            case.system,
            proposal.design,
            proposal.loads,
            session.seed_for(label, "system"),
            is_near=is_plant_near or is_alike,
            start=last.plants.designs if last else (),
            progress=session.progress,
            label=f"{label}, system",
        )
    return Loop(assumed, proposal, goal, plants, relative_change(variables, assumed, plants.best))


def first_goal(refiner: Refiner, objective: EnvelopeObjective) -> Goal:
    """The first loop has no plant to learn from, so `whole_life` starts as `flat_prices`."""
    return (goals.comfort if objective == "comfort" else goals.flat_prices)(refiner.evaluator)


def _free_to_follow(refiner: Refiner, loop: Loop) -> list[str]:
    """The PV areas, for the envelope stage to move: a turned roof may be best only with more PV.

    Where a limit sets them, its price does that job.
    """
    if not refiner.session.batch:
        return []
    is_limited = marginal_prices(refiner.evaluator, loop.design, loop.proposal.loads)
    return [] if is_limited else default_coordinating(refiner.case)


def _run_loops(
    refiner: Refiner,
    objective: EnvelopeObjective,
    variables: Sequence[Variable],
    assumed: Design,
    earlier: Sequence[Loop],
) -> tuple[list[Loop], Ending]:
    """The `earlier` loops and those that follow them, and how they ended."""
    settings = refiner.case.study.coordination
    descends = objective == "whole_life" and refiner.session.needs_surrogate
    goal, loops = first_goal(refiner, objective), list(earlier)
    rough: Goal | None = None
    free: list[str] = []
    while len(loops) < settings.max_loops:
        if descends and loops:
            # One objective falls from loop to loop, so there is no swing to damp.
            last, assumed = loops[-1], loops[-1].plants.best
            goal, rough = goals.whole_life(refiner.evaluator, last.design, last.proposal.loads)
            free = _free_to_follow(refiner, last)
        is_opening = not loops and bool(descends or variables)
        loop = one_loop(
            refiner,
            goal,
            dict(assumed),
            variables,
            loops,
            rough,
            OPENING_GAIN if is_opening else SETTLED_GAIN,
            is_plant_near=bool(earlier),
            free=free,
        )
        refiner.wanted_later = [] if loops else [loop.design]
        best_before = min((before.rank for before in loops), default=(np.inf, np.inf))
        loops.append(loop)
        violation, cost = loop.rank
        worthwhile_rank = (violation * (1 + WORTHWHILE_GAIN), cost + WORTHWHILE_GAIN * abs(cost))
        is_gaining = descends and worthwhile_rank < best_before
        if refiner.case.building is None or (loop.change < settings.tolerance and not is_gaining):
            return loops, "converged"
        if descends:
            continue
        assumed = {**assumed, **next_assumption(variables, loops)}
        if any(
            relative_change(variables, before.assumed, assumed) < settings.tolerance / 10
            for before in loops
        ):
            return loops, "cycle"
    return loops, "loop limit"


def _verify_loop(
    refiner: Refiner, loop: Loop, ranked_by: Goal | None, others: Sequence[Design] = ()
) -> tuple[Verified | None, list[Verified | None], list[Verified]]:
    # Each finalist costs a simulation in every scenario.
    rivals = loop.proposal.rivals if len(refiner.evaluator.scenarios) == 1 else []
    rivals = [{**rival, **loop.plants.best} for rival in rivals]
    finalists = [loop.design, *refiner.worth_simulating(rivals, beside=[loop.design, *others])]
    return verify_finalists(refiner, finalists, ranked_by=ranked_by, others=others)


def _is_dearer_than_foreseen(design: Verified, loop: Loop) -> bool:
    """Whether it proved dearer than its loop foresaw, by more than sampling leaves in doubt."""
    _, foreseen = loop.rank
    return design.results[SCORE] - foreseen > SETTLED_GAIN * abs(foreseen)


def coordinate(
    refiner: Refiner,
    objective: EnvelopeObjective,
    names: Sequence[str],
    initial: Design,
    first: Loop | None = None,
) -> Coordinated:
    """From the `initial` plant, or from a `first` loop whose plant has been well searched."""
    case, evaluator = refiner.case, refiner.evaluator
    variables = case.system.only(names).free
    loops, ending = _run_loops(refiner, objective, variables, initial, [first] if first else [])
    is_one_objective = objective == "whole_life"
    final = loops[-1]
    if is_one_objective or ending != "converged":
        # The first loop's loads were simulated far from its own PV area, so it is judged apart.
        final = min(loops[1:] or loops, key=lambda loop: loop.rank)
    ranked_by = None if is_one_objective else final.goal
    best, (uncoordinated,), finalists = _verify_loop(refiner, final, ranked_by, [loops[0].design])
    is_adaptive = is_one_objective and refiner.learner and refiner.session.batch
    has_loops_left = len(loops) < case.study.coordination.max_loops
    if is_adaptive and has_loops_left and best and _is_dearer_than_foreseen(best, final):
        # The surrogate was too sure of itself, and has now learnt where.
        count = len(loops)
        loops, ending = _run_loops(refiner, objective, variables, initial, loops)
        later = min(loops[count:], key=lambda loop: loop.rank)
        again, _, more = _verify_loop(refiner, later, ranked_by)
        finalists += more
        if again and again.rank < best.rank:
            best, final = again, later
    if uncoordinated and (not best or (is_one_objective and uncoordinated.rank < best.rank)):
        best = uncoordinated
    if best is None:
        # No chosen PV area could be simulated, so the one that the loop assumed is tried.
        held = {
            name: final.assumed[name] for name in case.inputs.variables if name in final.assumed
        }
        design = {**final.design, **held}
        simulated = refiner.simulate_one(design, "Verifying")
        best = verify(evaluator, design, simulated, refiner.surrogate or simulated)
    return Coordinated(
        uncoordinated, best, finalists, loops, final, ending, objective, variables, refiner.repeats
    )
