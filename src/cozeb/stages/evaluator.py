"""The one measure of a whole design: its objective over the scenarios, and its constraints."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np

from cozeb.arrays import Columns, Floats
from cozeb.case.appraisal import SEARCH_YEARS, Appraisal
from cozeb.case.scenarios import Scenario, risk
from cozeb.case.site import Site
from cozeb.models.economics.ownership import simple_payback
from cozeb.models.loads import Loads
from cozeb.models.plant.equipment import Catalogue
from cozeb.stages.best_rule import appraise_by_rule
from cozeb.study.methods import Limit
from cozeb.study.resilience import SHORTFALL, SURVIVAL
from cozeb.study.schema import Study
from cozeb.study.space import to_columns
from cozeb.study.uncertainty import Uncertainty

MARGIN = 1e-3
"""A search stays this share inside each limit, so that its shortcuts do not carry it over."""
NET_PER_KWH = {"site_energy_kwh": 1, "primary_energy_kwh": 2, "carbon_kg": 0.4, "energy_cost": 0.1}
"""A net balance may be limited to zero, so it is measured against the demand, at about these."""
UNMET = "unmet_share"
UNMET_ALLOWANCE = 0.001
"""Of all load, unless the study limits `unmet_share` itself. It lets a plant miss a rare peak."""
UNMET_SCALE = 10
"""Unmet load moves many times as fast as the sizes do, so its excess counts this much less."""
SCORE = "score"
"""What a search minimises: the objective, or under uncertainty the study's measure of it."""


class LoadSource(Protocol):
    """From designs to loads. A stage does not know whether EnergyPlus or a network is behind it."""

    def loads(self, designs: Columns) -> Loads: ...

    def annual(self, designs: Columns) -> dict[str, Floats]: ...


@dataclass(frozen=True)
class Simulated:
    """The loads of one envelope in each scenario, whatever plant it is given."""

    scenarios: Sequence[Scenario]
    runs: Sequence[Loads]

    def loads(self, designs: Columns) -> Loads:
        return next(
            run
            for scenario, run in zip(self.scenarios, self.runs, strict=True)
            if all(designs[name][0] == value for name, value in scenario.building_inputs.items())
        )

    def annual(self, designs: Columns) -> dict[str, Floats]:
        return self.loads(designs).annual()


class Scored(NamedTuple):
    cost: Floats
    violation: Floats
    size: Floats
    """What a difference in cost should be measured against; a net cost may be near zero."""


def study_limits(study: Study) -> dict[str, Limit]:
    """Return the study's constraints, with those that its other keys imply."""
    limits = dict(study.constraints)
    if study.balance.net_zero:
        limits.setdefault("net_zero_ratio", Limit(min=1))
    if study.building.has_site_limits:
        limits.setdefault("site_overrun_m", Limit(max=0))
    if survival := study.required_survival:
        limits[SURVIVAL] = Limit(min=survival)
    limits.setdefault(UNMET, Limit(max=UNMET_ALLOWANCE))
    return limits


def _survival_excess(results: Mapping[str, Floats], least: float) -> Floats:
    """Survival is flat over most sizes, so the energy that is lacking says how far off it is.

    It takes no margin, since the reserve has its own.
    """
    missing, lacking = least - results[SURVIVAL], results[SHORTFALL]
    beyond = np.maximum(lacking, 0) + MARGIN * missing
    return np.where(missing > 1e-9, beyond, np.minimum(lacking, 0))


def excess(results: Mapping[str, Floats], name: str, limit: Limit, margin: float = 0) -> Floats:
    """How far a result is beyond a limit, as a share of the limit; negative within it."""
    if name == SURVIVAL:
        return _survival_excess(results, limit.min or 0)
    gross = results["demand_kwh"] * NET_PER_KWH[name] if name in NET_PER_KWH else np.zeros(1)
    shares = []
    for sign, end in ((-1, limit.min), (1, limit.max)):
        if end is not None:
            size = np.maximum(abs(end), gross) * (UNMET_SCALE if name == UNMET else 1)
            shares.append(sign * (results[name] - end) / (size + (size == 0)) + margin * (size > 0))
    return np.asarray(np.max(shares, axis=0))


@dataclass(frozen=True)
class Evaluator:
    scenarios: Sequence[Scenario]
    sites: Sequence[Site]
    limits: Mapping[str, Limit]
    uncertainty: Uncertainty | None = None
    base: Mapping[str, float] = field(default_factory=dict)
    """The base case's results, where the study has one."""
    catalogues: Mapping[str, Catalogue] | None = None
    """In place of the study's own."""
    margin: float = MARGIN
    is_rough: bool = False

    def roughly(self) -> "Evaluator":
        """The same on a single year of mean PV age, which is enough to explore with."""
        return replace(self, is_rough=True)

    @property
    def weights(self) -> Floats:
        return np.array([scenario.weight for scenario in self.scenarios])

    def in_scenarios(self, designs: Columns) -> list[tuple[Site, Columns]]:
        """The designs with each scenario's inputs added."""
        return [
            (site, {**designs, **to_columns([scenario.building_inputs])})
            for scenario, site in zip(self.scenarios, self.sites, strict=True)
        ]

    def appraisals(self, designs: Columns, source: LoadSource, exact: bool) -> list[Appraisal]:
        # Scenarios smooth the objective as years do, so they share the years out between them.
        usual = SEARCH_YEARS[self.sites[0].study.system.dispatch]
        years = 1 if self.is_rough else max(usual // len(self.sites), 2)
        appraisals: list[Appraisal] = []
        for site, met in self.in_scenarios(designs):
            loads = source.loads(met)
            found = appraise_by_rule(
                site, met, loads, exact=exact, years=years, catalogues=self.catalogues
            )
            # Only the first scenario's hours are reported, and each one's take megabytes.
            appraisals.append(replace(found, hourly={}) if appraisals else found)
        return appraisals

    def measure(self, outcomes: Sequence[Floats], discomfort: Sequence[Floats]) -> Floats:
        """One number for each design, from a cost in each scenario and discomfort's part of it."""
        if self.uncertainty is None:
            return np.asarray(self.weights @ np.array(outcomes))
        return risk(np.array(outcomes), np.array(discomfort), self.weights, self.uncertainty)

    def mean(self, results: Sequence[Mapping[str, Floats]]) -> dict[str, Floats]:
        weights = self.weights
        return {name: weights @ np.array([one[name] for one in results]) for name in results[0]}

    def combine(self, appraisals: Sequence[Appraisal]) -> dict[str, Floats]:
        """Each result's mean over the scenarios, and the SCORE."""
        results = self.mean([appraisal.results for appraisal in appraisals])
        results[SCORE] = self.measure(
            [appraisal.results["objective"] for appraisal in appraisals],
            [appraisal.penalties["discomfort"] for appraisal in appraisals],
        )
        if self.base:
            results["cost_saving"] = self.base["total_cost"] - results["total_cost"]
            results["payback_years"] = simple_payback(
                results["capital_cost"] - self.base["capital_cost"],
                self.base["running_cost"] - results["running_cost"],
            )
        return results

    def results(self, designs: Columns, source: LoadSource) -> dict[str, Floats]:
        """As a search sees them."""
        return self.combine(self.appraisals(designs, source, exact=False))

    def overruns(
        self, results: Mapping[str, Floats], margin: float | None = None
    ) -> dict[str, Floats]:
        """Return the excess over each limit that these results can be checked against, or 0."""
        margin = self.margin if margin is None else margin
        return {
            name: np.maximum(excess(results, name, limit, margin), 0)
            for name, limit in self.limits.items()
            if name in results
        }

    def violation(self, results: Mapping[str, Floats], margin: float | None = None) -> Floats:
        """Rank designs by their limits: 0 meets them all, and 1 or more leaves load unserved.

        Any design that serves the load thus comes before every one that does not, so no other
        limit is ever approached by leaving load unmet.
        """
        zero = np.zeros(np.shape(next(iter(results.values()))))
        overruns = self.overruns(results, margin)
        unserved = overruns.pop(UNMET, zero)
        others = sum(overruns.values(), zero)
        if UNMET in results and UNMET in self.limits and (allowance := self.limits[UNMET].max):
            # Where the other limits are out of reach, the allowance is not spent on nearing them.
            others = others * (1 + 0.1 * np.minimum(results[UNMET] / allowance, 1))
        below_one = others / (1 + others)
        return np.where(unserved > 0, 1 + unserved + MARGIN * below_one, below_one)

    def score(self, designs: Columns, source: LoadSource) -> Scored:
        results = self.results(designs, source)
        return Scored(results[SCORE], self.violation(results), np.abs(results[SCORE]))
