"""From the simulated years to the whole life."""

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.plant.operation import Operation


class Life:
    """Sums over the life, of figures given as [design, simulated year]."""

    def __init__(self, operation: Operation) -> None:
        self._years_from = operation.years_from
        self._mean_from = operation.years_from.mean(axis=0)
        self.annual = {name: totals.sum(axis=0) for name, totals in operation.monthly.items()}

    def mean(self, yearly: Floats | str) -> Floats:
        values = self.annual[yearly] if isinstance(yearly, str) else yearly
        return np.asarray(values @ self._mean_from)

    def each_year(self, yearly: Floats) -> Floats:
        """[..., year of the life]"""
        return yearly @ self._years_from.T

    def total(self, yearly: Floats | str) -> Floats:
        return self.mean(yearly) * len(self._years_from)

    def present(self, yearly: Floats, weights: Floats) -> Floats:
        """Return the sum over the life, given a weight for each of its years."""
        return yearly @ (weights @ self._years_from)
