"""One command's work on a case: its simulations, its surrogate and its clock."""

import time
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from cozeb.case.scenarios import Scenario
from cozeb.case.site import Site
from cozeb.coordination.sample import Sample, Trained
from cozeb.progress import Progress
from cozeb.sampling.simulator import Simulator
from cozeb.stages.evaluator import Evaluator, study_limits

LEAST_BATCH, MOST_BATCH = 2, 32
"""An optimum needs a challenger, and beyond a few dozen the challengers tell nothing more."""


class Session:
    def __init__(
        self, simulator: Simulator, workers: int, progress: Progress, *, for_optimum: bool = False
    ) -> None:
        """`for_optimum` says that the surrogate need be accurate only where it decides one."""
        self.simulator, self.case, self.study = simulator, simulator.case, simulator.case.study
        self.workers, self.progress = workers, progress
        self.warnings: list[str] = []
        self.timings_s: dict[str, float] = {}
        self.limits = study_limits(self.study)
        self.base_results: Mapping[str, float] = {}
        self.batch = self._batch() if for_optimum else None
        """The runs added at a time where sampling goes on by doubt; None for a fixed sample."""
        self.sample = Sample(simulator, self.batch, progress, self.timing)

    def _batch(self) -> int | None:
        settings, runner = self.study.sampling, self.simulator.runner
        # Scenarios range over the uncertain inputs, so the surrogate must hold across them.
        if settings.runs != "auto" or self.study.uncertainty or not self.needs_surrogate:
            return None
        assert runner
        return settings.batch or min(max(runner.slots, LEAST_BATCH), MOST_BATCH)

    @contextmanager
    def timing(self, task: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.timings_s[task] = self.timings_s.get(task, 0) + time.perf_counter() - started

    def seed_for(self, *purpose: object) -> int:
        """A seed of its own for each search, so that none depends on what ran before it."""
        entropy = [self.study.seed, zlib.crc32(repr(purpose).encode())]
        return int(np.random.SeedSequence(entropy).generate_state(1)[0])

    @cached_property
    def _nominal(self) -> tuple[list[Scenario], list[Site]]:
        scenario = Scenario(self.case.nominal_inputs)
        return [scenario], [Site(self.case, scenario, self.workers)]

    def evaluator(self, scenarios: Sequence[Scenario] | None = None) -> Evaluator:
        """For the study as written, or for scenarios of its uncertain inputs."""
        limits = dict(self.limits)
        if scenarios is None:
            return Evaluator(*self._nominal, limits, base=self.base_results)
        sites = [Site(self.case, scenario, self.workers) for scenario in scenarios]
        return Evaluator(scenarios, sites, limits, self.study.uncertainty, self.base_results)

    @property
    def needs_surrogate(self) -> bool:
        """With no envelope to choose, EnergyPlus gives every load directly."""
        return bool(self.case.envelope.free)

    @cached_property
    def trained(self) -> Trained:
        trained = self.sample.trained()
        self.warnings += trained.warnings
        return trained
