"""How long designs stay habitable with no power, in their hottest and their coldest week."""

import json
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from cozeb.analysis.records import Habitability, WeekWithoutPower
from cozeb.coordination.session import Session
from cozeb.coordination.verification import Verified
from cozeb.errors import InputError
from cozeb.models.building import power_cut
from cozeb.models.energyplus.model import LoadModel
from cozeb.models.energyplus.run import Job, SimulationError, run_reading

LABEL = "Simulating weeks without power"


def _week_without_power(
    session: Session, model: LoadModel, week: power_cut.Week
) -> WeekWithoutPower:
    runner = session.simulator.runner
    assert runner
    text = json.dumps(power_cut.without_power(model, week), default=np.generic.item)
    job = Job(text, session.site.weather.epw, model.side_files)
    read = partial(power_cut.read_set_c, week=week)
    set_c, _ = run_reading(job, runner.engine, runner.time_limit_s, read)
    return {
        "start": f"{week.start:%m-%d}",
        "habitable_hours": power_cut.habitable_hours(set_c),
        "extreme_set_c": float(set_c.max() if week.kind == "hottest" else set_c.min()),
    }


def habitability(session: Session, designs: Mapping[str, Verified]) -> Habitability:
    """Simulate each design's envelope for both weeks, or say why that cannot be done."""
    case, runner = session.case, session.simulator.runner
    record: Habitability = {"range_c": list(power_cut.HABITABLE_C), "designs": {}}
    if case.building is None or runner is None:
        return {**record, "reason": "They need a building model, and this study has load files."}
    if not case.building.base.objects.get("People"):
        return {**record, "reason": "They need a model with People objects."}
    weeks = power_cut.extreme_weeks(session.site.weather.temp_air, case.building.base.first_weekday)
    try:
        models = {
            key: case.ideal_model({**one.design, **case.nominal_inputs})
            for key, one in designs.items()
        }
        with session.timing("habitability"), ThreadPoolExecutor(runner.workers) as threads:
            runs = {
                (key, week.kind): threads.submit(_week_without_power, session, model, week)
                for key, model in models.items()
                for week in weeks
            }
            for done, ((key, kind), run) in enumerate(runs.items()):
                session.progress(LABEL, done, len(runs))
                record["designs"].setdefault(key, {})[kind] = run.result()
            session.progress(LABEL, len(runs), len(runs))
    except (InputError, SimulationError) as error:
        return {**record, "designs": {}, "reason": str(error)}
    return record
