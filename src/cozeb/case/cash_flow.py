"""One design's money as plain values: each month's bill, and each year's cash flow."""

from typing import Any

import numpy as np

from cozeb.arrays import Floats
from cozeb.case.appraisal import Appraisal
from cozeb.models.economics.bills import escalation
from cozeb.models.economics.ownership import Ownership, annuity_factor, replacement_count
from cozeb.study.economics import Economics


def _listed(series: dict[str, Floats]) -> dict[str, list[float]]:
    return {name: (values + 0.0).tolist() for name, values in series.items() if values.any()}


def monthly_bill(appraisal: Appraisal) -> dict[str, list[float]]:
    """The twelve months of each part of the bills, at today's prices, as a mean over the life."""
    return _listed({name: bill[:, 0] for name, bill in appraisal.monthly_bills.items()})


def _replacements(owned: Ownership, economics: Economics) -> Floats:
    """A row undiscounted and a row present, with each in the year within which it falls."""
    count = int(replacement_count(owned.life_years, economics.years)[0])
    times = owned.life_years[0] * np.arange(1, count + 1)
    discount = (1 + economics.discount_rate) ** -times
    present = owned.capital[0] * discount
    # The last may be charged only in part.
    present[-1:] = owned.replacement[0] - present[:-1].sum()
    years = np.ceil(times - 1e-9).astype(int)
    costs = (present / discount, present)
    return np.array([np.bincount(years, cost, economics.years + 1) for cost in costs], float)


def cash_flow(appraisal: Appraisal, economics: Economics) -> dict[str, Any]:
    """Each kind of cost in each year, from year 0, the start. Income is negative.

    `undiscounted` is in today's money, with escalation. `present` adds up to the life-cycle cost.
    """
    year = np.arange(economics.years + 1)
    discount = (1 + economics.discount_rate) ** -year.astype(float)
    owned = list(appraisal.owned.values())
    total = {
        kind: sum(float(getattr(item, kind)[0]) for item in owned)
        for kind in ("capital", "incentive", "maintenance", "residual")
    }
    annuity = annuity_factor(economics.years, economics.discount_rate)
    replaced = sum((_replacements(item, economics) for item in owned), np.zeros((2, len(year))))
    flows = {
        "capital": total["capital"] * (year == 0),
        "incentive": total["incentive"] * (year == 0),
        "replacement": replaced[0],
        "maintenance": total["maintenance"] / annuity * (year > 0),
        "residual": total["residual"] / discount[-1] * (year == economics.years),
    }
    for name, bill in appraisal.yearly_bills.items():
        flows[name] = np.r_[0, bill[0]] * (1 + escalation(name, economics)) ** year
    present = {name: amounts * discount for name, amounts in flows.items()}
    present["replacement"] = replaced[1]
    return {"undiscounted": _listed(flows), "present": _listed(present)}
