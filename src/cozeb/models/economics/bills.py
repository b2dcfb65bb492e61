"""What is paid month by month for all that a building buys, at today's prices."""

from collections.abc import Mapping

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.economics.tariff import Tariff, Usage
from cozeb.study.economics import Economics
from cozeb.study.fuels import FUELS
from cozeb.year import DAYS_IN_MONTH

ESCALATES_WITH = {
    "electricity": "electricity",
    "demand_charge": "electricity",
    "fixed_charge": "electricity",
    "minimum_charge": "electricity",
    "net_metering": "electricity",
    "feed_in": "feed_in",
    **{fuel: fuel for fuel in FUELS},
    "water": "water",
}
"""Every bill, and its key under `economics.escalation`."""
EXPORT_INCOME = ("net_metering", "feed_in")
ENERGY_CHARGES = tuple(name for name in ESCALATES_WITH if name not in (*EXPORT_INCOME, "water"))


def evenly(yearly: Floats) -> Floats:
    """A year's amount for each design as [month, design, 1], the same on every day."""
    return np.outer(np.array(DAYS_IN_MONTH) / 365, yearly)[..., None]


def _usage(monthly: Mapping[str, Floats]) -> Usage:
    if "import_by_slot" in monthly:
        bought, sold, peak = (monthly[f"{name}_by_slot"] for name in ("import", "export", "peak"))
    else:
        bought, sold, peak = (monthly[n][:, None] for n in ("import", "export", "peak_import"))
    return Usage(bought, sold, peak, monthly["import_cost"], monthly["export_value"])


def monthly_bills(
    monthly: Mapping[str, Floats], water_m3: Floats, tariff: Tariff, economics: Economics
) -> dict[str, Floats]:
    """From a plant's totals, each as [month, design, simulated year]. Income is negative."""
    electric, prices = tariff.bill(_usage(monthly)), economics.fuel_prices.items()
    return {
        "electricity": electric.energy,
        "demand_charge": electric.demand,
        "fixed_charge": electric.fixed,
        "minimum_charge": electric.minimum,
        "net_metering": electric.net_metering,
        "feed_in": electric.feed_in,
        **{fuel: monthly[fuel] * price for fuel, price in prices if fuel in monthly},
        "water": water_m3 * economics.water_price,
    }
