"""What owning each part of a plant costs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.economics.ownership import Ownership, annuity_factor, ownership
from cozeb.models.plant.equipment import Equipment
from cozeb.parts.declaration import Use
from cozeb.parts.registry import PARTS
from cozeb.study.schema import Study


def part_cost(plant: Equipment, name: str, life_years: Floats | float, study: Study) -> Ownership:
    economics, settings, size = study.economics, getattr(study.system, name), plant.size[name]
    capital = size * plant.price[name] + settings.fixed_cost * (size > 0)
    embodied_kg = size * settings.embodied_carbon
    if PARTS[name].power:
        capital = capital + plant.rated_power(name) * settings.power_price
        embodied_kg = embodied_kg + plant.rated_power(name) * settings.power_embodied_carbon
    owned = ownership(
        capital,
        life_years,
        settings.maintenance,
        years=economics.years,
        discount_rate=economics.discount_rate,
        residual_value=economics.residual_value,
        wears_out=PARTS[name].life is not None,
        embodied_kg=embodied_kg,
        units=plant.rated(name),
    )
    annuity = annuity_factor(economics.years, economics.discount_rate)
    upkeep = settings.yearly_upkeep(plant.rated(name)) * annuity
    return replace(owned, maintenance=owned.maintenance + upkeep)


def plant_costs(
    plant: Equipment, yearly: Callable[[str], Floats], study: Study
) -> dict[str, Ownership]:
    """Return the cost of each part held. `yearly` gives the mean yearly sum of a flow."""
    costs = {}
    for name, part in PARTS.items():
        size, settings = plant.size[name], getattr(study.system, name)
        if size.any():
            use = Use(size, plant.count.get(name, np.ones(1)), yearly)
            life_years = part.life(settings, use) if part.life else settings.life_years
            costs[name] = part_cost(plant, name, life_years, study)
    return costs
