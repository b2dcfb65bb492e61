"""Which columns of a file hold which measured quantities."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from cozeb.errors import InputError, suggest
from cozeb.readers import headings
from cozeb.readers.columns import Column, Table, choose_columns, has_column, likely_columns
from cozeb.readers.headings import ELECTRICITY, POWERS, PRICE
from cozeb.readers.remarks import Remarks, listed
from cozeb.readers.series import own_unit, unit_labels
from cozeb.readers.units import UNITS, is_unit

QUANTITIES = (*POWERS, PRICE)
FORECAST = "forecast."
"""Before a quantity, it names a column of the forecast file alone."""
NOT_IN_THE_FILE = "design"
"""In place of a heading, it says that the file has no column of that quantity."""
_NOT_THE_LOAD = re.compile(
    r"(?i)(?<![a-z])(?:pv|solar|inverter|wind|generat|produc|export|import|grid|batter)"
)
_NOT_BOUGHT = re.compile(r"(?i)(?<![a-z])(?:sell|sale|export|feed|spot)")
_NOT_ELECTRIC = re.compile(r"(?i)(?<![a-z])(?:gas|oil|steam|water|heat|cool|chill)")


@dataclass(frozen=True)
class Wanted:
    """What the caller knows of a file beforehand."""

    named: Mapping[str, str] = field(default_factory=dict)
    """The user's heading for each quantity, which the file must have."""
    named_elsewhere: Mapping[str, str] = field(default_factory=dict)
    """Those for another file, which hold here too if this one has them."""
    replaced: Collection[str] = ()
    """The quantities that the design's year would stand in for, if the file seemed to lack them."""
    is_forecast: bool = False
    is_only_pv: bool = True

    def naming(self, quantity: str = "QUANTITY", heading: str = "HEADING") -> str:
        """Return the option that names a column of this file, as it would be typed."""
        pair = f"{FORECAST * self.is_forecast}{quantity}={heading}"
        return f"--column {pair}" if re.fullmatch(r"[\w.=]+", pair) else f'--column "{pair}"'


@dataclass(frozen=True)
class Choice:
    columns: list[Column]
    is_named: bool = False
    """The user's columns are added up. Those found by their headings must agree."""
    unit: str = ""
    """As the user gave it."""
    is_assumed: bool = False
    """The file's only power, whose heading does not say of what."""


def quantity_called(name: str) -> str:
    """Return the quantity that the user means, as by `load`, `pv_kw` or `cooling`."""
    if found := PRICE if name.strip().lower() == PRICE else headings.power_named(name, UNITS["kw"]):
        return found
    raise InputError(f"--column: {name!r} is no quantity. {suggest(name, QUANTITIES)}")


def name_of(column: Column) -> str:
    """Return its heading, after its channel; or after its sheet, if it says only `kW`."""
    layout, heading = column.layout, column.heading
    if layout.channel or headings.is_plain_power(heading) or headings.is_price_unit(heading):
        return f"{layout.channel or layout.name} {heading}".strip()
    return heading


def name_and_unit(column: Column) -> str:
    """Return all that says what a price is, since its unit may stand outside its heading."""
    return " ".join([name_of(column), *unit_labels(column)])


def _is_of_another_utility(column: Column) -> bool:
    """`Usage` is of gas on a sheet called so, or beside a column that says so."""
    layout, first = column.layout, column.layout.sheet.rows[column.layout.body[0]]
    texts = [layout.sheet.name, *(first[index] for index in layout.columns_of("text"))]
    return any(map(_NOT_ELECTRIC.search, texts))


def _named(tables: list[Table], quantity: str, heading: str, remarks: Remarks) -> Choice:
    """A unit may follow the heading, as in `Inverter 1 [kW]`."""
    unit, is_a_unit = "", headings.is_price_unit if quantity == PRICE else is_unit
    ending = re.fullmatch(r"(.+?)\s*\[([^\[\]]+)\]", heading)
    if ending and is_a_unit(ending[2]) and not has_column(tables, heading):
        is_a_sum_of_headings = " + " in heading and has_column(tables, heading.split(" + ")[-1])
        if not is_a_sum_of_headings:
            heading, unit = ending.groups()
    columns = choose_columns(tables, heading, remarks.blank(), is_load=quantity != PRICE)
    return Choice(columns, is_named=True, unit=unit)


def _named_choices(
    tables: list[Table], named: Mapping[str, str], remarks: Remarks
) -> dict[str, Choice]:
    chosen = {
        quantity: _named(tables, quantity, heading, remarks)
        for quantity, heading in named.items()
        if heading != NOT_IN_THE_FILE
    }
    taken = [column for choice in chosen.values() for column in choice.columns]
    if twice := [column.full_label for column in taken if taken.count(column) > 1]:
        raise remarks.refusal(f"--column names {twice[0]!r} for two quantities. Keep one.")
    return chosen


def _quantity_of(column: Column, wanted: Wanted) -> str | None:
    """The heading alone decides where the sheet's name, such as `Sheet1`, adds nothing."""
    unit, is_forecast = own_unit(column), wanted.is_forecast
    name = name_of(column)
    if headings.names_price(name_and_unit(column), is_forecast=is_forecast):
        is_other = _NOT_BOUGHT.search(column.layout.name) or _is_of_another_utility(column)
        return None if is_other else PRICE
    is_silent = not (column.layout.channel or _NOT_THE_LOAD.search(column.layout.name))
    for text in [name, column.heading] if is_silent else [name]:
        if found := headings.power_named(
            text, unit, is_forecast=is_forecast, is_only_pv=wanted.is_only_pv
        ):
            return None if found == ELECTRICITY and _is_of_another_utility(column) else found
    return None


def _lone_meter(unknown: list[Column], path: Path) -> Column | None:
    """As in a load file, the one column of values needs no more than a unit."""
    powers = [column for column in unknown if own_unit(column)] or unknown
    if len(powers) != 1 or not headings.is_plain_power(powers[0].heading):
        return None
    layout, unit = powers[0].layout, own_unit(powers[0])
    around = " ".join([path.stem, layout.name, *(cell for row in layout.preamble for cell in row)])
    if layout.channel or _NOT_THE_LOAD.search(around) or _NOT_ELECTRIC.search(around):
        return None
    is_in_watts = not unit or "W" in unit.name
    return powers[0] if is_in_watts and not _is_of_another_utility(powers[0]) else None


def _ask(unknown: list[Column], missing: list[str], wanted: Wanted, remarks: Remarks) -> InputError:
    first, otherwise = missing[0], ""
    example = unknown[0].full_label
    if headings.is_something_else(name_of(unknown[0])):  # A meter at the grid is seldom the load.
        example = "HEADING"
    if first in wanted.replaced:
        otherwise = f", or take the design's year with {wanted.naming(first, NOT_IN_THE_FILE)}"
    return remarks.refusal(
        f"no heading clearly names the {' or the '.join(missing)}, and it is not clear what is in "
        f"{listed(column.full_label for column in unknown)}. Say which column is which, as in "
        f"{wanted.naming(first, example)}{otherwise}. "
        f"The quantities are {', '.join(QUANTITIES)}."
    )


def _check_none_is_lost(
    found: Collection[str], unknown: list[Column], wanted: Wanted, remarks: Remarks
) -> None:
    """The design's year must not stand in for a quantity that an unknown column may hold."""
    missing = [name for name in POWERS if name in wanted.replaced and name not in found]
    doubtful = [
        column
        for column in unknown
        if not headings.is_something_else(name_of(column))
        # A meter at the grid may be all that the user has of the load.
        or (ELECTRICITY in missing and own_unit(column))
    ]
    if missing and doubtful:
        raise _ask(doubtful, missing, wanted, remarks)


def choose_quantities(
    tables: list[Table], wanted: Wanted, path: Path, remarks: Remarks
) -> dict[str, Choice]:
    """Return the columns of each quantity that the user names or a heading leaves in no doubt."""
    named = {
        quantity: heading
        for quantity, heading in wanted.named_elsewhere.items()
        if not heading.isdigit() and has_column(tables, heading, loosely=True)
    } | dict(wanted.named)
    chosen = _named_choices(tables, named, remarks)
    taken = [column for choice in chosen.values() for column in choice.columns]
    others = {c: _quantity_of(c, wanted) for t in tables for c in t.columns if c not in taken}
    # Row numbers and the like are passed over in silence.
    likely = [column for table in tables for column in likely_columns(table, is_load=False)]
    others = {column: name for column, name in others.items() if name or column in likely}
    unknown = [column for column, quantity in others.items() if not quantity]
    for column, quantity in others.items():
        if quantity and quantity not in named:
            chosen.setdefault(quantity, Choice([])).columns.append(column)
    if {*chosen, *named} <= {PRICE} and (lone := _lone_meter(unknown, path)):
        chosen[ELECTRICITY] = Choice([lone], is_assumed=True)
        unknown.remove(lone)

    _check_none_is_lost({*chosen, *named}, unknown, wanted, remarks)
    if not chosen and unknown:
        raise _ask(unknown, [ELECTRICITY], wanted, remarks)
    if not chosen:
        raise remarks.refusal("it has no column of values to read. Add one.")
    read = [column for choice in chosen.values() for column in choice.columns]
    if unread := [column.full_label for column in others if column not in read]:
        remarks.warnings.append(
            f"{remarks.subject}: these columns are not read: {listed(unread)}. To read one, name "
            f"it with {wanted.naming()}."
        )
    return {quantity: chosen[quantity] for quantity in QUANTITIES if quantity in chosen}
