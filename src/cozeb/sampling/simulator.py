"""From designs to their loads, by EnergyPlus."""

import json
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

from cozeb.arrays import Design
from cozeb.case import Case
from cozeb.models.energyplus.run import Job, make_job
from cozeb.models.loads import Loads
from cozeb.progress import Progress, silent
from cozeb.sampling.journal import Journal
from cozeb.sampling.runner import Runner
from cozeb.sampling.store import Failure, job_key


class Jobs(Sequence[Job]):
    """Built one at a time, since thousands of models would not fit in memory."""

    def __init__(self, case: Case, designs: Sequence[Design]) -> None:
        self._case, self._designs = case, designs

    def __len__(self) -> int:
        return len(self._designs)

    def __getitem__(self, index: Any) -> Any:
        design = self._designs[index]
        return make_job(self._case.model(design), self._case.weather_in(design))


class Simulator:
    """Simulates a case's designs. A case of load files has no runner, and gives those loads."""

    def __init__(self, case: Case, runner: Runner | None, progress: Progress = silent) -> None:
        self.case, self.runner, self._progress = case, runner, progress
        self.failures: list[tuple[Design, Failure]] = []
        self.asked: list[tuple[Any, ...]] = []
        """Each simulation asked for, cached or not, so that a method can count its own."""

    def loads(self, designs: Sequence[Design], label: str) -> list[Loads | None]:
        """None for a design that EnergyPlus could not simulate."""
        if self.runner is None:
            return [self._measured(design) for design in designs]
        identities = [self.identity(design) for design in designs]
        progress = silent if set(identities) <= set(self.asked) else self._progress
        self.asked += identities
        if self.case.envelope.free:
            self.journal.enter(designs)
        outcomes = self.runner.run(Jobs(self.case, designs), partial(progress, label))
        for design, outcome in zip(designs, outcomes, strict=True):
            if isinstance(outcome, Failure) and all(outcome != seen for _, seen in self.failures):
                self.failures.append((design, outcome))
        return [None if isinstance(outcome, Failure) else outcome.loads for outcome in outcomes]

    def recall(self, designs: Sequence[Design]) -> list[tuple[Design, Loads | None]]:
        """Those whose outcome is in the cache, with their loads, or None where they failed."""
        assert self.runner
        outcomes = zip(designs, map(self.runner.recall, Jobs(self.case, designs)), strict=True)
        return [
            (design, None if isinstance(outcome, Failure) else outcome.loads)
            for design, outcome in outcomes
            if outcome
        ]

    @property
    def sample_seed(self) -> int:
        study = self.case.study
        return study.seed if study.sampling.seed is None else study.sampling.seed

    @cached_property
    def journal(self) -> Journal:
        """One for each building, ranges and seed, so that another seed is an independent check."""
        assert self.runner
        space = self.case.inputs
        (job,) = Jobs(self.case, [space.middle()])
        building = [job_key(job, self.runner.engine), repr(space.variables), self.sample_seed]
        return Journal(self.runner.store.journal_file(json.dumps(building).encode()), space)

    def identity(self, design: Design) -> tuple[Any, ...]:
        """What tells one simulation from another."""
        return tuple(design.get(name) for name in self.case.inputs.variables)

    def _measured(self, design: Design) -> Loads:
        assert self.case.measured
        hourly = dict(self.case.measured.hourly)
        factor = float(design.get("internal_load_factor", 1))
        return Loads({**hourly, "electricity": hourly["electricity"] * factor})
