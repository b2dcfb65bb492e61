"""A model in the form that every edit and every run works on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from cozeb.year import SUNDAY

EpJson: TypeAlias = dict[str, dict[str, dict[str, Any]]]
"""Object type, then object name, then field name, as in an epJSON file."""


@dataclass(frozen=True)
class LoadModel:
    """A building with ideal loads for its HVAC, one full-year run period and no output requests.

    Heat-transfer surfaces are `BuildingSurface:Detailed` and `FenestrationSurface:Detailed`, with
    vertices counterclockwise from the upper left corner. Coordinates may be relative or world.
    Choices are spelt as the schema spells them, and a reference to an object as its name is.
    """

    objects: EpJson
    side_files: Mapping[str, bytes] = field(default_factory=dict)
    """Files that the model names, by the bare name that it now uses for them."""
    changes: tuple[str, ...] = ()
    """What was done to the user's model to make it a load model, a sentence each."""
    warnings: tuple[str, ...] = ()
    """Whatever in the model makes its loads less than the whole truth."""
    first_weekday: int = SUNDAY
