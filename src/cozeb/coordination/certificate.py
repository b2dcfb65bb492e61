"""How far a design's plant can be from the best, by the sizing programme's lower bound."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from cozeb.case.appraisal import cost_beyond_plant
from cozeb.coordination.records import Certificate
from cozeb.coordination.refinement import Refiner
from cozeb.coordination.verification import TOUCH_UP_EVALUATIONS, Verified, verify
from cozeb.linear import NoSolutionError, linear
from cozeb.models.plant.fleet import KERNEL_PARTS
from cozeb.models.plant.optimal.sizing import SizingProgramme
from cozeb.parts.carriers import COOLING, HEAT
from cozeb.parts.registry import PARTS, firm_makers_of
from cozeb.stages.searching import touch_up
from cozeb.stages.system import plant_objective
from cozeb.study.results import BUILDING_RESULTS
from cozeb.study.space import to_columns

QUICK_PARTS = frozenset({"pv", "wind", "battery", "chiller", "boiler", "electric_heater"})
"""On the grid, the programme sizes a plant of these in a few seconds."""
WORTH_TAKING = 1e-4
"""Share of the objective. A plant that gains less is not worth a change."""
ROUNDING = 1e-6
RELAXED_PARTS = {
    "chiller": "chillers run at their best part load",
    "cogen": "co-generators run at their best efficiency, with no least load",
    "battery": "the battery lasts its calendar life",
    "collector": "collectors stay at the mains' temperature, and their tank loses no heat",
}


class Certified(NamedTuple):
    designs: dict[str, Verified]
    """With the programme's plant wherever it is better."""
    record: Certificate | None = None
    warnings: Sequence[str] = ()


class _Bound(NamedTuple):
    objective: float
    relaxes: list[str]
    design: dict[str, Any]
    """The programme's own best plant."""


def _is_wanted(refiner: Refiner, design: Verified) -> bool:
    study, parts = refiner.case.study, design.appraisal.equipment.declared
    if study.system.certificate != "auto":
        return bool(study.system.certificate)
    if not parts <= KERNEL_PARTS:
        return True
    is_quick = parts <= QUICK_PARTS and study.system.grid.connected
    return study.format_version > 1 and is_quick


def _apply_limits(programme: SizingProgramme, refiner: Refiner, design: Verified) -> list[str]:
    """Hold the programme to the limits that it can express. Returns the names of those held."""
    owning, limits, held = programme.owning, refiner.evaluator.limits, list[str]()
    site, appraisal = refiner.evaluator.sites[0], design.appraisal
    if design.violation:
        return held
    for carrier in (COOLING, HEAT):
        name, peak_kw = f"{carrier.name}_sizing", design.results[f"peak_{carrier.name}_kw"]
        has_store = f"{'cold' if carrier == COOLING else 'heat'}_store" in programme.ranges
        if name in limits and (least := limits[name].min) and not has_store:
            derated = {"heat_pump": float(site.hours["heat_pump_share"].max())}
            sizes = (owning.size_of(p) * derated.get(p, 1) for p in firm_makers_of(carrier))
            owning.model.at_most(least * peak_kw, sum(sizes, linear(0.0)))
            held.append(name)
    if "capital_cost" in limits and (most := limits["capital_cost"].max) is not None:
        others = (cost for name, cost in appraisal.owned.items() if name not in PARTS)
        spent = sum(float(cost.paid[0]) for cost in others)
        owning.model.at_most(owning.capital + spent, most)
        held.append("capital_cost")
    is_net_zero = "net_zero_ratio" in limits and (limits["net_zero_ratio"].min or 0) >= 1
    if is_net_zero and programme.require_net_zero():
        held.append("net_zero_ratio")
    return held


def _relaxations(refiner: Refiner, programme: SizingProgramme, held: list[str]) -> list[str]:
    study, tariff = refiner.case.study, refiner.evaluator.sites[0].tariff
    found = ["the whole year is known ahead, and load may go unmet at its penalty"]
    found += [text for part, text in RELAXED_PARTS.items() if part in programme.ranges]
    if any(variable.options and not variable.is_named for variable in refiner.case.system.free):
        found.append("sizes need not come in steps or whole units")
    tiers = [period.tiers.rates for period in tariff.tiered]
    tiers += [window.tiers.rates for window in tariff.windows]
    if any(sorted(rates) != list(rates) for rates in tiers):
        found.append("falling tiers are smoothed from below")
    if tariff.net_metering:
        found.append("the dearest exports are the ones net-metered")
    if tariff.yearly_minimum or tariff.monthly_minimum.any():
        found.append("there is no minimum charge")
    if len(set(dict(study.economics.escalation).values())) > 1 or study.penalties.carbon:
        found.append("a cost that grows unlike electricity's counts as in its kindest year")
    if study.penalties.grid_impact and study.system.grid.connected:
        found.append("grid impact costs nothing")
    if "net_zero_ratio" in held:
        found.append("the net-zero balance counts only part of what the plant itself uses")
    dropped = [n for n in refiner.evaluator.limits if n not in (*held, *BUILDING_RESULTS)]
    if dropped:
        found.append(f"there is no limit on {', '.join(dropped)}")
    return found


def _bound(refiner: Refiner, design: Verified) -> _Bound:
    site, session = refiner.evaluator.sites[0], refiner.session
    with session.timing("certificate"):
        loads = design.simulated.runs[0]
        programme = SizingProgramme(site, refiner.case.system, design.design, loads)
        held = _apply_limits(programme, refiner, design)
        sized = programme.solve(session.progress, "Bounding the plant's cost")
    envelope = {n: v for n, v in design.design.items() if n not in site.case.system.variables}
    return _Bound(
        sized.bound + cost_beyond_plant(site, to_columns([envelope]), loads),
        _relaxations(refiner, programme, held),
        programme.design_of(sized.sizes),
    )


def _best_near(refiner: Refiner, known: Verified, proposed: dict[str, Any]) -> Verified:
    """The programme's plant, fitted to the real dispatch, if that verifies better."""
    evaluator, session = refiner.evaluator, refiner.session
    if known.appraisal.equipment.declared <= KERNEL_PARTS:
        evaluate = plant_objective(evaluator, proposed, known.simulated)
        evaluations = min(TOUCH_UP_EVALUATIONS, refiner.case.study.system.evaluations)
        seed = session.seed_for("certificate")
        # The bound holds for these catalogue products alone.
        products = {v.name: proposed[v.name] for v in refiner.case.system.free if v.is_named}
        space = refiner.case.system.holding(products)
        proposed |= touch_up(space, evaluate, proposed, evaluations, seed).best

    def is_better(other: Verified) -> bool:
        violation, score = known.rank
        return other.rank < (violation, score - WORTH_TAKING * abs(score))

    # PV may shade the roof, so a promising plant is simulated anew.
    if is_better(verify(evaluator, proposed, known.simulated, None)):
        (simulated,) = refiner.simulate([proposed], "Verifying the programme's plant")
        if simulated:
            again = verify(evaluator, proposed, simulated, refiner.surrogate or simulated)
            return again if is_better(again) else known
    return known


def certify(refiner: Refiner, designs: Mapping[str, Verified], key: str) -> Certified:
    """Bound the cost of the design at `key`, and improve its plant if the programme can."""
    case, searched, designs = refiner.case, designs[key], dict(designs)
    if not _is_wanted(refiner, searched):
        could_be_asked = case.study.system.certificate == "auto" and case.system.free
        return Certified(designs, {"design": key, "lower_bound": None} if could_be_asked else None)
    try:
        bound = _bound(refiner, searched)
        best = _best_near(refiner, searched, bound.design)
        identity = refiner.session.simulator.identity
        if identity(best.design) != identity(searched.design):
            bound = _bound(refiner, best)
    except NoSolutionError as error:
        return Certified(designs, warnings=[f"There is no certificate. {error}"])
    for method, design in designs.items():
        is_alike = all(design.design[name] == best.design[name] for name in case.envelope.variables)
        # Where the envelope is the same, a better plant is no gain of coordination.
        if is_alike and best is not searched:
            designs[method] = replace(best, label=design.label)
    objective = best.results["objective"]
    gap = (objective - bound.objective) / max(abs(bound.objective), 1)
    if gap < -ROUNDING:
        warning = (
            "There is no certificate: the plant costs less than the sizing programme allows, so "
            "that does not bound this study."
        )
        return Certified(designs, warnings=[warning])
    record: Certificate = {
        "design": key,
        "lower_bound": bound.objective,
        "relaxes": bound.relaxes,
        "holds": [variable.name for variable in case.system.free if variable.is_named],
        "gap": max(gap, 0),
        "saved": searched.results["objective"] - objective,
    }
    return Certified(designs, record)
