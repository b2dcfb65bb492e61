"""Results as pandas tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from cozeb.results.records import ResultsRecord


def _by_key(rows: Mapping[Any, Mapping[str, Any]], key: str) -> pd.DataFrame:
    return pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name=key))


def _scalars(values: Mapping[Any, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if not isinstance(value, dict | list)}


def _costs(costs: Mapping[str, Any]) -> dict[str, float]:
    return {
        **{name: sum(parts.values()) for name, parts in costs["owned"].items()},
        **{f"bill_{name}": amount for name, amount in costs["bills"].items()},
        **{f"penalty_{name}": amount for name, amount in costs["penalties"].items()},
    }


def tables(data: ResultsRecord) -> dict[str, pd.DataFrame]:
    designs, found = data["designs"], {}
    if designs:
        rows = {
            method: {
                **one["envelope"],
                **one["system"],
                "feasible": one["feasible"],
                **one["verified"],
            }
            for method, one in designs.items()
        }
        found["designs"] = _by_key(rows, "method")
        found["predicted"] = _by_key({m: one["predicted"] for m, one in designs.items()}, "method")
        costs = {method: _costs(one["costs"]) for method, one in designs.items()}
        found["costs"] = _by_key(costs, "method").fillna(0)
    if "coordination" in data:
        loops = {
            number: {
                **{f"assumed_{name}": value for name, value in loop["assumed"].items()},
                **loop["envelope"],
                **loop["system"],
                **_scalars(loop),
            }
            for number, loop in enumerate(data["coordination"]["loops"], 1)
        }
        found["loops"] = _by_key(loops, "loop")
    if test := data["surrogate"]["test"]:
        found["surrogate"] = _by_key({name: _scalars(row) for name, row in test.items()}, "series")
    if "comparison" in data:
        found["comparison"] = _by_key(data["comparison"]["methods"], "method")
    if "screening" in data:
        variables = data["screening"]["variables"].items()
        rows = {name: {**row["measures"], **_scalars(row)} for name, row in variables}
        found["screening"] = _by_key(rows, "variable")
    if "uncertainty" in data:
        spreads = data["uncertainty"]["designs"].items()
        flat = {m: pd.json_normalize(dict(row), sep="_").iloc[0].to_dict() for m, row in spreads}
        found["uncertainty"] = _by_key({m: _scalars(row) for m, row in flat.items()}, "method")
    if "pareto" in data:
        found["front"] = pd.DataFrame(
            {**point["envelope"], **point["system"], **point["results"], **_scalars(point)}
            for point in data["pareto"]["front"]
        )
    return found
