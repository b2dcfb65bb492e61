"""Catalogues of products that a study chooses from."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from cozeb.errors import InputError, suggest
from cozeb.fields.named import BUILDING_VARIABLES
from cozeb.readers.numerals import is_missing, numeral, read_numbers
from cozeb.readers.remarks import Remarks, leave_out_column
from cozeb.readers.table import Sheet, is_comment, read_sheets

Kind: TypeAlias = Literal["glazing", "boiler", "chiller", "pv", "collector"]
MAX_CATALOGUE_BYTES = 5_000_000
MAX_PRODUCTS = 10_000


@dataclass(frozen=True)
class Quantity:
    """A column's range; a column with a default is optional."""

    low: float
    high: float
    unit: str = ""
    default: float | None = None


def _as_variable(name: str) -> Quantity:
    variable = BUILDING_VARIABLES[name]
    return Quantity(variable.low, variable.high, variable.unit)


_PRICE = Quantity(0, 1e12)
_CAPACITY = Quantity(0.1, 100_000, "kW")
COLUMNS: dict[Kind, dict[str, Quantity]] = {
    "glazing": {
        "u_value": _as_variable("glazing_u"),
        "shgc": _as_variable("glazing_shgc"),
        "transmittance": _as_variable("glazing_transmittance"),
        "price_per_m2": _PRICE,
        "carbon_per_m2": Quantity(0, 10_000, "kg", default=0),
    },
    # A condensing boiler can pass 1 on the lower heating value.
    "boiler": {"capacity_kw": _CAPACITY, "efficiency": Quantity(0.3, 1.11), "price": _PRICE},
    "chiller": {
        "capacity_kw": _CAPACITY,
        "cop": Quantity(1, 15),
        "price": _PRICE,
        "eir_a": Quantity(-5, 5, default=0),
        "eir_b": Quantity(-5, 5, default=1),
        "eir_c": Quantity(-5, 5, default=0),
    },
    "pv": {
        "area_m2": Quantity(0.05, 20, "m²"),
        "efficiency": Quantity(0.02, 0.5),
        "price": _PRICE,
        "temperature_coefficient": Quantity(-0.01, 0, "1/K", default=-0.0037),
    },
    "collector": {
        "area_m2": Quantity(0.1, 50, "m²"),
        "optical_efficiency": Quantity(0.1, 1),
        "loss_w_m2k": Quantity(0, 30, "W/(m²·K)"),
        "price": _PRICE,
        "loss_w_m2k2": Quantity(0, 0.5, "W/(m²·K²)", default=0),
    },
}


def read_catalogue(
    path: Path, kind: Kind, warnings: list[str] | None = None
) -> dict[str, dict[str, float]]:
    """Product name to column to value, in the file's order, with optional columns filled.

    A product that is left out as a comment, and a column that is not read, go into `warnings`.
    """
    if kind not in COLUMNS:
        raise InputError(f"There is no {kind!r} catalogue. {suggest(kind, COLUMNS)}")
    quantities = COLUMNS[kind]
    remarks = Remarks(f"The {kind} catalogue {path}")
    sheets = read_sheets(path, f"{kind} catalogue", remarks, max_bytes=MAX_CATALOGUE_BYTES)
    sheet, top = _find_headings(sheets, kind, remarks)
    below = [row for row in range(top + 1, len(sheet.rows)) if sheet.rows[row] != sheet.rows[top]]
    rows = [row for row in below if not is_comment(sheet.rows[row])]
    positions, left_out = _positions(sheet, top, rows, quantities, remarks)
    if rows and _is_units(sheet.rows[rows[0]], positions):
        rows.pop(0)
    if rows and _is_total(sheet.rows[rows[-1]], [sheet.rows[row] for row in rows[:-1]], positions):
        rows.pop()
    if warnings is not None:
        warnings += left_out
        warnings += [
            f"{remarks.subject}: {sheet.place(row)} starts with #, so it is a comment and no "
            "product. Remove the # to offer it, or the line to end this warning."
            for row in below
            if is_comment(sheet.rows[row]) and sum(bool(numeral(c)) for c in sheet.rows[row]) >= 3
        ][:1]
    names = _names(sheet, rows, positions["name"], remarks)
    products: dict[str, dict[str, float]] = {name: {} for name in names}
    for key, quantity in quantities.items():
        values = [math.nan] * len(rows)
        if key in positions:
            _check_suffixes(sheet, rows, positions[key], key, quantity, remarks)
            values = read_numbers(sheet, rows, positions[key], remarks).tolist()
        for name, row, value in zip(names, rows, values, strict=True):
            products[name][key] = _checked(value, key, quantity, _who(name, sheet, row), remarks)
    if remarks.warnings:
        # A price that may be out by a thousand times is refused, not doubted.
        raise remarks.refusal(
            "a number such as 1.200 could have a decimal mark or a thousands separator. "
            "Write it without a thousands separator, or with fewer or more than three decimals."
        )
    if kind == "chiller":
        for name, row in zip(names, rows, strict=True):
            _check_part_load(products[name], _who(name, sheet, row), remarks)
    return products


def _who(name: str, sheet: Sheet, row: int) -> str:
    return f"{name!r} ({sheet.place(row)})"


def _key(heading: str) -> str:
    """`U-value` and `Capacity (kW)` are `u_value` and `capacity_kw`."""
    return "_".join(re.findall(r"[^\W_]+", heading.lower().replace("²", "2")))


def _is_units(row: list[str], positions: dict[str, int]) -> bool:
    return is_missing(row[positions["name"]]) and not any(map(numeral, row))


def _is_total(row: list[str], others: list[list[str]], positions: dict[str, int]) -> bool:
    """A product may be named Total too, but its cells are filled and its price is its own."""
    if _key(row[positions["name"]]) not in ("total", "totals", "sum"):
        return False
    price = positions.get("price", positions.get("price_per_m2", 0))
    prices = [numeral(cells[price]) for cells in (row, *others)]
    own, *rest = ((n.with_point or n.with_comma or 0) if n else 0 for n in prices)
    has_gaps = sum(bool(numeral(cell)) for cell in row) < 3
    return has_gaps or (len(rest) > 1 and math.isclose(own, sum(rest), rel_tol=1e-3))


def _find_headings(sheets: list[Sheet], kind: Kind, remarks: Remarks) -> tuple[Sheet, int]:
    """The row that names most of the columns; between sheets, one named for the kind."""
    known = {"name", *COLUMNS[kind]}
    found = []
    for sheet in sheets:
        scores = [
            0 if is_comment(row) else len(known.intersection(map(_key, row)))
            for row in sheet.rows[:100]
        ]
        found.append(((max(scores), kind in sheet.name.lower()), sheet, scores.index(max(scores))))
    best = max(score for score, _, _ in found)
    if not best[0]:
        required = [key for key, quantity in COLUMNS[kind].items() if quantity.default is None]
        raise remarks.refusal(f"it has no line of headings. Start with name,{','.join(required)}")
    leaders = [(sheet, top) for score, sheet, top in found if score == best]
    if len(leaders) > 1:
        raise remarks.refusal(
            f"sheets {' and '.join(repr(sheet.name) for sheet, _ in leaders)} each look like the "
            f"catalogue. Keep one, or name the right one {kind!r}."
        )
    return leaders[0]


def _positions(
    sheet: Sheet, top: int, rows: list[int], quantities: dict[str, Quantity], remarks: Remarks
) -> tuple[dict[str, int], list[str]]:
    """Where each known column is, and a warning for each of the others."""
    known = ["name", *quantities, "note"]
    absent = {"name", *quantities} - set(map(_key, sheet.rows[top]))
    positions: dict[str, int] = {}
    left_out = []
    for position, heading in enumerate(sheet.rows[top]):
        key = "note" if _key(heading) == "notes" else _key(heading)
        if heading == "#":  # Row numbers.
            continue
        if not heading:
            if stray := [row for row in rows if sheet.rows[row][position]]:
                raise remarks.refusal(
                    f"{sheet.place(stray[0])} has {sheet.rows[stray[0]][position][:40]!r} in "
                    f"column {position + 1}, which has no heading. Remove it, or put quotation "
                    "marks round a name or number that holds a comma."
                )
        elif key not in known:
            left_out.append(leave_out_column(heading, key, absent, remarks))
        elif positions.setdefault(key, position) != position:
            raise remarks.refusal(f"the column {key!r} appears twice. Remove one.")
    required = ["name", *(key for key, quantity in quantities.items() if quantity.default is None)]
    if lacking := [key for key in required if key in absent]:
        raise remarks.refusal(
            f"it lacks the column {' and '.join(lacking)}. It needs {', '.join(required)}."
        )
    return positions, left_out


def _names(sheet: Sheet, rows: list[int], position: int, remarks: Remarks) -> list[str]:
    if not 0 < len(rows) <= MAX_PRODUCTS:
        raise remarks.refusal(
            f"it lists {len(rows):,} products. Give from 1 to {MAX_PRODUCTS:,}, one a row."
        )
    sheet.require_saved(rows, position, remarks)
    names = [" ".join(sheet.rows[row][position].split()) for row in rows]
    seen: dict[str, int] = {}
    for name, row in zip(names, rows, strict=True):
        if not name:
            raise remarks.refusal(f"the product on {sheet.place(row)} has no name. Give it one.")
        if (first := seen.setdefault(name.casefold(), row)) != row:
            raise remarks.refusal(
                f"{name!r} is on both {sheet.place(first)} and {sheet.place(row)}. "
                "Give each product its own name."
            )
    return names


def _check_suffixes(
    sheet: Sheet, rows: list[int], position: int, key: str, quantity: Quantity, remarks: Remarks
) -> None:
    """`50 kW` and `95%` say what the column says; `0.5 MW` and `12k` do not."""
    for row in rows:
        cell = sheet.rows[row][position]
        found = None if is_missing(cell) else numeral(cell)
        if found is None or found.suffix.lower() in ("", quantity.unit.lower()):
            continue
        is_currency = key.startswith("price") and re.fullmatch(r"[A-Z]{3}|[^\w%]", found.suffix)
        if not (is_currency or (found.suffix == "%" and quantity.high < 2)):
            unit = f", in {quantity.unit}" if quantity.unit else ""
            raise remarks.refusal(
                f"{key} is {cell!r} on {sheet.place(row)}. Write a plain number{unit}."
            )


def _checked(value: float, key: str, quantity: Quantity, who: str, remarks: Remarks) -> float:
    if math.isnan(value):
        if quantity.default is None:
            raise remarks.refusal(
                f"{who} has no {key}. Fill it in, or start the line with # if it is a remark."
            )
        return float(quantity.default)
    # A percentage is divided by 100, which leaves noise in the last digit.
    value = float(f"{value:.15g}")
    if quantity.low <= value <= quantity.high:
        return value
    mend = "Correct it"
    if quantity.high < 2 and quantity.low <= value / 100 <= quantity.high:
        mend = f"If that is a percentage, write {value / 100:g} or {value:g}%"
    span = f"{quantity.low:g} to {quantity.high:g} {quantity.unit}".strip()
    raise remarks.refusal(f"{who} has {key} {value:g}, outside {span}. {mend}.")


def _check_part_load(chiller: dict[str, float], who: str, remarks: Remarks) -> None:
    a, b, c = chiller["eir_a"], chiller["eir_b"], chiller["eir_c"]
    if abs(a + b + c - 1) > 0.03:
        raise remarks.refusal(
            f"{who} has eir_a + eir_b + eir_c = {a + b + c:.3g}. They must add up to 1, so that "
            "power at full load is capacity over COP."
        )
    lowest = min(max(-b / (2 * c), 1e-9), 1) if c > 0 else 1e-9
    if a + b * lowest + c * lowest**2 <= 0:
        raise remarks.refusal(
            f"the part-load curve of {who} gives no power near {lowest:.0%} load. "
            "eir_a + eir_b·PLR + eir_c·PLR² must be positive for every PLR above 0 and up to 1."
        )
