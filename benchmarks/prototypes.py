"""The 32 DOE and ASHRAE 90.1 prototypes through `init`, against plain EnergyPlus.

It takes hours of one core. Plain runs are kept in PROTOTYPES_DIR and ours in the cache, so it can
be stopped and resumed. MODELS="Retail Warehouse" narrows it to the names that hold those words.
"""

import os
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

import cozeb
from benchmarks.base_case import HEADINGS, base_case_of, compared
from benchmarks.common import session_of, setting, show
from benchmarks.plain_energyplus import TANK_HEAT, plain_year
from cozeb.sampling.runner import default_workers
from cozeb.sampling.store import default_cache_folder

DATA = Path(find_spec("pyenergyplus").origin).parent / "data"
KEPT = Path(os.environ.get("PROTOTYPES_DIR", default_cache_folder() / "prototypes"))
STAYING = """
    InteriorLights ExteriorLights InteriorEquipment ExteriorEquipment Fans Humidifier HeatRecovery
    Refrigeration
"""
"""The end uses of electricity that the study's plant does not replace."""
SERIES = ("cooling", "heating", "electricity", "hot_water")


def weather_of(name: str) -> Path:
    return next((DATA / "weather").glob(f"*_{name.rpartition('_')[2]}-*"))


def reference(name: str) -> dict[str, float]:
    """A prototype's year [kWh] by EnergyPlus's own end-use meters, which cozeb does not read."""
    totals = plain_year(DATA / "model" / f"{name}.idf", weather_of(name), KEPT / name)

    def total(*outputs: str) -> float:
        return sum(kwh for output in outputs for kwh in totals.get(output, {}).values())

    return {
        "cooling": total("CoolingCoils:EnergyTransfer"),
        "heating": total("HeatingCoils:EnergyTransfer", "Baseboard:EnergyTransfer"),
        "electricity": total(*(f"{use}:Electricity" for use in STAYING.split())),
        "hot_water": total(*TANK_HEAT),
        "fans": total("Fans:Electricity"),
        "exterior_lights": total("ExteriorLights:Electricity"),
    }


def as_built(name: str) -> dict[str, float]:
    """The same by cozeb, from the simulation that `init` makes."""
    with tempfile.TemporaryDirectory() as folder:
        study = cozeb.init(folder, model=DATA / "model" / f"{name}.idf", weather=weather_of(name))
        with session_of(study) as session:
            (loads,) = session.simulator.loads([{}], "As built")
    return {series: float(loads.annual()[f"{series}_kwh"]) for series in SERIES}


def row(name: str) -> list[str]:
    theirs, ours = reference(name), as_built(name)
    cells = [name]
    for series in SERIES:
        error = (ours[series] - theirs[series]) / max(theirs[series], 1)
        cells += [f"{theirs[series] / 1000:,.1f}", f"{error:+.2%}"]
    return cells


def base_case_rows(name: str) -> list[list[str]]:
    model, weather = DATA / "model" / f"{name}.idf", weather_of(name)
    return compared(name, base_case_of(model, weather), plain_year(model, weather, KEPT / name))


def main():
    warnings.simplefilter("ignore", cozeb.CozebWarning)
    names = sorted(path.stem for path in (DATA / "model").glob("*.idf"))
    names = [name for name in names if any(word in name for word in setting("MODELS", "_"))]
    with ThreadPoolExecutor(default_workers()) as pool:
        rows = list(pool.map(row, names))
    headings = [cell for series in SERIES for cell in (f"{series} [MWh]", "cozeb")]
    show("Prototypes as built, against plain EnergyPlus", ["Model", *headings], rows)
    show("Their base cases", HEADINGS, [row for name in names for row in base_case_rows(name)])
