"""Models that come from Python: eppy objects, and the user's own edit functions."""

import copy
import io
import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from cozeb.arrays import Design
from cozeb.models.energyplus.conversion.parse import epjson_objects
from cozeb.models.energyplus.model import EpJson
from cozeb.models.energyplus.schema import Version, schema

Edit: TypeAlias = Callable[[Any, Design], object]
"""Changes a fresh copy of the user's model in place, for one design's values."""


class EppyModel(Protocol):
    """An `eppy.modeleditor.IDF`."""

    outputtype: str

    def idfstr(self) -> str: ...


def eppy_text(model: EppyModel, edit: Edit | None, values: Design) -> str:
    own = copy.copy(model)
    # eppy's default writer takes minutes on a large model.
    own.outputtype = "compressed"
    if edit is None:
        return own.idfstr()
    fresh = type(model)(io.StringIO(own.idfstr()))  # type: ignore[call-arg]
    edit(fresh, dict(values))
    fresh.outputtype = "compressed"
    return fresh.idfstr()


def edited(objects: EpJson, version: Version, edit: Edit, values: Design) -> EpJson:
    """The objects after the user's function has changed them as an idfkit document."""
    import idfkit

    with tempfile.TemporaryDirectory(prefix="cozeb-") as scratch:
        path = Path(scratch, "model.epJSON")
        path.write_text(json.dumps(objects), encoding="utf-8")
        document = idfkit.load_epjson(str(path), version=schema(version).release)
    edit(document, dict(values))
    return epjson_objects(json.loads(idfkit.write_epjson(document)), schema(version))
