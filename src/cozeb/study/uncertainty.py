"""The `uncertainty` section: inputs that are known only as distributions."""

from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from cozeb.arrays import Floats
from cozeb.fields.section import Amount, Section

WARMING = "warming_trend"
WEATHER = "weather"
BUILDING_INPUTS = {
    "internal_load_factor": (0.0, 5.0),
    "infiltration_factor": (0.0, 10.0),
    WARMING: (-0.2, 0.2),
}
"""Uncertain numbers that EnergyPlus must see, with the values that they can take at all."""
PARAMETERS = {
    "uniform": ({"min", "max"}, set()),
    "triangular": ({"min", "mode", "max"}, set()),
    "normal": ({"mean", "sd"}, {"min", "max"}),
    "choice": ({"files"}, set[str]()),
}
"""What each distribution needs, and what else it takes."""
NORMAL_CUT_SD = 3


class Moments(NamedTuple):
    mean: float
    variance: float
    skewness: float


class Distribution(Section):
    distribution: Literal["uniform", "triangular", "normal", "choice"] = Field(
        description="`choice` is for weather files, all equally likely"
    )
    min: float | None = Field(None, description="Lower end. A normal one ends at 3 sd by default")
    max: float | None = Field(None, description="Upper end")
    mode: float | None = Field(None, description="Peak of a triangular one")
    mean: float | None = Field(None, description="Of a normal one, before its ends are cut")
    sd: Amount | None = Field(None, description="Of a normal one, before its ends are cut")
    files: list[str] | None = Field(
        None, min_length=1, max_length=50, description="Weather files, as for `weather`"
    )

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        needed, optional = PARAMETERS[self.distribution]
        given = {name for name, value in self if value is not None} - {"distribution"}
        if not needed <= given <= needed | optional:
            raise ValueError(f"{self.distribution} takes {', '.join(sorted(needed | optional))}")
        if self.files is None:
            low, high = self.support
            if low > high:
                raise ValueError(f"min ({low:g}) must be below max ({high:g})")
            if self.sd == 0 and not low <= (self.mean or 0) <= high:
                raise ValueError("with sd: 0, mean must lie from min to max")
            if self.mode is not None and not low <= self.mode <= high:
                raise ValueError("mode must lie from min to max")
        return self

    @property
    def support(self) -> tuple[float, float]:
        mean, reach = self.mean or 0, NORMAL_CUT_SD * (self.sd or 0)
        return (
            mean - reach if self.min is None else self.min,
            mean + reach if self.max is None else self.max,
        )

    @property
    def only_value(self) -> float | None:
        """The value that it is sure to take, if it has no width."""
        low, high = self.support
        if self.sd == 0:
            return self.mean
        return low if low == high else None

    def quantiles(self, shares: Floats) -> Floats:
        """Return the values below which these shares of it lie."""
        if self.only_value is not None:
            return np.full(len(shares), self.only_value)
        return np.array([float(f"{value:.6g}") for value in self.frozen().ppf(shares)])

    def moments(self) -> Moments:
        """Return its mean, variance and skewness, with its ends cut."""
        if self.only_value is not None:
            return Moments(self.only_value, 0, 0)
        mean, variance, skewness = map(float, self.frozen().stats("mvs"))
        return Moments(float(f"{mean:.9g}"), variance, skewness)

    def frozen(self) -> Any:
        """The SciPy distribution, which needs some width."""
        from scipy import stats

        low, high = self.support
        if self.mean is not None and self.sd is not None:
            ends = ((end - self.mean) / self.sd for end in (low, high))
            return stats.truncnorm(*ends, loc=self.mean, scale=self.sd)
        if self.mode is not None:
            return stats.triang((self.mode - low) / (high - low), loc=low, scale=high - low)
        return stats.uniform(loc=low, scale=high - low)


class Uncertainty(Section):
    inputs: dict[str, Distribution] = Field(
        min_length=1,
        max_length=50,
        description="`internal_load_factor`, `infiltration_factor`, `warming_trend` [K a year], "
        "`weather`, or the dotted key of any price or efficiency under `economics` or `system`. "
        "Such a key counts as written, at its mean if the study gives it no value",
    )
    method: Literal["hypercube", "two_point"] = Field(
        "hypercube", description="`two_point` takes two scenarios an input"
    )
    scenarios: int = Field(8, ge=2, le=1000, description="Of the hypercube that steers the design")
    test_scenarios: int = Field(
        24, ge=4, le=5000, description="Fresh ones on which both designs are then simulated"
    )
    measure: Literal["mean", "mean_discomfort", "mean_spread", "cvar"] = Field(
        "mean_discomfort",
        description="What is minimised: the mean without the discomfort penalty, the mean with it, "
        "that plus weighted spread, or the mean of the worst scenarios",
    )
    spread_weight: Amount = Field(1, description="On the standard deviation, for `mean_spread`")
    cvar_level: float = Field(0.8, gt=0, lt=1, description="`cvar` averages the worst 1 − level")

    @model_validator(mode="after")
    def _inputs_fit(self) -> Self:
        for name, given in self.inputs.items():
            if (name == WEATHER) != (given.files is not None):
                raise ValueError(f"inputs.{name}: weather, and only weather, is a choice of files")
            if name in BUILDING_INPUTS:
                low, high = BUILDING_INPUTS[name]
                if given.support[0] < low or given.support[1] > high:
                    raise ValueError(
                        f"inputs.{name} must stay from {low:g} to {high:g}. Set its min and max"
                    )
        if self.method == "two_point" and (WEATHER in self.inputs or self.measure == "cvar"):
            raise ValueError(
                "two_point gives only the mean and spread of numeric inputs. "
                "Use method: hypercube for weather files or cvar"
            )
        return self
