"""Coordinated design of zero- and low-energy buildings.

The names in `__all__` are the public interface. All else is internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cozeb.errors import CozebError, CozebWarning, InputError
from cozeb.version import __version__

if TYPE_CHECKING:
    from cozeb.api.checking import check
    from cozeb.api.commands import compare, evaluate, pareto, run, screen
    from cozeb.api.controller import Controller
    from cozeb.api.operating import operate
    from cozeb.api.results import Results, load_results, write_report
    from cozeb.api.starting import init
    from cozeb.api.stored_surrogate import Surrogate, load_surrogate

__all__ = [
    "Controller",
    "CozebError",
    "CozebWarning",
    "InputError",
    "Results",
    "Surrogate",
    "__version__",
    "check",
    "compare",
    "evaluate",
    "init",
    "load_results",
    "load_surrogate",
    "operate",
    "pareto",
    "run",
    "screen",
    "write_report",
]

# Imported on first use, so that `cozeb --help` answers at once.
_HOMES = {
    "api.checking": ("check",),
    "api.commands": ("compare", "evaluate", "pareto", "run", "screen"),
    "api.controller": ("Controller",),
    "api.operating": ("operate",),
    "api.starting": ("init",),
    "api.stored_surrogate": ("Surrogate", "load_surrogate"),
    "api.results": ("Results", "load_results", "write_report"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"cozeb.{module}"), name)
    raise AttributeError(f"module 'cozeb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
