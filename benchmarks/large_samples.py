"""Samples too large to simulate in a benchmark, labelled by the shed's trained surrogate."""

import time
import tracemalloc

from cozeb.models.loads import Loads
from cozeb.sampling.hypercube import hypercube
from cozeb.study.methods import SurrogateSettings
from cozeb.study.space import to_columns
from cozeb.surrogate.training import train
from cozeb.surrogate.validation import validate


def labelled(session, runs, for_testing=False):
    designs = hypercube(session.case.inputs, runs, 2, for_testing=for_testing)
    loads = session.trained.surrogate.loads(to_columns(designs))
    return designs, [
        Loads(
            {name: kw[row] if kw.ndim > 1 else kw for name, kw in loads.hourly.items()},
            {"discomfort": loads.comfort["discomfort"][row]},
        )
        for row in range(runs)
    ]


def trained_on(session, runs, trainer="scikit-learn"):
    """Seconds to train, and the errors in cooling on 120 other designs."""
    sample, started = labelled(session, runs), time.perf_counter()
    surrogate = train(session.case.inputs, *sample, SurrogateSettings(trainer=trainer), 1)
    taken = time.perf_counter() - started
    return taken, validate(surrogate, *labelled(session, 120, True))["test"]["cooling"]


def peak_mb(work):
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6
