"""Names for the array types that pass between packages."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]

Value: TypeAlias = float | int | bool | str
Design: TypeAlias = Mapping[str, Value]
"""One design: variable name to value."""

Columns: TypeAlias = Mapping[str, NDArray[Any]]
"""Many designs: variable name to one value a design."""
