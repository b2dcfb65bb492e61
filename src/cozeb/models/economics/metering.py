"""How exports are set against imports from month to month, after NREL's SAM (utilityrate5).

Totals have the month or the period as their first axis. Further axes pass through.
"""

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

import numpy as np

from cozeb.arrays import Floats, Ints

Metering: TypeAlias = Literal[
    "feed_in",
    "feed_in_carried",
    "buy_all_sell_all",
    "net_by_period",
    "net_by_value",
    "net_by_year",
]
"""What an export earns.

- `feed_in`: the feed-in price, in its own month. This is SAM's net billing.
- `feed_in_carried`: the same, set against later months' energy charges, and paid out in December.
- `buy_all_sell_all`: as `feed_in`, but PV and wind have a meter of their own.
- `net_by_period`: a kWh off the imports of its period, in that month or a later one. In December
  the surplus of all periods together is sold at the feed-in price, and other credit lapses. This is
  SAM's net energy metering.
- `net_by_value`: its hour's buying price, off the energy charge of that month or a later one. What
  is left in December lapses. This serves hourly prices, which have no periods.
- `net_by_year`: its hour's buying price, up to the year's imports in kWh, and the feed-in price
  beyond them. Studies of format 1 ask for this.
"""
NET_METERING: tuple[Metering, ...] = ("net_by_period", "net_by_value", "net_by_year")
NEXT_MONTH = (*range(1, 12), None)
"""Where each month's credit goes, for a tariff that has one account."""

SAMS_HOURS = (0, 5, 11, 17)
"""The clock hours of a weekday by which SAM matches one month's periods with the next month's."""


def successor(period: int, this_month: Ints, next_month: Ints) -> int | None:
    """The period that inherits a credit, given the period that each month has at the same times."""
    times = np.flatnonzero(this_month == period)
    return int(next_month[times[0]]) if len(times) else None


def after_credits(net: Iterable[Floats], carries_to: Sequence[int | None]) -> tuple[Floats, Floats]:
    """What each account is billed, and the credit that it has left.

    `net` is each account's imports less its exports. An account hands its credit to the later one
    that `carries_to` names.
    """
    balance = np.array(list(net), float)
    for account, later in enumerate(carries_to):
        if later is not None:
            balance[later] += np.minimum(balance[account], 0)
    return np.maximum(balance, 0), np.maximum(-balance, 0)


def credit_applied_later(earned: Floats, charges: Floats) -> Floats:
    """How much of the earlier months' earnings is set against each month's charges."""
    earned_last_month = np.concatenate([0 * earned[:1], earned[:-1]])
    billed, _ = after_credits(charges - earned_last_month, NEXT_MONTH)
    return charges - billed
