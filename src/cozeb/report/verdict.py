"""Whether the recommended design is worth it, in the words of both the terminal and the page."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from cozeb.coordination.records import TIE
from cozeb.models.economics.ownership import NEVER_PAYS_BACK_YEARS
from cozeb.report.wording import number

Data = Mapping[str, Any]


class Differences(NamedTuple):
    """Of a design from the base case. Money is in the study's currency."""

    saving: float
    extra_capital: float
    payback_years: float | None
    """None where lower running costs never repay the extra capital."""
    carbon_saved_kg: float


def _rival(data: Data) -> Data | None:
    """The design that the base case is set against."""
    method = "coordinated" if data["recommended"] == "base" else data["recommended"]
    design: Data | None = data["designs"].get(method)
    has_both = design and "base" in data["designs"] and "cost_saving" in design["verified"]
    return design if has_both else None


def differences(data: Data) -> Differences | None:
    """None where the study has no base case."""
    if (rival := _rival(data)) is None:
        return None
    design, base = rival["verified"], data["designs"]["base"]["verified"]
    return Differences(
        saving=design["cost_saving"],
        extra_capital=design["capital_cost"] - base["capital_cost"],
        payback_years=None
        if design["payback_years"] >= NEVER_PAYS_BACK_YEARS
        else design["payback_years"],
        carbon_saved_kg=base["carbon_kg"] - design["carbon_kg"],
    )


def is_doing_nothing_best(data: Data) -> bool:
    """The base case meets every limit, and no design beats it by more than search noise."""
    rival = _rival(data)
    if rival is None or not data["designs"]["base"]["feasible"]:
        return False
    if data["recommended"] == "base":
        return True
    base_objective = data["designs"]["base"]["verified"]["objective"]
    return bool(base_objective - rival["verified"]["objective"] <= TIE * abs(base_objective))


def _capital_and_payback(found: Differences, currency: str) -> str:
    amount = f"{number(abs(found.extra_capital))} {currency}"
    if found.extra_capital <= 0:
        return f"It needs {amount} less capital."
    if found.payback_years is None:
        return f"It needs {amount} more capital, which lower running costs never repay."
    return f"It needs {amount} more capital, paid back in {number(found.payback_years)} years."


def against_base_case(data: Data) -> str:
    """The saving, the extra capital, the payback and the carbon. Empty with no base case."""
    if (found := differences(data)) is None:
        return ""
    currency, years = data["currency"], data["study"]["economics"]["years"]
    base = data["designs"]["base"]["verified"]
    if is_doing_nothing_best(data):
        return (
            f"Doing nothing is best. The base case costs {number(base['total_cost'])} {currency} "
            f"over {years} years, and no design found does better at these prices."
        )
    amount = f"{number(abs(found.saving))} {currency}"
    money = f"saves {amount}" if found.saving >= 0 else f"costs {amount} more"
    carbon = "less" if found.carbon_saved_kg >= 0 else "more"
    sentences = [
        f"Against the base case, this design {money} over {years} years, in today's money.",
        _capital_and_payback(found, currency),
        f"It emits {number(abs(found.carbon_saved_kg) / 1000)} t {carbon} CO₂ a year.",
    ]
    if not data["designs"]["base"]["feasible"]:
        sentences.append("The base case misses the study's limits.")
    return " ".join(sentences)


def envelope_value(design: Data, name: str) -> Any:
    """What a design has of a variable. The base case leaves most as the building has them."""
    return {**design.get("as_built", {}), **design["envelope"]}.get(name, "as modelled")


def bounds(data: Data) -> str:
    """The choices that ended where the study stopped them. Empty where none did."""
    ends = [
        f"{name} at its {bound['end']} of {number(bound['value'])} {bound['unit']}".rstrip()
        for name, bound in data.get("bounds", {}).items()
    ]
    return f"On a bound that you could widen: {'; '.join(ends)}." if ends else ""
