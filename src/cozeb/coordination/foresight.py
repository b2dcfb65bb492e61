"""What a design owes to a dispatch that knows the future."""

from cozeb.case.appraisal import appraise
from cozeb.coordination.records import WithoutForesight
from cozeb.coordination.verification import Verified
from cozeb.models.plant.fleet import is_run_by_programme
from cozeb.stages.best_rule import RULES, dispatched_by
from cozeb.stages.evaluator import Evaluator
from cozeb.study.space import to_columns

MUCH_DEARER = 0.05
"""Of the life-cycle cost."""
MUCH_MORE_UNMET = 0.0005
"""Of the load."""
CONTROLLED = frozenset({"battery", "cold_store", "heat_store", "cogen"})
"""Without any of these, a plant has no decision that foresight or a reserve could change."""


def without_foresight(evaluator: Evaluator, best: Verified) -> WithoutForesight | None:
    """Run the design under the better of the two rules, in the first scenario.

    Returns None where there is nothing to tell.
    """
    site, designs = evaluator.in_scenarios(to_columns([best.design]))[0]
    dispatch, plant = site.study.system.dispatch, best.appraisal.equipment
    if dispatch not in ("least_cost", "best_rule") or not any(plant.size[p][0] for p in CONTROLLED):
        return None
    if is_run_by_programme(site, plant.declared):  # which knows no rules
        return None
    loads = best.simulated.loads(designs)
    # A least-cost study is spared compiling the exact kernel of the rules.
    exact = dispatch == "best_rule"
    found = {
        rule: appraise(
            dispatched_by(site, rule), designs, loads, exact=exact, catalogues=evaluator.catalogues
        ).results
        for rule in RULES
    }
    rule = min(found, key=lambda name: found[name]["objective"][0])
    if exact:
        return {"rule": rule}
    cost, unmet = (float(found[rule][name][0]) for name in ("total_cost", "unmet_share"))
    foreseen = best.appraisal.results
    return {
        "rule": rule,
        "total_cost": cost,
        "unmet_share": unmet,
        "cost_rise": (cost - foreseen["total_cost"][0]) / max(abs(foreseen["total_cost"][0]), 1),
        "unmet_rise": unmet - foreseen["unmet_share"][0],
    }


def foresight_warnings(found: WithoutForesight | None) -> list[str]:
    """From what `without_foresight` found."""
    if found is None or "cost_rise" not in found:
        return []
    rule = found["rule"].replace("_", " ")
    if found["unmet_rise"] > MUCH_MORE_UNMET:
        return [
            f"This plant is sized for a dispatch that knows the future. Run by {rule}, which does "
            f"not, it leaves {found['unmet_share']:.2%} of the load unmet. Set system.dispatch to "
            "best_rule to size it without foresight."
        ]
    if found["cost_rise"] > MUCH_DEARER:
        return [
            f"This plant's cost counts on a controller that looks ahead. Run by {rule}, which "
            f"sees neither prices nor loads ahead, it costs {found['cost_rise']:.0%} more over "
            "its life. `cozeb operate` shows what a controller with forecasts achieves."
        ]
    return []
