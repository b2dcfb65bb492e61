"""What owning each part of a plant costs."""

from collections.abc import Callable

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.economics.ownership import Ownership, Purchase
from cozeb.models.economics.weights import CostWeights
from cozeb.models.plant.equipment import Equipment
from cozeb.parts.declaration import Use
from cozeb.parts.registry import PARTS
from cozeb.study.schema import Study


def part_purchase(
    plant: Equipment, name: str, life_years: Floats | float, study: Study
) -> Purchase:
    """Return the price, upkeep and carbon of one part of each design."""
    settings, size = getattr(study.system, name), plant.size[name]
    rating = settings.rating(plant.product.get(name, {}))
    capital = upkeep = np.zeros_like(size)
    for bought, price in plant.installations(name):
        capital = capital + bought * price + settings.fixed_cost * (bought > 0)
        upkeep = upkeep + settings.yearly_upkeep(bought * rating)
    embodied_kg = size * settings.embodied_carbon
    if PARTS[name].power:
        capital = capital + plant.rated_power(name) * settings.power_price
        embodied_kg = embodied_kg + plant.rated_power(name) * settings.power_embodied_carbon
    return Purchase(
        capital,
        life_years,
        settings.maintenance,
        upkeep,
        wears_out=PARTS[name].life is not None,
        embodied_kg=embodied_kg,
        units=plant.rated(name),
    )


def plant_costs(
    plant: Equipment, yearly: Callable[[str], Floats], study: Study
) -> dict[str, Ownership]:
    """Return the cost of each part held. `yearly` gives the mean yearly sum of a flow."""
    weights, costs = CostWeights(study.economics), {}
    for name, part in PARTS.items():
        size, settings = plant.size[name], getattr(study.system, name)
        if size.any():
            use = Use(size, plant.count.get(name, np.ones(1)), yearly)
            life_years = part.life(settings, use) if part.life else settings.life_years
            costs[name] = weights.ownership(name, part_purchase(plant, name, life_years, study))
    return costs
