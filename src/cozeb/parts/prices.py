"""Prices that fall with size."""

from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, Tag

from cozeb.arrays import Floats
from cozeb.fields.section import Amount, Positive


def _no_switch(given: Any) -> Any:
    if isinstance(given, bool):
        raise ValueError("needs a number, not true or false")
    return given


Price: TypeAlias = Annotated[
    Annotated[Amount, Tag("float")]
    | Annotated[dict[Positive, Amount], Field(min_length=1, max_length=20), Tag("list")],
    Discriminator(lambda given: "list" if isinstance(given, dict) else "float"),
    BeforeValidator(_no_switch),
]
"""For each unit: one number, or one for each of some sizes."""


def cost_of(amount: Floats, price: float | dict[float, float]) -> Floats:
    """The cost runs straight between the sizes listed; beyond them the nearest price holds."""
    if not isinstance(price, dict):
        return amount * price
    sizes, prices = np.array(sorted(price.items())).T
    between = np.interp(amount, np.r_[0, sizes], np.r_[0, sizes * prices])
    return np.where(amount > sizes[-1], amount * prices[-1], between)


def listed_sizes(*prices: Any) -> list[float]:
    return sorted({size for price in prices if isinstance(price, dict) for size in price})
