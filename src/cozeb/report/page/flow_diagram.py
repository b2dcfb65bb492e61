"""A year's energy, from where it comes to where it goes."""

from collections.abc import Iterator, Mapping

from cozeb.report.page import figures
from cozeb.report.page.blocks import Chart
from cozeb.report.page.figures import BLUE, GREY, ORANGE, RED
from cozeb.report.wording import number

POWER, COOLING, HEAT = "Electricity", "Cooling", "Heat"
FUEL, GAS, LOST = "Co-generator fuel", "Boiler gas", "Heat lost"
LEAST_KWH = 0.5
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
    sources, targets, amounts, colours = zip(*links, strict=True)
    nodes = list(dict.fromkeys([*sources, *targets]))

    def label(node: str) -> str:
        taken, given = (sum(one[2] for one in links if one[end] == node) for end in (1, 0))
        # What a machine takes and gives differ, and both can be read at the bands' other ends.
        is_machine = taken and given and node != POWER
        amount = kwh["gas"] if node == GAS else taken or given
        return f"{node} {number(amount)}" + (" in" if is_machine else "")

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
            "pad": 20,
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
    layout = {"height": 160 + 22 * len(nodes), "margin": {"l": 2, "r": 2, "t": 16, "b": 24}}
    return Chart(
        "Energy flows in the first year [kWh]",
        {"data": [trace], "layout": layout},
        "Electric chillers and heat pumps move heat, so they give more than they take.",
        [(name, one + TINT, figures.AREA) for one, name in names.items() if one in colours],
        "wide",
    )
