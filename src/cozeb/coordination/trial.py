"""A small sample of each kind of work that a run does, timed on this machine."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cozeb.arrays import Design
from cozeb.coordination.foresight import without_foresight
from cozeb.coordination.programme_dispatch import consults_programme
from cozeb.coordination.session import Session
from cozeb.coordination.verification import verify
from cozeb.linear import NoSolutionError
from cozeb.models.loads import Loads
from cozeb.models.plant.fleet import is_run_by_programme
from cozeb.models.plant.optimal.year import least_running_cost
from cozeb.stages.evaluator import Evaluator, Simulated
from cozeb.stages.system import plant_objective
from cozeb.study.space import to_columns

KERNEL_PLANTS, PROGRAMME_PLANTS = 32, 2
"""Timed at once. The kernel runs 32 side by side, and the linear programme one after another."""
PLAIN_PLANT = {"chiller_capacity": 1.0, "boiler_capacity": 1.0}
"""It needs the same kernels as the usual base case."""
LABEL = "Timing the dispatch"


@dataclass(frozen=True)
class Trial:
    """Times [s] of the work on one plant."""

    is_by_programme: bool
    exploring_s: float
    """For one plant of a search's batch, on one year."""
    settling_s: float
    """The same, on the few years that settle a search."""
    verifying_s: float
    """For one plant, exactly and over its whole life."""
    programme_year_s: float
    """For one year in the linear programme; 0 where the run would not consult it."""


def seconds_of(work: Callable[[], object]) -> float:
    """Return the CPU time [s], which a busy machine does not lengthen, or less on several cores."""
    cpu, wall = time.process_time(), time.perf_counter()
    work()
    return min(time.process_time() - cpu, time.perf_counter() - wall)


def time_dispatch(session: Session, envelope: Design, loads: Loads) -> Trial:
    """Time the dispatch of some plants from the study's ranges, on these loads.

    The kernels that the run needs are compiled first and kept, so that it need not wait for them.
    """
    site, space, evaluator = session.site, session.case.system, session.evaluator()
    simulated, design = Simulated(evaluator.scenarios, [loads]), {**envelope, **space.middle()}
    parts = site.equip(to_columns([design]), 1).declared
    is_by_programme = is_run_by_programme(site, parts)
    count = PROGRAMME_PLANTS if is_by_programme else KERNEL_PLANTS
    plants = space.decode(np.random.default_rng(0).random((count, len(space.free))))

    def each_plant_s(by: Evaluator) -> float:
        evaluate = plant_objective(by, envelope, simulated)
        evaluate(plants)
        return seconds_of(lambda: evaluate(plants)) / count

    session.progress(LABEL, 0, 3)
    exploring_s, settling_s = each_plant_s(evaluator.roughly()), each_plant_s(evaluator)
    session.progress(LABEL, 1, 3)
    if session.study.base_case:
        verify(replace(evaluator, limits={}), {**envelope, **PLAIN_PLANT}, simulated, simulated)
    session.progress(LABEL, 2, 3)
    if not is_by_programme:  # which has nothing to compile
        without_foresight(evaluator, verify(evaluator, design, simulated, None))
    verifying_s = seconds_of(lambda: verify(evaluator, design, simulated, None))
    year_s = _programme_year_s(session, design, loads) if consults_programme(site, parts) else 0
    session.progress(LABEL, 3, 3)
    return Trial(is_by_programme, exploring_s, settling_s, verifying_s, year_s)


def _programme_year_s(session: Session, design: Design, loads: Loads) -> float:
    try:
        return seconds_of(lambda: least_running_cost(session.site, design, loads))
    except NoSolutionError:
        return 0
