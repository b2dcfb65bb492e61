"""Reads a user's model and makes a load model of it. The user's own is never changed."""

import copy
import os
from pathlib import Path
from typing import Literal, TypeAlias

from cozeb.arrays import Design
from cozeb.errors import InputError
from cozeb.files import note_input
from cozeb.models.energyplus.conversion import check, removal
from cozeb.models.energyplus.conversion.caveats import warn_of_caveats
from cozeb.models.energyplus.conversion.comfort import add_fanger
from cozeb.models.energyplus.conversion.draft import Draft
from cozeb.models.energyplus.conversion.editing import Edit, EppyModel, edited, eppy_text
from cozeb.models.energyplus.conversion.ems import prune_ems
from cozeb.models.energyplus.conversion.hot_water import free_hot_water
from cozeb.models.energyplus.conversion.ideal_loads import fit_ideal_loads
from cozeb.models.energyplus.conversion.own_hvac import describe_own_hvac
from cozeb.models.energyplus.conversion.parse import parse
from cozeb.models.energyplus.conversion.renaming import hold_order
from cozeb.models.energyplus.conversion.reports import (
    copy_runs_and_reports,
    is_report,
    remove_reports,
)
from cozeb.models.energyplus.conversion.run_period import run_whole_year
from cozeb.models.energyplus.conversion.side_files import gather_side_files
from cozeb.models.energyplus.conversion.surfaces import detail_surfaces
from cozeb.models.energyplus.conversion.templates import expand_templates
from cozeb.models.energyplus.conversion.upgrade import upgrade
from cozeb.models.energyplus.conversion.upgrade_hvac import upgrade_hvac
from cozeb.models.energyplus.engine import Engine
from cozeb.models.energyplus.failure import step
from cozeb.models.energyplus.model import IDEAL, LoadModel, has_hvac, zone_equipment
from cozeb.models.energyplus.schema import TARGET, Version
from cozeb.text import read_text

__all__ = ["MAX_MODEL_BYTES", "Edit", "EppyModel", "Hvac", "read_model"]

MAX_MODEL_BYTES = 200 * 2**20
_ALSO_READ = ("HVACTemplate:", "DesignSpecification:OutdoorAir", "Sizing:Zone")

Hvac: TypeAlias = Literal["own", "ideal"]


def read_model(
    source: Path | str | EppyModel,
    engine: Engine,
    *,
    hvac: Hvac = "ideal",
    edit: Edit | None = None,
    values: Design | None = None,
) -> LoadModel:
    """Read an IDF or epJSON file, or an eppy model, as a load model.

    With `hvac="own"` the model keeps its HVAC, if it has any that can be carried to today's
    EnergyPlus, and the gas of its appliances is billed.

    `edit(model, values)` first changes a fresh copy in place: an eppy IDF if `source` is one,
    otherwise an idfkit document. What it raises passes through as it is.
    """
    if isinstance(source, str | os.PathLike):
        text = read_text(Path(source), "model", max_bytes=MAX_MODEL_BYTES)
        label, folder = f"model {source}", Path(source).absolute().parent
    elif hasattr(source, "idfstr"):
        text, edit = eppy_text(source, edit, values or {}), None
        origin = getattr(source, "idfabsname", None) or getattr(source, "idfname", None)
        on_disk = isinstance(origin, str | os.PathLike)
        if on_disk:
            note_input(Path(str(origin)))
        label, folder = "eppy model", Path(str(origin)).absolute().parent if on_disk else Path.cwd()
    else:
        raise InputError(
            f"A model cannot be a {type(source).__name__}. Give the path of an IDF or epJSON "
            "file, or an eppy IDF."
        )
    try:
        version, objects = parse(text)
        if edit is not None:
            objects = edited(objects, version, edit, values or {})
        return _convert(Draft(objects), version, hvac, folder, engine)
    except InputError as error:
        raise InputError(f"Cannot use the {label}: {error}") from None


def _convert(draft: Draft, version: Version, hvac: Hvac, folder: Path, engine: Engine) -> LoadModel:
    with step("carrying the model to today's EnergyPlus", draft.objects):
        check.refuse_unsupported(draft)
        upgrade(draft, version)
        building = [kind for kind in draft.objects if removal.is_building(kind, version)]
        check.check_fields(draft, building + draft.kinds(*_ALSO_READ), version)
    # Templates expand into objects of today's version, which no rule for an old one may touch.
    fault = _carry_hvac(draft, version) if hvac == "own" and version != TARGET else ""
    with step("expanding its HVAC templates", draft.objects):
        expand_templates(draft, engine.folder)
    with step("reading its zones and surfaces", draft.objects):
        check.spell_references(draft, needed_by=building)
        detail_surfaces(draft)
        hold_order(draft)

    is_equipped = has_hvac(draft.objects) or IDEAL in zone_equipment(draft.objects)
    is_kept = hvac == "own" and is_equipped and not fault
    if is_equipped and fault:
        draft.warn(
            "The model's HVAC cannot be kept, so ideal loads take its place, and may be far from "
            f"what its coils deliver: {fault}"
        )
    if is_kept:
        check.check_fields(draft, _simulated_kinds(draft), version)
    set_aside = copy_runs_and_reports(draft) if is_kept else {}
    if is_kept:
        remove_reports(draft)
        describe_own_hvac(draft)
    else:
        _idealise(draft, version)

    with step("setting up its year", draft.objects):
        first_weekday = run_whole_year(draft, keep_sizing=is_kept)
        add_fanger(draft)
        warn_of_caveats(draft, bills_gas=hvac == "own")
        side_files = gather_side_files(draft, folder)
        check.check_fields(draft, draft.kinds(""), version)
        check.spell_references(draft)
    return LoadModel(
        {kind: draft.of(kind) for kind in draft.kinds("")},
        side_files,
        tuple(draft.changes),
        tuple(draft.warnings),
        first_weekday,
        bills_gas=hvac == "own",
        set_aside=set_aside,
    )


def _carry_hvac(draft: Draft, version: Version) -> str:
    """Carry another version's HVAC to today's, or leave it as it is and say what stops that."""
    carried = Draft(copy.deepcopy(draft.objects))
    try:
        with step("carrying its HVAC to today's EnergyPlus", carried.objects):
            upgrade_hvac(carried, version)
            check.check_fields(carried, _simulated_kinds(carried), version)
    except InputError as fault:
        return str(fault)
    draft.objects = carried.objects
    return ""


def _simulated_kinds(draft: Draft) -> list[str]:
    return [kind for kind in draft.kinds("") if not is_report(kind)]


def _idealise(draft: Draft, version: Version) -> None:
    with step("freeing its hot water from the plant", draft.objects):
        free_hot_water(draft)
    with step("putting ideal loads in place of its HVAC", draft.objects):
        changed_zones = fit_ideal_loads(draft)
    with step("removing its plant", draft.objects):
        removed = removal.remove_plant(draft, version, changed_zones)
        prune_ems(draft, removed)
        removal.remove_unused(draft)
