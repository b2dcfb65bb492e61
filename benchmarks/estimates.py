"""The time that `check` expects a run to take, beside the time that it takes. Use an idle machine.

Each study is checked and then run, as a user would, from an empty cache of simulations. STUDIES
names examples or study files in place of all the examples. With RESUME naming a JSON file, each
result is kept there, and a study that is already in it is not run again.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import as_a_user, setting, show, stored
from cozeb.study.examples import example_names


def measure(study: str) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as scratch:
        cache, out = Path(scratch, "cache"), Path(scratch, "results")
        line = [sys.executable, "-m", "cozeb", "check", study, "--json", "--cache", cache]
        checked = subprocess.run(line, capture_output=True, check=True)
        seconds, _ = as_a_user("run", study, "--cache", cache, "--out", out)
        results = stored(out)
    return {
        "expected": json.loads(checked.stdout)["expected"],
        "seconds": seconds,
        "simulations": results["simulations"]["run"] + results["simulations"]["cached"],
        "timings_s": results["timings_s"],
    }


def main() -> None:
    kept = next((Path(name) for name in setting("RESUME", "")), None)
    known = json.loads(kept.read_bytes()) if kept and kept.exists() else {}
    rows = []
    for study in setting("STUDIES", " ".join(example_names())):
        if study not in known:
            known[study] = measure(study)
            if kept:
                kept.write_text(json.dumps(known, indent=1), encoding="utf-8")
        found, expected = known[study], known[study]["expected"]
        ratio = expected["seconds"] / found["seconds"]
        rows.append(
            [
                Path(study).stem,
                f"{expected['simulations']} / {found['simulations']}",
                f"{expected['seconds']:.0f} / {found['seconds']:.0f}",
                f"{ratio:.2f}",
                "yes" if 0.5 <= ratio <= 2 else "NO",
            ]
        )
    headings = ["Study", "Simulations", "Time [s]", "Ratio", "Within a factor of two"]
    show("Expected / measured", headings, rows)
