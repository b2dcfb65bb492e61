"""A table of designs: a column for each variable and a row for each design."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cozeb.errors import suggest
from cozeb.readers.numerals import numeral, read_numbers
from cozeb.readers.remarks import Remarks, counted, leave_out_column, listed
from cozeb.readers.table import Sheet, is_comment, read_sheets

MAX_BYTES = 100 * 2**20
MAX_DESIGNS = 1_000_000
LABEL = "name"
SWITCH_WORDS = {"true": 1, "yes": 1, "on": 1, "1": 1, "false": 0, "no": 0, "off": 0, "0": 0}


def _key(heading: str) -> str:
    return "_".join(heading.lower().replace("-", " ").split())


def _numbers(sheet: Sheet, rows: list[int], column: int, remarks: Remarks) -> NDArray[Any]:
    cells = [sheet.rows[row][column] for row in rows]
    # Plain numbers, as programs write them, need none of the slower care for separators.
    if sheet.separator == "," and not any("_" in cell for cell in cells):
        try:
            return np.array(cells, dtype=float)
        except ValueError:
            pass
    for row, cell in zip(rows, cells, strict=True):
        if (found := numeral(cell)) and found.suffix:
            raise remarks.refusal(
                f"{sheet.place(row)} holds {cell[:40]!r}. Write a plain number, with no unit."
            )
    return read_numbers(sheet, rows, column, remarks)


def _is_tag(cells: list[str]) -> bool:
    """`#A,100` names a design, where `# A,100` puts one aside."""
    return cells[0][1:2] not in (" ", "#") and any(cells[1:])


def _is_filled(cells: list[str], headings: list[str]) -> bool:
    """Whether a comment has the shape of a design."""
    bare = [cell.lstrip("# ") for cell, heading in zip(cells, headings, strict=True) if heading]
    return sum(map(bool, bare)) > 1 or (len(bare) == 1 and numeral(bare[0]) is not None)


def _find_headings(
    sheets: list[Sheet], known: dict[str, str], remarks: Remarks
) -> tuple[Sheet, int]:
    """NumPy puts a # before its headings, so a comment serves if no other line does."""
    found = [
        (sheet, row)
        for sheet in sheets
        for row, cells in enumerate(sheet.rows[:20])
        if any(_key(cell.lstrip("#")) in known for cell in cells)
    ]
    if not found:
        near = suggest(sheets[0].rows[0][0], known.values())
        raise remarks.refusal(f"no heading names a variable of the study. {near}")
    sheet, top = min(found, key=lambda at: is_comment(at[0].rows[at[1]]))
    if others := {other.name for other, _ in found if other is not sheet}:
        remarks.warnings.append(
            f"{remarks.subject}: sheet {sheet.name!r} is read, and not {listed(sorted(others))}."
        )
    return sheet, top


def read_designs(
    path: Path,
    numbers: Collection[str],
    switches: Collection[str],
    texts: Collection[str],
    foreign: Collection[str] = (),
) -> tuple[dict[str, NDArray[Any]], list[str]]:
    """The table's columns, of the variables known to be of each kind, and any warnings.

    Other columns are left out, but for the `foreign` variables: those that the study lacks.
    """
    remarks = Remarks(f"The designs file {path}")
    known = {_key(name): name for name in (*numbers, *switches, *texts, LABEL)}
    sheets = read_sheets(path, "designs file", remarks, max_bytes=MAX_BYTES)
    sheet, top = _find_headings(sheets, known, remarks)
    headings = [cell if cell == "#" else cell.lstrip("# ") for cell in sheet.rows[top]]
    rows = [row for row in range(top + 1, len(sheet.rows)) if sheet.rows[row] != sheet.rows[top]]
    starts_with_name = headings[0] == "#" or _key(headings[0]) == LABEL
    comments = {
        row
        for row in rows
        if is_comment(cells := sheet.rows[row]) and not (starts_with_name and _is_tag(cells))
    }
    if left_out := [row for row in sorted(comments) if _is_filled(sheet.rows[row], headings)]:
        remarks.warnings.append(
            f"{remarks.subject}: {sheet.place(left_out[0])} starts with #, so it is a comment and "
            f"no design ({counted(len(left_out), 'such line')}). Remove the # to evaluate it."
        )
    rows = [row for row in rows if row not in comments]
    if not 0 < len(rows) <= MAX_DESIGNS:
        raise remarks.refusal(f"it has {len(rows):,} designs. Give from 1 to {MAX_DESIGNS:,}.")
    absent = known.keys() - {LABEL, *map(_key, headings)}
    columns: dict[str, NDArray[Any]] = {}
    for position, heading in enumerate(headings):
        cells = [sheet.rows[row][position] for row in rows]
        # pandas writes its row numbers as a first column with no heading.
        if not heading and (not any(cells) or cells == [str(n) for n in range(len(cells))]):
            continue
        if heading == "#" and LABEL in map(_key, headings):
            continue
        name = LABEL if heading == "#" else known.get(_key(heading))
        if name is None and heading and _key(heading) not in foreign:
            remarks.warnings.append(leave_out_column(heading, _key(heading), absent, remarks))
            continue
        if name is None:
            near = suggest(heading, known.values())
            raise remarks.refusal(
                f"column {position + 1}, {heading[:60]!r}, is no variable of the study. {near}"
            )
        if name in columns:
            raise remarks.refusal(f"the column {name!r} appears twice. Remove one.")
        sheet.require_saved(rows, position, remarks)
        if name in numbers:
            columns[name] = _numbers(sheet, rows, position, remarks)
            unusable = ~np.isfinite(columns[name])
        elif name in switches:
            states = np.array([SWITCH_WORDS.get(cell.lower(), -1) for cell in cells])
            columns[name], unusable = states == 1, states < 0
        else:
            columns[name] = np.array([str(cell) for cell in cells], dtype=object)
            unusable = (columns[name] == "") & (name != LABEL)
        if unusable.any():
            place = sheet.place(rows[int(unusable.argmax())])
            raise remarks.refusal(f"{place} has no usable value for {name}. Fill it in.")
    if _key(str(columns.get(LABEL, [""])[-1])) in ("total", "totals", "sum"):
        remarks.warnings.append(
            f"{remarks.subject}: {sheet.place(rows[-1])} is evaluated as a design. Remove it if "
            "it is the sum of the others."
        )
    return columns, remarks.warnings
