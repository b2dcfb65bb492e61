"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from cozeb.arrays import Floats
from cozeb.parts.registry import csv_column
from cozeb.year import HOURS, MONTH_OF_HOUR, MONTH_STARTS

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
ROWS_AT_ONCE = 4096
"""A cell takes several times as much memory as a string of its own as it does in the file."""


def as_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def from_text(cell: Any) -> Any:
    return cell[1:] if isinstance(cell, str) and cell.startswith("'") else cell


def _cells(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        # One format call for the whole column takes half the time of one for each cell.
        return ("%.10g," * len(values) % tuple(values.tolist())).replace("nan", "").split(",")[:-1]
    listed = values.tolist() if isinstance(values, np.ndarray) else values
    return [as_text(value) if isinstance(value, str) else value for value in listed]


def table_csv(columns: Mapping[str, Any]) -> bytes:
    data = io.BytesIO()
    text = io.TextIOWrapper(data, encoding="utf-8", newline="")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_text, columns))
    for at in range(0, max(map(len, columns.values()), default=0), ROWS_AT_ONCE):
        cells = (_cells(values[at : at + ROWS_AT_ONCE]) for values in columns.values())
        writer.writerows(zip(*cells, strict=True))
    text.flush()
    return data.getvalue()


def hourly_csv(flows: Mapping[str, Floats]) -> bytes:
    """A row for each hour, which `hour` starts, in local standard time."""
    hours = np.arange(HOURS)
    calendar = {
        "month": MONTH_OF_HOUR,
        "day": (hours - MONTH_STARTS[MONTH_OF_HOUR - 1]) // 24 + 1,
        "hour": hours % 24,
    }
    rounded = {
        csv_column(name): np.round(values.astype(float), 6) + 0.0 for name, values in flows.items()
    }
    return table_csv({**calendar, **rounded})
