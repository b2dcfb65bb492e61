"""What the sensitivity methods ask of their inputs."""

from typing import Any

import numpy as np

from cozeb.arrays import Floats
from cozeb.errors import InputError


def unit_problem(dimension: int) -> dict[str, Any]:
    """The unit cube, as SALib describes a problem."""
    require_variables(dimension)
    return {
        "num_vars": dimension,
        "names": [f"x{axis}" for axis in range(dimension)],
        "bounds": [[0.0, 1.0]] * dimension,
        "groups": None,
    }


def require_variables(dimension: int) -> None:
    if dimension < 1:
        raise InputError("There is no variable to screen. Give the study at least one.")


def checked_response(response: Floats, runs: int) -> Floats:
    """The response as float64, once it is known to hold one finite value a run."""
    values = np.asarray(response, dtype=float)
    if values.shape != (runs,):
        raise ValueError(f"{runs} runs need a response of shape ({runs},), not {values.shape}")
    if missing := int((~np.isfinite(values)).sum()):
        raise InputError(
            f"{missing} of {runs} screening runs have no finite result. "
            "Narrow the variables' ranges to designs that can be simulated."
        )
    return values


def is_constant(response: Floats) -> bool:
    """Whether the values differ by no more than rounding, which would rank like a real effect."""
    return bool(np.ptp(response) <= 1e-12 * np.abs(response).max())
