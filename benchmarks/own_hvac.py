"""`init` and `run` on 90.1 prototypes that keep their HVAC, from an empty cache.

It needs the prototypes, as `prototypes` does. MODELS="Warehouse" names others.
"""

import tempfile
from pathlib import Path

from benchmarks.common import as_a_user, setting, show, stored
from benchmarks.prototypes import DATA, weather_of
from cozeb.sampling.store import Store


def main():
    rows = []
    for word in setting("MODELS", "OfficeMedium RetailStandalone"):
        (model,) = (DATA / "model").glob(f"ASHRAE901_{word}_*.idf")
        with tempfile.TemporaryDirectory() as scratch:
            folder, cache = Path(scratch) / "study", Path(scratch) / "cache"
            weather = weather_of(model.stem)
            as_a_user("init", folder, "--model", model, "--weather", weather, "--cache", cache)
            # `init` simulates the model once, alone on the machine.
            (entry,) = (cache / "simulations").iterdir()
            one_s = Store(cache).load(entry.stem).seconds
            taken_s, _ = as_a_user("run", folder, "--cache", cache)
            data = stored(folder / "results")
        design, timings = data["designs"]["coordinated"], data["timings_s"]
        error = design["predicted"]["objective"] / design["verified"]["objective"] - 1
        split = ", ".join(f"{task} {seconds:.0f}" for task, seconds in timings.items())
        times = f"{one_s:.1f}", f"{taken_s:.0f}", f"{taken_s / one_s:.1f}×"
        rows.append([word, data["simulations"]["run"], *times, f"{error:+.2%}", split])
        print(word, data["warnings"])
    headings = ["", "Runs", "One run [s]", "s", "Ratio", "Predicted from verified", "Of which [s]"]
    show("Starter studies", headings, rows)
