"""Results of other kinds, made by changing those of one real run."""

import copy
import json

import numpy as np

from cozeb.results.csv_files import table_csv
from cozeb.study.space import Space, Variable
from cozeb.surrogate.network import Ensemble, Structure
from cozeb.surrogate.regression import Regression
from cozeb.surrogate.surrogate import Surrogate

MARKUP = '</script><b>x</b><a href="y">%{y}&amp;<!--'
KINDS_OF_VARIABLE = (
    Variable("orientation", "°", 0, 360, period=360),
    Variable("glazing", options=("a", MARKUP, "c"), traits=((1, 0.3), (3, 0.5), (5.7, 0.7))),
    Variable(MARKUP, options=("=1+1", "brick", "wood")),
    Variable("daylight_dimming", low=0, high=1, options=(False, True)),
    Variable("wall_insulation", "m", 0, 0.3, options=(0, 0.1, 0.2, 0.3), base=0.06),
    Variable("roof_insulation", "m", 0, 0.3, options=(0, 0.05, 0.3)),
    Variable("infiltration", "1/h", 0.2, 0.2, options=(0.2,)),
    Variable("internal_load_factor", low=0.5, high=1.2),
)


def surrogate(variables=KINDS_OF_VARIABLE, hidden=(16, 8)):
    """Random networks, whose outputs are positive."""
    space, random = Space(variables), np.random.default_rng(0)
    features = space.features(space.decode(random.random((4, len(space.free)))))

    def group(outputs):
        sizes = (features.shape[1], *hidden, outputs)
        shapes = [(3, *sizes[at : at + 2]) for at in range(len(sizes) - 1)]
        weights = tuple(random.normal(size=shape) for shape in shapes)
        biases = [random.normal(size=(3, units)) for units in sizes[1:]]
        ensemble = Ensemble(weights, (*biases[:-1], biases[-1] + 50))
        structure = Structure(hidden, "trained")
        return Regression(ensemble, structure, 0.0, np.zeros(outputs), 1.0, np.zeros((4, outputs)))

    groups = {("ppd", "discomfort"): group(2), ("cooling_kwh",): group(1)}
    return Surrogate(space, features, {"hot_water_kwh": 1234.0, "heating_kwh": 0.0}, groups, {}, {})


def without_designs(data, command):
    data.update(command=command, designs={}, recommended=None)
    del data["coordination"], data["sweeps"]
    return data


def load_files_only(data):
    data["building"].update(source="load files", floor_area_m2=None)
    data["surrogate"], data["versions"]["energyplus"] = {"test": {}}, None
    loads = {"loads": {"electricity": {"file": "/home/someone/meter.csv", "unit": "kW"}}}
    data["study"]["building"] = {**loads, "free_running": False}
    data["study_as_written"]["building"] = loads
    for name in data["variables"]["envelope"]:
        del data["sweeps"][name]
    for design in data["designs"].values():
        design["envelope"] = {}
    data["variables"]["envelope"] = {}
    return data


def evaluation(data, count):
    cooling = np.linspace(80_000, 90_000, count)
    cooling[1] = np.nan
    columns = {
        "name": ["=1+1", MARKUP, *(f"option {at}" for at in range(2, count))],
        "orientation": np.linspace(0, 360, count),
        "cooling_kwh": cooling,
        "outside_range": np.arange(count) == 2,
    }
    without_designs(data, "evaluate")["evaluation"] = {
        "source": "surrogate",
        "count": count,
        "file": "evaluation.csv",
        "design_columns": ["name", "orientation"],
        "annual_columns": ["cooling_kwh"],
        "result_columns": [],
    }
    return {"evaluation.csv": table_csv(columns)}


def add_front(data, objectives):
    verified = data["designs"]["coordinated"]["verified"]
    data["pareto"] = {
        "objectives": objectives,
        "near_optimal_within": 0.05,
        "front": [
            {
                "results": {
                    name: verified[name] * (1 + step / 50) ** (1 if name == "objective" else -3)
                    for name in objectives
                },
                "near_optimal": step < 3,
            }
            for step in range(20)
        ],
        "prediction_errors": {"coordinated": dict.fromkeys(objectives, 0.003)},
    }


def add_caps(data):
    add_front(data, ["objective", "primary_energy_kwh"])
    data["pareto"]["caps"] = [
        {"share": 1.0, "cap_kwh": 90_000.0, "design": "coordinated", "met": True},
        {"share": 0.0, "cap_kwh": 0.0, "design": "uncoordinated", "met": False},
    ]


def add_screening(data, names):
    rows = {
        name: {
            "measures": {"srrc": 0.6 - 0.4 * at, "mu_star": 100.0 * (at + 1), "total": 0.2},
            "matters": at > 0,
            "direction": "opposed" if at else "lower",
            "fixed_at": None if at else 0.25,
        }
        for at, name in enumerate(names)
    }
    runs = {"morris": 40, "fast": 60}
    data["screening"] = {"source": "surrogate", "runs": runs, "variables": rows, "study": "a.yaml"}


def add_uncertainty(data):
    def spread(values):
        summary = {"mean": np.mean(values), "p5": min(values), "p95": max(values), "values": values}
        return {
            **dict.fromkeys(("objective", "total_cost", "unmet_kwh"), summary),
            "objective_cvar": max(values),
            "chance_of_net_zero": 0.25,
            "chance_of_feasible": 0.75,
        }

    data["designs"]["robust"] = {**copy.deepcopy(data["designs"]["coordinated"]), "label": "Robust"}
    data["uncertainty"] = {
        "cvar_level": 0.8,
        "scenarios": [{}, {}],
        "coordination": data["coordination"],
        "designs": {
            "coordinated": spread([100.0, 200.0, 300.0, 800.0]),
            "robust": spread([150.0, 190.0, 290.0, 370.0]),
        },
    }


def add_troubles(data):
    design = data["designs"]["coordinated"]
    missed = {"result": "carbon_kg", "min": None, "max": 500, "value": 500.2, "met": False}
    design.update(feasible=False, constraints=[{**missed, "binding": True}])
    failure = {"design": {"orientation": 12.0}, "message": f"Severe {MARKUP}", "folder": "kept"}
    data["simulations"].update(failed=1, failures=[failure])
    data["warnings"].append(f"Careful {MARKUP}")


def everything_marked_up(data, files):
    """Every optional section, with markup wherever a user's own text goes."""
    add_front(data, ["objective", "primary_energy_kwh", "capital_cost"])
    add_screening(data, ["orientation", "roof_absorptance", "wall_absorptance"])
    add_uncertainty(data)
    add_troubles(data)
    data["designs"]["coordinated"]["equipment"]["chiller"]["product"] = MARKUP
    data["sweeps"] = {
        "roof_absorptance": data["sweeps"]["roof_absorptance"],
        "orientation": {
            "values": [MARKUP, "=1+1"],
            "objective": [1.0, 2.0],
            "feasible": [True, False],
            "chosen": 0,
            "on_bound": False,
        },
    }
    escaped = json.dumps(MARKUP)[1:-1]
    text = json.dumps(data).replace("USD", "<i>$</i>")
    for name in ("roof_absorptance", "Uncoordinated", data["weather"]["name"]):
        text = text.replace(name, escaped)
    files["geometry.json"] = files["geometry.json"].replace(b"Hall", escaped.encode())
    return json.loads(text)
