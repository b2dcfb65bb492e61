"""Studies of a plant on a load file, opened without reading the same files again."""

from functools import cache

import pytest

from cozeb.case import Case
from cozeb.case.measured import Measured
from cozeb.readers.weather import read_weather
from cozeb.study.load import StudyFile
from cozeb.study.schema import Study
from tests.studies import made_up_loads

LOADS = made_up_loads(cooling=60, electricity=40, heating=50, hot_water=10)
_read_once = cache(read_weather)


def case_of(folder, **sections):
    """The load file is never read: the building has LOADS."""
    building = {"loads": {"electricity": {"file": __file__}}}
    given = {"format_version": 2, "weather": "chicago", "building": building, **sections}
    study = Study.model_validate(given, context={"folder": folder})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cozeb.case.case.read_weather", _read_once)
        patch.setattr("cozeb.case.case.read_measured", lambda *_: Measured(LOADS, None, [], []))
        return Case(StudyFile(study, folder / "study.yaml"))
