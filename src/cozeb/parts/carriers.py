"""The forms of energy that parts exchange, and the flows that belong to no part."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

Colour: TypeAlias = Literal[
    "blue", "orange", "green", "yellow", "pink", "sky", "red", "grey", "pale"
]


class Carrier(NamedTuple):
    name: str
    label: str


ELECTRICITY = Carrier("electricity", "Electricity")
COOLING = Carrier("cooling", "Cooling")
HEAT = Carrier("heat", "Heat")
BALANCED = (ELECTRICITY, COOLING, HEAT)
"""In every step, what is supplied of these equals what is drawn."""
FUEL = Carrier("fuel", "Co-generator fuel")
GAS = Carrier("gas", "Boiler gas")
DISTRICT_HEAT = Carrier("district_heat", "District heat")
BOUGHT = (FUEL, GAS, DISTRICT_HEAT)
"""Paid for by the kWh drawn."""
WASTE_HEAT = Carrier("waste_heat", FUEL.label)
"""Recovered from fuel. What nothing draws is lost."""
TOWER = Carrier("heat_rejected", "Cooling towers")
"""Drawing on the towers, to be rid of heat, costs water."""


@dataclass(frozen=True)
class Flow:
    """Power [kW] between a part and a carrier. Flows of one name share an hourly column."""

    name: str
    carrier: Carrier
    is_supply: bool
    label: str = ""
    """Its other end, in charts."""
    colour: Colour | None = None
    """In the carrier's chart. A draw without one is counted in the demand."""
    is_column: bool = True
    own_share: Callable[[Mapping[str, float], Mapping[str, Any]], float] | None = None
    """Where it has no column to itself: its energy, from the columns' and the part's settings."""


def supplies(carrier: Carrier, name: str, label: str = "", colour: Any = None, **more: Any) -> Flow:
    return Flow(name, carrier, True, label, colour, **more)


def draws(carrier: Carrier, name: str, label: str = "", colour: Any = None, **more: Any) -> Flow:
    return Flow(name, carrier, False, label, colour, **more)


class Reading(NamedTuple):
    """An hourly column that is no power: a store's content, a temperature, a count."""

    name: str
    suffix: str = ""
    """Of its CSV column."""
    label: str = ""
    carrier: Carrier | None = None
    """Where set, the reading [kWh] is drawn under that carrier's hourly chart."""


DEMANDS = (
    draws(COOLING, "cooling_load"),
    draws(ELECTRICITY, "electricity_load", "Lights and equipment"),
    draws(HEAT, "heating_load"),
    draws(HEAT, "hot_water_load"),
    draws(ELECTRICITY, "auxiliary_power", "Pumps and fans"),
)
EXCHANGES = (
    supplies(ELECTRICITY, "grid_import", "From the grid", "blue"),
    draws(ELECTRICITY, "grid_export", "To the grid", "orange"),
    draws(ELECTRICITY, "spilled", "Spilled", "pale"),
)
SHORTFALLS = (
    supplies(ELECTRICITY, "unmet_power", "Unmet power", "red"),
    supplies(COOLING, "unmet_cooling", "Unmet cooling", "red"),
    supplies(HEAT, "unmet_heat", "Unmet heat", "red"),
)
SITE_FLOWS = (*DEMANDS, *EXCHANGES, *SHORTFALLS)
