"""The memory that each scenario of a robust design holds, through a search and a verification."""

import tracemalloc

import numpy as np

from benchmarks.common import session_of, show
from cozeb.case.scenarios import hypercube_scenarios
from cozeb.coordination.session import Session
from cozeb.stages.evaluator import Simulated
from cozeb.study.space import to_columns

FEW, MANY = 4, 24


def peak_mb(session: Session, count: int) -> float:
    case, uncertainty = session.case, session.study.uncertainty
    assert uncertainty
    space = case.envelope + case.system
    (loads,) = session.simulator.loads([{**space.middle(), **case.nominal_inputs}], "Simulating")
    assert loads
    scenarios = hypercube_scenarios(uncertainty, count, count, for_testing=False)
    source = Simulated(scenarios, [loads] * count)
    tracemalloc.start()
    evaluator = session.evaluator(scenarios)
    evaluator.results(space.decode(np.random.default_rng(0).random((16, len(space.free)))), source)
    evaluator.appraisals(to_columns([space.middle()]), source, exact=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    with session_of("robust", workers=1) as session:
        _, few, many = (peak_mb(session, count) for count in (2, FEW, MANY))
    row = ["robust", f"{(many - few) / (MANY - FEW):.2f}"]
    show("Memory of a robust design, without its loads", ["Study", "MB a scenario"], [row])
