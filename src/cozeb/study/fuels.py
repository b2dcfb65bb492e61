"""Every fuel that a building can buy besides electricity.

Its price, escalation, factors, bill and result all follow from its one entry here.
"""

from typing import NamedTuple

ASSUMED = "assumed"
AP_42 = "EnergyPlus 2025, after US EPA AP-42"


class Fuel(NamedTuple):
    label: str
    resources: tuple[str, ...]
    """The names under which EnergyPlus meters it."""
    price: float | None
    """Per kWh [USD], assumed. None where `economics` prices it in a way of its own."""
    primary_factor: float
    carbon_kg_kwh: float
    carbon_source: str = ASSUMED
    meaning: str = "Bought"


FUELS = {
    "fuel": Fuel("Co-generator fuel", (), None, 1.1, 0.27, meaning="Heat value burnt"),
    "gas": Fuel(
        "Gas", ("NaturalGas",), None, 1.1, 0.2, meaning="Heat value burnt by boilers and appliances"
    ),
    "district_heat": Fuel(
        "District heat", ("DistrictHeatingWater", "DistrictHeatingSteam"), 0.08, 1.3, 0.2
    ),
    "district_cooling": Fuel("District cooling", ("DistrictCooling",), 0.06, 0.9, 0.12),
    "oil": Fuel(
        "Oil",
        ("FuelOilNo1", "FuelOilNo2", "Diesel", "Gasoline"),
        0.09,
        1.1,
        0.247,
        AP_42,
        "Heating oil, diesel and petrol on the model's own meters",
    ),
    "propane": Fuel("Propane", ("Propane",), 0.09, 1.1, 0.226, AP_42),
    "coal": Fuel("Coal", ("Coal",), 0.02, 1.1, 0.328, AP_42),
    "other_fuel": Fuel(
        "Other fuel",
        ("OtherFuel1", "OtherFuel2"),
        0.06,
        1.1,
        0.27,
        meaning="The model's OtherFuel1 and OtherFuel2",
    ),
}
FUEL_OF_RESOURCE = {resource: name for name, fuel in FUELS.items() for resource in fuel.resources}
