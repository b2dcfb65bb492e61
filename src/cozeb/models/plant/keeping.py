"""Loads that the model's own plant goes on serving, at the energy that its own meters show.

A kept load is taken away before the study's plant sees it, and what the model's plant takes for
it is added to the building's own use. So dispatch needs to know nothing of keeping.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cozeb.arrays import Bools, Columns, Floats
from cozeb.models.economics.bills import evenly
from cozeb.models.economics.ownership import Ownership, Purchase
from cozeb.models.economics.weights import CostWeights
from cozeb.models.energyplus.own_plant import OwnPlant
from cozeb.models.loads import BUILDING, OWN_ELECTRICITY, SERIES, Loads, fuel_key
from cozeb.parts.own_plant import SWITCH_OF
from cozeb.study.fuels import FUELS
from cozeb.study.methods import Limit
from cozeb.study.schema import Study
from cozeb.year import HOURS, MONTH_STARTS

LOADS_OF = {"cooling": ("cooling",), "heat": ("heating", "hot_water")}
"""By carrier."""
PRICED_AS = {"cooling": "chiller", "heat": "boiler"}
EVEN_SHARES = evenly(np.ones(1))[..., 0]
"""[month, 1] of a year."""
ROOM = 1.01
"""A search wants a result to lie a little inside its limit."""


def kept_loads(plant: OwnPlant, designs: Columns) -> dict[str, Bools]:
    """Return which designs keep each load that some of them keep.

    Loads that share a machine are kept only where every switch given for them is true.
    """
    kept: dict[str, Bools] = {}
    for group in plant.groups:
        switches = [designs[SWITCH_OF[load]] for load in group if SWITCH_OF[load] in designs]
        keeps = np.all(np.broadcast_arrays(*switches), axis=0) if switches else np.False_
        if keeps.any():
            kept |= dict.fromkeys(group, np.atleast_1d(keeps))
    return kept


def _where(is_wanted: Bools, kw: Floats) -> Floats:
    """A series in some designs and zero in the rest. One that all designs share stays one row."""
    if is_wanted.all():
        return kw
    return kw * is_wanted[:, None] if is_wanted.any() else np.zeros(HOURS, kw.dtype)


@dataclass(frozen=True)
class Keeping:
    """The loads of some designs, shared out between the model's own plant and the study's."""

    plant: OwnPlant
    designs: Columns
    loads: Loads

    @cached_property
    def kept(self) -> dict[str, Bools]:
        return kept_loads(self.plant, self.designs)

    @cached_property
    def left_to_plant(self) -> Loads:
        """What the study's plant meets. The kept plant's electricity is part of its load."""
        hourly = dict(self.loads.hourly)
        for load, keeps in self.kept.items():
            hourly[load] = _where(~keeps, hourly[load])
            own_kw = _where(keeps, hourly[OWN_ELECTRICITY[load]])
            hourly["electricity"] = hourly["electricity"] + own_kw
        return replace(self.loads, hourly=hourly)

    def peak_left_kw(self, carrier: str) -> float:
        """Return the peak of cooling or of heat that the study's plant meets, in one design."""
        return float(np.max(sum(self.left_to_plant.hourly[load] for load in LOADS_OF[carrier])))

    def share_left(self) -> float:
        """Return all that the study's plant serves over all the building's loads, in one design."""
        left, whole = (
            sum(float(loads.hourly[name].sum(dtype=float)) for name in SERIES)
            for loads in (self.left_to_plant, self.loads)
        )
        return left / whole if left and whole else 1

    def yearly_fuels_kwh(self) -> dict[str, float]:
        """Return the fuels that appliances and kept plant burn in a year, in one design."""
        monthly = self.monthly_fuels(1, by_season=False)
        return {fuel: float(kwh.sum()) for fuel, kwh in monthly.items()}

    def monthly_fuels(self, count: int, *, by_season: bool) -> dict[str, Floats]:
        """Return the fuels [kWh] that appliances and kept plant burn, as [month, design, 1].

        They are metered by the year. `by_season` shares the plant's out as its loads fall.
        """
        monthly: dict[str, Floats] = {}
        for owner, is_counted in {BUILDING: np.ones(1, bool), **self.kept}.items():
            for fuel in FUELS:
                if (kwh := self.loads.fuel.get(fuel_key(owner, fuel))) is None:
                    continue
                yearly_kwh = np.broadcast_to(kwh * is_counted, count)
                shares = self._monthly_shares(owner, fuel) if by_season else EVEN_SHARES
                by_month = (shares * yearly_kwh)[..., None]
                monthly[fuel] = monthly.get(fuel, 0) + by_month
        return monthly

    def _monthly_shares(self, owner: str, fuel: str) -> Floats:
        """[month, design] of the loads that this fuel serves; even in a design that has none."""
        group = self.plant.group_of(owner)
        carrier = "cooling" if fuel == "district_cooling" else "heat"
        served = [load for load in group if load in LOADS_OF[carrier]] or group
        kwh = np.add.reduceat(self._total_kw(served), MONTH_STARTS[:-1], axis=-1, dtype=float).T
        yearly_kwh = kwh.sum(axis=0)
        return np.where(yearly_kwh > 0, kwh / np.maximum(yearly_kwh, 1e-30), EVEN_SHARES)

    def _total_kw(self, loads: Iterable[str]) -> Floats:
        return sum((self.loads.hourly[load] for load in loads), np.zeros((1, HOURS), np.float32))

    def _kept_peak_kw(self, carrier: str) -> Floats:
        kept = (load for load in LOADS_OF[carrier] if load in self.kept)
        kw = (_where(self.kept[load], self.loads.hourly[load]) for load in kept)
        return np.asarray(sum(kw, np.zeros((1, HOURS), np.float32)).max(axis=-1), dtype=float)

    def costs(self, study: Study, count: int) -> dict[str, Ownership]:
        """Return what the kept plant costs, at the size of its peak loads.

        In a new building it is bought. In an existing one it costs its upkeep until its life ends.
        A study that gives neither a status nor a life has it for nothing.
        """
        settings, weights = study.system.own_plant, CostWeights(study.economics)
        is_new, life_left = study.building.status == "new", settings.life_left_years
        free_years = weights.years if life_left is None else life_left
        if study.building.status is None and life_left is None:
            return {}
        costs = {}
        for carrier, part in PRICED_AS.items():
            kw = np.broadcast_to(self._kept_peak_kw(carrier), count)
            if kw.any():
                like, per_kw = getattr(study.system, part), getattr(settings, f"{carrier}_price")
                price = like.purchase(kw) + like.fixed_cost * (kw > 0)
                purchase = Purchase(
                    price if per_kw is None else per_kw * kw,
                    like.life_years,
                    like.maintenance,
                    embodied_kg=kw * like.embodied_carbon,
                )
                name = f"own_{carrier}"
                if is_new:
                    costs[name] = weights.ownership(name, purchase)
                else:
                    costs[name] = weights.renewal(purchase, free_years)
        return costs

    def sizing(self, found: Mapping[str, Floats], limits: Mapping[str, Limit]) -> dict[str, Floats]:
        """Return the peaks and sizing results of the study's plant, mended for the kept loads.

        A peak is the building's, whichever plant meets it. A limit on sizing is for plant that is
        bought, so where none is needed it counts as met.
        """
        mended = dict(found)
        for carrier, loads in LOADS_OF.items():
            if self.kept.keys().isdisjoint(loads):
                continue
            peak, sizing = f"peak_{carrier}_kw", f"{carrier}_sizing"
            mended[peak] = np.zeros(len(found[peak])) + self._total_kw(loads).max(axis=-1)
            if limit := limits.get(sizing):
                met = np.clip(1, limit.min and limit.min * ROOM, limit.max and limit.max / ROOM)
                mended[sizing] = np.where(found[peak] > 0, found[sizing], met)
        return mended
