"""One design-year of dispatch, beside SAMAPy and microgrids on the same hourly load.

The peers run one design at a time in double precision. A search runs 32 at a time in single
precision, so the exact mode is timed too: in double precision, for a population and for one design.
"""

import importlib
import re
import sys
from dataclasses import replace
from functools import partial
from unittest.mock import MagicMock, patch

import numba
import numpy as np

from benchmarks.common import ENVELOPE, seconds, session_of, show
from cozeb.case.appraisal import appraise
from cozeb.models.plant import fleet as fleets_of_designs
from cozeb.models.plant.dispatch import dispatch, kind_of
from cozeb.models.plant.kernel.block import COMPILE_OPTIONS
from cozeb.models.plant.kernel.year import compiled_year
from cozeb.study.space import to_columns

POPULATION = 200
DEMAND_CHARGE = {
    "system.dispatch": "least_cost",
    "system.grid.connected": True,
    "economics.tariff.demand_charge": 18,
}


def fleet_of(session, count):
    """Plants from all over the standalone example's ranges, one year each."""
    site, (loads,) = session.evaluator().sites[0], session.simulator.loads([ENVELOPE], "")
    plants = session.case.system.decode(np.random.default_rng(0).random((count, 10)))
    with patch.object(fleets_of_designs, "dispatch", wraps=dispatch) as watched:
        appraise(site, {**to_columns([ENVELOPE]), **plants}, loads, years=1)
    return watched.call_args.args[0]


def samapy_year(load_kw, pv_kw):
    from samapy.ems.EMS import EMS

    battery = {"Cn_B": 60.0, "Nbat": 60.0, "SOC_max": 0.8, "SOC_min": 0.2, "SOC_initial": 0.5}
    battery |= {"Li_ion": 1, "Lead_acid": 0, "Vnom_Li_ion": 6.0, "ef_bat_Li": 0.72, "R_B": 213.0}
    battery |= {"Ich_max_Li_ion": 33.0, "Idch_max_Li_ion": 83.0, "Q_lifetime_Li": 1800.0}
    generator = {"Pn_DG": 60.0, "a": 0.25, "b": 0.05, "R_DG": 2400.0, "TL_DG": 24000.0}
    generator |= {"MO_DG": 0.0, "LR_DG": 0.0, "C_fuel": 1.3, "self_discharge_rate": 0.0}
    site = {"Ppv": pv_kw, "Pwt": 0 * pv_kw, "Eload": load_kw, "NT": 8760, "Grid": 0, "n_I": 0.92}
    site |= {"Cbuy": np.full(8760, 0.1472), "Pinv_max": 200.0}
    names = EMS.py_func.__code__.co_varnames[: EMS.py_func.__code__.co_argcount]
    arguments = [{**battery, **generator, **site}.get(name, 1.0) for name in names]
    return lambda: EMS(*arguments)


def microgrids_year(load_kw, pv_kw):
    # It imports Matplotlib for plots that are not drawn here.
    absent = (
        {} if importlib.util.find_spec("matplotlib") else ("", ".pyplot", ".patches", ".transforms")
    )
    with patch.dict(sys.modules, {f"matplotlib{part}": MagicMock() for part in absent}):
        import microgrids as mg
    grid = mg.Microgrid(
        mg.Project(30, 0.08),
        load_kw,
        mg.DispatchableGenerator(60, 0.05, 0.25, 1.3, 2400, 0, 24000),
        mg.Battery(60, 213, 0, 10, 3000, 0.2, 0.5),
        {"pv": mg.Photovoltaic(1, pv_kw, 0, 0, 20, 1)},
    )
    return lambda: mg.sim_operation(grid)


def vector_share(fleet):
    """Of the kernel's arithmetic instructions, those that work on many lanes. For x86 only."""
    cached = compiled_year(kind_of(fleet, exact=False))
    fresh = numba.njit(cached.signatures[0], **COMPILE_OPTIONS)(cached.py_func)
    assembly = fresh.inspect_asm(fresh.signatures[0])
    kinds = re.findall(r"\tv?(?:add|sub|mul|div|min|max|sqrt|fn?m\w+\d)([ps])s\t", assembly)
    return f"{kinds.count('p') / len(kinds):.0%}" if kinds else "unknown"


def main():
    with session_of("standalone", DEMAND_CHARGE) as session:
        shaving = replace(fleet_of(session, POPULATION), is_rough=False)
    with session_of("standalone") as session:
        fleet = fleet_of(session, POPULATION)
        settling = replace(fleet, is_rough=False)
        fleets = {
            "cozeb, exploring": fleet,
            "cozeb, settling": settling,
            "settling, with heat": replace(settling, has_heat=True),
            "settling, `least_cost`": replace(settling, by_cost=True, looks_ahead=True),
            "settling, load following": replace(settling, by_rule=True),
            "settling, with a demand charge": shaving,
            "exploring, ten times the population": fleet_of(session, 10 * POPULATION),
        }
        cooling, electricity = (
            fleet.loads[n][:, 0].astype(float) for n in ("cooling", "electricity")
        )
        series = electricity + cooling / 4.5, 600 * 0.12 * fleet.solar[0, :, 0]
        as_power = {"electricity": series[0][:, None], "cooling": np.zeros((8760, 1))}
        fleets["power alone, as the peers"] = replace(settling, loads=fleet.loads | as_power)
        one_design = replace(fleet_of(session, 1), loads=fleet.loads | as_power)
        power_alone = fleets["power alone, as the peers"]
        work = {
            "SAMAPy": (samapy_year(*series), 1),
            "microgrids": (microgrids_year(*series), 1),
            **{n: (partial(dispatch, f, exact=False), len(f.columns)) for n, f in fleets.items()},
            "exact, power alone": (partial(dispatch, power_alone, exact=True), POPULATION),
            "exact, power alone, one design": (partial(dispatch, one_design, exact=True), 1),
            "exact, with cooling": (partial(dispatch, settling, exact=True), POPULATION),
            "exploring, on two cores": (
                partial(dispatch, fleet, exact=False, workers=2),
                POPULATION,
            ),
        }
        # In turns, so that a slow spell of the machine falls on all alike.
        rounds = [[seconds(task, 3) / count for task, count in work.values()] for _ in range(12)]
    timed = dict(zip(work, np.min(rounds, axis=0), strict=True))
    rows = [
        [
            name,
            f"{taken * 1e6:,.0f}",
            *(f"{timed[peer] / taken:,.1f}×" for peer in ("SAMAPy", "microgrids")),
            vector_share(fleets[name]) if name in list(fleets)[1:6] else "",
        ]
        for name, taken in timed.items()
    ]
    headings = ["", "µs a design-year", "Speed over SAMAPy", "Over microgrids", "Vector arithmetic"]
    show("Dispatch: 32 designs at a time in single precision, unless exact", headings, rows)
