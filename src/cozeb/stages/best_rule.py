"""`dispatch: best_rule`: each design takes the cheaper of load following and cycle charging."""

from copy import copy
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from cozeb.arrays import Bools, Columns
from cozeb.case.appraisal import Appraisal, appraise
from cozeb.case.site import Site
from cozeb.models.loads import Loads

RULES = ("load_following", "cycle_charging")
Figures = TypeVar("Figures")


def dispatched_by(site: Site, rule: str) -> Site:
    """The same site, with another rule of dispatch."""
    other = copy(site)
    system = site.study.system.model_copy(update={"dispatch": rule})
    other.study, other.hours = site.study.model_copy(update={"system": system}), site.hours
    return other


def _choose(takes_second: Bools, first: Figures, second: Figures) -> Figures:
    """Design by design, through any nest of dictionaries and dataclasses of arrays."""
    one: Any = first
    other: Any = second
    if isinstance(one, dict):
        chosen: Any = {name: _choose(takes_second, one[name], other[name]) for name in one}
    elif is_dataclass(one):
        parts = [{f.name: getattr(both, f.name) for f in fields(both)} for both in (one, other)]
        chosen = replace(first, **_choose(takes_second, *parts))  # type: ignore[type-var]
    else:
        chosen = np.where(takes_second, other, one)
    return chosen  # type: ignore[no-any-return]


def appraise_by_rule(site: Site, designs: Columns, loads: Loads, **options: Any) -> Appraisal:
    """As `appraise`, for any `dispatch`."""
    if site.study.system.dispatch != "best_rule":
        return appraise(site, designs, loads, **options)
    following = appraise(dispatched_by(site, RULES[0]), designs, loads, **options)
    if "cogen" not in following.equipment.declared:
        return following
    cycling = appraise(dispatched_by(site, RULES[1]), designs, loads, **options)
    cycles = cycling.results["objective"] < following.results["objective"]
    by_design = {
        name: _choose(cycles, getattr(following, name), getattr(cycling, name))
        for name in ("results", "owned", "bills", "penalties", "monthly_bills")
    }
    return replace(
        following,
        **by_design,
        yearly_bills=_choose(cycles[:, None], following.yearly_bills, cycling.yearly_bills),
        hourly=cycling.hourly if cycles[0] else following.hourly,
    )
