"""One search over the envelope and the plant together, on the hourly surrogate."""

from collections.abc import Sequence

from cozeb.arrays import Design
from cozeb.coordination.refinement import Refiner
from cozeb.coordination.verification import Verified, verify_finalists
from cozeb.stages.searching import search
from cozeb.stages.system import plant_judge


def design_simultaneously(
    refiner: Refiner, label: str = "Simultaneous search", start: Sequence[Design] = ()
) -> Verified:
    session, case, yardstick = refiner.session, refiner.case, refiner.yardstick
    study = case.study
    effort = {"evaluations": study.system.evaluations + study.envelope.evaluations}
    stage = study.system.model_copy(update=effort)
    proposal = refiner.propose(case.envelope + case.system, yardstick.score, stage, label, start)
    # The plant is sized by peaks, which only the simulation gives exactly.
    with session.timing("search"):
        plants = search(
            case.system,
            plant_judge(yardstick, proposal.design, proposal.simulated),
            study.system,
            session.seed_for(label, "system"),
            start=proposal.ranking.designs if proposal.ranking else (),
            progress=session.progress,
            label=f"{label}, on simulated loads",
        )
    finalists = [proposal.design, {**proposal.design, **plants.best}, *proposal.rivals]
    best, _, _ = verify_finalists(refiner, finalists)
    assert best  # the first finalist has been simulated already
    return best
