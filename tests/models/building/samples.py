"""Small models with awkward features, and short runs of EnergyPlus on them."""

import csv
import json
import subprocess
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from cozeb.models.building import parts
from cozeb.models.building.geometry import area_vector
from cozeb.models.building.objects import OPENING, add, vertex_fields
from cozeb.models.building.office import office
from cozeb.models.building.shed import shed
from cozeb.models.energyplus.engine import bundled_weather, find_engine
from cozeb.models.energyplus.model import LoadModel
from cozeb.study.templates import OfficeSettings, ShedSettings

SHED = shed(ShedSettings(), 28)
OFFICE = office(OfficeSettings(), 42)
COOLING = "Zone Ideal Loads Supply Air Total Cooling Rate"
HEATING = "Zone Ideal Loads Supply Air Total Heating Rate"
INCIDENT = "Surface Outside Face Incident Solar Radiation Rate per Area"


def pane(solar, reflected, visible, back_emissivity=0.84):
    return {
        "optical_data_type": "SpectralAverage",
        "thickness": 0.004,
        "solar_transmittance_at_normal_incidence": solar,
        "front_side_solar_reflectance_at_normal_incidence": reflected,
        "back_side_solar_reflectance_at_normal_incidence": reflected,
        "visible_transmittance_at_normal_incidence": visible,
        "front_side_visible_reflectance_at_normal_incidence": 0.08,
        "back_side_visible_reflectance_at_normal_incidence": 0.08,
        "back_side_infrared_hemispherical_emissivity": back_emissivity,
    }


def opening(objects, name, host, points, kind="Window", **more):
    construction = "Partition" if kind == "Door" else "Double"
    fields = {"surface_type": kind, "construction_name": construction, **more}
    corners = vertex_fields(np.array(points, float), numbered=True)
    add(objects, OPENING, name, {**fields, "building_surface_name": host, **corners})


def house(*, world=False, west_windows=1):
    """A 10 × 6 × 3 m room under a gabled attic, with a south window and door and a west window."""
    objects = parts.skeleton("House", 4)
    add(objects, "Zone", "Room", {})
    parts.construction(objects, "Wall", ["Concrete", "Insulation", "Plasterboard"], 0.5)
    parts.construction(objects, "Roof", ["Roofing"])
    parts.construction(objects, "Ground Floor", ["Concrete", "Insulation"], 0.5)
    parts.construction(objects, "Partition", ["Plasterboard"])
    for name, layers in (("Up", ["Roof", "Wall"]), ("Down", ["Wall", "Roof"])):
        names = ["Wall Insulation" if layer == "Wall" else "Plasterboard" for layer in layers]
        add(objects, "Construction", name, {"outside_layer": names[0], "layer_2": names[1]})
    plan = [(0, 0), (10, 0), (10, 6), (0, 6)]
    for n, side in enumerate(("South", "East", "North", "West")):
        a, b = plan[n], plan[(n + 1) % 4]
        parts.surface(objects, "Room", side, "Wall", [(*a, 3), (*a, 0), (*b, 0), (*b, 3)])
    floor = [(*corner, 0) for corner in plan[::-1]]
    parts.surface(
        objects, "Room", "Slab", "Floor", floor, built_as="Ground Floor", beyond="Adiabatic"
    )
    settings = OfficeSettings()
    parts.occupy(objects, settings, 42, closed_days="Weekends", lighting_power=8, infiltration=0.4)
    sides = {}
    for side, occupied, setback in (("heating", 21, 15), ("cooling", 24, 29)):
        days = {
            "SummerDesignDay WinterDesignDay": [(24, 22.5)],
            "Weekends": [(24, setback)],
            "AllOtherDays": [(7, setback), (18, occupied), (24, setback)],
        }
        schedule = parts.schedule(objects, side, {"12/31": days})
        sides[f"{side}_setpoint_temperature_schedule_name"] = schedule
    parts.condition(objects, "ThermostatSetpoint:DualSetpoint", sides, {})
    _attic(objects, plan)
    objects["WindowMaterial:Glazing"] = {"Clear": pane(0.8, 0.07, 0.89)}
    objects["WindowMaterial:Gas"] = {"Air": {"gas_type": "Air", "thickness": 0.012}}
    layers = {"outside_layer": "Clear", "layer_2": "Air", "layer_3": "Clear"}
    objects["Construction"]["Double"] = layers
    opening(objects, "Big", "South", [(1, 0, 2.5), (1, 0, 1), (5, 0, 1), (5, 0, 2.5)])
    opening(objects, "Entry", "South", [(7, 0, 2), (7, 0, 0), (8, 0, 0), (8, 0, 2)], "Door")
    opening(
        objects,
        "Small",
        "West",
        [(0, 4, 2), (0, 4, 1), (0, 3, 1), (0, 3, 2)],
        multiplier=west_windows,
    )
    if world:
        objects["GlobalGeometryRules"]["Rules"]["coordinate_system"] = "World"
    return objects


def _attic(objects, plan):
    add(objects, "Zone", "Attic", {})
    ceiling = [(*corner, 3) for corner in plan]
    for zone, name, kind, points, built_as, other in (
        ("Room", "Ceiling", "Ceiling", ceiling, "Down", "Loft"),
        ("Attic", "Loft", "Floor", ceiling[::-1], "Up", "Ceiling"),
    ):
        parts.surface(objects, zone, name, kind, points, built_as=built_as, beyond="Adiabatic")
        objects["BuildingSurface:Detailed"][name].update(
            outside_boundary_condition="Surface", outside_boundary_condition_object=other
        )
    for name, kind, points in (
        ("South Pitch", "Roof", [(0, 3, 5), (0, 0, 3), (10, 0, 3), (10, 3, 5)]),
        ("North Pitch", "Roof", [(10, 3, 5), (10, 6, 3), (0, 6, 3), (0, 3, 5)]),
        ("East Gable", "Wall", [(10, 3, 5), (10, 0, 3), (10, 6, 3)]),
        ("West Gable", "Wall", [(0, 3, 5), (0, 6, 3), (0, 0, 3)]),
    ):
        parts.surface(objects, "Attic", name, kind, points)


def area_of(drawn, kind):
    """[m²]"""
    shapes = (np.array(polygon["vertices"]) for polygon in drawn if polygon["kind"] == kind)
    return sum(float(np.linalg.norm(area_vector(shape))) for shape in shapes)


@dataclass
class Run:
    columns: dict
    problems: list
    eio: str

    def __getitem__(self, words):
        """The hourly sum of the outputs whose headings hold these words."""
        found = [values for name, values in self.columns.items() if words.lower() in name.lower()]
        assert found, f"no output {words!r}"
        return np.sum(found, axis=0)


def simulate(model, folder, outputs=(COOLING,), days=((7, 10), (7, 10)), city="chicago", more=None):
    """Run some days. There must be no severe error."""
    model = model if isinstance(model, LoadModel) else LoadModel(model)
    objects = deepcopy(model.objects) | (more or {})
    (period,) = objects["RunPeriod"].values()
    for end, (month, day) in zip(("begin", "end"), days, strict=True):
        period.update({f"{end}_month": month, f"{end}_day_of_month": day})
        period.pop(f"{end}_year", None)
    period["day_of_week_for_start_day"] = "Sunday" if days[0] == (1, 1) else "Monday"
    objects["Output:Variable"] = {name: {"variable_name": name} for name in outputs}
    objects["OutputControl:Files"] = {"Files": {"output_csv": "Yes"}}
    for name, data in {**model.side_files, "in.epJSON": json.dumps(objects).encode()}.items():
        (folder / name).write_bytes(data)
    engine = find_engine()
    command = [engine.executable, "--weather", bundled_weather(engine)[city], "in.epJSON"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = (folder / "eplusout.err").read_text("utf-8", "replace")
    assert done.returncode == 0, log
    problems = [line for line in log.splitlines() if "** Warning" in line or "** Severe" in line]
    assert not [line for line in problems if "Severe" in line and "Warmup" not in line], log
    with (folder / "eplusout.csv").open(encoding="utf-8") as file:
        headings, *rows = csv.reader(file)
    table = np.array([[cell for cell in row[1:] if cell] for row in rows], float).T
    eio = (folder / "eplusout.eio").read_text("utf-8", "replace")
    return Run(dict(zip(headings[1:], table, strict=True)), problems, eio)
