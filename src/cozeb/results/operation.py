"""What `operate` found, as plain values and a CSV file."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cozeb.arrays import Floats
from cozeb.control.clock import STEP_MINUTES, moment
from cozeb.control.controller import COSTS
from cozeb.control.periods import Period
from cozeb.control.plant import Plant
from cozeb.control.running import Record
from cozeb.parts.registry import csv_column
from cozeb.results.csv_files import table_csv

FORMAT_VERSION = 1
STEPS = "operation.csv"
ROWS_AT_ONCE = 10_000


def describe_period(period: Period) -> dict[str, Any]:
    minutes = STEP_MINUTES * len(period.conditions)
    return {"start": moment(period.first_minute).isoformat(), "hours": minutes / 60}


def against_schedule(plant: Plant, record: Record) -> dict[str, dict[str, list[float]]]:
    """What the report draws: each hour as scheduled, and as it went."""

    def drawn(flows: Mapping[str, Floats]) -> dict[str, Floats]:
        found: dict[str, Floats] = {}
        found["net_load"] = flows["electricity_load"] - flows["pv"] - flows["wind"]
        if not plant.is_off_grid:
            found["exchange"] = flows["grid_import"] - flows["grid_export"]
        if plant.generator:
            found["generator"] = flows[plant.generator.output_column]
        if names := [f"{name}_energy" for name, _ in plant.stores.values()]:
            found["stored"] = np.sum([flows[name] for name in names], axis=0)
        return found

    period, actual = record.period, drawn(record.flows)
    hour_ends = np.flatnonzero(np.diff(period.hour_of_step, append=-1))
    hourly = {name: period.hourly(values) for name, values in actual.items()}
    if "stored" in actual:
        hourly["stored"] = actual["stored"][hour_ends]
    return {
        name: {"scheduled": values.round(2).tolist(), "actual": hourly[name].round(2).tolist()}
        for name, values in drawn(record.scheduled).items()
    }


def steps_csv(plant: Plant, records: Mapping[str, Sequence[Record]]) -> bytes:
    """A row for each strategy and step, which `time` starts."""
    pieces: list[bytes] = []
    for strategy, record in ((name, one) for name, some in records.items() for one in some):
        period = record.period
        hours = period.hours_of_year(plant)[period.hour_of_step]
        columns = {
            "strategy": np.full(len(hours), strategy),
            "time": period.minutes.astype("datetime64[m]").astype(str),
            "price": (plant.tariff.buy_price[hours] + period.conditions[:, -1]).round(6),
            **{
                csv_column(name): values.round(6) + 0.0
                for name, values in record.flows.items()
                if name not in COSTS
            },
        }
        for first in range(0, len(hours), ROWS_AT_ONCE):
            text = table_csv({n: one[first : first + ROWS_AT_ONCE] for n, one in columns.items()})
            pieces.append(text.partition(b"\n")[2] if pieces else text)
    return b"".join(pieces)
