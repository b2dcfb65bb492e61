"""A new study's PV yield beside PVWatts 8, and its wind beside EnergyPlus's."""

import json
import subprocess
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PySAM import Pvwattsv8

from benchmarks.common import show
from cozeb.case import Case
from cozeb.case.appraisal import appraise
from cozeb.case.scenarios import Scenario
from cozeb.case.site import Site
from cozeb.models.energyplus.engine import find_engine
from cozeb.models.energyplus.eso import read_eso
from cozeb.models.loads import SERIES, Loads
from cozeb.models.plant.rows import unshaded_coverage
from cozeb.parts.wind import Wind, hourly_wind_output, speed_ratio, terrain_of_model
from cozeb.readers.weather import read_weather
from cozeb.study.load import load_study
from cozeb.study.space import to_columns

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data" / "weather"
WHEEL = Path(find_spec("pyenergyplus").submodule_search_locations[0]) / "data" / "weather"
SITES = {
    "Atlanta": (SHARED, "USA_GA_Atlanta*"),
    "Chicago": (WHEEL, "*Chicago-OHare*.epw"),
    "Golden": (WHEEL, "*Golden*.epw"),
    "Phoenix": (WHEEL, "*Phoenix*.epw"),
    "São Paulo": (SHARED, "BRA_SP*"),
    "Hong Kong": (SHARED, "HKG_NT*"),
}
PLANES = {"20°": (20, 0), "Level": (0, 0), "Wall": (90, 0), "30°, sideways": (30, 90)}
"""Tilt, and the turn away from the equator."""
PV_M2, HUB_M = 500, 20


def weather_file(site):
    folder, pattern = SITES[site]
    return next(folder.glob(pattern))


def our_yield(weather, tilt, azimuth, study_format, coverage=None):
    """The first year's kWh per kW, of a study that sets only the array's area and plane."""
    with TemporaryDirectory() as folder:
        (Path(folder) / "load.csv").write_text("kW\n" + "10\n20\n" * 4380, encoding="utf-8")
        plane = {"tilt": tilt, "azimuth": azimuth, "ground_coverage_ratio": coverage}
        study = {
            "format_version": study_format,
            "weather": str(weather),
            "building": {"loads": {"electricity": {"file": "load.csv"}}},
            "system": {"variables": {"pv_area": PV_M2}, "pv": plane},
        }
        (Path(folder) / "study.yaml").write_text(json.dumps(study), encoding="utf-8")
        case = Case(load_study(Path(folder) / "study.yaml"))
    loads = Loads(dict.fromkeys(SERIES, np.zeros(8760)))
    found = appraise(Site(case, Scenario({})), to_columns([{"pv_area": PV_M2}]), loads, exact=True)
    return found.hourly["pv"].sum() / (PV_M2 * case.study.system.pv.efficiency)


def pvwatts_yield(weather, tilt, azimuth, coverage=None):
    """A roof mount or, with a ground coverage ratio, open racks in rows."""
    model = Pvwattsv8.default("PVWattsNone")
    model.SolarResource.solar_resource_file = str(weather)
    design = {"tilt": tilt, "azimuth": azimuth, "array_type": 1, "losses": 14, "dc_ac_ratio": 1.2}
    rows = {"array_type": 0, "gcr": coverage, "system_capacity": 1000} if coverage else {}
    model.SystemDesign.assign(design | rows)
    model.execute()
    return model.Outputs.kwh_per_kw


def pvwatts_yield_at_mid_hour(weather, tilt, azimuth):
    """PVWatts puts the sun at a row's minute, and a minute of 0 at the start of the row's hour."""
    lines = weather.read_text(encoding="latin-1").splitlines()
    rows = (line.split(",") for line in lines[8:])
    restamped = [*lines[:8], *(",".join([*row[:4], "30", *row[5:]]) for row in rows)]
    with TemporaryDirectory() as folder:
        path = Path(folder) / "mid_hour.epw"
        path.write_text("\n".join(restamped) + "\n", encoding="latin-1")
        return pvwatts_yield(path, tilt, azimuth)


def pv_row(site):
    path = weather_file(site)
    equator = 180 if read_weather(path).latitude > 0 else 0
    planes = [(tilt, equator + turn) for tilt, turn in PLANES.values()]
    theirs = [pvwatts_yield(path, *plane) for plane in planes]
    ours = [our_yield(path, *plane, 2) for plane in planes]
    gaps = [f"{one / other - 1:+.1%}" for one, other in zip(ours, theirs, strict=True)]
    gaps.append(f"{ours[-1] / pvwatts_yield_at_mid_hour(path, *planes[-1]) - 1:+.1%}")
    first_format = our_yield(path, *planes[0], 1) / theirs[0] - 1
    return [site, f"{theirs[0]:,.0f}", f"{ours[0]:,.0f}", *gaps, f"{first_format:+.0%}"]


def rows_row(site):
    path = weather_file(site)
    latitude = read_weather(path).latitude
    equator = 180 if latitude > 0 else 0
    cells = [site]
    for tilt, coverage in ((10, 0.8), (30, unshaded_coverage(30, latitude)), (30, 0.8)):
        plane = path, tilt, equator
        theirs = pvwatts_yield(*plane, coverage) / pvwatts_yield(*plane, 0.01)
        ours = our_yield(*plane, 2, coverage) / our_yield(*plane, 2)
        cells.append(f"{1 - ours:.1%} against {1 - theirs:.1%}")
    return cells


def platform(terrain):
    """A model with one level surface at the hub's height, for the wind that it meets."""
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    vertices = [
        {"vertex_x_coordinate": x, "vertex_y_coordinate": y, "vertex_z_coordinate": HUB_M}
        for x, y in corners
    ]
    slab = {"roughness": "Rough", "thickness": 0.2, "conductivity": 1, "density": 2000}
    roof = {"surface_type": "Roof", "construction_name": "slab", "zone_name": "zone"}
    year = {"begin_month": 1, "begin_day_of_month": 1, "end_month": 12, "end_day_of_month": 31}
    rules = {"starting_vertex_position": "UpperLeftCorner", "coordinate_system": "World"}
    output = {"variable_name": "Surface Outside Face Outdoor Air Wind Speed"}
    objects = {
        "Building": {"terrain": terrain},
        "GlobalGeometryRules": {**rules, "vertex_entry_direction": "Counterclockwise"},
        "Timestep": {"number_of_timesteps_per_hour": 1},
        "RunPeriod": year,
        "Material": {**slab, "specific_heat": 900},
        "Construction": {"outside_layer": "slab"},
        "Zone": {"volume": 10},
        "BuildingSurface:Detailed": {
            **roof,
            "outside_boundary_condition": "Outdoors",
            "vertices": vertices,
        },
        "Output:Variable": {**output, "reporting_frequency": "Hourly"},
    }
    names = {"Material": "slab", "Construction": "slab", "Zone": "zone"}
    return {kind: {names.get(kind, kind): fields} for kind, fields in objects.items()}


def wind_row(terrain):
    path, objects = weather_file("Chicago"), platform(terrain)
    with TemporaryDirectory() as folder:
        (Path(folder) / "in.epJSON").write_text(json.dumps(objects), encoding="utf-8")
        line = [find_engine().executable, "--weather", path, "in.epJSON"]
        subprocess.run(line, cwd=folder, check=True, capture_output=True)
        with (Path(folder) / "eplusout.eso").open("rb") as lines:
            (by_surface,) = read_eso(lines).values()
    (theirs,) = by_surface.values()
    weather, turbine = read_weather(path), Wind(hub_height_m=HUB_M)
    ours = weather.wind_speed * speed_ratio(HUB_M, terrain_of_model(objects))
    kwh_per_kw = hourly_wind_output(weather, turbine, "building", objects).sum()
    speeds = (f"{series.mean():.3f}" for series in (theirs, ours))
    return [terrain, *speeds, f"{np.abs(ours - theirs).max():.3f}", f"{kwh_per_kw:,.0f}"]


def main():
    headings = ["Site", "10°, ratio 0.8", "30°, default ratio", "30°, ratio 0.8"]
    show("Yield lost in rows, ours against PVWatts'", headings, [rows_row(site) for site in SITES])
    headings = ["Site", "PVWatts at 20°", "cozeb at 20°", *PLANES]
    headings += ["Sideways, sun at mid-hour", "Format 1 at 20°"]
    show(
        "PV in its first year [kWh per kW], and the difference", headings, list(map(pv_row, SITES))
    )
    headings = ["Terrain", "EnergyPlus's mean", "Ours", "Largest gap", "Yield [kWh per kW]"]
    terrains = ("Ocean", "Country", "Suburbs", "Urban", "City")
    show(f"Wind at {HUB_M} m in Chicago [m/s]", headings, list(map(wind_row, terrains)))
