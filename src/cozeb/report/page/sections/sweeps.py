"""Each variable moved through its range, to show which choices are free and which are not."""

from collections.abc import Iterator

from cozeb.analysis.records import Sweep
from cozeb.coordination.records import BASE
from cozeb.report import wording
from cozeb.report.page import figures, labels
from cozeb.report.page.blocks import Block, Chart, Files, Grid, Text
from cozeb.report.page.figures import BLUE, INK, ORANGE, axis
from cozeb.results import words
from cozeb.results.records import DesignRecord, ResultsRecord

FREE_WITHIN = 0.005
"""Share of the objective that a free choice may move it by."""
MOST_OPTIONS = 6
END_WITHIN = 0.002
"""Share of a range."""


def _is_named(sweep: Sweep) -> bool:
    return any(isinstance(value, str | bool) for value in sweep["values"])


def _changes(sweep: Sweep) -> list[float]:
    return [cost - sweep["objective"][sweep["chosen"]] for cost in sweep["objective"]]


def _end_reached(name: str, sweep: Sweep) -> str:
    """A search may stop a hair short of the end that it is pressing on. A turn has no ends."""
    values = sweep["values"]
    if _is_named(sweep) or (name == "orientation" and not sweep["on_bound"]):
        return ""
    low, chosen, high = (float(values[place]) for place in (0, sweep["chosen"], -1))
    share = (chosen - low) / (high - low)
    return "lower" if share <= END_WITHIN else "upper" if share >= 1 - END_WITHIN else ""


def verdict(data: ResultsRecord, name: str, sweep: Sweep) -> str:
    changes, at = _changes(sweep), sweep["chosen"]
    slack, unit = FREE_WITHIN * abs(sweep["objective"][at]), labels.variable_unit(data, name)
    chosen = f"Chosen: {labels.quantity(sweep['values'][at], unit)}"
    if max(map(abs, changes)) <= slack and all(sweep["feasible"]):
        return f"{chosen}. A free choice: no value moves it by over {labels.percent(FREE_WITHIN)}."
    if end := _end_reached(name, sweep):
        chosen += f", the {end} end of its range"
    allowed = [place for place, is_allowed in enumerate(sweep["feasible"]) if is_allowed]
    best = min(allowed, key=changes.__getitem__, default=at)
    if changes[best] < -slack:
        return (
            f"{chosen}. At {labels.quantity(sweep['values'][best], unit)} it would be "
            f"{labels.money(data, -changes[best])} lower, unverified."
        )
    return f"{chosen}."


def _best_options(sweep: Sweep) -> Sweep:
    """Of a long list, the chosen one and its nearest rivals, in their own order."""
    at, costs, feasible = sweep["chosen"], sweep["objective"], sweep["feasible"]
    ranked = sorted(range(len(costs)), key=lambda row: (row != at, not feasible[row], costs[row]))
    rows = sorted(ranked[:MOST_OPTIONS])
    return {
        "values": [sweep["values"][row] for row in rows],
        "objective": [costs[row] for row in rows],
        "feasible": [feasible[row] for row in rows],
        "chosen": rows.index(at),
        "on_bound": sweep["on_bound"],
    }


def _chart(data: ResultsRecord, name: str, whole: Sweep) -> Chart:
    is_named = _is_named(whole)
    sweep = _best_options(whole) if is_named else whole
    changes, at = _changes(sweep), sweep["chosen"]
    rows, names = range(len(changes)), [words.number(value) for value in sweep["values"]]
    places = rows if is_named else sweep["values"]

    def marks(shown: list[int], colour: str, symbol: str, size: int) -> figures.Figure:
        x, y = [places[row] for row in shown], [changes[row] for row in shown]
        hover = {
            "text": [figures.text(f"{names[row]}: {changes[row]:+,.0f}") for row in shown],
            "hoverinfo": "text",
        }
        across, up = (y, x) if is_named else (x, y)
        return figures.points("", across, up, colour, symbol, size, **hover)

    traces = [
        marks(
            [row for row in rows if sweep["feasible"][row]], BLUE, "circle", 8 if is_named else 4
        ),
        marks([row for row in rows if not sweep["feasible"][row]], INK, "x", 7),
        marks([at], ORANGE, "diamond", 12),
    ]
    # A change too small to matter must look flat, however far the axis could be stretched.
    reach = max(max(changes) - min(changes), 2 * FREE_WITHIN * abs(sweep["objective"][at]), 1)
    ends = [min(changes) - 0.1 * reach, min(changes) + 1.1 * reach]
    cost = axis(f"Change [{data['currency']}]", range=ends, nticks=3 if is_named else 5)
    if is_named:
        x, y = cost, figures.rows_axis(names)
    else:
        traces.insert(0, figures.line("", BLUE, x=places, y=changes, hoverinfo="skip"))
        x, y = axis(labels.variable(data, name), 26, zeroline=False), cost
        if len(places) <= MOST_OPTIONS:
            x["tickvals"] = places
    note = verdict(data, name, whole)
    if len(rows) < len(whole["values"]):
        note += f" The best {len(rows)} of {len(whole['values'])} tried are shown."
    return figures.chart(labels.variable_name(name), traces, x, y, note, height=210)


def _is_moot(design: DesignRecord, name: str, sweep: Sweep) -> bool:
    """The size of equipment of which there is none, or the count of what has no size."""
    part = next((part for part in wording.PART_NAMES if name.startswith(f"{part}_")), None)
    is_absent = name in design["system"] and part not in design["equipment"]
    return is_absent and not any(_changes(sweep))


def blocks(data: ResultsRecord, files: Files) -> Iterator[Block]:
    sweeps = data.get("sweeps")
    if not sweeps:
        return
    design = data["designs"][wording.best_found(data)]
    yield Text("One choice at a time", "heading")
    crosses = not all(all(sweep["feasible"]) for sweep in sweeps.values())
    if data["recommended"] == BASE:
        yield Text("These charts are of the best design found, and not of the base case.")
    yield Text(
        "How the whole-life objective changes as one choice moves and all the others stay. Lower "
        f"is better. The orange diamond is the design{'; a cross misses a constraint' * crosses}. "
        "A flat line is a free choice. Where the design sits at the end of a range, a wider range "
        "may hold a better one."
    )
    if data.get("coordination", {}).get("envelope_objective") == "comfort":
        yield Text(
            "This envelope was chosen for comfort, which these charts leave out: a choice that is "
            "free or cheaper here may be less comfortable."
        )
    if data.get("certificate", {}).get("dispatch") == "programme":
        yield Text("The plant's sizes are not shown, since only the linear programme runs it well.")
    plant_loads = labels.verified_how(data)
    stages = (
        (data["variables"]["envelope"], "Envelope choices, predicted by the surrogate:"),
        (data["variables"]["system"], f"Plant choices, on the design's loads {plant_loads}:"),
    )
    for variables, introduction in stages:
        charts = [
            _chart(data, name, sweep)
            for name, sweep in sweeps.items()
            if name in variables and not _is_moot(design, name, sweep)
        ]
        if charts:
            yield Text(introduction, "label")
            yield Grid(charts, "small")
