"""A meter's values as mean power, and the signs that they are something else."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from cozeb.arrays import Floats
from cozeb.readers.headings import ELECTRICITY, OUTPUTS, PRICE, suits
from cozeb.readers.quantities import NOT_IN_THE_FILE, Choice, Wanted
from cozeb.readers.remarks import Remarks
from cozeb.readers.series import Reading, as_kw, check_is_demand
from cozeb.readers.stamps import DAY_MINUTES
from cozeb.readers.units import named_unit

STANDBY_SHARE = 0.02
"""An inverter's draw at night shows as slightly negative output, up to this share of its peak."""
LONGEST_RISE_MINUTES = 10 * 60
"""A load may rise through a morning, but it falls at some time within this long."""


def power_kw(
    reading: Reading, name: str, choice: Choice, path: Path, wanted: Wanted, remarks: Remarks
) -> tuple[Floats, str]:
    """Return each row's mean power [kW] of the quantity `name`, and the file's unit."""
    label = reading.column.full_label
    if name in OUTPUTS:
        reading = _as_positive_output(reading, remarks)
    check_is_demand(reading, remarks, noise=STANDBY_SHARE)
    if choice.is_assumed:
        _check_could_be_a_load(reading, wanted, remarks)
    given, on_unit = named_unit(choice.unit) if choice.unit else None, remarks.blank()
    ask = f"Give its unit in its heading, or as in {wanted.naming(name, f'{label} [kW]')}."
    means_kw, unit = as_kw(reading, given, path, on_unit, ask=ask)
    remarks.warnings += on_unit.warnings
    if not (choice.is_named or suits(name, unit, reading.column.heading)):
        raise remarks.refusal(
            f"column {label!r} is in {unit.name}, which is not usual for the {name}. If that is "
            f"what it holds, say so with {wanted.naming(name, label)}."
        )
    may_be_energy = unit.is_energy or bool(on_unit.warnings)
    if may_be_energy and _is_a_running_total(reading):
        raise remarks.refusal(
            f"column {label!r} only ever rises, or starts again each day, as a meter's running "
            "total does. Give the use in each interval, or the mean power in kW."
        )
    return means_kw, unit.name


def _as_positive_output(reading: Reading, remarks: Remarks) -> Reading:
    """Some meters count what is generated as negative."""
    values, label = reading.values, reading.column.full_label
    noise = STANDBY_SHARE * np.nanmax(np.abs(values))
    if not (is_negative := values < -noise).any():
        return reading
    # An inverter that is idle throughout draws a little in every row, and generates nothing.
    if (values > noise).any() or is_negative.all():
        first = int(np.argmax(is_negative))
        raise remarks.refusal(
            f"column {label!r} is negative on {reading.place(first)} ({values[first]:g}), as a net "
            "meter or an idle inverter is. Give what was generated, as positive values."
        )
    remarks.warnings.append(f"{label!r} is negative, and is read as output with its sign reversed.")
    return replace(reading, values=-values)


def _check_could_be_a_load(reading: Reading, wanted: Wanted, remarks: Remarks) -> None:
    """A building draws something at night, and an inverter's meter shows nothing."""
    label, values = reading.column.full_label, reading.values
    if (values > STANDBY_SHARE * np.nanmax(values)).mean() < 0.75:
        raise remarks.refusal(
            f"it is not clear what is in {label!r}, which is often zero. Say so with "
            f"{wanted.naming('pv', label)} or {wanted.naming(ELECTRICITY, label)}."
        )


def _is_a_running_total(reading: Reading) -> bool:
    """However short the file is. An inverter's total for the day starts again near midnight."""
    known = ~np.isnan(reading.values)
    values, starts = reading.values[known], reading.timeline.starts[known]
    steps = np.diff(values)
    is_near_midnight = (starts[1:] + 60) % DAY_MINUTES <= 120
    is_new_day = is_near_midnight | (np.diff(starts // DAY_MINUTES) > 0)
    restarts = is_new_day & (values[1:] < 0.1 * values[:-1])
    rises = steps[steps > 0]
    if ((steps < 0) & ~restarts).any() or len(rises) < 3 * max(restarts.sum(), 1):
        return False
    is_far_from_zero = values[0] > 20 * rises.mean()
    return bool(is_far_from_zero or starts[-1] - starts[0] >= LONGEST_RISE_MINUTES)


def check_is_no_bill(
    values: Mapping[str, Floats], heading: str, wanted: Wanted, remarks: Remarks
) -> None:
    """Under `Price` with no unit, some exports give what each interval cost."""
    load_kw = values.get(ELECTRICITY, np.zeros(1))
    if load_kw.min() > 0 and load_kw.max() > 1.5 * load_kw.min() and values[PRICE].min() > 0:
        ratio = values[PRICE] / load_kw
        if ratio.max() < 1.1 * ratio.min():
            raise remarks.refusal(
                f"{heading!r} is in proportion to the load, as each interval's cost is. If it is "
                f"the price of a kWh, say so with {wanted.naming(PRICE, heading)}. If not, leave "
                f"it out with {wanted.naming(PRICE, NOT_IN_THE_FILE)}."
            )
