"""A small model to convert, and EnergyPlus run on it without any of cozeb's own machinery."""

import copy
import json
import subprocess
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np

from cozeb.models.energyplus.engine import bundled_weather, find_engine
from cozeb.models.energyplus.source import read_model

engine = cache(find_engine)

IDEAL = "ZoneHVAC:IdealLoadsAirSystem"
COOLING = "Zone Ideal Loads Supply Air Total Cooling Energy"
HEATING = "Zone Ideal Loads Supply Air Total Heating Energy"
OUTDOOR_AIR = "Zone Ideal Loads Outdoor Air Standard Density Volume Flow Rate"
HOT_WATER = "Water Use Equipment Heating Energy"
LIGHTS = "Lights Electricity Energy"

# One room of 10 × 5 × 3 m, with a window to the south. Its run is Monday 10 to Tuesday 11 July.
SHELL = """
Version, 25.2;
Building, Box, 0, Suburbs, 0.04, 0.4, FullExterior, 25, 1;
Timestep, 4;
SimulationControl, No, No, No, No, Yes;
GlobalGeometryRules, UpperLeftCorner, Counterclockwise, Relative;
RunPeriod, Run, 7, 10, , 7, 11, , Monday, No, No, No, Yes, Yes;
Material:NoMass, Panel, Rough, 2;
WindowMaterial:SimpleGlazingSystem, Pane, 3, 0.6;
Construction, Solid, Panel;
Construction, Glass, Pane;
Zone, Room;
Wall:Exterior, South, Solid, Room, , 180, 90, 0, 0, 0, 10, 3;
Wall:Exterior, East, Solid, Room, , 90, 90, 10, 0, 0, 5, 3;
Wall:Exterior, North, Solid, Room, , 0, 90, 10, 5, 0, 10, 3;
Wall:Exterior, West, Solid, Room, , 270, 90, 0, 5, 0, 5, 3;
Roof, Top, Solid, Room, , 180, 0, 0, 0, 3, 10, 5;
Floor:Adiabatic, Bottom, Solid, Room, , 180, 180, 0, 5, 0, 10, 5;
Window, View, Glass, South, , 1, 2, 1, 4, 1.5;
Schedule:Constant, On, , 1;
Schedule:Constant, Activity, , 120;
Schedule:Compact, Day, , Through: 12/31, For: AllDays,
  Until: 08:00, 0, Until: 18:00, 1, Until: 24:00, 0;
Schedule:Compact, Early, , Through: 12/31, For: AllDays,
  Until: 06:00, 0, Until: 12:00, 1, Until: 24:00, 0;
People, Staff, Room, Day, People, 5, , , 0.3, , Activity;
Lights, Lamps, Room, On, LightingLevel, 500, , , 0, 0, 0;
"""
THERMOSTAT = """
Schedule:Constant, Dual, , 4;
Schedule:Constant, Low, , 20;
Schedule:Constant, High, , 24;
ThermostatSetpoint:DualSetpoint, Band, Low, High;
ZoneControl:Thermostat, Stat, Room, Dual, ThermostatSetpoint:DualSetpoint, Band;
"""
ROOM = SHELL + THERMOSTAT


def served_by(kind, name, inlet="Supply"):
    return f"""
    ZoneHVAC:EquipmentConnections, Room, Kit, {inlet}, , Room Air, Return;
    ZoneHVAC:EquipmentList, Kit, SequentialLoad, {kind}, {name}, 1, 1;
    """


def convert(text, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.idf")
        path.write_text(text, encoding="utf-8")
        return read_model(path, engine(), **options)


def said(sentences, words):
    return any(words in sentence for sentence in sentences)


def run(text, suffix="idf", side_files=(), flags=(), read="eplusout.eso"):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, data in {**dict(side_files), f"in.{suffix}": text.encode()}.items():
            (folder / file).write_bytes(data)
        weather = bundled_weather(engine())["chicago"]
        command = [engine().executable, *flags, "-w", weather, f"in.{suffix}"]
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
        errors = (folder / "eplusout.err").read_text(encoding="utf-8", errors="replace")
        assert done.returncode == 0, errors
        return (folder / read).read_text(encoding="utf-8", errors="replace")


def series(eso):
    """Each variable's hourly values, summed over the objects that report it."""
    head, _, body = eso.partition("End of Data Dictionary")
    rows = [line.split(",") for line in head.splitlines() if "!Hourly" in line]
    names = {row[0]: row[-1].partition(" [")[0] for row in rows}
    values = defaultdict(list)
    for line in body.splitlines():
        code, _, value = line.partition(",")
        if code in names:
            values[code].append(float(value))
    summed = defaultdict(float)
    for code, name in names.items():
        summed[name] = summed[name] + np.array(values[code])
    return dict(summed)


def plain(text, *variables, **options):
    """An IDF as EnergyPlus itself runs it."""
    requests = "".join(f"Output:Variable, *, {name}, Hourly;\n" for name in variables)
    return series(run(text + requests, **options))


def shortened(model, month=7, day=10, days=2):
    objects = copy.deepcopy(model.objects)
    (period,) = objects["RunPeriod"].values()
    del period["day_of_week_for_start_day"]
    period.update(begin_month=month, begin_day_of_month=day)
    period.update(end_month=month, end_day_of_month=day + days - 1)
    return objects


def simulate(model, *variables, **period):
    """A few days of a load model."""
    objects = shortened(model, **period)
    objects["Output:Variable"] = {
        name: {"variable_name": name, "reporting_frequency": "Hourly"} for name in variables
    }
    return series(run(json.dumps(objects), "epJSON", model.side_files))
