"""The simulations that a command starts from, and the surrogate that they train."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from cozeb.arrays import Design, Value
from cozeb.coordination.records import SurrogateRecord
from cozeb.errors import InputError
from cozeb.models.loads import Loads
from cozeb.progress import Progress
from cozeb.sampling.hypercube import hypercube, opening_runs, run_counts
from cozeb.sampling.simulator import Simulator
from cozeb.sampling.store import Store
from cozeb.surrogate import storage
from cozeb.surrogate.surrogate import Surrogate
from cozeb.surrogate.training import Run, train
from cozeb.surrogate.validation import distrust, structures_of, validate
from cozeb.version import __version__

LEAST_TRAINING_RUNS = 4
MOST_RECALLED = 400
"""Of the runs that earlier studies left, the latest. More would only slow the training."""


@dataclass(frozen=True)
class Trained:
    surrogate: Surrogate
    runs: list[Run]
    """Those of the training hypercube that could be simulated."""
    recalled: list[Run]
    """Those that other studies of the building left in the cache."""
    failed: list[Design]
    summary: SurrogateRecord
    """Its structure and its errors on unseen designs, for results.json."""
    warnings: list[str]

    @property
    def designs(self) -> list[Design]:
        return [design for design, _ in (*self.runs, *self.recalled)]


@dataclass(frozen=True)
class Sample:
    simulator: Simulator
    batch: int | None
    """The runs that adaptive sampling adds at a time; None for a fixed sample."""
    progress: Progress
    timing: Callable[[str], AbstractContextManager[None]]

    @property
    def counts(self) -> tuple[int, int]:
        """How many runs of a hypercube train the surrogate, and how many test it."""
        case = self.simulator.case
        if self.batch:
            return opening_runs(case.inputs, self.batch), 0
        return run_counts(case.inputs, case.study.sampling)

    def designs(self) -> list[dict[str, Value]]:
        """The training designs, then the test designs."""
        space, seed, store = self.simulator.case.inputs, self.simulator.sample_seed, self._store
        return [
            design
            for count, for_testing in zip(self.counts, (False, True), strict=True)
            if count
            for design in hypercube(space, count, seed, for_testing=for_testing, store=store)
        ]

    @cached_property
    def trained(self) -> Trained:
        count, _ = self.counts
        with self.timing("sampling"):
            designs = self.designs()
            earlier = self._earlier(designs) if self.batch else []
            outcomes = self.simulator.loads(designs, "Simulating the sample")
        pairs: list[tuple[Design, Loads | None]] = list(zip(designs, outcomes, strict=True))
        training, testing, recalled = (
            [(design, loads) for design, loads in part if loads]
            for part in (pairs[:count], pairs[count:], earlier)
        )
        if len(training) < LEAST_TRAINING_RUNS:
            failure = self.simulator.failures[0][1]
            raise InputError(
                f"Only {len(training)} of {count} sampled designs could be simulated. Narrow the "
                f"ranges to what the model allows. EnergyPlus said: {failure.message}\n"
                f"Its input and error file are in {failure.folder}"
            )
        with self.timing("training"):
            surrogate = self._surrogate([*training, *recalled])
            errors = validate(surrogate, [design for design, _ in testing], [r for _, r in testing])
        warnings = distrust(errors["test"], count)
        if len(testing) < 2 and not self.batch:
            warnings.append("The surrogate is untested: its test runs failed.")
        summary = {
            "trainer": self.simulator.case.study.surrogate.trainer,
            "training_runs": len(training) + len(recalled),
            "test_runs": len(testing),
            "structures": structures_of(surrogate),
            **errors,
        }
        failed = [design for design, loads in (*pairs, *earlier) if loads is None]
        return Trained(surrogate, training, recalled, failed, summary, warnings)

    @property
    def _store(self) -> Store:
        assert self.simulator.runner
        return self.simulator.runner.store

    def _earlier(self, sampled: Sequence[Design]) -> list[tuple[Design, Loads | None]]:
        simulator = self.simulator
        study = simulator.case.study_as_data(with_defaults=True)
        study["sampling"]["batch"] = self.batch
        key = hashlib.sha256(json.dumps(study, sort_keys=True).encode()).hexdigest()
        own = set(map(simulator.identity, sampled))
        earlier = simulator.journal.designs_before(key)
        others = [design for design in earlier if simulator.identity(design) not in own]
        return simulator.recall(others[-MOST_RECALLED:])

    def _surrogate(self, training: Sequence[Run]) -> Surrogate:
        """From the cache, where these very runs have been trained on in the same way before."""
        case, seed = self.simulator.case, self.simulator.sample_seed
        space, settings = case.inputs, case.study.surrogate
        designs, runs = zip(*training, strict=True)
        is_repeated = bool(self.batch)
        recipe = [__version__, settings.trainer, settings.members, seed, designs, is_repeated]
        digest = hashlib.sha256(json.dumps([recipe, repr(space.variables)]).encode())
        for source in sorted(Path(storage.__file__).parent.glob("*.py")):
            digest.update(source.read_bytes())
        for run in runs:
            for values in (*run.hourly.values(), *run.comfort.values()):
                digest.update(values.tobytes())
        path = self._store.derived_file(digest.digest())
        with suppress(OSError, InputError):
            return storage.from_bytes(path.read_bytes(), path)
        fresh = train(space, designs, runs, settings, seed, self.progress, is_repeated=is_repeated)
        data = storage.to_bytes(fresh)
        self._store.keep_derived(path, data)
        # Read back, so that a fresh surrogate and a cached one are the same to the last bit.
        return storage.from_bytes(data, path)
