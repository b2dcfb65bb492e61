"""A verdict in sentences. The first one says what to do."""

import math
from collections.abc import Iterator

import numpy as np

from cozeb.analysis.records import Shortfall
from cozeb.arrays import Floats
from cozeb.coordination.records import BASE, Purpose
from cozeb.models.economics.tax import nominal_rate
from cozeb.parts.pv import PV_AREAS
from cozeb.parts.registry import PART_OF
from cozeb.results import words
from cozeb.results.records import Constraint, DesignRecord, Differences, ResultsRecord, Verdict
from cozeb.results.words import number, tax_basis

PENALISED = {
    "carbon": "carbon",
    "discomfort": "discomfort",
    "grid_impact": "strain on the grid",
    **dict.fromkeys(("unmet_power", "unmet_cooling", "unmet_heat"), "unmet load"),
}
"""What each penalty puts a price on."""
NET_BALANCES = {
    "site_energy": "site_energy_kwh",
    "primary_energy": "primary_energy_kwh",
    "carbon": "carbon_kg",
    "cost": "energy_cost",
}
"""The result that is zero or less at net zero, by each measure that has one."""
MOST_SHORTFALLS = 2


def _money(data: ResultsRecord, amount: float) -> str:
    return f"{number(abs(amount))} {data['currency']}"


def _over_life(data: ResultsRecord) -> str:
    return f"over {data['study']['economics']['years']} years{tax_basis(data, 'after')}"


def _whole_cost(data: ResultsRecord, design: DesignRecord) -> str:
    cost = design["verified"]["total_cost"]
    return f"{'costs' if cost >= 0 else 'earns'} {_money(data, cost)} {_over_life(data)}"


def _cost_and_capital(data: ResultsRecord, design: DesignRecord) -> str:
    capital = _money(data, design["verified"]["capital_cost"])
    return f"{_whole_cost(data, design)}, in today's money, with {capital} paid at the start"


def _miss(data: ResultsRecord, design: DesignRecord, constraint: Constraint) -> str:
    name, value, most = constraint["result"], constraint["value"], constraint["max"]
    if name == "unmet_share" and most is not None and value > most:
        return (
            f"{number(100 * value)}% of the load goes unmet, mostly "
            f"{words.most_unmet(design['verified'])}, where {number(100 * most)}% is allowed"
        )
    if name == "net_zero_ratio" and constraint["min"] == 1 and value < 1:
        measure = data["study"]["balance"].get("net_zero", "primary_energy")
        if measure in NET_BALANCES:
            result = NET_BALANCES[measure]
            amount = f"{number(design['verified'][result])} {data['glossary'][result]['unit']}"
            return f"net zero is missed by {amount} of {measure.replace('_', ' ')}"
    entry = data["glossary"][constraint["result"]]
    label = entry["label"]
    if not label[1].isupper():  # PV and PPD keep their capitals
        label = label[0].lower() + label[1:]
    found = f"{words.beside_limit(constraint)} {entry['unit']}".rstrip()
    return f"{label} must be {words.limit(constraint)} and is {found}"


def _misses(data: ResultsRecord, design: DesignRecord) -> str:
    return "; ".join(_miss(data, design, one) for one in design["constraints"] if not one["met"])


def _largest_relief(better: DesignRecord, worse: DesignRecord) -> str:
    """Name the penalised thing on which one design gains most over another."""
    ours, theirs = better["costs"]["penalties"], worse["costs"]["penalties"]
    return PENALISED[max(PENALISED, key=lambda name: theirs.get(name, 0) - ours.get(name, 0))]


def _shortfall(found: Shortfall) -> str:
    name, unit = found["variable"], found["unit"]
    part, bound = PART_OF[name], f"{number(found['bound'])} {unit}".rstrip()
    more = f"about {number(words.rounded_up(found['more']))} {unit}".rstrip()
    if name in PV_AREAS:
        wanted = f"{more} more PV"
    elif name.endswith("_count"):
        wanted = f"{more} more {part.counted_as}s"
    else:
        wanted = f"{more} more {name.replace('_', ' ')}"
    if found["stopped_by"] == "room":
        return f"{wanted}, and there is room for only {bound} as {name}"
    return f"{wanted}, and system.variables.{name} ends at {bound}"


def _remedy(data: ResultsRecord, design: DesignRecord) -> Iterator[str]:
    """Say what would meet the limits, or else what stops the search from coming nearer."""
    missed = {one["result"] for one in design["constraints"] if not one["met"]}
    if found := data.get("shortfalls"):
        first, *others = map(_shortfall, found[:MOST_SHORTFALLS])
        aim = "Serving the load" if "unmet_share" in missed else "It"
        yield f"{aim} would take {first}."
        yield from (f"Or it would take {other}." for other in others)
    elif "unmet_share" in missed:
        yield (
            f"Allow more plant for {words.most_unmet(design['verified'])} under system.variables, "
            "or more unmet load with constraints.unmet_share."
        )
    elif "shortfalls" in data:
        yield "No one size would meet them if it were larger. Add choices, or relax a limit."


def _infeasible(data: ResultsRecord, design: DesignRecord) -> Iterator[str]:
    yield "No design found meets the study's limits."
    is_served = any(one["result"] == "unmet_share" and one["met"] for one in design["constraints"])
    yield f"In the nearest{' that serves the load' * is_served}, {_misses(data, design)}."
    yield from _remedy(data, design)
    yield f"That design {_cost_and_capital(data, design)}."


def _keep(
    data: ResultsRecord, design: DesignRecord, found: Differences, purpose: Purpose
) -> Iterator[str]:
    base = data["designs"][BASE]
    start = f"The base case {_whole_cost(data, base)}"
    if not design["feasible"]:
        # Nothing shows that the base case is best: a wider study may well beat it.
        yield "No design found meets the study's limits, so keep the base case, which does."
        yield f"In the nearest design, {_misses(data, design)}."
        yield from _remedy(data, design)
        yield f"{start}."
        return
    yield "Doing nothing is best."
    if purpose == "robustness":
        yield f"{start}, and no design found does better across the study's uncertain futures."
    elif found["saving"] > 0 and design["verified"]["objective"] > base["verified"]["objective"]:
        yield (
            f"{start}. The best design found costs {_money(data, found['saving'])} less, but the "
            f"study's price on {_largest_relief(base, design)} outweighs that."
        )
    else:
        yield f"{start}, and no design found does better at these prices."


def _capital_and_payback(data: ResultsRecord, found: Differences) -> str:
    amount = _money(data, found["extra_capital"])
    if abs(found["extra_capital"]) < 0.5:
        return "It needs no more capital."
    if found["extra_capital"] < 0:
        return f"It needs {amount} less capital."
    if found["payback_years"] is None:
        return f"It needs {amount} more capital, which lower running costs never repay."
    years = f"{number(found['payback_years'])} years{tax_basis(data, 'before')}"
    if found["payback_years"] > data["study"]["economics"]["years"]:
        return f"It needs {amount} more capital, which would take {years} to pay back."
    return f"It needs {amount} more capital, paid back in {years}."


def _paid_so_far(design: DesignRecord, kinds: set[str]) -> Floats:
    """Return the undiscounted sum of some kinds of cost, up to the end of each year."""
    flows = design["cash_flow"]["undiscounted"]
    chosen = [np.multiply(amounts, kind in kinds) for kind, amounts in flows.items()]
    return np.cumsum(np.sum(chosen, axis=0))


def _payback_undone(data: ResultsRecord, design: DesignRecord, found: Differences) -> Iterator[str]:
    """Say where replacements, which the simple payback leaves out, put a design behind again."""
    base, payback_years = data["designs"][BASE], found["payback_years"]
    if not payback_years or "cash_flow" not in design:
        return
    kinds = {*design["cash_flow"]["undiscounted"], *base["cash_flow"]["undiscounted"]}
    saved, saved_but_for_them = (
        _paid_so_far(base, counted) - _paid_so_far(design, counted)
        for counted in (kinds - {"residual"}, kinds - {"residual", "replacement"})
    )
    for year in range(math.ceil(payback_years), len(saved)):
        if saved[year] < 0 <= saved_but_for_them[year]:
            yield (
                "That payback leaves out replacements. With them, the design is behind the base "
                f"case in year {year}."
            )
            return


def _return_after_tax(data: ResultsRecord, found: Differences) -> Iterator[str]:
    tax, real = data["study"]["economics"].get("tax"), found.get("internal_rate_of_return")
    if tax and real is not None:
        nominal = nominal_rate(real, tax["inflation"])
        yield (
            f"After tax, its internal rate of return is {real:.1%} a year in real terms, or "
            f"{nominal:.1%} with inflation."
        )


def _life_left(design: DesignRecord) -> float:
    """Return the present value credited for the life that is left at the study's end."""
    return -sum(costs["residual"] for costs in design["costs"]["owned"].values())


def _dissatisfied(design: DesignRecord) -> tuple[str, str]:
    summer, winter = (design["verified"].get(name, 0) for name in ("lpd_summer", "lpd_winter"))
    return f"{number(100 * summer)}%", f"{number(100 * winter)}%"


def _reasons(
    data: ResultsRecord, design: DesignRecord, found: Differences, purpose: Purpose
) -> Iterator[str]:
    """Say why a design is recommended, where the money alone does not."""
    base = data["designs"][BASE]
    if purpose == "comfort":
        (summer, winter), (base_summer, base_winter) = map(_dissatisfied, (design, base))
        yield (
            f"It is chosen for comfort: {summer} of people are dissatisfied in summer and {winter} "
            f"in winter, against {base_summer} and {base_winter} in the base case."
        )
    if purpose == "robustness":
        yield "It is chosen to do well across the study's uncertain futures."
    if not base["feasible"]:
        yield f"The base case misses the study's limits: {_misses(data, base)}."
    elif purpose == "cost" and found["saving"] < 0:
        yield f"It is chosen because the study puts a price on {_largest_relief(design, base)}."


def _act(
    data: ResultsRecord, design: DesignRecord, found: Differences, purpose: Purpose
) -> Iterator[str]:
    amount = _money(data, found["saving"])
    money = f"saves {amount}" if found["saving"] >= 0 else f"costs {amount} more"
    yield f"Against the base case, this design {money} {_over_life(data)}, in today's money."
    life_left = _life_left(design) - _life_left(data["designs"][BASE])
    if 0 < found["saving"] < life_left:
        yield f"That saving rests on {_money(data, life_left)} of life left in it at the end."
    yield from _reasons(data, design, found, purpose)
    yield _capital_and_payback(data, found)
    yield from _payback_undone(data, design, found)
    yield from _return_after_tax(data, found)
    if saved_t := round(found["carbon_saved_kg"]) / 1000:
        yield f"It emits {number(abs(saved_t))} t {'less' if saved_t > 0 else 'more'} CO₂ a year."


def in_words(data: ResultsRecord, verdict: Verdict, purpose: Purpose) -> str:
    design, found = data["designs"][verdict["best_found"]], verdict["differences"]
    if verdict["outcome"] == "infeasible":
        return " ".join(_infeasible(data, design))
    if found is None:
        return f"The recommended design {_cost_and_capital(data, design)}."
    if verdict["outcome"] == "keep":
        return " ".join(_keep(data, design, found, purpose))
    return " ".join(_act(data, design, found, purpose))
