"""What was found, in plain words."""

from collections.abc import Iterator

from cozeb.coordination.records import BASE
from cozeb.models.building.templates.uses import USES
from cozeb.report import certificate, wording
from cozeb.report.page import labels
from cozeb.report.page.blocks import Block, Data, Files, Grid, Points, Table, Text, Tiles
from cozeb.report.page.labels import money, percent, quantity
from cozeb.report.page.sections import evaluation, screening, uncertainty
from cozeb.results import words
from cozeb.results.records import Constraint, DesignRecord, ResultsRecord, Verdict
from cozeb.results.verdict import verdict_of
from cozeb.results.words import number
from cozeb.text import in_a_list

TEMPLATES = {name: f"Built-in {name}" for name in ("shed", *USES)} | {"load files": "Load files"}
HINTS = {
    "orientation": "Orientation is a clockwise turn from the model as given.",
    **dict.fromkeys(("wall_absorptance", "roof_absorptance"), "Absorptance: 0 is white, 1 black."),
}


def subtitle(data: ResultsRecord) -> str:
    building = data["building"]
    area = building["floor_area_m2"]
    parts = [
        TEMPLATES.get(building["source"], building["source"]),
        f"{number(area)} m² of floor" if area else "",
        f"weather of {data['weather']['name']}",
        "grid-connected" if data["study"]["system"]["grid"]["connected"] else "off the grid",
    ]
    return " · ".join(filter(None, parts))


def _cost_and_generation(
    data: ResultsRecord, design: DesignRecord, verdict: Verdict
) -> Iterator[str]:
    verified, years = design["verified"], data["study"]["economics"]["years"]
    if verdict["outcome"] in ("saves", "costs_more"):  # the other verdicts give the cost themselves
        cost, capital = verified["total_cost"], money(data, verified["capital_cost"])
        yield (
            f"The recommended design {'costs' if cost >= 0 else 'earns'} {money(data, abs(cost))} "
            f"over {years} years{words.tax_basis(data, 'after')}, in today's money, with {capital} "
            "paid at the start."
        )
    if verified["generation_kwh"] and verified["demand_kwh"]:
        sources = [word for word in ("PV", "wind") if word.lower() in design["equipment"]]
        sources += (
            ["own generators'"] if design.get("metered", {}).get("generation_kwh", 0) > 0 else []
        )
        share = verified["generation_kwh"] / verified["demand_kwh"]
        # Rounding must not turn a near miss into a balance.
        share = min(share, 0.99) if share < 1 else share
        at_once = design["indicators"]["hour"]["load_cover"]
        yield (
            f"Over a year its {in_a_list(sources)} output is {percent(share)} of the "
            f"electricity it uses. It covers {percent(at_once)} directly, without storage, in the "
            "first year."
        )


def _tiles(data: ResultsRecord, verified: Data) -> Tiles:
    remarks = {
        "total_cost": "Plant, priced envelope measures and energy",
        "objective": "That cost plus penalties, such as for discomfort. Designs are ranked on it",
        "generation_kwh": "Made on site",
        "demand_kwh": "Building and plant",
        "primary_energy_kwh": "Bought less exported, counted at source. 0 or less is net zero",
        "carbon_kg": "From running the building, less exports",
    }
    return Tiles(
        [
            (labels.result_name(data, n), number(verified[n]), labels.result_unit(data, n), remark)
            for n, remark in remarks.items()
        ]
    )


def _base_case_tiles(data: ResultsRecord, verdict: Verdict) -> Iterator[Tiles]:
    found = verdict["differences"]
    if found is None or verdict["outcome"] in ("keep", "infeasible"):
        return
    currency, years = data["currency"], data["study"]["economics"]["years"]
    capital = "Extra capital" if found["extra_capital"] >= 0 else "Capital saved"
    if found["payback_years"] is None:
        payback = ("never", "")
    else:
        payback = (
            (number(found["payback_years"]), "yr") if found["payback_years"] else ("at once", "")
        )
    after, before = words.tax_basis(data, "after"), words.tax_basis(data, "before")
    life = f"Over {years} years{after}, in today's money"
    rate = found.get("internal_rate_of_return")
    returns = [] if rate is None else [number(100 * rate)]
    yield Tiles(
        [
            ("Saving", number(found["saving"]), currency, life),
            (capital, number(abs(found["extra_capital"])), currency, "At the start"),
            ("Payback", *payback, f"Extra capital over saved running cost{before}"),
            *(("Rate of return", one, "%/yr", f"Internal and real{after}") for one in returns),
            (
                "Carbon saved",
                number(found["carbon_saved_kg"] / 1000),
                "t CO₂/yr",
                "From running it",
            ),
        ]
    )


def _rivals(data: ResultsRecord) -> str:
    found, best_key = data["comparison"], wording.best_found(data)
    best = data["designs"][best_key]
    ties = [
        f"“{data['designs'][method]['label']}”"
        for method, row in found["methods"].items()
        if row["tie"] and method != best_key and data["designs"][method]["feasible"]
    ]
    start = f"Of {len(found['methods'])} methods, “{best['label']}” gave the best design"
    if not ties:
        return f"{start}."
    within = percent(found["tie_within"])
    return f"{start}, but it ties with {in_a_list(ties)}: within {within} is search noise."


def _constraint(data: ResultsRecord, constraint: Constraint) -> str:
    name = constraint["result"]
    unit = labels.result_unit(data, name)
    value = words.beside_limit(constraint)
    label, limit = labels.result_name(data, name), quantity(words.limit(constraint), unit)
    if name == "net_zero_ratio":
        measure = data["study"]["balance"].get("net_zero", "primary_energy")
        label += f", by {measure.replace('_', ' ')},"
    return f"{label} must be {limit}, and is {quantity(value, unit)}."


def _findings(data: ResultsRecord, design: DesignRecord) -> Iterator[str]:
    verified = design["verified"]
    if "comparison" in data:
        yield _rivals(data)
    if "pareto" in data:
        shown = "the base case" if data["recommended"] == BASE else "the cost-optimal design"
        yield f"This is {shown}. The trade-offs show what more money would buy."
    if data["recommended"] == "robust":
        yield (
            "This design was chosen to do well across uncertain futures. The figures here are for "
            "the future as the study writes it."
        )
        if data["uncertainty"]["designs"]:
            yield uncertainty.finding(data)
    if gain := wording.coordination_gain(data):
        scope = "With uncertainty left aside: " * (data["recommended"] == "robust")
        yield f"{scope}{gain} Coordination redesigns envelope and plant until they agree."
    if data.get("coordination", {}).get("envelope_objective") == "comfort" and "lpd" in verified:
        yield (
            f"The envelope was chosen for comfort: {percent(verified['lpd_summer'])} of people are "
            f"dissatisfied in summer and {percent(verified['lpd_winter'])} in winter."
        )
    if explanation := certificate.explanation(data):
        yield explanation
    yield from wording.advice(data)
    if verified["unmet_hours"]:
        hours = number(verified["unmet_hours"])
        yield (
            f"The plant falls short in {hours} hour{'s' * (hours != '1')} a year, leaving "
            f"{percent(verified['unmet_share'])} of all load unmet."
        )
    for constraint in design["constraints"]:
        is_told = constraint["result"] == "unmet_share" and not constraint["binding"]
        if constraint["met"] and not is_told:
            state = "Met, with nothing to spare" if constraint["binding"] else "Met"
            yield f"{state}: {_constraint(data, constraint)}"


def _design(data: ResultsRecord, design: DesignRecord) -> Grid:
    chosen = design["envelope"]
    envelope = [
        [
            labels.variable_name(name),
            (quantity(chosen[name], variable["unit"]) if name in chosen else "as modelled")
            + (" (fixed)" if variable["fixed"] else ""),
        ]
        for name, variable in data["variables"]["envelope"].items()
    ]
    plant = [
        [labels.variable_name(name), number(design["system"].get(name, False))]
        for name in wording.switches_in(data)
    ]
    is_off_the_roof = any(n.startswith("pv_area_") and area for n, area in design["system"].items())
    for part in wording.parts_in(data):
        plant.append([wording.PART_NAMES[part], wording.equipment(design["equipment"].get(part))])
        if part == "pv" and is_off_the_roof:
            plant += [
                [f"of which {labels.variable_name(name)[3:]}", quantity(area, "m²")]
                for name, area in design["system"].items()
                if name.startswith("pv_area") and area
            ]
    hints = (HINTS[name] for name in design["envelope"] if name in HINTS)
    tables = [
        Table("Envelope", [], envelope, " ".join(dict.fromkeys(hints))),
        Table("Energy systems", [], plant),
    ]
    return Grid([table for table in tables if table.rows])


def blocks(data: ResultsRecord, files: Files) -> Iterator[Block]:
    design, verdict = wording.recommended(data), verdict_of(data)
    if design and verdict:
        yield Text(verdict["text"], "lead")
        if base_case := wording.base_case(data):
            yield Text(base_case)
        yield from _base_case_tiles(data, verdict)
        if further := " ".join(_cost_and_generation(data, design, verdict)):
            yield Text(further)
        if missed := [_constraint(data, one) for one in design["constraints"] if not one["met"]]:
            yield Points("Constraints missed", missed, is_warning=True)
    elif "screening" in data:
        yield Text(screening.finding(data), "lead")
    elif "evaluation" in data:
        yield from evaluation.finding(data, files)
    else:
        yield Text("No design could be verified, so none is recommended.", "lead")
    if data["warnings"]:
        yield Points("Warnings", data["warnings"], is_warning=True)
    if design:
        yield _tiles(data, design["verified"])
        yield Text(
            f"These figures are verified: the loads come {labels.verified_how(data)}, and the "
            "plant is run hour by hour on them. Yearly figures are means over the life.",
            "note",
        )
        if findings := list(_findings(data, design)):
            yield Points("", findings)
        yield _design(data, design)
