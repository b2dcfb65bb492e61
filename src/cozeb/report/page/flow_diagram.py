"""A year's energy, from where it comes to where it goes."""

from collections.abc import Iterator, Mapping

from cozeb.report.page import figures
from cozeb.report.page.blocks import Chart
from cozeb.report.page.figures import BLUE, GREY, ORANGE, RED
from cozeb.report.wording import number

POWER, COOLING, HEAT = "Electricity", "Cooling", "Heat"
FUEL, GAS, LOST = "Co-generator fuel", "Boiler gas", "Heat lost"
LEAST_KWH = 0.5
LEAST_SHARE = 0.002
"""Of the largest flow. Less unmet load than this is told in words."""
TINT = "55"
"""The opacity of a band, in hexadecimal."""


def flows(kwh: Mapping[str, float], absorption_cop: float) -> Iterator[tuple[str, str, float, str]]:
    """From, to, energy [kWh] and colour, given the year's total of each hourly flow."""
    supplies = {
        "pv": "PV",
        "wind": "Wind",
        "grid_import": "From the grid",
        "battery_discharge": "From the battery",
        "unmet_power": "Unmet power",
        "cogen": FUEL,
    }
    uses = {
        "electricity_load": "Lights and equipment",
        "auxiliary_power": "Pumps and fans",
        "battery_charge": "To the battery",
        "grid_export": "To the grid",
        "spilled": "Spilled",
        "chiller_power": "Electric chillers",
        "heater_heat": "Electric heater",
    }
    heat_sources = {
        "solar_heat": "Solar collectors",
        "cogen_heat": FUEL,
        "heat_pump_heat": "Heat pump",
        "boiler_heat": GAS,
        "district_heat": "District heat",
        "heater_heat": "Electric heater",
        "unmet_heat": "Unmet heat",
    }
    driving_heat = kwh["absorption_cooling"] / absorption_cop
    yield from ((label, POWER, kwh[name], ORANGE) for name, label in supplies.items())
    yield from ((POWER, label, kwh[name], ORANGE) for name, label in uses.items())
    yield POWER, "Heat pump", kwh["heat_power"] - kwh["heater_heat"], ORANGE
    yield FUEL, "Absorption chillers", driving_heat, RED
    yield FUEL, LOST, kwh["fuel"] - kwh["cogen"] - kwh["cogen_heat"] - driving_heat, GREY
    yield GAS, LOST, kwh["gas"] - kwh["boiler_heat"], GREY
    yield "Electric chillers", COOLING, kwh["chiller_cooling"], BLUE
    yield "Absorption chillers", COOLING, kwh["absorption_cooling"], BLUE
    yield "Unmet cooling", COOLING, kwh["unmet_cooling"], BLUE
    yield from ((label, HEAT, kwh[name], RED) for name, label in heat_sources.items())


def diagram(kwh: Mapping[str, float], absorption_cop: float) -> Chart | None:
    links = [link for link in flows(kwh, absorption_cop) if link[2] >= LEAST_KWH]
    if not links:
        return None
    visible_kwh = LEAST_SHARE * max(link[2] for link in links)
    slight = [link for link in links if link[0].startswith("Unmet") and link[2] < visible_kwh]
    sources, targets, amounts, colours = zip(*(k for k in links if k not in slight), strict=True)
    nodes = list(dict.fromkeys([*sources, *targets]))

    def label(node: str) -> str:
        taken, given = (sum(one[2] for one in links if one[end] == node) for end in (1, 0))
        # What a machine takes and what it gives differ.
        is_machine = taken and given and node != POWER
        amount = kwh["gas"] if node == GAS else taken or given
        return f"{node}{'<br>input ' if is_machine else ' '}{number(amount)}"

    trace = {
        "type": "sankey",
        "arrangement": "fixed",
        "valueformat": ",.0f",
        "valuesuffix": " kWh",
        "textfont": {"size": 12, "color": figures.INK, "shadow": "none"},
        "node": {
            "label": list(map(label, nodes)),
            "color": "#56616b",
            "line": {"width": 0},
            "pad": 28,
            "thickness": 9,
        },
        "link": {
            "source": list(map(nodes.index, sources)),
            "target": list(map(nodes.index, targets)),
            "value": amounts,
            "color": [colour + TINT for colour in colours],
        },
    }
    names = {ORANGE: POWER, BLUE: COOLING, RED: HEAT, GREY: LOST}
    layout = {"height": 160 + 25 * len(nodes), "margin": {"l": 2, "r": 2, "t": 16, "b": 24}}
    notes = [f"{link[0]}, too little to draw: {number(link[2])} kWh." for link in slight]
    if {"Electric chillers", "Heat pump"} & {*nodes}:
        notes.append("Electric chillers and heat pumps move heat, so give more than they take.")
    return Chart(
        "Energy flows in the first year [kWh]",
        {"data": [trace], "layout": layout},
        " ".join(notes),
        [(name, one + TINT, figures.AREA) for one, name in names.items() if one in colours],
        "wide",
    )
