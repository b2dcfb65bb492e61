"""What `operate` found, as a table."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from cozeb.control.strategies import STRATEGIES

LABELS = {name: strategy.label for name, strategy in STRATEGIES.items()}


def _when(period: Mapping[str, Any]) -> str:
    start, days = datetime.fromisoformat(period["start"]), period["hours"] / 24
    return f"{days:.3g} {'day' if days == 1 else 'days'} from {start.day} {start:%b}"


def period_names(found: Mapping[str, Any]) -> list[str]:
    return [_when(period) for period in found["periods"]]


def comparison(found: Mapping[str, Any]) -> tuple[list[str], list[list[Any]]]:
    """The headings and rows of the strategies side by side."""
    rows = {LABELS[name]: scores for name, scores in found["strategies"].items()}
    rows["Perfect foresight"] = found["perfect_foresight"]
    money = found["currency"]
    headings = {
        "cost": f"Cost [{money}]",
        "demand_charge": f"Demand charge in it [{money}]",
        "wear_cost": f"Engine wear [{money}]",
        "grid_impact": "Grid impact [kWh]",
        "unmet_kwh": "Unmet [kWh]",
    }
    shown = [
        key
        for key in headings
        if key in ("cost", "unmet_kwh") or any(scores[key] for scores in rows.values())
    ]
    table = [[label, *(round(one[key], 2) for key in shown)] for label, one in rows.items()]
    return ["Strategy", *(headings[key] for key in shown)], table
