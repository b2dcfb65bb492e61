"""The verdict: which design is recommended, and the sentences that say so.

It is decided here and nowhere else, from the verified figures that results.json holds. The
terminal, the page and Python all show this one.
"""

from cozeb.coordination.records import BASE, Purpose
from cozeb.models.economics.ownership import NEVER_PAYS_BACK_YEARS
from cozeb.results import verdict_text
from cozeb.results.rate_of_return import rate_of_return
from cozeb.results.records import (
    DesignRecord,
    Differences,
    ResultsRecord,
    Verdict,
    VerdictOutcome,
)

NEGLIGIBLE = 1e-4
"""A design that gains less than this share on the base case is no reason to act."""


def _summed_dissatisfaction(design: DesignRecord) -> float:
    """Return what the comfort objective minimises."""
    return sum(design["verified"].get(name, 0) ** 2 for name in ("lpd_summer", "lpd_winter"))


def _is_less(ours: float, theirs: float) -> bool:
    return ours < theirs - NEGLIGIBLE * abs(theirs)


def _is_worth_building(data: ResultsRecord, design: DesignRecord, purpose: Purpose) -> bool:
    """Whether a design does better than the base case at what it was chosen for."""
    base = data["designs"][BASE]
    if purpose == "robustness":
        scores = data["uncertainty"].get("scores", {}) if "uncertainty" in data else {}
        return BASE not in scores or _is_less(scores["robust"], scores[BASE])
    if purpose == "comfort" and _is_less(*map(_summed_dissatisfaction, (design, base))):
        return True
    return _is_less(design["verified"]["objective"], base["verified"]["objective"])


def _outcome(data: ResultsRecord, design: DesignRecord, purpose: Purpose) -> VerdictOutcome | None:
    base = data["designs"].get(BASE)
    can_keep = base is not None and base["feasible"]
    if not design["feasible"]:
        return "keep" if can_keep else "infeasible"
    if base is None:
        return None
    if can_keep and not _is_worth_building(data, design, purpose):
        return "keep"
    is_cheaper = design["verified"]["total_cost"] <= base["verified"]["total_cost"]
    return "saves" if is_cheaper else "costs_more"


def _differences(data: ResultsRecord, design: DesignRecord, base: DesignRecord) -> Differences:
    ours, theirs = design["verified"], base["verified"]
    payback_years = ours["payback_years"]
    return {
        "saving": theirs["total_cost"] - ours["total_cost"],
        "extra_capital": ours["capital_cost"] - theirs["capital_cost"],
        "payback_years": payback_years if payback_years < NEVER_PAYS_BACK_YEARS else None,
        "internal_rate_of_return": rate_of_return(data, design, base),
        "carbon_saved_kg": theirs["carbon_kg"] - ours["carbon_kg"],
    }


def decide(data: ResultsRecord, best_found: str, purpose: Purpose) -> Verdict:
    """Set the best design found against the study's limits, and then against the base case."""
    design, base = data["designs"][best_found], data["designs"].get(BASE)
    outcome = _outcome(data, design, purpose)
    verdict: Verdict = {
        "outcome": outcome,
        "text": "",
        "recommended": BASE if outcome == "keep" else best_found,
        "best_found": best_found,
        "differences": _differences(data, design, base) if base else None,
    }
    return {**verdict, "text": verdict_text.in_words(data, verdict, purpose)}


def verdict_of(data: ResultsRecord) -> Verdict | None:
    """Return the stored verdict, or decide it for the results of a release that stored none.

    Those results keep their recommended design, since their other files describe it.
    """
    recommended = data["recommended"]
    if "verdict" in data or recommended is None:
        return data.get("verdict")
    purpose: Purpose = "cost"
    if recommended == "robust":
        purpose = "robustness"
    elif "coordination" in data and data["coordination"]["envelope_objective"] == "comfort":
        purpose = "comfort"
    best_found = "coordinated" if recommended == BASE else recommended
    return {**decide(data, best_found, purpose), "recommended": recommended}
