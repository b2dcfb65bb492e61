"""A condition on the blended year that every net-zero plant meets.

A balance is a plain mean over the life. The loads and the output of PV and wind are known in it
exactly. What dispatch decides is known only as blended, so it counts as in its kindest year.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cozeb.arrays import Floats
from cozeb.linear import Linear, linear
from cozeb.models.loads import OWN_GENERATION
from cozeb.models.plant.optimal.life_cost import Blend
from cozeb.models.plant.optimal.programme import Programme
from cozeb.parts.carriers import BOUGHT, ELECTRICITY
from cozeb.parts.registry import GENERATION, demands_on
from cozeb.study.economics import Balance


def _factors(balance: Balance, carbon_kg_kwh: Floats) -> dict[str, float] | None:
    """Of each fuel, against electricity's. None where electricity has no one factor."""
    by_measure = {
        "site_energy": dict.fromkeys(dict(balance.primary_factors), 1.0),
        "primary_energy": dict(balance.primary_factors),
    }
    if not np.ptp(carbon_kg_kwh):
        by_measure["carbon"] = {**dict(balance.carbon_factors), "electricity": carbon_kg_kwh[0]}
    factors = by_measure.get(balance.net_zero or "primary_energy")
    if not factors or not factors["electricity"]:
        return None
    return {fuel: factor / factors["electricity"] for fuel, factor in factors.items()}


def least_shortfall_kwh(
    programme: Programme,
    blend: Blend,
    ageing: Floats,
    carbon_kg_kwh: Floats,
    other_fuels_kwh: Mapping[str, float],
) -> Linear | None:
    """A lower bound on the mean yearly debits less credits, as electricity; None if unknown.

    `ageing` is PV's output against new, in each year. `other_fuels_kwh` is what the building burns
    in a year whatever the plant does.
    """
    balance, flows, years = programme.study.balance, programme.flows, len(ageing)
    nothing = linear(0.0)
    known = flows.get("wind", nothing).sum()
    # The model's own generation is part of the PV's flow, and does not age.
    own_kwh = float(np.sum(programme.span.series.get(OWN_GENERATION, 0)))
    ageing_kwh = flows.get("pv", nothing).sum() - own_kwh
    known += ageing_kwh * (ageing.mean() / (blend.shares @ ageing)) + own_kwh
    debits = sum((flows.get(name, nothing) for name in demands_on(ELECTRICITY)), nothing)
    if balance.net_zero == "generation":
        others = (flows.get(name, nothing) for name in GENERATION if name not in ("pv", "wind"))
        debits -= sum(others, nothing)
    elif factors := _factors(balance, carbon_kg_kwh):
        # A battery gives back no more than it took, but for the charge that it came with.
        known += programme.size_of("battery") / years
        counted = ("pv", "wind", "grid_import", "battery_discharge")
        debits -= programme.carried(ELECTRICITY, supplied=True, but=counted)
        debits += flows["spilled"] + flows["grid_export"] * (1 - balance.export_credit)
        for fuel in BOUGHT:
            debits += programme.carried(fuel, supplied=False) * factors[fuel.name]
        known -= sum(kwh * factors[fuel] for fuel, kwh in other_fuels_kwh.items())
    else:
        return None
    decided = replace(debits, constant=np.zeros(len(debits)))
    return linear(blend.undiscounted.of(decided) / years + float(debits.constant.sum()) - known)
