"""Each variable moved through its range, to show which choices are free and which are not."""

from collections.abc import Iterator

from cozeb.report import wording
from cozeb.report.page import figures, labels
from cozeb.report.page.blocks import Block, Chart, Data, Files, Grid, Text
from cozeb.report.page.figures import BLUE, ORANGE, RED, axis

FREE_WITHIN = 0.005
"""Share of the objective that a free choice may move it by."""


def _is_named(sweep: Data) -> bool:
    return any(isinstance(value, str | bool) for value in sweep["values"])


def _changes(sweep: Data) -> list[float]:
    return [cost - sweep["objective"][sweep["chosen"]] for cost in sweep["objective"]]


def verdict(data: Data, name: str, sweep: Data) -> str:
    changes, at = _changes(sweep), sweep["chosen"]
    slack, unit = FREE_WITHIN * abs(sweep["objective"][at]), labels.variable_unit(data, name)
    chosen = f"Chosen: {labels.quantity(sweep['values'][at], unit)}"
    if max(map(abs, changes)) <= slack and all(sweep["feasible"]):
        return f"{chosen}. A free choice: no value moves it by over {labels.percent(FREE_WITHIN)}."
    if sweep["on_bound"] and not _is_named(sweep):
        chosen += f", the {'upper' if at else 'lower'} end of its range"
    allowed = [place for place, is_allowed in enumerate(sweep["feasible"]) if is_allowed]
    best = min(allowed, key=changes.__getitem__, default=at)
    if changes[best] < -slack:
        return (
            f"{chosen}. At {labels.quantity(sweep['values'][best], unit)} it would be "
            f"{labels.money(data, -changes[best])} lower, unverified."
        )
    return f"{chosen}."


def _chart(data: Data, name: str, sweep: Data) -> Chart:
    changes, at, is_named = _changes(sweep), sweep["chosen"], _is_named(sweep)
    places = list(range(len(changes))) if is_named else sweep["values"]
    names = [wording.number(value) for value in sweep["values"]]

    def marks(rows: list[int], colour: str, symbol: str, size: int) -> figures.Figure:
        x, y = [places[row] for row in rows], [changes[row] for row in rows]
        hover = {"text": [figures.text(names[row]) for row in rows]}
        hover_format = f"%{{text}}: %{{{'x' if is_named else 'y'}:+,.0f}}<extra></extra>"
        x, y = (y, x) if is_named else (x, y)
        return figures.points("", x, y, colour, symbol, size, **hover, hovertemplate=hover_format)

    rows = list(range(len(changes)))
    traces = [
        marks(rows, BLUE, "circle", 8 if is_named else 4),
        marks([row for row in rows if not sweep["feasible"][row]], RED, "x", 7),
        marks([at], ORANGE, "diamond", 12),
    ]
    # A change too small to matter must look flat, however far the axis could be stretched.
    reach = max(max(changes) - min(changes), 2 * FREE_WITHIN * abs(sweep["objective"][at]), 1)
    ends = [min(changes) - 0.1 * reach, min(changes) + 1.1 * reach]
    cost = axis(f"Change [{data['currency']}]", range=ends, nticks=5)
    if is_named:
        x, y, height = cost, figures.rows_axis(names), max(200, 70 + 32 * len(names))
    else:
        traces[0]["mode"] = "lines+markers"
        unit = labels.variable_unit(data, name) or labels.DIMENSIONLESS
        x = axis(wording.with_unit(labels.variable_name(name), unit), 26, zeroline=False)
        if len(places) <= 6:
            x["tickvals"] = places
        y, height = cost, 200
    title, note = labels.variable_name(name), verdict(data, name, sweep)
    return figures.chart(title, traces, x, y, note, height=height)


def _is_moot(design: Data, name: str, sweep: Data) -> bool:
    """The size of equipment of which there is none, or the count of what has no size."""
    part = next((part for part in wording.PART_NAMES if name.startswith(f"{part}_")), None)
    is_absent = name in design["system"] and part not in design["equipment"]
    return is_absent and not any(_changes(sweep))


def blocks(data: Data, files: Files) -> Iterator[Block]:
    sweeps = data.get("sweeps")
    if not sweeps:
        return
    design = data["designs"][data["recommended"]]
    yield Text("One choice at a time", "heading")
    crosses = not all(all(sweep["feasible"]) for sweep in sweeps.values())
    yield Text(
        "How the whole-life objective changes as one choice moves and all the others stay. Lower "
        f"is better. The orange diamond is the design{'; a cross misses a constraint' * crosses}. "
        "A flat line is a free choice. Where the design sits at the end of a range, a wider range "
        "may hold a better one."
    )
    stages = {
        "envelope": "Envelope choices, predicted by the surrogate:",
        "system": f"Plant choices, on the design's loads {labels.verified_how(data)}:",
    }
    for stage, introduction in stages.items():
        charts = [
            _chart(data, name, sweep)
            for name, sweep in sweeps.items()
            if name in data["variables"][stage] and not _is_moot(design, name, sweep)
        ]
        if charts:
            yield Text(introduction, "label")
            yield Grid(charts, "small")
