"""One record out of a JSON file, and its fields as checked values."""

import json
import re
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np

from cozeb.arrays import Floats
from cozeb.errors import InputError
from cozeb.readers.remarks import Remarks
from cozeb.text import read_text

MAX_BYTES = 20_000_000
LARGEST = 1e9
"""More than any price or charge, in any currency."""
STRUCTURES = ("energyratestructure", "demandratestructure", "flatdemandstructure")
WRAPPERS = ("items", "urdb_response", "electrictariff")
"""The API's key for its list of records, and the two under which a REopt scenario holds one."""
OTHER_NAMES = {
    "ratename": "name",
    "utilityname": "utility",
    "demandrateunits": "demandrateunit",
    "flatdemandunits": "flatdemandunit",
    "demandmin": "peakkwcapacitymin",
    "demandmax": "peakkwcapacitymax",
    "coincidentsched": "coincidentrateschedule",
    **{f"{kind}keyvals": f"{kind}attrs" for kind in ("energy", "demand", "fixed")},
}
"""The database's bulk download spells some fields otherwise than its API."""


class Record:
    """Remembers which fields were asked for, so that the others can be named."""

    def __init__(self, fields: dict[str, Any], remarks: Remarks) -> None:
        self.fields, self.remarks = fields, remarks
        self.used: set[str] = set()

    def get(self, name: str) -> Any:
        self.used.add(name)
        return self.fields.get(name)

    def text(self, name: str) -> str:
        return " ".join(str(self.get(name) or "").split())[:200]

    def number(self, name: str, *, is_limit: bool = False) -> float:
        """Zero if absent."""
        return self.as_number(self.get(name), name, is_limit=is_limit)

    def as_number(self, value: Any, place: str, *, is_limit: bool = False) -> float:
        """A limit may be huge, which is how records say that there is none."""
        try:
            number = float(0 if value in (None, "") else value)
        except (TypeError, ValueError, OverflowError):
            number = np.nan
        if not isfinite(number):
            raise self.remarks.refusal(
                f"`{place}` is {repr(value)[:40]}. Write a plain number there, such as 0.12."
            )
        if is_limit and number < 0:
            raise self.remarks.refusal(f"`{place}` is {number:g}. A limit cannot be below zero.")
        if not is_limit and abs(number) > LARGEST:
            raise self.remarks.refusal(
                f"`{place}` is {number:g}, which no tariff has. Correct it, or download the "
                "record again."
            )
        return number

    def table(self, name: str, shape: tuple[int, ...]) -> Floats | None:
        """None if absent."""
        if (given := self.get(name)) in (None, []):
            return None
        cells = np.array(given, dtype=object)
        if cells.shape != shape or None in cells:
            form = "12 lists of 24 numbers" if len(shape) > 1 else "a list of 12 numbers"
            raise self.remarks.refusal(f"`{name}` must be {form}. Download the record again.")
        return np.reshape([self.as_number(cell, name) for cell in cells.flat], shape)


def _api_name(key: str) -> str:
    name = re.sub(r"strux$", "structure", key.strip().lower())
    return OTHER_NAMES.get(name) or re.sub(r"sched$", "schedule", name)


def _parse(text: str, remarks: Remarks) -> Any:
    def fields_of(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            first = fields.setdefault(_api_name(key), value)
            if first is not value and first != value:
                raise remarks.refusal(f"{key[:40]!r} is given twice. Keep one of them.")
        return fields

    try:
        return json.loads(text, object_pairs_hook=fields_of, strict=False)
    except json.JSONDecodeError as error:
        raise remarks.refusal(
            f"it is not JSON: {error.msg.lower()} at line {error.lineno}, column {error.colno}. "
            "Mend it there, or download the record again with format=json and detail=full."
        ) from None
    except (RecursionError, ValueError):
        raise remarks.refusal("it is not a tariff. Download the record again.") from None


def _unwrapped(content: Any, remarks: Remarks) -> dict[str, Any]:
    while True:
        if isinstance(content, list) and len(content) != 1:
            raise remarks.refusal(
                f"it holds {len(content)} records, and a study takes one. Keep only yours, or ask "
                "the API for it with getpage=LABEL."
            )
        if isinstance(content, list):
            content = content[0]
        elif isinstance(content, dict) and (keys := [key for key in WRAPPERS if key in content]):
            content = content[keys[0]]
        elif isinstance(content, dict) and any(content.get(name) for name in STRUCTURES):
            return content
        else:
            raise _no_rates(content, remarks)


def _no_rates(content: Any, remarks: Remarks) -> InputError:
    if isinstance(content, dict) and (error := content.get("error")):
        return remarks.refusal(f"it holds the API's error, {str(error)[:200]}. Download it again.")
    return remarks.refusal(
        "it has no `energyratestructure` and no demand rates. Give a record of the Utility Rate "
        "Database, downloaded with detail=full."
    )


def read_record(path: Path) -> Record:
    remarks = Remarks(f"The URDB file {path}")
    content = _parse(read_text(path, "URDB file", max_bytes=MAX_BYTES), remarks)
    return Record(_unwrapped(content, remarks), remarks)
