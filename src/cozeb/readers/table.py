"""A CSV file or an xlsx workbook as rows of trimmed text, however it was saved."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import pairwise
from pathlib import Path

from cozeb.errors import InputError
from cozeb.readers.remarks import Remarks
from cozeb.text import decode, read_bytes

MAX_CELLS = 10_000_000
MAX_ROWS = 1_100_000
MAX_UNPACKED_RATIO = 10
"""A workbook may unpack to this many times the limit on its size."""
UNSAVED = "#UNSAVED!"
"""Stands, as a spreadsheet's own error marks do, for a formula whose value was never saved."""

_PADDING = " \t\n\xa0\u202f\u200b\u3000"
_SPLIT_NUMBER = re.compile(r"[-+]?(?:[\d. \xa0\u202f]+(?:,\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d+)?)")
_RULE = re.compile(r"```\w*|[-=_]{4,}")
_BLANKS = re.compile(r" (?![(\[]|[AP]M\b)", re.IGNORECASE)
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)')
# A formula with an empty value, or none. One whose saved value is empty text has the type "str".
_UNSAVED_CELL = re.compile(
    rb'<c( r="\w+")?(?![^<>]*t="str")[^<>]*>'
    rb"<f\b(?:[^<>]*/>|[^<>]*>[^<>]*</f>)(?:<v ?/>|<v></v>)?</c>"
)
_NUMBERED_NAME = re.compile(r"#\d+(?:$|[\s:)])|#N/A$|#[A-Z/0]+[!?]$")


class StoredNumber(str):
    """A workbook's numeric cell, whose point is a decimal point in any locale."""


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, all of one width, and the line that each is on."""

    name: str
    rows: list[list[str]]
    lines: list[int]
    separator: str = ""
    is_turned: bool = False
    """Whether the rows are the file's columns."""
    has_own_columns: bool = True
    """False once the cells have been rearranged, so that a column's number means nothing."""

    def place(self, row: int) -> str:
        line = self.lines[row]
        if self.is_turned:
            return f"column {line}"
        return f"row {line} of sheet {self.name!r}" if self.name else f"line {line}"

    def require_saved(self, rows: Iterable[int], column: int, remarks: Remarks) -> None:
        """Refuse a column in which a formula has no value, as in a workbook that a script wrote."""
        for row in rows:
            if self.rows[row][column] == UNSAVED:
                raise remarks.refusal(
                    f"{self.place(row)} holds a formula that has no saved value. Open the workbook "
                    "in a spreadsheet program and save it again, or write the value in its place."
                )


def is_comment(row: list[str]) -> bool:
    """Whether a row starts with #, and not as a heading `#`, a name `#1` or an `#N/A` does."""
    first = next(filter(None, row), "")
    is_heading = first == "#" and sum(map(bool, row)) > 1
    return first.startswith("#") and not (is_heading or _NUMBERED_NAME.match(first))


def read_sheets(path: Path, what: str, remarks: Remarks, *, max_bytes: int) -> list[Sheet]:
    """The content decides the format, not the extension. A text file is one nameless sheet."""
    data = read_bytes(path, what, max_bytes=max_bytes)
    if data.startswith(b"PK\x03\x04"):
        sheets = _workbook(data, max_bytes * MAX_UNPACKED_RATIO, remarks)
    else:
        sheets = [_delimited(decode(data, remarks.subject), remarks)]
    if not any(sheet.rows for sheet in sheets):
        raise remarks.refusal("it is empty. Check that it was saved in full.")
    return [sheet for sheet in sheets if sheet.rows]


def _sheet(
    name: str, numbered: Iterable[tuple[int, list[str]]], separator: str, remarks: Remarks
) -> Sheet:
    rows, lines, width, cells = [], [], 0, 0
    for line, row in numbered:
        cells += len(row)
        while row and not row[-1]:
            row.pop()
        if row and not _RULE.fullmatch(row[0]):
            rows.append(row)
            lines.append(line)
            width = max(width, len(row))
        if line > MAX_ROWS or max(width * len(rows), cells / 2) > MAX_CELLS:
            raise remarks.refusal(
                f"it has more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. "
                "Keep only the rows and columns that are needed."
            )
    for row in rows:
        row += [""] * (width - len(row))
    return Sheet(name, rows, lines, separator)


def _delimited(text: str, remarks: Remarks) -> Sheet:
    lines = text.split("\n", MAX_ROWS + 1)
    if declared := re.fullmatch(r'"?sep=([,;|\t])"?', lines[0].strip(" "), re.IGNORECASE):
        lines[0] = ""
    separator = declared[1] if declared else _separator(lines, remarks)
    if separator not in (",", ""):
        remarks.notes.append(f"Columns are separated by {separator!r}.")
    return _sheet("", _split(lines, separator, remarks), separator, remarks)


def _split(lines: list[str], separator: str, remarks: Remarks) -> Iterator[tuple[int, list[str]]]:
    if separator in ("", " "):
        for number, line in enumerate(lines, 1):
            cells = _BLANKS.split(" ".join(line.split())) if separator else [line]
            yield number, [cell.strip(_PADDING + '"') for cell in cells]
        return
    # A quotation mark in a comment must not open a quoted cell.
    source = (
        line.replace('"', "") if line.startswith("#") and line.count('"') % 2 else line
        for line in [*lines, ""]
    )
    reader = csv.reader(
        (f"{line}\n" for line in source), delimiter=separator, skipinitialspace=True
    )
    number = 1
    try:
        for cells in reader:
            if cells and reader.line_num > len(lines):
                raise csv.Error
            # A spreadsheet that took the whole line for one cell puts it in quotes.
            if len(cells) == 1 and separator in cells[0] and not _SPLIT_NUMBER.fullmatch(cells[0]):
                cells = next(csv.reader([cells[0].replace("\n", " ")], delimiter=separator))
            yield number, [cell.strip(_PADDING) for cell in cells]
            number = reader.line_num + 1
    except csv.Error:
        raise remarks.refusal(
            f"line {number} opens a quotation that is never closed, or is far too long. "
            "Correct that line."
        ) from None


def _separator(lines: list[str], remarks: Remarks) -> str:
    """The mark that most lines hold outside quotation marks; none for a single column."""
    filled = [line for line in lines if line.strip(_PADDING)]
    content = [line for line in filled if not _is_comment_line(line)] or filled
    sample = content[:: len(content) // 200 + 1]
    bare = [re.sub(r'"[^"]*"', '""', line).strip(" ") for line in sample]

    def usual(mark: str, among: list[str]) -> bool:
        return sum(mark in line for line in among) > len(among) / 2

    def agreeing(mark: str) -> int:
        counts = Counter(line.strip("\t").count(mark) for line in bare)
        return max((lines for count, lines in counts.items() if count), default=0)

    # A mark that is only in the notes is missing from the headings, so fewer lines agree on it.
    if marks := [mark for mark in ";\t|" if usual(mark, [line.strip("\t") for line in bare])]:
        mark = max(marks, key=agreeing)
        if agreeing(mark) >= agreeing(",") or not usual(",", _without_numbers(bare, mark)):
            return mark
    numbers = [line for line in sample if _SPLIT_NUMBER.fullmatch(line.strip(_PADDING + '"'))]
    if len(numbers) > 0.8 * len(sample):
        return _separator_of_numbers(content, remarks)
    if usual(",", bare):
        return ","
    if usual(" ", [_up_to_last_digit(line) for line in bare]):
        return " "
    return next((mark for mark in ";," if usual(mark, sample)), "")


def _is_comment_line(line: str) -> bool:
    return line.startswith(("#", '"#')) and is_comment(re.split(r'[,;\t|"]+', line))


def _without_numbers(lines: list[str], mark: str) -> list[str]:
    """What is left of each line once the cells that are numbers are taken out."""
    return [
        "".join(cell for cell in line.split(mark) if not _SPLIT_NUMBER.fullmatch(cell.strip()))
        for line in lines
    ]


def _up_to_last_digit(line: str) -> str:
    match = re.match(r".*\d", line)
    return match[0] if match else ""


def _separator_of_numbers(content: list[str], remarks: Remarks) -> str:
    """`12,5` is one number with a decimal comma, or two whole numbers; `1 250` likewise."""
    lines = [line.strip(_PADDING) for line in content]
    first = next(n for n, line in enumerate(lines) if _SPLIT_NUMBER.fullmatch(line.strip('"')))
    body = [line for line in lines[first:] if _SPLIT_NUMBER.fullmatch(line)]
    if any(re.search(r" (?!\d{3}(?!\d))", line) for line in body):
        return " "
    if not body or not all("," in line for line in body):
        return ""
    if first:
        return "," if "," in lines[first - 1] else ""
    leading = [line.partition(",")[0] for line in body[1:21]]
    if all(part.isdigit() for part in leading) and len(set(map(int, leading))) == len(leading):
        steps = {int(after) - int(before) for before, after in pairwise(leading)}
        if len(steps) == 1:
            return ","
    remarks.warnings.append(
        f"Each line, such as {body[0]!r}, is read as one number. If the comma separates two "
        "columns, add a header line that names them."
    )
    return ""


def _workbook(data: bytes, max_unpacked: int, remarks: Remarks) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > max_unpacked:
                raise remarks.refusal(
                    f"it unpacks to more than {max_unpacked / 1e6:,.0f} MB. "
                    "Keep only the sheet that is needed, or save it as CSV."
                )
            lean = _without_empty_cells(archive)
        with warnings.catch_warnings():
            # openpyxl warns of the styles and extensions that it skips; only values matter here.
            warnings.simplefilter("ignore")
            book = load_workbook(lean, read_only=True, data_only=True)
            sheets = []
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()
                    rows = (list(map(_cell_text, row)) for row in sheet.iter_rows(values_only=True))
                    sheets.append(_sheet(sheet.title, enumerate(rows, 1), "", remarks))
                else:
                    remarks.notes.append(f"The hidden sheet {sheet.title!r} is not read.")
            return sheets
    except InputError:
        raise
    # A damaged workbook fails in zipfile, the XML parser or openpyxl, each in its own way.
    except Exception as error:
        raise remarks.refusal(
            "it is a zip archive, but not an xlsx workbook that can be read. "
            "Unpack it, or save it again as xlsx or CSV."
        ) from error


def _without_empty_cells(archive: zipfile.ZipFile) -> io.BytesIO:
    """openpyxl pads each row out to its last cell, even one that is only formatted.

    It also reads a formula with no saved value as blank, so those are marked.
    """
    lean = io.BytesIO()
    with zipfile.ZipFile(lean, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            # A cell without an address takes its place from the one before it.
            if "worksheets/" in name and not re.search(rb"<c(?:/?>| (?!r=))", content):
                content = _EMPTY_CELL.sub(b"", content)
            if "worksheets/" in name:
                content = _UNSAVED_CELL.sub(
                    rb'<c\1 t="e"><v>%b</v></c>' % UNSAVED.encode(), content
                )
            copy.writestr(name, content)
    return lean


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, time):
        return value.isoformat("seconds")
    if isinstance(value, timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(value)
    return str(value).strip(_PADDING)
