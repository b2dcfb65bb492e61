"""The plant of one design, from results that are first checked to be as cozeb wrote them."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from cozeb.api.results import Results
from cozeb.arrays import Floats
from cozeb.control import older_results
from cozeb.control.plant import Plant
from cozeb.control.storage import PLANT, StoredPlant, other_equipment, read_plant
from cozeb.coordination.records import BASE
from cozeb.errors import RUN_AGAIN, InputError, suggest
from cozeb.parts.carriers import ELECTRICITY
from cozeb.parts.own_plant import in_words, loads_kept_by
from cozeb.parts.registry import COLUMNS, FIRST_COLUMNS, FLOWS, csv_column
from cozeb.report import wording
from cozeb.report.operation import plant_in_words
from cozeb.report.page import stored
from cozeb.results.file_names import RESULTS

BALANCE_SHARE = 1e-3
"""Of the largest supply: more than rounding leaves between an hour's supply and its use."""


class _Figures(BaseModel, strict=True, allow_inf_nan=False):
    """What operation takes from results.json."""

    currency: str
    first_weekday: int = Field(ge=0, le=6)
    time_zone: float = Field(ge=-12, le=14)
    peak_cooling_kw: float = Field(ge=0)
    daylight_saving: str | None


@contextmanager
def damage_refused() -> Iterator[None]:
    """Turn a fault in reading stored results into a refusal."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        fault = f"{error!r:.200}"
        if isinstance(error, ValidationError):
            first = error.errors()[0]
            fault = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
        raise InputError(
            f"The results are damaged or have been edited ({fault}). {RUN_AGAIN}"
        ) from None


def _refuse_changed_files(results: Results) -> None:
    """Only those that operation and its report rest on: the model is the user's to edit."""
    changed = results._checksums.changed if results._checksums else frozenset()
    for name in sorted(changed):
        if name in (RESULTS, PLANT) or name.startswith("hourly_"):
            raise InputError(
                f"{name} has been changed since cozeb wrote it: its checksum differs. A "
                f"spreadsheet does that when it sorts or saves a file. Put the original back, or "
                f"{RUN_AGAIN[0].lower()}{RUN_AGAIN[1:]}"
            )


def design_to_operate(results: Results, wanted: str | None, doubts: list[str]) -> str:
    """Return the design's key. `doubts` is added to."""
    _refuse_changed_files(results)
    with damage_refused():
        data = results._record
        designs, recommended = data["designs"], data.get("recommended")
        if not recommended:
            raise InputError(
                f"Results of `{data['command']}` recommend no plant to operate. Use those of "
                "`run`; give a variable one value to fix it."
            )
        if wanted is not None and wanted not in designs:
            raise InputError(f"There is no design {wanted!r}. {suggest(str(wanted), designs)}")
        if wanted is None and recommended == BASE:
            best = wording.best_found(data)
            doubts.append(
                "These results recommend doing nothing, so this is the base case, with "
                f"{plant_in_words(designs[BASE])}. The best design found has "
                f"{plant_in_words(designs[best])}: operate it with --design {best} "
                f'(in Python, design="{best}").'
            )
        return wanted or recommended


def _check_balance(year: dict[str, Floats]) -> None:
    """An edited cell, or a column sorted alone, shows in the balance of electricity."""
    sides = {flow.name: flow.is_supply for flow in FLOWS if flow.carrier == ELECTRICITY}
    columns = [name for name in sides if name in year]
    supplied_kw = np.sum([year[name] for name in columns if sides[name]], axis=0)
    used_kw = np.sum([year[name] for name in columns if not sides[name]], axis=0)
    is_off = np.abs(supplied_kw - used_kw) > BALANCE_SHARE * max(supplied_kw.max(), 1)
    if is_off.any():
        raise ValueError(f"supply and use of electricity differ on line {is_off.argmax() + 2:,}")


def _design_year(results: Results, name: str) -> dict[str, Floats]:
    later = [csv_column(flow) for flow in COLUMNS if flow not in FIRST_COLUMNS]
    checksums = results._checksums
    try:
        read = stored.hourly(results._files, name, [*map(csv_column, FIRST_COLUMNS)], later)
        year = {flow: read[csv_column(flow)] for flow in COLUMNS}
        if checksums and name not in checksums.intact:
            _check_balance(year)
    except (InputError, ValueError) as error:
        cause = error.__context__ or error
        raise InputError(f"{name} has been changed or damaged ({cause}). {RUN_AGAIN}") from None
    return year


def _machines(
    results: Results, key: str, year: dict[str, Floats], doubts: list[str]
) -> StoredPlant:
    data, text = results.data, results._files.get(PLANT)
    if text is None:
        return older_results.from_format_1(data, key, year, doubts)
    recommended = read_plant(text)
    if key == data["recommended"]:
        return recommended
    if equipment := other_equipment(text, key, recommended.study):
        return recommended._replace(equipment=equipment)
    return older_results.beside_recommended(data, key, recommended)


def stored_plant(results: Results, key: str, doubts: list[str]) -> Plant:
    """Return the plant of the design with this key. `doubts` is added to."""
    data = results.data
    with damage_refused():
        design = data["designs"][key]
        for name in {design["hourly_file"], PLANT} & (set(data["files"]) - results._files.keys()):
            raise InputError(f"{name} is missing from the results folder. {RUN_AGAIN}")
        figures = _Figures(
            currency=data["currency"],
            first_weekday=data["building"]["first_weekday"],
            time_zone=data["weather"]["time_zone"],
            peak_cooling_kw=design["verified"]["peak_cooling_kw"],
            daylight_saving=data["study"]["economics"]["tariff"].get("daylight_saving"),
        )
        if kept := loads_kept_by(design["system"]):
            doubts.append(
                f"The model's own plant for {in_words(kept)} is not controlled. Its electricity is "
                "part of the electric load, and any fuel that it burns is left out of the cost."
            )
        year = _design_year(results, design["hourly_file"])
        machines = _machines(results, key, year, doubts)
        of_site = figures.model_dump(exclude={"currency"})
        kept_loads = frozenset(f"{load}_load" for load in kept)
        return Plant(*machines, year, **of_site, kept_loads=kept_loads)
