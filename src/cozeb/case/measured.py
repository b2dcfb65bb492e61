"""A building that is known only by its load files."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.models.economics.billing_calendar import on_one_calendar
from cozeb.models.loads import SERIES, Loads
from cozeb.study.schema import Study
from cozeb.year import HOURS


@dataclass(frozen=True)
class Measured:
    loads: Loads
    weekdays: Ints | None
    """Of each day, where the files have dates with years. Monday is 0."""
    notes: list[str]
    warnings: list[str]


def read_measured(study: Study, time_zone: float | None) -> Measured:
    """`time_zone` is the site's [h ahead of UTC], where the study names its weather."""
    from cozeb.readers.loads import read_load

    files = study.building.loads
    series = {
        name: read_load(
            given.file,
            column=None if given.column is None else str(given.column),
            unit=given.unit,
            date_order=given.date_order,
            time_zone=time_zone,
            kind=name,
        )
        for name, given in files.items()
    }
    notes, warnings = list[str](), list[str]()
    for name, read in series.items():
        # With several files, a remark must say which it is about.
        about = f"The {name.replace('_', ' ')} load: " if len(series) > 1 else ""
        notes += [about + note for note in read.notes]
        warnings += [about + warning for warning in read.warnings]
    for one, other in combinations(series, 2):
        if series[one].kw.any() and np.array_equal(series[one].kw, series[other].kw):
            warnings.append(
                f"The {one} and {other} loads are the same in every hour. Give each its own "
                "`file` or `column` under building.loads."
            )

    given, weekdays, moved = on_one_calendar(
        {name: read.kw for name, read in series.items()},
        {name: read.weekdays for name, read in series.items()},
    )
    notes += moved

    if study.format_version > 1 and "electricity" in series:
        notes.append(
            "A whole building's meter already holds its chillers, fans and pumps, so cozeb adds "
            "electricity only for the cooling and heating loads that are given beside it."
        )
        # EnergyPlus keeps what its district meters hold out of its electricity meter.
        thermal = [
            name.replace("_", " ")
            for name, read in series.items()
            if name != "electricity" and read.kw.any() and ":Facility" not in (read.column or "")
        ]
        if thermal:
            warnings.append(
                f"The plant's electricity for {' and '.join(thermal)} is added to the electricity "
                "load. If that load is a whole building's meter, it already holds the chillers, "
                "heaters, fans and pumps, and they count twice. Give it without them."
            )

    hourly: dict[str, Floats] = {name: np.zeros(HOURS) for name in SERIES}
    return Measured(Loads(hourly | given), weekdays, notes, warnings)
