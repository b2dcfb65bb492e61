"""Tariffs for tests and benchmarks, read as a study's are."""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from cozeb.models.economics.grid import Grid
from cozeb.study.schema import Study

MONDAY_YEAR = 2018
HOUR = np.arange(8760) % 24
DAY = np.arange(8760) // 24


def grid_of(tariff, weekdays=None, load_kw=None, **sections):
    """The grid, and its tariff."""
    study = Study.model_validate({"format_version": 1, "economics": {"tariff": tariff}, **sections})
    grid = Grid(study, SimpleNamespace(time_zone=-5), weekdays, load_kw)
    return grid, grid.tariff(study)


def tariff_of(study_format=1, **tariff):
    return grid_of({"year": MONDAY_YEAR, **tariff}, format_version=study_format)[1]


def read_record(record, folder, study_format=1, **tariff):
    """The grid and tariff of a URDB record, in a year that starts on a Monday."""
    path = Path(folder) / "record.json"
    path.write_text(json.dumps(record), encoding="utf-8")
    return grid_of({"urdb": path, "year": MONDAY_YEAR, **tariff}, format_version=study_format)


def energy(*periods, weekdays=(0,) * 24):
    """A record of energy periods, each a list of tiers. Weekends are in period 0."""
    return {
        "energyratestructure": list(periods),
        "energyweekdayschedule": [list(weekdays) for _ in range(12)],
        "energyweekendschedule": [[0] * 24 for _ in range(12)],
    }


def monthly_demand(*tiers):
    return {"flatdemandstructure": [list(tiers)], "flatdemandmonths": [0] * 12}


def pv_for(load_kw, share):
    """A clear-sky PV output [kW] that gives this share of a load's yearly energy."""
    season = 1 - 0.3 * np.cos(2 * np.pi * DAY / 365)
    shape = season * np.sin(np.pi * (HOUR - 5.5) / 12).clip(min=0)
    return shape * share * load_kw.sum() / shape.sum()


def bill_with_pv(tariff, load_kw, pv_kw):
    net_kw = load_kw - pv_kw
    return tariff.hourly_bill(*tariff.on_meters(net_kw.clip(min=0), (-net_kw).clip(min=0), pv_kw))
