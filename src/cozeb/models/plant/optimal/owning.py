"""What owning a plant costs, as a small mixed-integer programme in its sizes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cozeb.arrays import Floats
from cozeb.linear import Linear, Model, linear
from cozeb.models.economics.weights import CostWeights
from cozeb.models.plant.equipment import Equipment
from cozeb.models.plant.optimal.allowed_sizes import Piece
from cozeb.models.plant.plant_costs import part_purchase
from cozeb.parts.declaration import Use
from cozeb.parts.registry import PARTS
from cozeb.study.schema import Study

BARELY = 1e-9
"""A size that pays the fixed cost and nothing else."""


def size_names(part: str) -> list[str]:
    """What a programme sizes of a part: each of several arrays, or the part as a whole."""
    return [*PARTS[part].sized_by] if len(PARTS[part].sized_by) > 1 else [part]


class Owning:
    """Exact in price by size, fixed costs, allowed sizes and incentives. Nothing wears out."""

    def __init__(
        self,
        study: Study,
        largest: Equipment,
        ranges: Mapping[str, tuple[float, float]],
        pieces: Mapping[str, Sequence[Piece]],
    ) -> None:
        """`ranges` and `pieces` hold every size that may be above zero, fixed ones too."""
        self._study, self._largest, self._ranges = study, largest, ranges
        self._weights = CostWeights(study.economics)
        self.model = Model()
        self.model.set_option("mip_rel_gap", 0.0)
        self.sizes = {name: self.model.variables(1, *ends) for name, ends in ranges.items()}
        self.cost = self.capital = linear(0.0)
        """Present cost with the penalty on embodied carbon, and first cost, less incentives."""
        self.least_prices: dict[str, float] = {}
        for name, size in self.sizes.items():
            self._keep_to(size, pieces[name])
        for part in PARTS:
            if names := [name for name in size_names(part) if name in ranges]:
                self._add(part, names, pieces)

    def _keep_to(self, size: Linear, pieces: Sequence[Piece]) -> None:
        lows, highs = np.array([(piece.low, piece.high) for piece in pieces]).T
        is_chosen = self.model.variables(len(pieces), high=1, whole=True)
        self.model.equal(is_chosen.sum(), 1.0)
        self.model.at_most((is_chosen * lows).sum(), size)
        self.model.at_most(size, (is_chosen * highs).sum())

    def size_of(self, part: str) -> Linear:
        return sum((linear(self.sizes.get(name, 0.0)) for name in size_names(part)), linear(0.0))

    def _unworn_life_years(self, part: str) -> float:
        settings, life = getattr(self._study.system, part), PARTS[part].life
        unused = Use(np.ones(1), np.ones(1), lambda _: np.zeros(1))
        return float(life(settings, unused)[0] if life else settings.life_years)

    def _costs_at(self, part: str, name: str, sizes: Floats, power_kw: float = 0) -> Floats:
        """Rows of cost, capital and rating, before any grant."""
        study = self._study
        plant = self._largest.resized(part, sizes, name)
        plant = replace(plant, power=dict.fromkeys(plant.power, np.full(len(sizes), power_kw)))
        purchase = part_purchase(plant, part, self._unworn_life_years(part), study)
        owned = self._weights.ownership(part, purchase, grant=0)
        cost = owned.total + study.penalties.carbon * owned.embodied_kg
        return np.array([cost, owned.capital, purchase.units])

    def _installation(
        self, part: str, names: list[str], pieces: Mapping[str, Sequence[Piece]]
    ) -> tuple[Linear, Linear, Linear]:
        """Return the cost, capital and rating of some sizes of a part that are bought together."""
        least = min(one.low for name in names for one in pieces[name] if one.high > 0)
        model, settings = self.model, getattr(self._study.system, part)
        low, high = (sum(self._ranges[name][end] for name in names) for end in (0, 1))
        rating = float(self._largest.rated(part)[0] / self._largest.size[part][0])
        smallest = min(max(low, least, BARELY), high)
        inner = [at / rating for at in settings.price_corners() if smallest < at / rating < high]
        corners = np.array([smallest, *inner, high])
        table = np.vstack([corners, self._costs_at(part, names[0], corners)])
        self.least_prices[part] = float((table[2] / corners).min())

        # The size lies on one straight piece of the price curve, or the part is absent.
        on_piece = model.variables(len(corners) - 1, high=1, whole=True)
        along = model.variables(len(on_piece), high=on_piece)
        (model.equal if low > 0 else model.at_most)(on_piece.sum(), 1.0)
        size, cost, capital, rated = (
            (on_piece * row[:-1] + along * np.diff(row)).sum() for row in table
        )
        model.equal(size, sum((self.sizes[name] for name in names), linear(0.0)))
        if (power := self.sizes.get(f"{part}_power")) is not None:
            per_kw = self._costs_at(part, names[0], corners, 1) - self._costs_at(
                part, names[0], corners
            )
            cost, capital = cost + power * per_kw[0, 0], capital + power * per_kw[1, 0]
        return cost, capital, rated

    def _add(self, part: str, names: list[str], pieces: Mapping[str, Sequence[Piece]]) -> None:
        model, separate = self.model, getattr(self._study.system, part).separate_prices()
        groups = [[name] for name in names if name in separate]
        groups.append([name for name in names if name not in separate])
        bought = [self._installation(part, group, pieces) for group in groups if group]
        cost, capital, rated = (sum(column, linear(0.0)) for column in zip(*bought, strict=True))
        grant = linear(0.0)
        incentive = self._weights.incentive(part)
        if incentive.share or incentive.per_unit:
            grant = model.variables(1, high=np.inf if incentive.cap is None else incentive.cap)
            model.at_most(grant, capital * incentive.share + rated * incentive.per_unit)
            model.at_most(grant, capital)
        worth = float(self._weights.grant_worth(part, self._unworn_life_years(part)))
        self.cost = self.cost + cost - grant * worth
        self.capital = self.capital + capital - grant
