"""Small studies and sites that many tests share."""

import json
import subprocess
import sys
import warnings
from functools import cache

import numpy as np

import cozeb
from cozeb.case import Case
from cozeb.case.scenarios import Scenario
from cozeb.case.site import Site
from cozeb.models.loads import Loads
from cozeb.study.load import load_study

SMALL = {
    "sampling.runs": 12,
    "sampling.test_runs": 3,
    "building.shed.steps_per_hour": 1,
    "system.evaluations": 1500,
    "envelope.evaluations": 600,
    "surrogate.refinement_runs": 1,
    "surrogate.finalists": 2,
}
"""Real EnergyPlus, but a sample and a search of a few seconds."""
ONE_PASS = {"coordination.max_loops": 1}
"""For a test of something other than the loops."""
BRIEF_SEARCH = {"system.evaluations": 500, "envelope.evaluations": 200}
"""For a command that makes many searches."""


def quietly(command, *arguments, **options):
    """A small sample rightly draws warnings. They stay in `results.warnings`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cozeb.CozebWarning)
        return command(*arguments, **options)


def small(command, study, changes=None, **options):
    return quietly(command, study, overrides={**SMALL, **(changes or {})}, **options)


def command_line(*arguments, settings=None):
    sets = [f"--set={key}={json.dumps(value)}" for key, value in (settings or {}).items()]
    return [sys.executable, "-m", "cozeb", *map(str, arguments), *sets]


def cozeb_command(*arguments, settings=None, **options):
    line = command_line(*arguments, settings=settings)
    return subprocess.run(line, capture_output=True, encoding="utf-8", errors="replace", **options)


@cache
def _site(study, changes):
    return Site(Case(load_study(study, json.loads(changes))), Scenario({}))


def site_of(changes=None, study="standalone"):
    return _site(study, json.dumps(changes or {}))


def made_up_loads(seed=0, *, cooling=100.0, electricity=20.0, heating=0.0, hot_water=0.0):
    """A year of working days with these peaks [kW], to drive a plant without a building."""
    generator, hour = np.random.default_rng(seed), np.arange(8760) % 24
    is_open = (hour >= 8) & (hour < 19)
    shapes = {
        "cooling": cooling * is_open * (generator.random(8760) > 0.2),
        "electricity": electricity * np.where(is_open, 1, 0.15),
        "heating": heating * (hour < 12),
        "hot_water": hot_water * is_open,
    }
    return Loads({name: kw * generator.uniform(0.1, 1, 8760) for name, kw in shapes.items()})


def steady_loads(**kw):
    names = ("cooling", "electricity", "heating", "hot_water")
    return Loads({name: np.zeros(8760) + kw.get(name, 0) for name in names})
