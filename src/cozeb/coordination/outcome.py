"""What a command found, before it is written down."""

from dataclasses import dataclass, field
from typing import Any

from cozeb.coordination.verification import Verified
from cozeb.surrogate.surrogate import Surrogate

TIE = 0.002
"""Objectives this close are within the noise of a search."""


@dataclass
class Outcome:
    designs: dict[str, Verified] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    recommended: str | None = None
    sections: dict[str, Any] = field(default_factory=dict)
    """Further top-level parts of results.json."""
    surrogate: Surrogate | None = None
    files: dict[str, bytes] = field(default_factory=dict)

    def add(self, method: str, label: str, design: Verified | None) -> None:
        if design is not None:
            self.designs[method], self.labels[method] = design, label
