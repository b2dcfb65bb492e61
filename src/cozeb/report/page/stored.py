"""The result files that the page draws on, read without pandas."""

import csv
import io
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np

from cozeb.arrays import Floats
from cozeb.errors import RUN_AGAIN, InputError
from cozeb.report.page.blocks import Files
from cozeb.results.csv_files import from_text
from cozeb.year import HOURS, MONTH_STARTS

CALENDAR = ("month", "day", "hour")


@contextmanager
def reading(name: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, TypeError, IndexError, csv.Error) as error:
        raise InputError(
            f"{name} has been changed or damaged ({error}). {RUN_AGAIN} Or remove that "
            "file to build the report without it."
        ) from None


def hourly(
    files: Files, name: str, columns: list[str], optional: Sequence[str] = ()
) -> dict[str, Floats]:
    """An `optional` column is zero where the file lacks it, as one older than its part does."""
    with reading(name):
        heading, *rows = files[name].decode("utf-8-sig").splitlines()
        if len(rows) != HOURS:
            raise ValueError(f"it has {len(rows):,} rows, not {HOURS:,}")
        names = heading.split(",")
        if missing := [column for column in (*CALENDAR, *columns) if column not in names]:
            raise ValueError(f"it has no column {missing[0]}")
        columns = [*columns, *(column for column in optional if column in names)]
        places = [names.index(one) for one in (*CALENDAR, *columns)]
        table = np.loadtxt(rows, delimiter=",", usecols=places)
        if not np.isfinite(table).all():
            raise ValueError("it holds something other than numbers")
        month, day, hour, *values = table.T
        hours = MONTH_STARTS[month.astype(int) - 1] + 24 * (day - 1) + hour
        if (hours != np.arange(HOURS)).any():
            raise ValueError("its rows are not in the order of the year")
        return dict.fromkeys(optional, np.zeros(HOURS)) | dict(zip(columns, values, strict=True))


def first_rows(files: Files, name: str, count: int) -> list[dict[str, str]]:
    text = io.TextIOWrapper(io.BytesIO(files[name]), encoding="utf-8-sig", newline="")
    heading, *rows = islice(csv.reader(text), count + 1)
    return [dict(zip(map(from_text, heading), row, strict=True)) for row in rows]


def polygons(files: Files, name: str) -> list[dict[str, Any]]:
    with reading(name):
        return [
            {
                **{key: str(one[key]) for key in ("kind", "name", "zone")},
                "vertices": [[float(x), float(y), float(z)] for x, y, z in one["vertices"]],
            }
            for one in json.loads(files[name])
        ]
