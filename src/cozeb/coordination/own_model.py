"""What the user's own HVAC says of a study: of ideal loads, of set-points, and on its meters."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from cozeb.coordination.session import Session
from cozeb.coordination.verification import Verified
from cozeb.errors import InputError
from cozeb.models.energyplus import own_loads
from cozeb.models.energyplus.conversion.draft import listed
from cozeb.models.energyplus.run import Simulation, make_job
from cozeb.models.energyplus.sizing import hard_sized
from cozeb.models.loads import BUILDING, LEFT_OVER, Loads, MeterAccount, MeterShare
from cozeb.readers.remarks import Remarks
from cozeb.sampling.runner import Runner
from cozeb.study.methods import Limit
from cozeb.study.space import to_columns

SETPOINT_UNMET = "setpoint_unmet_hours"
MOST_UNMET_HOURS = 300
"""What ASHRAE 90.1, Appendix G, allows a model."""
UNMET_HOURS_SLACK = 50
"""What its 2007 edition allows a design beyond its baseline."""
IDEAL_TOLERANCE = 0.10
MINOR_SHARE = 0.05
"""Of cooling and heating together. A load near zero is measured against this much."""
MOST_LEFT_OVER = 0.01
"""Of a fuel's whole meter."""


def examine_hvac(session: Session) -> Remarks:
    """Simulate the model as it stands, and return what that shows of its HVAC."""
    building, remarks = session.case.building, Remarks("HVAC")
    if building is None or session.study.building.free_running:
        return remarks
    if not own_loads.applies_to(building.base.objects):
        return _ideal_beside_own(session)
    loads = _as_built(session)
    remarks.warnings.extend(left_over_warnings(loads.shares if loads else ()))
    if building.base.own_hvac and (hours := _unmet_as_built(session)) > MOST_UNMET_HOURS:
        fixed = hard_sized(building.base.objects)
        mend = f"Autosize or enlarge {listed(fixed)}" if fixed else "Check its sizing and controls"
        remarks.warnings.append(
            f"As it stands, the model's HVAC misses its set-points for {hours:,.0f} hours a year, "
            f"and what it does not deliver is not in the loads. {mend}."
        )
    return remarks


def left_over_warnings(shares: Sequence[MeterShare]) -> Iterator[str]:
    """Name the end uses of each fuel of which much could not be traced to a load."""
    for fuel in dict.fromkeys(share.fuel for share in shares):
        of_fuel = [share for share in shares if share.fuel == fuel]
        left = {share.end_use: share.kwh for share in of_fuel if share.owner == LEFT_OVER}
        part = sum(left.values()) / sum(share.kwh for share in of_fuel)
        if part > MOST_LEFT_OVER:
            uses = ", ".join(f"{use} {kwh:,.0f} kWh" for use, kwh in left.items())
            yield (
                f"{part:.1%} of the model's {fuel.replace('_', ' ')} could not be traced to its "
                f"cooling, heating or hot water ({uses} a year). Every design goes on paying for "
                "it, even one that replaces the plant."
            )


def with_setpoint_limit(session: Session) -> Session:
    return replace(session, limits={**session.limits, **_setpoint_limit(session)})


def _setpoint_limit(session: Session) -> dict[str, Limit]:
    """Keeps a search from saving energy by leaving zones unserved. The study's own limit rules.

    Equipment of fixed size must serve a design about as well as it can serve any.
    """
    building = session.case.building
    if not (building and building.base.own_hvac and session.needs_surrogate):
        return {}
    trained = session.trained
    sampled = trained.surrogate.annual(to_columns(trained.designs)).get(SETPOINT_UNMET)
    if sampled is None or SETPOINT_UNMET in session.study.constraints:
        return {}
    least = float(sampled.min())
    reference = least if hard_sized(building.base.objects) else max(least, _unmet_as_built(session))
    return {SETPOINT_UNMET: Limit(max=max(MOST_UNMET_HOURS, round(reference) + UNMET_HOURS_SLACK))}


def metered(design: Verified) -> dict[str, float]:
    """Return a year on the model's own meters [kWh] with this envelope, if it has any."""
    scenarios, runs = design.simulated.scenarios, design.simulated.runs
    return {
        name: sum(one.weight * run.metered[name] for one, run in zip(scenarios, runs, strict=True))
        for name in runs[0].metered
    }


def meter_account(design: Verified, kept: Collection[str]) -> MeterAccount:
    """Return what becomes of each end use and fuel on the model's own meters [kWh a year]."""
    account: MeterAccount = {}
    for scenario, run in zip(design.simulated.scenarios, design.simulated.runs, strict=True):
        for share in run.shares:
            is_kept = share.owner in (BUILDING, *kept)
            fate = "kept" if is_kept else LEFT_OVER if share.owner == LEFT_OVER else "replaced"
            fuels = account.setdefault(fate, {}).setdefault(share.end_use, {})
            fuels[share.fuel] = fuels.get(share.fuel, 0) + scenario.weight * share.kwh
    return account


def _as_built(session: Session) -> Loads | None:
    return session.simulator.loads([{}], "Simulating the model as it stands")[0]


def _unmet_as_built(session: Session) -> float:
    loads = _as_built(session)
    return float(loads.comfort.get(SETPOINT_UNMET, 0)) if loads else 0.0


def _ideal_beside_own(session: Session) -> Remarks:
    remarks = Remarks("HVAC")
    if not (pair := _ideal_and_own(session)):
        return remarks
    ideal, own = ({d: float(run.hourly[d].sum()) for d in ("cooling", "heating")} for run in pair)
    floor_kwh = max(MINOR_SHARE * sum(own.values()), 1)
    error = max(abs(ideal[duty] - own[duty]) / max(own[duty], floor_kwh) for duty in own)
    figures = " and ".join(
        f"{ideal[duty]:,.0f} kWh of {duty} against {own[duty]:,.0f}" for duty in own
    )
    sentence = f"Set beside the model's own HVAC, ideal loads give {figures}."
    if error > IDEAL_TOLERANCE:
        remarks.warnings.append(f"{sentence} Set building.hvac to own for its loads.")
    else:
        remarks.notes.append(sentence)
    return remarks


def _ideal_and_own(session: Session) -> tuple[Loads, Loads] | None:
    """The model as it stands, both ways; None unless it has HVAC that runs."""
    case, runner = session.case, session.simulator.runner
    assert case.building
    assert runner
    # A runner of its own, since these are none of the study's simulations, nor of its failures.
    aside = Runner(
        runner.engine, runner.store, workers=runner.workers, time_limit_s=runner.time_limit_s
    )
    try:
        own = case.users_model("own")
        if own is None or not own.own_hvac:
            return None
        jobs = [make_job(model, case.weather) for model in (case.building.base, own)]
        runs = aside.run(jobs, lambda *count: session.progress("Checking ideal loads", *count))
    except InputError:
        return None
    if isinstance(runs[0], Simulation) and isinstance(runs[1], Simulation):
        return runs[0].loads, runs[1].loads
    return None
