"""What to weigh before trusting the recommended design."""

from collections.abc import Mapping

from cozeb.arrays import Floats
from cozeb.parts.registry import GENERATION
from cozeb.results import words
from cozeb.results.records import DesignRecord
from cozeb.study.schema import Study

MUCH_UNMET = 0.02
MUCH_CURTAILED = 0.01
"""Of all that PV and wind give."""


def curtailment_warnings(study: Study, hourly: Mapping[str, Floats]) -> list[str]:
    """Warn where net zero by `generation` counts output that nobody uses. `hourly` is in kW."""
    made_kwh = sum(float(hourly[name].sum()) for name in GENERATION)
    counts_spill = study.balance.net_zero == "generation" and study.system.grid.connected
    if not counts_spill or hourly["spilled"].sum() <= MUCH_CURTAILED * made_kwh:
        return []
    return [
        f"{hourly['spilled'].sum():,.0f} kWh of the first year's {made_kwh:,.0f} kWh of PV and "
        "wind are curtailed, and net zero by `generation` counts them all the same. To count only "
        "what is used or sold, set balance.net_zero to site_energy."
    ]


def design_warnings(study: Study, design: DesignRecord, *, has_surrogate: bool) -> list[str]:
    verified, predicted = design["verified"], design["predicted"]
    warnings = [
        f"The limit on {name} was not applied: this model does not give that result."
        for name in study.constraints
        if name not in verified
    ]
    for missed in (constraint for constraint in design["constraints"] if not constraint["met"]):
        warnings.append(
            f"The design misses a constraint: {missed['result']} must be {words.limit(missed)} and "
            f"is {words.beside_limit(missed)}. It is the nearest found."
        )
    if verified["unmet_share"] > MUCH_UNMET:
        kind = words.most_unmet(verified)
        warnings.append(f"{verified['unmet_share']:.1%} of the load goes unmet, mostly {kind}.")
    objective = verified["objective"]
    error = abs(predicted.get("objective", objective) - objective) / max(abs(objective), 1)
    if has_surrogate and error > 2 * study.surrogate.tolerance:
        warnings.append(
            f"The predicted and verified objectives differ by {error:.1%}. The verified one is "
            "right, but a better design may exist. Give sampling.runs a larger number."
        )
    return warnings
