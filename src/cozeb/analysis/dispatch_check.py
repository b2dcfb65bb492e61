"""Evaluated designs set against the linear programme's dispatch, as `run` sets its own."""

from collections.abc import Callable, Set
from dataclasses import replace

import numpy as np

from cozeb.arrays import Floats
from cozeb.coordination.foresight import CONTROLLED
from cozeb.coordination.programme_dispatch import (
    WORTH_FORESIGHT,
    ProgrammeDispatch,
    consults_programme,
    may_take_over,
    misses_a_ratchet,
)
from cozeb.coordination.records import TIGHT
from cozeb.coordination.session import Session
from cozeb.coordination.verification import Verified
from cozeb.stages.evaluator import Evaluator

MOST_CHECKED = 20
"""Designs. The programme takes seconds for each."""
UNCHECKED_RATCHET = (
    "These figures come from a dispatch that does not see the tariff's ratchet, so a store or "
    "co-generator may save much more than they show. To have the linear programme run them, as "
    f"`run` does, evaluate at most {MOST_CHECKED} designs at a time, with --exact."
)


def wants_check(session: Session, parts: Set[str], *, is_asked: bool) -> bool:
    """Return whether the programme might run these parts better, and the user would want to know.

    `is_asked` says that the user asked for exact figures.
    """
    site = session.site
    if not (may_take_over(site, parts) and consults_programme(site, parts)):
        return False
    has_choices = not CONTROLLED.isdisjoint(parts) or site.tariff.buy_price.min() < 0
    return misses_a_ratchet(site, parts) or (is_asked and bool(has_choices))


def checked(
    session: Session,
    base: Verified | None,
    by_kernel: dict[str, Floats],
    cost: Callable[[Evaluator], dict[str, Floats]],
) -> tuple[dict[str, Floats], list[str]]:
    """Return the designs' results, from the programme where that matters, and any warning.

    `cost` gives the results of all the designs under an evaluator.
    """
    dispatch = ProgrammeDispatch(session.evaluator(), base)
    foreseen = cost(dispatch.evaluator)
    gains = by_kernel["objective"] - foreseen["objective"]
    shares = gains / np.maximum(np.abs(foreseen["objective"]), 1)
    is_better = (shares > WORTH_FORESIGHT) & (foreseen["feasible"] >= by_kernel["feasible"])
    if not is_better.any():
        return by_kernel, []
    most = int(np.where(is_better, shares, 0).argmax())
    gain = f"{gains[most]:,.0f} {session.study.economics.currency}"
    if shares[most] <= TIGHT:
        return by_kernel, [
            f"Run by the linear programme, design {most + 1} would cost {gain} less. No design "
            f"would gain over {TIGHT:.0%}, so these figures are those of the usual dispatch."
        ]
    if dispatch.base is not base:
        by_kernel = cost(replace(session.evaluator(), base=dispatch.evaluator.base))
    results = {name: np.where(is_better, foreseen[name], by_kernel[name]) for name in by_kernel}
    rows = ", ".join(str(row + 1) for row in np.flatnonzero(is_better))
    return results, [
        f"The linear programme runs design{'s' * (',' in rows)} {rows}, since the usual "
        f"dispatch costs up to {gain} more. It has foresight: it knows the whole year's loads and "
        "prices ahead, so a real controller will save less."
    ]
