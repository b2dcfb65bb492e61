"""Possible futures of a study's uncertain inputs, and how their outcomes become one number."""

from dataclasses import dataclass

import numpy as np

from cozeb.arrays import Design, Floats, Value
from cozeb.study.uncertainty import Uncertainty


@dataclass(frozen=True)
class Scenario:
    values: Design
    """Of uncertain inputs: those that the building sees, and dotted keys of the study."""
    weight: float = 1.0

    @property
    def building_inputs(self) -> dict[str, Value]:
        return {name: value for name, value in self.values.items() if "." not in name}

    @property
    def study_values(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.values.items() if "." in name}


def hypercube_scenarios(
    uncertainty: Uncertainty, count: int, seed: int, *, for_testing: bool
) -> list[Scenario]:
    """For designing, each lies at the middle of its strata, so that a few have the right mean."""
    from scipy.stats import qmc

    generator = np.random.default_rng([seed, for_testing])
    shares = qmc.LatinHypercube(
        len(uncertainty.inputs), scramble=for_testing, rng=generator
    ).random(count)
    columns: dict[str, list[Value]] = {}
    for (name, given), share in zip(uncertainty.inputs.items(), shares.T, strict=True):
        if given.files:
            columns[name] = [given.files[int(u * len(given.files))] for u in share]
        else:
            columns[name] = given.quantiles(share).tolist()
    return [
        Scenario({name: values[row] for name, values in columns.items()}, 1 / count)
        for row in range(count)
    ]


def two_point_scenarios(uncertainty: Uncertainty) -> list[Scenario]:
    """Hong's 2M point estimate (Li 2020, §7): each input moves twice, the others at their means."""
    moments = {name: given.moments() for name, given in uncertainty.inputs.items()}
    means = {name: one.mean for name, one in moments.items()}
    count, scenarios = len(moments), []
    for name, (mean, variance, skewness) in moments.items():
        root = np.sqrt(count + (skewness / 2) ** 2)
        above, below = skewness / 2 + root, skewness / 2 - root
        for offset, other in ((above, below), (below, above)):
            value = float(f"{mean + offset * np.sqrt(variance):.9g}")
            weight = float(abs(other) / (2 * root * count))
            scenarios.append(Scenario({**means, name: value}, weight))
    return scenarios


def design_scenarios(uncertainty: Uncertainty, seed: int) -> list[Scenario]:
    """Those that steer the robust design."""
    if uncertainty.method == "two_point":
        return two_point_scenarios(uncertainty)
    return hypercube_scenarios(uncertainty, uncertainty.scenarios, seed, for_testing=False)


def weighted_deviation(outcomes: Floats, weights: Floats) -> Floats:
    """Standard deviation over scenarios, which run along the first axis."""
    return np.asarray(np.sqrt(weights @ (outcomes - weights @ outcomes) ** 2))


def conditional_value_at_risk(outcomes: Floats, weights: Floats, level: float) -> Floats:
    """The mean of the worst 1 − `level` of the outcomes [scenario, design]."""
    order = np.argsort(-outcomes, axis=0, kind="stable")
    reached = np.minimum(np.cumsum(weights[order], axis=0), 1 - level)
    in_tail = np.diff(reached, axis=0, prepend=0)
    return np.asarray((in_tail * np.take_along_axis(outcomes, order, 0)).sum(axis=0) / (1 - level))


def risk(outcomes: Floats, discomfort: Floats, weights: Floats, settings: Uncertainty) -> Floats:
    """The study's measure of outcomes [scenario, design], of which `discomfort` is a part."""
    if settings.measure == "cvar":
        return conditional_value_at_risk(outcomes, weights, settings.cvar_level)
    if settings.measure == "mean_spread":
        return weights @ outcomes + settings.spread_weight * weighted_deviation(outcomes, weights)
    return weights @ (outcomes - discomfort if settings.measure == "mean" else outcomes)
