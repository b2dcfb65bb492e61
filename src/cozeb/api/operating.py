"""Operating the recommended plant without foresight."""

import json
import warnings
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from cozeb.api.controller import check_cost_weight, recommended_plant
from cozeb.api.results import Results, load_results
from cozeb.arrays import Floats
from cozeb.control.clock import STEPS_A_DAY
from cozeb.control.controller import TwoLayers
from cozeb.control.measurements import forecast_by_hour, read_measurements
from cozeb.control.periods import VARIATION, Period, actual_period, design_periods
from cozeb.control.plant import POWERS, Plant
from cozeb.control.running import Record, run_strategy, run_with_foresight
from cozeb.control.scores import scores
from cozeb.control.strategies import STRATEGIES
from cozeb.errors import CozebWarning, InputError
from cozeb.files import check_results_folder, recording_inputs, replace_results
from cozeb.progress import Progress, silent
from cozeb.readers.timeline import hours_of_year
from cozeb.results import operation
from cozeb.results.file_names import OPERATION, REPORT
from cozeb.results.stored import results_folder
from cozeb.text import printable

OWN_REPORT = "operation.html"
"""The report, where report.html is elsewhere or may not be replaced."""


def _periods(
    plant: Plant, actual: Path | None, start: str | None, days: int | None, found: dict[str, Any]
) -> list[Period]:
    varied = (
        f"Within each hour, its electric load varies by {VARIATION['electricity_load']:.0%} "
        f"and its PV and wind by {VARIATION['pv']:.0%}. That is synthesised, with seed "
        f"{plant.study.seed}, and keeps the hour's mean."
    )
    if actual is None:
        found["notes"].append(f"The actual data are the design's own first year. {varied}")
        return design_periods(plant, start, days)
    period, read = actual_period(plant, actual, start, days)
    found["notes"] += read.notes
    found["warnings"] += read.warnings
    powers = zip(POWERS, period.conditions.T, strict=False)
    if borrowed := [name for name, kw in powers if kw.any() and name not in read.values]:
        found["warnings"].append(
            f"The actual data have no {', '.join(borrowed)}, which the design's year gives "
            "instead. A column of zeros says that there was none."
        )
        found["notes"] += (
            [f"The design's year fills in. {varied}"] if VARIATION.keys() & borrowed else []
        )
    return [period]


def _forecast(
    plant: Plant, path: Path | None, periods: list[Period], found: dict[str, Any]
) -> Floats | None:
    if path is None:
        found["notes"].append("Forecasts are means of the last few days.")
        return None
    read = read_measurements(path, "forecast file", plant)
    hours = hours_of_year(np.concatenate([period.minutes for period in periods]))
    covered = np.isin(hours, hours_of_year(read.minutes)).mean()
    if not covered:
        raise InputError(
            f"The forecast file {path} has none of the days that are operated. "
            "Give its days with start and days, or a forecast for these."
        )
    found["notes"] += [*read.notes, "What it lacks is forecast from the last few days."]
    found["warnings"] += read.warnings
    if covered < 1:
        found["warnings"].append(f"The forecast file covers only {covered:.0%} of the time.")
    return forecast_by_hour(read)


def _run_strategies(
    plant: Plant,
    periods: list[Period],
    cost_weight: float | None,
    forecast: Floats | None,
    progress: Progress,
) -> dict[str, list[Record]]:
    # With no exchange to hold, the two coordinated strategies are one.
    names = [name for name in STRATEGIES if not plant.is_off_grid or name != "grid_coordinated"]
    days = len(names) * sum(-(-len(period.conditions) // STEPS_A_DAY) for period in periods)
    done = count(1)

    def run(name: str, period: Period) -> Record:
        controller = TwoLayers(plant, name, cost_weight, forecast)
        return run_strategy(controller, period, lambda: progress("Operating", next(done), days))

    records = {name: [run(name, period) for period in periods] for name in names}
    return {name: records.get(name, records["battery_coordinated"]) for name in STRATEGIES}


def _report_name(folder: Path, out: Path) -> str:
    try:
        check_results_folder(out, [REPORT])
    except InputError:
        return OWN_REPORT
    return REPORT if out.resolve() == folder.resolve() else OWN_REPORT


def operate(
    results: str | Path,
    *,
    actual: str | Path | None = None,
    forecast: str | Path | None = None,
    start: str | None = None,
    days: int | None = None,
    cost_weight: float | None = None,
    out: str | Path | None = None,
    progress: Progress = silent,
) -> dict[str, Any]:
    """Run the recommended plant with no knowledge of what is to come, by four strategies.

    It writes operation.json and operation.csv, which has every 5-minute step, and adds a section
    to the report.

    Args:
        results: The folder that `run`, `compare` or `pareto` wrote to.
        actual: A CSV or xlsx file of loads, PV and price, at 5 to 60 minutes. By default, the
            design's own year.
        forecast: A file of the same kind. By default, forecasts are made from the past.
        start: The first day, as month and day: `"07-15"`.
        days: How many, up to 365. With neither, all of `actual`, or else a week of each season.
        cost_weight: From 0 to 1, against grid impact. By default the cooperative game weighs them.
        out: Where to write. By default, the results folder.
        progress: Called with a label, the days done and the days in all.

    Returns:
        What `cozeb operate --json` prints. Each of `strategies`, and `perfect_foresight`, has its
        `cost` [currency], `grid_impact` [kWh] and `unmet_kwh` over the days that were run.

    Raises:
        InputError: The results recommend no plant, or a file or an argument cannot be used.

    Examples:
        >>> found = cozeb.operate("results", start="07-01", days=31)
        >>> found["strategies"]["battery_coordinated"]["cost"] / found["perfect_foresight"]["cost"]
    """
    check_cost_weight(cost_weight)
    folder, loaded = results_folder(results), load_results(results)
    out = folder if out is None else Path(out)
    found: dict[str, Any] = {"notes": [], "warnings": []}
    with recording_inputs() as inputs:
        plant = recommended_plant(loaded, found["warnings"])
        periods = _periods(plant, None if actual is None else Path(actual), start, days, found)
        expected = _forecast(plant, None if forecast is None else Path(forecast), periods, found)
    names = [OPERATION, operation.STEPS, _report_name(folder, out)]
    check_results_folder(out, names)
    if plant.is_off_grid:
        found["notes"].append("Off the grid only cost counts, and both two-layer rows are alike.")

    records = _run_strategies(plant, periods, cost_weight, expected, progress)
    data = loaded.data
    found = {
        "format_version": operation.FORMAT_VERSION,
        "currency": data["currency"],
        "system": data["designs"][data["recommended"]]["system"],
        "periods": [operation.describe_period(period) for period in periods],
        "cost_weight": None if cost_weight is None else float(cost_weight),
        "strategies": {name: scores(plant, some) for name, some in records.items()},
        "perfect_foresight": scores(plant, [run_with_foresight(plant, one) for one in periods]),
        **found,
    }
    hourly = {
        name: [operation.against_schedule(plant, record) for record in some]
        for name, some in records.items()
    }
    stored = json.dumps({**found, "hourly": hourly}, allow_nan=False).encode()
    page = Results(data, {**loaded._files, OPERATION: stored})._page()
    files = dict(zip(names, [stored, operation.steps_csv(plant, records), page], strict=True))
    replace_results(out, files, keep_others=True, inputs=inputs)
    for message in found["warnings"]:
        warnings.warn(printable(message), CozebWarning, stacklevel=2)
    return {**found, "report": str(out / names[-1])}
