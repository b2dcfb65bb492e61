"""`cozeb compare` on the four shed examples."""

import cozeb
from benchmarks.common import PAPER_CASES, computed, setting, show, without_earlier_runs


def main():
    rows = []
    for study in setting("STUDIES", " ".join((*PAPER_CASES, "off-grid-costed"))):
        with without_earlier_runs():
            data = computed(cozeb.compare, study)
        methods, designs = data["comparison"]["methods"], data["designs"]
        gaps = [
            f"{row['gap']:.2%}" + "*" * (not designs[m]["feasible"]) for m, row in methods.items()
        ]
        errors = [
            abs(d["predicted"]["objective"] / d["verified"]["objective"] - 1)
            for d in designs.values()
        ]
        rows.append([f"`{study}`", *gaps, f"{max(errors):.2%}"])
    labels = [designs[method]["label"] for method in methods]
    show(
        "Gap to the best verified design; * misses a constraint",
        ["", *labels, "Worst prediction"],
        rows,
    )
