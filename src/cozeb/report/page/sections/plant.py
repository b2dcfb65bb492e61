"""The recommended plant through its first year."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.report.page import flow_diagram, labels, stored, time_charts
from cozeb.report.page.blocks import Block, Data, Files, Folded, Grid, Table, Text
from cozeb.report.page.figures import BLUE, GREEN, GREY, ORANGE, PALE, PINK, RED, SKY, YELLOW
from cozeb.report.page.time_charts import Series


class Balance(NamedTuple):
    """In every hour, the supplies less the surpluses equal the demands."""

    demands: tuple[str, ...]
    supplies: Mapping[str, tuple[str, str]]
    surpluses: Mapping[str, tuple[str, str]]


BALANCES = {
    "Electricity": Balance(
        ("electricity_load", "auxiliary_power", "chiller_power", "heat_power"),
        {
            "pv": ("PV", YELLOW),
            "wind": ("Wind", SKY),
            "cogen": ("Co-generators", PINK),
            "battery_discharge": ("From the battery", GREEN),
            "grid_import": ("From the grid", BLUE),
            "unmet_power": ("Unmet", RED),
        },
        {
            "battery_charge": ("To the battery", GREY),
            "grid_export": ("To the grid", ORANGE),
            "spilled": ("Spilled", PALE),
        },
    ),
    "Cooling": Balance(
        ("cooling_load",),
        {
            "absorption_cooling": ("Absorption chillers", ORANGE),
            "chiller_cooling": ("Electric chillers", BLUE),
            "unmet_cooling": ("Unmet", RED),
        },
        {},
    ),
    "Heating and hot water": Balance(
        ("heating_load", "hot_water_load"),
        {
            "solar_heat": ("Solar collectors", YELLOW),
            "cogen_heat": ("Co-generators", PINK),
            "heat_pump_heat": ("Heat pump", GREEN),
            "boiler_heat": ("Boilers", ORANGE),
            "district_heat": ("District heat", BLUE),
            "heater_heat": ("Electric heater", SKY),
            "unmet_heat": ("Unmet", RED),
        },
        {},
    ),
}
FLOWS = [*(name for balance in BALANCES.values() for side in balance for name in side)]
BATTERY = "battery_energy_kwh"
INDICATORS = {
    "load_cover": "Demand covered by PV and wind",
    "supply_cover": "PV and wind output used on site",
    "import_time_share": "Time spent importing",
}


def _series(balance: Balance, kw: Mapping[str, Floats]) -> list[Series]:
    return [
        Series(label, colour, sign * kw[name])
        for sign, side in ((1, balance.supplies), (-1, balance.surpluses))
        for name, (label, colour) in side.items()
        if kw[name].sum() >= flow_diagram.LEAST_KWH
    ]


def _matching(data: Data, design: Data) -> Table:
    found, is_connected = design["indicators"], data["study"]["system"]["grid"]["connected"]
    return Table(
        "",
        ["Netted over each", *found],
        (
            [label, *(labels.percent(values[name]) for values in found.values())]
            for name, label in INDICATORS.items()
            if is_connected or name != "import_time_share"
        ),
        "In the first year. The longer the interval, the more a surplus hides a shortfall.",
    )


def blocks(data: Data, files: Files) -> Iterator[Block]:
    design = data["designs"].get(data["recommended"])
    if not design or design["hourly_file"] not in files:
        return
    columns = [f"{name}_kw" for name in (*FLOWS, "fuel", "gas")]
    read = stored.hourly(files, design["hourly_file"], [*columns, BATTERY])
    kw = {name.removesuffix("_kw"): values for name, values in read.items()}
    kwh = {name: float(values.sum()) for name, values in kw.items()}
    diagram = flow_diagram.diagram(kwh, data["study"]["system"]["absorption"]["cop"])
    if diagram is None:
        return
    ageing = " PV is then new, so it yields more than its mean over the life."
    yield Text(f"The recommended design in its first year.{ageing * ('pv' in design['equipment'])}")
    yield diagram
    months, hours = [], []
    for title, balance in BALANCES.items():
        if stacked := _series(balance, kw):
            demand = np.sum([kw[name] for name in balance.demands], axis=0)
            has_battery = bool(balance.surpluses) and "battery" in design["equipment"]
            battery = kw[BATTERY] if has_battery else None
            months.append(time_charts.monthly(f"{title}, month by month", stacked, demand))
            hours.append(
                time_charts.hourly(data, f"{title}, hour by hour", stacked, demand, battery)
            )
    yield Grid(months)
    yield from hours
    if design["verified"]["generation_kwh"]:
        yield Folded("How well generation matches demand", [_matching(data, design)])
