"""How far each dispatch rule lies above a linear programme with perfect foresight."""

from benchmarks.common import show
from tests.models.plant.linear_programme import CASES, bills


def main():
    rows = []
    for case in CASES:
        found = bills(case)
        gaps = (f"{found[rule] / found['bound'] - 1:+.1%}" for rule in ("least_cost", "priority"))
        rows.append([case, *gaps])
    show("A year's bill over the least possible", ["Case", "`least_cost`", "`priority`"], rows)
