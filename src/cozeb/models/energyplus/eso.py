"""Reading a year of hourly series from EnergyPlus's standard output file (ESO)."""

import re
from array import array
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.errors import CozebError
from cozeb.year import HOURS, MONTH_OF_HOUR

Reported: TypeAlias = dict[str, dict[str, Floats]]
"""Output name, then key (an object's name as EnergyPlus reports it; empty for a meter)."""

# A key may hold commas and brackets; an output's name holds neither.
_HOURLY = re.compile(rb"(\d+),1,(?:(.*),)?([^,\[]+) \[[^\[\]]*\] !Hourly\s*")
_ENVIRONMENT, _TIME_STAMP = b"1", b"2"


class OutputError(CozebError):
    """EnergyPlus's outputs are not those that the model should give."""


def as_key(name: str) -> str:
    """A name as EnergyPlus compares it: only ASCII letters have a case."""
    return name.encode().upper().decode().strip()


def read_eso(lines: Iterable[bytes], month_of_hour: Ints = MONTH_OF_HOUR) -> Reported:
    """The hourly series of the last environment, which must have these hours: by default a year.

    Design days are environments of their own and come first.
    """
    lines = iter(lines)
    names: dict[bytes, tuple[str, str]] = {}
    for line in lines:
        if line.startswith(b"End of Data Dictionary"):
            break
        if match := _HOURLY.fullmatch(line):
            names[match[1]] = match[3].decode(), (match[2] or b"").decode(errors="replace")

    columns: dict[bytes, array[float]] = {}
    months: list[int] = []
    try:
        for line in lines:
            code, _, rest = line.partition(b",")
            if code in columns:
                columns[code].append(float(rest))
            elif code == _TIME_STAMP:
                months.append(int(rest.split(b",", 2)[1]))
            elif code == _ENVIRONMENT:
                columns, months = {known: array("d") for known in names}, []
            elif code.rstrip() == b"End of Data":
                break
        else:
            raise OutputError("EnergyPlus's output file is cut short.")
    except (ValueError, IndexError) as error:
        raise OutputError("EnergyPlus's output file is damaged.") from error

    if not np.array_equal(months, month_of_hour):
        is_year = len(month_of_hour) == HOURS
        span = "from 1 January to 31 December of a common year" if is_year else "asked for"
        raise OutputError(
            f"The run period gave {len(months):,} hours, not the {len(month_of_hour):,} {span}."
        )
    reported: Reported = {}
    for code, (name, key) in names.items():
        values = np.frombuffer(columns[code])
        if len(values) != len(months) or not np.isfinite(values).all():
            raise OutputError(f"EnergyPlus did not give a number for every hour of {name} {key}.")
        if key in reported.setdefault(name, {}):
            raise OutputError(f"EnergyPlus gave {name} twice for {key}. Rename one of the two.")
        reported[name][key] = values
    return reported


def rows(reported: Reported, name: str, keys: Iterable[str]) -> Floats:
    """One output for each of some keys, a row a key."""
    by_key = {as_key(key): values for key, values in reported.get(name, {}).items()}
    found = []
    for key in keys:
        if as_key(key) not in by_key:
            raise OutputError(f"EnergyPlus did not report {name}{f' for {key!r}' if key else ''}.")
        found.append(by_key[as_key(key)])
    return np.array(found).reshape(-1, HOURS)
