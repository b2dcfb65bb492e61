"""A surrogate that a command stored, for use from Python."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cozeb.analysis.evaluation import columns_of
from cozeb.arrays import Columns
from cozeb.errors import CozebWarning, InputError, suggest
from cozeb.models.loads import SERIES
from cozeb.results.file_names import SURROGATE
from cozeb.study.space import count_of
from cozeb.surrogate import storage
from cozeb.surrogate import surrogate as internal
from cozeb.text import read_bytes

if TYPE_CHECKING:
    import pandas as pd


class Surrogate:
    """Predicts a building's loads. Beside each figure, `_sd` is one standard deviation of it.

    It comes from `load_surrogate`. Outside the sampled ranges it raises a `CozebWarning`. One
    that `run` sampled with `sampling.runs: auto` is best near the optimum; `evaluate` and `screen`
    store one that holds everywhere.
    """

    def __init__(self, trained: internal.Surrogate) -> None:
        self._trained = trained

    @property
    def inputs(self) -> list[str]:
        """The variables that a design must give."""
        return [variable.name for variable in self._trained.space.free]

    def _checked(self, designs: Any) -> Columns:
        columns, space = columns_of(designs), self._trained.space
        if missing := [name for name in self.inputs if name not in columns]:
            raise InputError(f"The designs lack {', '.join(missing)}. Add them.")
        for name, values in columns.items():
            if name not in space.variables:
                raise InputError(f"{name!r} is not an input. {suggest(name, self.inputs)}")
            if not space.variables[name].is_named and (
                values.dtype == object or not np.isfinite(values).all()
            ):
                raise InputError(f"{name} needs a number in every design.")
        for name in self._trained.outside(columns):
            variable = space.variables[name]
            if variable.is_named or variable.is_fixed:
                known = ", ".join(map(str, variable.options))
                raise InputError(f"The surrogate knows {name} only as {known}.")
            warnings.warn(
                f"{name} is outside the range that the surrogate learnt, {variable.low:g} to "
                f"{variable.high:g}, so the prediction is a guess.",
                CozebWarning,
                stacklevel=3,
            )
        return columns

    def annual(self, designs: Any) -> "pd.DataFrame":
        """Predict a year's totals.

        Args:
            designs: A DataFrame, a mapping of columns or a list of mappings, with every one of
                `inputs` in the units of the study.

        Returns:
            A row for each design: `cooling_kwh` and the other loads [kWh], and comfort figures.

        Examples:
            >>> surrogate.annual({"window_to_wall_ratio": [0.3, 0.5]})["cooling_kwh"]
        """
        import pandas as pd

        columns = self._checked(designs)
        deviation = {f"{n}_sd": v for n, v in self._trained.annual_deviation(columns).items()}
        return pd.DataFrame({**self._trained.annual(columns), **deviation})

    def hourly(self, design: Any) -> "pd.DataFrame":
        """Predict the hourly loads of one design.

        Args:
            design: A mapping with a value for every one of `inputs`.

        Returns:
            8,760 rows of `cooling_kw`, `heating_kw`, `hot_water_kw` and `electricity_kw` [kW].

        Examples:
            >>> surrogate.hourly({"window_to_wall_ratio": 0.3})["cooling_kw"].max()
        """
        import pandas as pd

        columns = self._checked(design)
        if count_of(columns) > 1:
            raise InputError("hourly takes one design at a time.")
        loads, deviation = self._trained.loads(columns), self._trained.hourly_deviation(columns)
        table = {f"{name}_kw": np.ravel(loads.hourly[name]) for name in SERIES}
        return pd.DataFrame(table | {f"{name}_kw_sd": deviation[name][0] for name in SERIES})


def load_surrogate(path: str | Path) -> Surrogate:
    """Open the surrogate that a command stored.

    Args:
        path: A results folder, or its surrogate.npz.

    Returns:
        The surrogate, with all that it learnt during the search.

    Examples:
        >>> surrogate = cozeb.load_surrogate("office/results")
    """
    path = Path(path) / SURROGATE if Path(path).is_dir() else Path(path)
    data = read_bytes(path, "surrogate file", max_bytes=storage.MAX_BYTES)
    return Surrogate(storage.from_bytes(data, path))
