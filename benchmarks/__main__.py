"""Run benchmarks by name: `python -m benchmarks dispatch study`. With no name, those of speed."""

import sys
from importlib import import_module

SPEED = ("dispatch", "study", "scaling", "shortcuts", "quality", "algorithms", "noise")
ON_REQUEST = ("methods", "surrogates", "trainers", "dispatch_gap", "analyses", "paper")

for name in sys.argv[1:] or SPEED:
    if name not in (*SPEED, *ON_REQUEST):
        sys.exit(f"There is no benchmark {name!r}. Choose from {', '.join(SPEED + ON_REQUEST)}.")
    import_module(f"benchmarks.{name}").main()
