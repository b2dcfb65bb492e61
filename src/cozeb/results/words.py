"""Numbers and limits as a sentence gives them."""

import math
from collections.abc import Mapping
from typing import Any, Literal

from cozeb.results.records import ResultsRecord


def number(value: Any) -> str:
    """Three significant figures, or the whole number where that has more."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if abs(value) < 1e-6:
        return "0"
    decimals = max(2 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def rounded_up(value: float) -> float:
    """Return an amount above zero to two significant figures, and never less than it is."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return math.ceil(value / step - 1e-9) * step


def limit(constraint: Mapping[str, Any]) -> str:
    ends = [(word, constraint[key]) for word, key in (("at least", "min"), ("at most", "max"))]
    return " and ".join(f"{word} {number(end)}" for word, end in ends if end is not None)


def beside_limit(constraint: Mapping[str, Any]) -> str:
    """Return a constraint's value, with enough figures to show on which side of it that lies."""
    value = number(constraint["value"])
    if value in (number(constraint["min"]), number(constraint["max"])) and not constraint["met"]:
        return f"{constraint['value']:,.8g}"
    return value


def most_unmet(results: Mapping[str, float]) -> str:
    """Name the kind of load that goes most unmet."""
    return max(("power", "cooling", "heat"), key=lambda kind: results[f"unmet_{kind}_kwh"])


def tax_basis(data: ResultsRecord, basis: Literal["before", "after"]) -> str:
    """Return the words to put after a figure, which only a study with tax needs."""
    return f" {basis} tax" if data["study"]["economics"].get("tax") else ""
