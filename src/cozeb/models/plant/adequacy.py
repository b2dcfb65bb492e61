"""How a plant's capacity stands to the peak loads."""

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.plant.equipment import Equipment
from cozeb.parts.carriers import Carrier
from cozeb.parts.registry import PARTS
from cozeb.year import HOURS

SPELLS_H = np.array(
    [*range(1, 19), *(24 * days + hours for days in range(1, 5) for hours in (6, 9, 12, 15)), HOURS]
)
"""The lengths of spell tried: parts of a day, up to five working days in a row, and the year."""


def peak_beyond_stores(
    load_kw: Floats, peak_kw: Floats, plant: Equipment, carrier: Carrier
) -> Floats:
    """The least steady supply that meets a load [hour, design] with the help of the stores.

    Over any spell they give at most what they hold, and in any hour at most their power. Their
    standing losses and rates of charge are left to the dispatch.
    """
    stores = [
        limits
        for name, limits in plant.stores.items()
        if PARTS[name].flows[0].carrier == carrier and plant.size[name].any()
    ]
    if not stores:
        return peak_kw
    held_kwh = sum((s.ceiling_kwh - s.floor_kwh) * s.discharge_efficiency for s in stores)
    so_far = np.vstack([np.zeros_like(load_kw[:1]), load_kw.cumsum(axis=0, dtype=float)])
    most_kwh = np.array([(so_far[hours:] - so_far[:-hours]).max(axis=0) for hours in SPELLS_H])
    by_energy = ((most_kwh - held_kwh) / SPELLS_H[:, None]).max(axis=0)
    by_power = peak_kw - sum(store.discharge_kw for store in stores)
    return np.asarray(np.maximum(np.maximum(by_energy, by_power), so_far[-1] / HOURS))
