"""Numbers as people type them: either decimal mark, grouped thousands, a unit or a currency."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.readers.remarks import Remarks
from cozeb.readers.table import Sheet, StoredNumber

_MISSING = re.compile(
    r"[-–—?.*]*|n/?a|n\.a\.|n/e|nan|null|none|nil|missing|no data|#[a-z/0]+[!?]?|<na>|\\n",
    re.IGNORECASE,
)
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₺₩]|USD|EUR|GBP|CHF)"
_NUMERAL = re.compile(
    rf"(?P<sign>[-+(]?) ?{_CURRENCY}? ?(?P<late_sign>-?)"
    r"(?P<digits>\d{1,3}(?:[ ']\d{3})+(?:[.,]\d*)?|\d[\d.,]*|[.,]\d+)"
    r"(?P<exponent>[eE][-+]?\d+)? ?(?P<suffix>-|\)|[^\W\d_][^\s\d]*|[%$€£¥₹₺₩])?"
)
_PLAIN = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?"),
}
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})


class Numeral(NamedTuple):
    with_point: float | None
    """Its value if the decimal mark is a point, and None if it cannot be."""
    with_comma: float | None
    suffix: str


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def numeral(cell: str) -> Numeral | None:
    if isinstance(cell, StoredNumber):
        return Numeral(float(cell), float(cell), "") if math.isfinite(float(cell)) else None
    return _typed_numeral(cell) if len(cell) < 64 else None


@lru_cache(maxsize=65_536)
def _typed_numeral(cell: str) -> Numeral | None:
    text = unicodedata.normalize("NFKC", cell).translate(_SIGNS).lstrip("'=").strip('"')
    match = _NUMERAL.fullmatch(text)
    if match is None:
        return None
    suffix = match["suffix"] or ""
    if (match["sign"] == "(") != (suffix == ")"):
        return None
    negative = match["sign"] in ("-", "(") or match["late_sign"] or suffix == "-"
    digits = re.sub("[ ']", "", match["digits"])
    readings: list[float | None] = []
    for mark, grouping in (".,", ",."):
        value = math.nan
        if _PLAIN[mark].fullmatch(digits):
            value = float(
                digits.replace(grouping, "").replace(mark, ".") + (match["exponent"] or "")
            )
            value *= (-1 if negative else 1) / (100 if suffix == "%" else 1)
        readings.append(value if math.isfinite(value) else None)
    if readings == [None, None]:
        return None
    return Numeral(readings[0], readings[1], suffix.strip("-)"))


def typed_number(cell: str) -> float:
    """A number where thousands are seldom grouped, so that 1,234 has a decimal comma; or NaN."""
    found = numeral(cell.strip())
    if found is None or found.suffix:
        return math.nan
    readings = found[:2] if "." in cell else found[1::-1]
    return next(reading for reading in readings if reading is not None)


def _marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    numerals = [found for cell in cells if (found := numeral(cell))]
    return {"." for n in numerals if n.with_comma is None} | {
        "," for n in numerals if n.with_point is None
    }


def read_numbers(sheet: Sheet, rows: Sequence[int], column: int, remarks: Remarks) -> Floats:
    """One column's values; NaN where a cell is blank or says that it is missing."""
    sheet.require_saved(rows, column, remarks)
    cells = [sheet.rows[row][column] for row in rows]
    numerals = [numeral(cell) for cell in cells]
    for row, cell, found in zip(rows, cells, numerals, strict=True):
        if found is None and not is_missing(cell):
            place = sheet.place(row) + f", column {column + 1}," * sheet.has_own_columns
            raise remarks.refusal(
                f"{place} holds {cell[:40]!r}, which is not a number. Correct it."
            )
    # 1,234 and 1.234 can be read both ways; every other form has one reading.
    doubtful = [
        row
        for row, n in zip(rows, numerals, strict=True)
        if n and None not in n and n.with_point != n.with_comma
    ]
    marks = _marks(cells)
    mark = next(iter(marks)) if len(marks) == 1 else "."
    if doubtful and len(marks) != 1:
        mark = _doubtful_mark(sheet, rows, column, doubtful[0], remarks)
    note = "Numbers have decimal commas."
    if mark == "," and note not in remarks.notes:
        remarks.notes.append(note)

    def value(found: Numeral | None) -> float:
        readings = (found[:2] if mark == "." else found[1::-1]) if found else ()
        return next((reading for reading in readings if reading is not None), math.nan)

    return np.array([value(found) for found in numerals])


def _doubtful_mark(
    sheet: Sheet, rows: Sequence[int], column: int, example_row: int, remarks: Remarks
) -> str:
    cells = [sheet.rows[row][column] for row in rows]
    example = sheet.rows[example_row][column]
    seen, other = (".", ",") if "." in example else (",", ".")
    if not _marks(cells):
        elsewhere = _marks(
            cell for row in rows[:: len(rows) // 500 + 1] for cell in sheet.rows[row]
        )
        if len(elsewhere) == 1:
            return elsewhere.pop()
        if seen == "." and sheet.separator == ",":
            return "."
        # Decimals among whole numbers would sometimes have one or two digits; these never do.
        whole = sum(cell.isdigit() and 100 <= float(cell) < 1000 for cell in cells)
        if whole >= 10 and sum(seen in cell for cell in cells) >= 50:
            return other
        if seen == "." or sheet.separator == ";":
            remarks.warnings.append(
                f"In {example!r} ({sheet.place(example_row)}), {seen!r} is read as a decimal mark. "
                "If it groups thousands, save the file without grouping."
            )
            return seen
    raise remarks.refusal(
        f"{example!r} ({sheet.place(example_row)}) could have a decimal mark or a thousands "
        "separator. Save the file with decimal points and without thousands separators."
    )
