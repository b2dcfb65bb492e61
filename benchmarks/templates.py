"""The templates: their loads beside the prototypes', and from `init` to a verified design.

The cache lets it be stopped and resumed. PARTS="loads designs roof" picks its tables, and
TEMPLATES="school house" and CITIES="chicago" narrow them. RUNS=32 trains on fewer
simulations than a new study asks for.
"""

import tempfile
import warnings
from pathlib import Path

import cozeb
from benchmarks.common import session_of, setting, show
from cozeb.models.building.parametric import Building
from cozeb.models.building.templates.uses import USES
from cozeb.study.load import load_study
from tests.models.building.samples import COOLING, SHED, simulate
from tests.models.building.vented_cavity import under_vented_pv

FLOOR_AREAS_M2 = {"office": 5000, "school": 5000, "apartments": 3000, "house": 180}
PROTOTYPES = {
    "office": "ASHRAE901_OfficeMedium_STD2019_Denver",
    "school": "ASHRAE901_SchoolPrimary_STD2019_Denver",
    "apartments": "ASHRAE901_ApartmentMidRise_STD2019_Denver",
}
LIKE_THE_PROTOTYPE = {
    "office": {"economiser": True, "daylight_dimming": True},
    "school": {"economiser": True, "daylight_dimming": True},
    "apartments": {"heat_recovery": 0.6},
    "house": {},
}
"""What each has in Denver."""
HOUSE_M2 = 250.8
HOUSE_MBTU = {"cooling": 11.232, "heating": 19.189, "hot_water": 9.07, "electricity": 21.007}
"""NREL's results for base-atticroof-flat.xml, the flat-roofed test house of OpenStudio-HPXML."""
KWH_PER_MBTU = 293.07
SERIES = ("cooling", "heating", "hot_water", "electricity")


def reference_kwh(name: str) -> dict[str, float]:
    """Electricity leaves out the fans, which for a template belong to the plant."""
    from benchmarks.prototypes import reference

    if name == "house":
        return {series: mbtu * KWH_PER_MBTU for series, mbtu in HOUSE_MBTU.items()}
    year = reference(PROTOTYPES[name])
    return {**year, "electricity": year["electricity"] - year["fans"]}


def loads_row(name: str) -> list[str]:
    from benchmarks.prototypes import weather_of

    area_m2 = HOUSE_M2 if name == "house" else USES[name].typical_m2
    with tempfile.TemporaryDirectory() as folder:
        weather = weather_of(PROTOTYPES["office"])
        study = cozeb.init(folder, template=name, floor_area=area_m2, weather=weather)
        with session_of(study) as session:
            (loads,) = session.simulator.loads([LIKE_THE_PROTOTYPE[name]], "As built")
    theirs = reference_kwh(name)
    pairs = [(float(loads.annual()[f"{series}_kwh"]), theirs[series]) for series in SERIES]
    pairs.append((sum(ours for ours, _ in pairs), sum(other for _, other in pairs)))
    cells = [f"{a / area_m2:.1f} / {b / area_m2:.1f} ({a / b - 1:+.0%})" for a, b in pairs]
    return [name, *cells]


def sample_size(study: Path) -> dict[str, int]:
    """Fixed, so that `run` and `evaluate` share one surrogate."""
    usual = max(24, 6 * len(load_study(study).study.envelope.variables))
    return {"sampling.runs": int(setting("RUNS", str(usual))[0])}


def objectives(study: Path, designs: list[dict], *, exact: bool) -> list[float]:
    results = cozeb.evaluate(study, designs=designs, exact=exact, overrides=sample_size(study))
    return list(results.tables["evaluation"]["objective"])


def design_row(name: str, city: str) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        study = cozeb.init(folder, template=name, floor_area=FLOOR_AREAS_M2[name], weather=city)
        data = cozeb.run(study, overrides=sample_size(study)).data
        best = data["designs"]["coordinated"]
        design = {**best["envelope"], **best["system"]}
        counts = data["variables"]["envelope"]["storeys"]["options"]
        others = [{**design, "storeys": n} for n in counts if abs(n - design["storeys"]) == 1]
        predicted, simulated = (objectives(study, others, exact=e) for e in (False, True))
    verified = best["verified"]
    return [
        name,
        city,
        f"{design['storeys']}, {design['aspect_ratio']:.2f}",
        f"{verified['objective']:,.0f}",
        f"{verified['cost_saving'] / data['designs']['base']['verified']['total_cost']:.1%}",
        f"{best['predicted']['objective'] / verified['objective'] - 1:+.2%}",
        ", ".join(f"{a / b - 1:+.2%}" for a, b in zip(predicted, simulated, strict=True)),
    ]


def roof_row(city: str) -> list[str]:
    def cooling_kwh(model) -> float:
        with tempfile.TemporaryDirectory() as folder:
            year = simulate(model, Path(folder), days=((1, 1), (12, 31)), city=city)
        return year[COOLING].sum() / 1000

    vented = cooling_kwh(under_vented_pv(SHED.objects, "Roof"))
    ours = (Building(SHED, pv_warms_roof=warm).model({"pv_area": 1032}) for warm in (True, False))
    return [city, f"{vented:,.0f}", *(f"{cooling_kwh(one) / vented - 1:+.1%}" for one in ours)]


def main():
    warnings.simplefilter("ignore", cozeb.CozebWarning)
    parts, names = setting("PARTS", "loads designs roof"), setting("TEMPLATES", " ".join(USES))
    cities = setting("CITIES", "tampa chicago")
    if "loads" in parts:
        title = "Template / reference in Denver [kWh/m² a year]"
        show(title, ["Template", *SERIES, "all"], [loads_row(name) for name in names])
    if "designs" in parts:
        headings = ["Template", "Weather", "Storeys, aspect ratio", "Objective [USD]", "Saving"]
        headings += ["Predicted", "Predicted, a storey fewer and more"]
        rows = [design_row(name, city) for name in names for city in cities]
        show("From init to a verified design", headings, rows)
    if "roof" in parts:
        headings = ["Weather", "Under EnergyPlus's vented PV [kWh]", "Warm panels", "Shade only"]
        show("The shed's cooling under a full roof of PV", headings, list(map(roof_row, cities)))
