"""What to weigh before trusting the recommended design."""

from cozeb.results.records import DesignRecord
from cozeb.study.schema import Study

MUCH_UNMET = 0.02


def design_warnings(study: Study, design: DesignRecord) -> list[str]:
    verified, predicted, warnings = design["verified"], design["predicted"], []
    for missed in (constraint for constraint in design["constraints"] if not constraint["met"]):
        is_low = missed["min"] is not None and missed["value"] < missed["min"]
        bound = f"at least {missed['min']:g}" if is_low else f"at most {missed['max']:g}"
        warnings.append(
            f"The design misses a constraint: {missed['result']} must be {bound} and is "
            f"{missed['value']:.6g}. It is the nearest found. Widen the ranges, or relax the limit."
        )
    warnings += [
        f"The limit on {name} was not applied: this model does not give that result."
        for name in study.constraints
        if name not in verified
    ]
    if verified["unmet_share"] > MUCH_UNMET:
        kind = max(("power", "cooling", "heat"), key=lambda name: verified[f"unmet_{name}_kwh"])
        warnings.append(
            f"{verified['unmet_share']:.1%} of the load goes unmet, mostly {kind}. Allow more "
            f"equipment under system.variables, or raise penalties.unmet_{kind}."
        )
    objective = verified["objective"]
    error = abs(predicted.get("objective", objective) - objective) / max(abs(objective), 1)
    if error > 2 * study.surrogate.tolerance:
        warnings.append(
            f"The predicted and verified objectives differ by {error:.1%}. The verified one is "
            "right, but a better design may exist. Give sampling.runs a larger number."
        )
    return warnings
