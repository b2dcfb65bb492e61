"""The `economics.tax` section: the owner's income tax, and what each asset takes off it."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from cozeb.fields.section import Fraction, Section

SCHEDULES = {
    "macrs_5": (0.20, 0.32, 0.192, 0.1152, 0.1152, 0.0576),
    "macrs_7": (0.1429, 0.2449, 0.1749, 0.1249, 0.0893, 0.0892, 0.0893, 0.0446),
}
"""Shares of the basis by year, under the half-year convention, as REopt has them."""
LONGEST_SCHEDULE_YEARS = 100
ROUNDING = 0.002
"""By which the shares of a schedule may miss 1, having been typed to a few places."""


def _schedule(given: Any) -> Any:
    if given is None or (isinstance(given, str) and given in SCHEDULES):
        return given
    if not isinstance(given, list | tuple) or any(type(n) not in (int, float) for n in given):
        raise ValueError(
            f"{str(given)[:40]!r} is no schedule. Write {', '.join(SCHEDULES)}, or the share of "
            "each year, as in [0.5, 0.3, 0.2]"
        )
    if len(given) > LONGEST_SCHEDULE_YEARS:
        raise ValueError(f"has {len(given)} years. Give at most {LONGEST_SCHEDULE_YEARS}")
    if not all(0 <= share <= 1 for share in given):
        raise ValueError("each year's share must be from 0 to 1. Write 20 % as 0.2")
    if abs(sum(given) - 1) > ROUNDING:
        raise ValueError(
            f"the shares sum to {sum(given):g}, and must sum to 1. List every year, and leave the "
            "bonus out"
        )
    return given


Schedule = Annotated[Literal["macrs_5", "macrs_7"] | list[float] | None, BeforeValidator(_schedule)]


class TaxedAsset(Section):
    """How the first purchase of one asset is taxed."""

    credit: Fraction = Field(0, description="Share of the price that comes back after a year")
    depreciation: Schedule = Field(
        None, description="A named schedule, or the share of the basis deducted in each year"
    )
    bonus: Fraction = Field(0, description="Share of the basis deducted in the first year")
    basis_reduction: Fraction = Field(
        0.5, description="Share of the credit that is taken off the basis (REopt 2026)"
    )
    grant_lowers_basis: bool = Field(
        True, description="Whether the credit and depreciation go by the price after incentives"
    )

    @property
    def yearly_shares(self) -> tuple[float, ...]:
        """The share of the basis that is deducted in each year from the first, before any bonus."""
        if isinstance(self.depreciation, str):
            return SCHEDULES[self.depreciation]
        shares = self.depreciation or ()
        return tuple(share / math.fsum(shares) for share in shares)

    @property
    def basis_share(self) -> float:
        """The share of the price that is depreciated."""
        return 1 - self.basis_reduction * self.credit if self.depreciation else 0

    @model_validator(mode="after")
    def _takes_effect(self) -> Self:
        if self.bonus and not self.depreciation:
            raise ValueError(
                "a bonus needs a depreciation schedule. To deduct all in the first year, write "
                "depreciation: [1]"
            )
        if not self.model_fields_set & {"credit", "depreciation"}:
            raise ValueError("give a credit or a depreciation schedule")
        return self


class Tax(Section):
    """The owner's income tax. With it, the life-cycle cost is after tax."""

    rate: float = Field(ge=0, lt=1, description="On the owner's income, at the margin")
    inflation: float = Field(
        0.025,
        ge=-0.05,
        le=0.5,
        description="A year. It erodes credits and depreciation, and nothing else (assumed)",
    )
    assets: dict[str, TaxedAsset] = Field(
        default_factory=dict,
        description="By part of the plant, such as `pv`, or envelope variable. Others get neither "
        "credit nor depreciation",
    )

    @model_validator(mode="after")
    def _returns_no_more_than_the_price(self) -> Self:
        for name, asset in self.assets.items():
            if (returned := asset.credit + self.rate * asset.basis_share) > 1 + 1e-9:
                raise ValueError(
                    f"the credit and depreciation of {name} give back {returned:.0%} of its "
                    "price. Lower its credit, or raise its basis_reduction"
                )
        return self
