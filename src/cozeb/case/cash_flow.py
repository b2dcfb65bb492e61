"""One design's money as plain values: each month's bill, and each year's cash flow."""

from typing import Any

from cozeb.arrays import Floats
from cozeb.case.appraisal import Appraisal
from cozeb.models.economics.weights import CostWeights
from cozeb.study.economics import Economics


def _listed(series: dict[str, Floats]) -> dict[str, list[float]]:
    return {name: (values + 0.0).tolist() for name, values in series.items() if values.any()}


def monthly_bill(appraisal: Appraisal) -> dict[str, list[float]]:
    """The twelve months of each part of the bills, at today's prices, as a mean over the life."""
    return _listed({name: bill[:, 0] for name, bill in appraisal.monthly_bills.items()})


def cash_flow(appraisal: Appraisal, economics: Economics) -> dict[str, Any]:
    """Each kind of cost in each year, from year 0, the start. Income is negative.

    `undiscounted` is in today's money, with escalation. `present` adds up to the life-cycle cost.
    Both are after any tax.
    """
    bills = {name: bill[0] for name, bill in appraisal.yearly_bills.items()}
    flow = CostWeights(economics).cash_flow(appraisal.owned, bills)
    return {"undiscounted": _listed(flow.undiscounted), "present": _listed(flow.present)}
