"""From the simulated years to the whole life."""

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.economics.ownership import present_value_factors
from cozeb.models.plant.operation import Operation
from cozeb.study.schema import Study


class Life:
    """Sums over the life, of figures given as [design, simulated year]."""

    def __init__(self, operation: Operation, study: Study) -> None:
        self._years_from, self._economics = operation.years_from, study.economics
        self._mean_from = operation.years_from.mean(axis=0)
        self.annual = {name: totals.sum(axis=0) for name, totals in operation.monthly.items()}

    def mean(self, yearly: Floats | str) -> Floats:
        values = self.annual[yearly] if isinstance(yearly, str) else yearly
        return np.asarray(values @ self._mean_from)

    def each_year(self, yearly: Floats) -> Floats:
        """[..., year of the life]"""
        return yearly @ self._years_from.T

    def total(self, yearly: Floats | str) -> Floats:
        return self.mean(yearly) * self._economics.years

    def present(self, yearly: Floats, escalation: float) -> Floats:
        economics = self._economics
        factors = present_value_factors(economics.years, economics.discount_rate, escalation)
        return yearly @ (factors @ self._years_from)
