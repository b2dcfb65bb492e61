"""The plant of the user's own model. It is measured and not modelled, so it is no `Part`."""

from collections.abc import Iterable, Mapping

from pydantic import Field

from cozeb.fields.section import Amount, Section
from cozeb.parts.declaration import SystemVariable
from cozeb.text import in_a_list

SWITCH_OF = {"cooling": "keep_cooling", "heating": "keep_heating", "hot_water": "keep_hot_water"}
"""For each load, the variable that lets the model's own plant serve it."""
SWITCHES = {
    switch: SystemVariable(
        f"True lets the model's own plant serve its {load.replace('_', ' ')}",
        "",
        f"Keeps its own {load.replace('_', ' ')}",
    )
    for load, switch in SWITCH_OF.items()
}


def in_words(names: Iterable[str]) -> str:
    """Return loads as a sentence lists them: "cooling, heating and hot water"."""
    return in_a_list(name.replace("_", " ") for name in names)


def loads_kept_by(system: Mapping[str, object]) -> list[str]:
    """Return the loads that a design of the results leaves to the model's own plant."""
    return [load for load, switch in SWITCH_OF.items() if system.get(switch)]


class OwnPlantSettings(Section):
    """What the model's own plant costs where it is kept. `building.status` says when it is paid."""

    life_left_years: int | None = Field(
        None,
        ge=0,
        le=100,
        description="In an existing building, until it is bought anew. By default it outlasts "
        "the study",
    )
    cooling_price: Amount | None = Field(
        None, description="Per kW of peak cooling. By default that of `system.chiller` (assumed)"
    )
    heat_price: Amount | None = Field(
        None, description="Per kW of peak heat. By default that of `system.boiler` (assumed)"
    )
