"""What to weigh before trusting the recommended design."""

from cozeb.results import words
from cozeb.results.records import DesignRecord
from cozeb.study.schema import Study

MUCH_UNMET = 0.02


def design_warnings(study: Study, design: DesignRecord) -> list[str]:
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
    if error > 2 * study.surrogate.tolerance:
        warnings.append(
            f"The predicted and verified objectives differ by {error:.1%}. The verified one is "
            "right, but a better design may exist. Give sampling.runs a larger number."
        )
    return warnings
