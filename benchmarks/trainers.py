"""scikit-learn beside TensorFlow, from a small sample to the paper's. Needs cozeb[tensorflow]."""

from benchmarks.common import session_of, setting, show
from benchmarks.large_samples import trained_on


def main():
    rows = []
    with session_of("standalone") as session:
        for runs in map(int, setting("RUNS", "72 1200 12000")):
            found = {
                name: trained_on(session, runs, name) for name in ("scikit-learn", "tensorflow")
            }
            for name, (taken, errors) in found.items():
                shares = (f"{errors[key]:.3%}" for key in ("worst_annual_error", "cv_rmse_hourly"))
                rows.append(
                    [
                        f"{runs:,}",
                        name,
                        f"{taken:.0f}",
                        f"{taken / found['scikit-learn'][0]:.1f}×",
                        *shares,
                    ]
                )
    headings = [
        "Runs",
        "Trainer",
        "s",
        "Over scikit-learn",
        "Worst annual error",
        "Hourly CV(RMSE)",
    ]
    show("Training on cooling, electricity and discomfort", headings, rows)
