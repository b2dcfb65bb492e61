"""The base case, and a design that keeps all its plant, against plain EnergyPlus's meters.

The five-zone models need ../shared. `prototypes` gives the same table for the 32 prototypes.
"""

import json
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

import cozeb
from benchmarks.common import session_of, show
from benchmarks.five_zones import PLANTS, write_model
from benchmarks.plain_energyplus import bought_kwh, plain_year
from cozeb.coordination.base_case import verify_base_case
from cozeb.models.energyplus.engine import bundled_weather, find_engine

HEADINGS = ["Model", "Fuel", "Plain [kWh]", "cozeb [kWh]", "Difference"]


def compared(name: str, results: Mapping[str, float], plain: dict) -> list[list[str]]:
    """A row for each fuel that either side buys, and for electricity sold."""
    rows = []
    for fuel, theirs in bought_kwh(plain).items():
        ours = results[f"{fuel}_kwh"]
        if max(theirs, ours) >= 1:
            error = (ours - theirs) / max(theirs, 1)
            rows.append([name, fuel, f"{theirs:,.0f}", f"{ours:,.0f}", f"{error:+.3%}"])
    return rows


def _study(model: Path, weather: Path, folder: Path, **sections: dict) -> Path:
    study = {"format_version": 2, "weather": str(weather), "building": {"model": str(model)}}
    (folder / "study.yaml").write_text(json.dumps(study | sections), encoding="utf-8")
    return folder / "study.yaml"


def base_case_of(model: Path, weather: Path) -> dict[str, float]:
    """The results of a model's base case, in a study that says nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        study = _study(model, weather, Path(folder))
        with session_of(study) as session:
            return verify_base_case(session).results


def kept_design(model: Path, weather: Path, folder: Path) -> list[list[str]]:
    """A search of the envelope, and then a plain run of the model that it writes out."""
    insulation = {"min": 0, "max": 0.2, "cost": {"per_m3": 20}}
    switches = dict.fromkeys(("keep_cooling", "keep_heating", "keep_hot_water"), True)
    study = _study(
        model,
        weather,
        folder,
        envelope={
            "variables": {"wall_insulation": insulation, "roof_insulation": insulation},
            "evaluations": 200,
        },
        system={"variables": switches},
        sampling={"runs": 5, "test_runs": 3},
        surrogate={"refinement_runs": 0, "finalists": 1},
    )
    data = cozeb.run(study, out=folder / "results").data
    design = data["designs"][data["recommended"]]
    error = design["predicted"]["objective"] / design["verified"]["objective"] - 1
    print(f"It chose {design['envelope']}, whose objective it predicted within {error:+.2%}.")
    plain = plain_year(folder / "results" / "design.idf", weather, folder / "plain design")
    return compared(model.stem, design["verified"], plain)


def main():
    warnings.simplefilter("ignore", cozeb.CozebWarning)
    weather, rows = bundled_weather(find_engine())["chicago"], []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in PLANTS:
            model = write_model(name, folder)
            plain = plain_year(model, weather, folder / model.stem)
            rows += compared(name, base_case_of(model, weather), plain)
        show("Base cases, against plain EnergyPlus", HEADINGS, rows)
        model = write_model("Electric heat", folder)
        show("A design that keeps its plant", HEADINGS, kept_design(model, weather, folder))
