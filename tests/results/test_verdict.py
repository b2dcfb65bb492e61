"""The verdict on made-up figures, one case for each way that it can fall."""

import pytest

from cozeb.results.verdict import decide, verdict_of

OVER_BUDGET = {"result": "capital_cost", "min": None, "max": 100, "value": 100.2, "met": False}


def design(cost, *, misses=False, dissatisfied=0.2, capital=0, life_left=0, **penalties):
    verified = {
        "total_cost": cost,
        "objective": cost + sum(penalties.values()),
        "capital_cost": capital,
        "carbon_kg": 5000 - capital,
        "payback_years": 4,
        "lpd_summer": dissatisfied,
        "lpd_winter": 0.1,
    }
    return {
        "verified": verified,
        "feasible": not misses,
        "constraints": [OVER_BUDGET] * misses,
        "costs": {"penalties": penalties, "owned": {"pv": {"residual": -life_left}}},
    }


def results(found, base):
    return {
        "currency": "EUR",
        "study": {"economics": {"years": 20}},
        "glossary": {"capital_cost": {"label": "Capital cost", "unit": "EUR"}},
        "uncertainty": {},
        "designs": {"coordinated": found} | ({"base": base} if base else {}),
    }


@pytest.mark.parametrize(
    ("found", "base", "purpose", "outcome", "words"),
    [
        (design(900, capital=400), design(1000), "cost", "saves", "saves 100 EUR over 20 years"),
        (design(900, capital=400), design(1000), "cost", "saves", "400 EUR more capital, paid"),
        (design(900, capital=400), design(1000), "cost", "saves", "0.4 t less CO₂"),
        (design(900, life_left=150), design(1000), "cost", "saves", "rests on 150 EUR of life"),
        (design(999_000), design(1_000_000), "cost", "saves", "saves 1,000 EUR"),
        (design(999_950), design(1_000_000), "cost", "keep", "Doing nothing is best"),
        (design(1100), design(1000), "cost", "keep", "base case costs 1,000 EUR"),
        (design(900, discomfort=200), design(1000), "cost", "keep", "on discomfort outweighs"),
        (design(1100), design(1000, carbon=300), "cost", "costs_more", "a price on carbon"),
        (design(1100), design(1000, misses=True), "cost", "costs_more", "base case misses"),
        (design(1100, dissatisfied=0.1), design(1000), "comfort", "costs_more", "100 EUR more"),
        (design(1100, dissatisfied=0.1), design(1000), "comfort", "costs_more", "against 20%"),
        (design(1100, dissatisfied=0.3), design(1000), "comfort", "keep", "Doing nothing"),
        (design(1100), design(1000), "robustness", "costs_more", "uncertain futures"),
        (design(900, misses=True), design(1000), "cost", "keep", "limits, so keep the base"),
        (design(900, misses=True), design(1000, misses=True), "cost", "infeasible", "100.2 EUR"),
        (design(900, misses=True), None, "cost", "infeasible", "No design found meets"),
        (design(900, capital=400), None, "cost", None, "costs 900 EUR over 20 years"),
    ],
)
def test_outcome_and_words(found, base, purpose, outcome, words):
    verdict = decide(results(found, base), "coordinated", purpose)
    assert verdict["outcome"] == outcome
    assert verdict["recommended"] == ("base" if outcome == "keep" else "coordinated")
    assert words in verdict["text"]


def test_results_from_before_there_was_a_verdict_get_one_and_keep_their_design():
    data = results(design(1000), design(1000)) | {"recommended": "coordinated"}
    verdict = verdict_of(data)
    assert (verdict["outcome"], verdict["recommended"]) == ("keep", "coordinated")
    assert "verdict" not in data
