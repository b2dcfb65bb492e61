"""What the extra cost of a design earns, from its stored cash flow and that of the base case."""

import numpy as np

from cozeb.models.economics.returns import internal_rate_of_return
from cozeb.results.records import DesignRecord, ResultsRecord


def rate_of_return(data: ResultsRecord, design: DesignRecord, base: DesignRecord) -> float | None:
    """Return the real internal rate of return on the base case, after any tax, if there is one."""
    if "cash_flow" not in design or "cash_flow" not in base:
        return None
    economics = data["study"]["economics"]
    year = np.arange(economics["years"] + 1.0)
    ours, theirs = (
        np.sum(list(one["cash_flow"]["present"].values()), axis=0) for one in (design, base)
    )
    # From present values, so that a replacement within a year counts as it does in the saving.
    return internal_rate_of_return((theirs - ours) * (1 + economics["discount_rate"]) ** year)
