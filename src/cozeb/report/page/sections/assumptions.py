"""Every assumption, with defaults marked, and what repeats the run."""

from collections import defaultdict
from collections.abc import Iterator

from cozeb.report import wording
from cozeb.report.page import labels, settings
from cozeb.report.page.blocks import Block, Data, Files, Folded, Grid, Points, Table, Text
from cozeb.report.page.settings import exactly
from cozeb.results.records import ResultsRecord
from cozeb.results.words import number

GROUPS = {
    "Building and study": ("", "building", "base_case", "uncertainty", "resilience"),
    "Equipment": ("system",),
    "Prices, penalties and factors": ("economics", "penalties", "balance"),
}
SEARCH = "Search and surrogate"
TITLES = {
    **wording.PART_NAMES,
    "": "Study",
    "system": "Plant and its search",
    "envelope": "Envelope search",
    "auxiliaries": "Pumps, fans and towers",
    "rules": "Dispatch rules",
    "water": "Water temperatures",
    "escalation": "Real growth of prices",
    "pareto": "Trade-offs",
    "hourly": "Hourly prices",
}
PROGRAMS = {"energyplus": "EnergyPlus", "python": "Python"}
MOST_OPTIONS = 12


def _allowed(variable: Data, written: Data) -> str:
    options = variable.get("options", [])
    if variable["fixed"]:
        return f"fixed at {exactly(options[0])}"
    if options and len(options) <= MOST_OPTIONS:
        return exactly(options)
    if "min" not in variable:
        return f"{len(options):,} options"
    step = f" in steps of {exactly(written['step'])}" if "step" in written else ""
    return f"{exactly(variable['min'])} to {exactly(variable['max'])}{step}"


def _ranges(data: ResultsRecord) -> Iterator[list[str]]:
    for stage in ("envelope", "system"):
        for name, variable in data["variables"][stage].items():
            written = data["study_as_written"].get(stage, {}).get("variables", {}).get(name, {})
            extras = {
                key: value
                for key, value in written.items()
                if key in ("catalogue", "object", "name", "field", "cost")
            }
            yield [labels.variable(data, name), _allowed(variable, written), exactly(extras)]


def _settings(data: ResultsRecord) -> Iterator[Folded]:
    sections = defaultdict(list)
    for section, row in settings.rows(data):
        sections[section or ("",)].append(row)
    groups = defaultdict[str, list[Table]](list)
    for section, rows in sections.items():
        group = next((title for title, keys in GROUPS.items() if section[0] in keys), SEARCH)
        title = TITLES.get(section[-1]) or labels.words(section[-1])
        has_products = f"{section[-1]}_product" in data["variables"]["system"]
        note = "A catalogue product's own figures take the place of these." if has_products else ""
        headings = ["Setting", "Value", "Source", "Meaning"]
        groups[group].append(Table(title, headings, rows, note, style="settings"))
    for title in (*GROUPS, SEARCH):
        if sources := [row[2] for table in groups[title] for row in table.rows]:
            defaults = sum(source != settings.SET for source in sources)
            yield Folded(f"{title}: {len(sources)} settings, {defaults} by default", groups[title])


def _run(data: ResultsRecord) -> Grid:
    weather, runs = data["weather"], data["simulations"]
    about = [
        ["Command", f"cozeb {data['command']}"],
        ["Seed", str(data["seed"])],
        ["Simulations", f"{runs['run']} run, {runs['cached']} reused, {runs['failed']} failed"],
        ["Time taken", wording.duration(data["timings_s"]["total"])],
        ["Weather", weather["name"]],
        ["Latitude, longitude", f"{weather['latitude']:g}°, {weather['longitude']:g}°"],
        ["Time zone", f"UTC{weather['time_zone']:+g}"],
        ["Mean air temperature", f"{weather['mean_temp_air']:.1f} °C"],
        ["Sun on the ground", f"{number(weather['annual_ghi'])} kWh/m² a year"],
    ]
    versions = [[PROGRAMS.get(name, name), v] for name, v in data["versions"].items() if v]
    note = "The same study, seed and versions give the same result."
    return Grid([Table("This run", [], about, note), Table("Versions", [], versions)])


def blocks(data: ResultsRecord, files: Files) -> Iterator[Block]:
    yield Text(
        "A default holds wherever the study is silent. “The paper” is Li and Wang (2019), who "
        "published the method. REopt and PVWatts are NREL's tools, with US prices. An assumed "
        "default is this program's own. Check them all against your project."
    )
    if data["notes"]:
        yield Points("How the inputs were read", data["notes"])
    if ranges := list(_ranges(data)):
        width = 3 if any(row[2] for row in ranges) else 2
        headings = ["Choice", "Allowed values", "Price and source"][:width]
        table = Table("", headings, (row[:width] for row in ranges), style="words")
        yield Folded(f"Design choices: {len(ranges)} ranges", [table])
    yield from _settings(data)
    yield _run(data)
