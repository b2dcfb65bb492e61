"""The body of `cozeb operate`."""

import json
from typing import Any

from rich.text import Text

from cozeb.api.operating import operate
from cozeb.cli.console import show, tell, warn, working
from cozeb.control.periods import YEAR_DAYS
from cozeb.errors import InputError
from cozeb.report import operation, terminal
from cozeb.results.operation import STEPS


def operate_command(given: dict[str, Any]) -> None:
    """`given` holds the command line's parameters."""
    options = {key: one for key, one in given.items() if key not in ("results_dir", "as_json")}
    if options.pop("year"):
        if options["days"] is not None:
            raise InputError("Give --year or --days, not both.")
        options["days"] = YEAR_DAYS
    with working() as progress:
        found = operate(given["results_dir"], **options, progress=progress)
    written = f"Each step is in {STEPS}; open {found['report']}"
    if given["as_json"]:
        print(json.dumps(found, indent=1))  # noqa: T201
        warn(found["warnings"])
        tell(written)
        return
    show([Text(f"Operated for {', '.join(operation.period_names(found))}.")])
    show([terminal.table("Without foresight", *operation.comparison(found))])
    show(Text(f"- {note}") for note in found["notes"])
    warn(found["warnings"])
    show([Text(written)])
