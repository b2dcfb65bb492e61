"""The `resilience` section: the outage of the grid that a design must ride out."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Self

from pydantic import Field, model_validator

from cozeb.fields.section import Amount, Section
from cozeb.parts.registry import PART_OF
from cozeb.study.building import LoadFile
from cozeb.study.methods import Limit
from cozeb.study.system import System

SURVIVAL, SHORTFALL = "outage_survival", "outage_shortfall"
SUPPLIES = frozenset({"pv", "wind", "battery", "cogen"})
"""The parts that give power in an outage."""
MOST_HOURS = 336


class Resilience(Section):
    critical_share: float | None = Field(
        None,
        gt=0,
        le=1,
        description="Of the building's electric load in each hour, without the plant's own use",
    )
    critical_load: LoadFile | None = Field(None, description="In place of `critical_share`")
    hours: int = Field(ge=1, le=MOST_HOURS, description="How long an outage lasts")
    survival: float | None = Field(
        None,
        gt=0,
        le=1,
        description="The share of the year's starts that must last. Without it, survival is "
        "only reported",
    )
    fuel_tank_kwh: Amount | None = Field(
        None, description="The generators' fuel as an outage starts. By default it never runs out"
    )

    @model_validator(mode="after")
    def _has_one_critical_load(self) -> Self:
        if (self.critical_share is None) == (self.critical_load is None):
            raise ValueError("give exactly one of critical_share and critical_load")
        return self


def resilience_problems(
    given: Resilience | None, limits: Mapping[str, Limit], system: System, objectives: Iterable[str]
) -> Iterator[str]:
    """Yield what the other sections of a study have against its outages."""
    limit = limits.get(SURVIVAL)
    for name in sorted({SURVIVAL, SHORTFALL} & set(objectives)):
        yield (
            f"pareto.objectives: {name} cannot be traded off, since the battery's reserve follows "
            "its limit. Run the study at several values of resilience.survival"
        )
    if SHORTFALL in limits:
        yield f"constraints.{SHORTFALL}: cannot be limited. Set resilience.survival"
    if given is None:
        if limit:
            yield f"constraints.{SURVIVAL}: needs an outage. Add a resilience section"
        return
    if not system.grid.connected:
        yield (
            "resilience: a standalone building has no grid to lose. Remove it, and limit "
            "constraints.unmet_share"
        )
    if limit and (limit.max is not None or not 0 < (limit.min or 0) <= 1):
        yield f"constraints.{SURVIVAL}: takes only a min, above 0 and at most 1, such as 0.95"
    elif limit and given.survival not in (None, limit.min):
        yield f"constraints.{SURVIVAL}: differs from resilience.survival. Remove one of them"
    parts = {PART_OF[name].name for name in system.variables if name in PART_OF}
    if (limit or given.survival) and SUPPLIES.isdisjoint(parts):
        yield (
            "resilience: nothing under system.variables gives power in an outage. Add "
            "battery_capacity or cogen_capacity"
        )
