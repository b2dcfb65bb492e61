"""What a command found, before it is written down."""

from dataclasses import dataclass, field
from typing import Any

from cozeb.coordination.learning import Learner
from cozeb.coordination.verification import Verified
from cozeb.surrogate.surrogate import Surrogate


@dataclass
class Outcome:
    designs: dict[str, Verified] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    recommended: str | None = None
    sections: dict[str, Any] = field(default_factory=dict)
    """Further top-level parts of results.json."""
    surrogate: Surrogate | None = None
    surrogate_summary: dict[str, Any] | None = None
    """Where it is not the sample's own."""
    files: dict[str, bytes] = field(default_factory=dict)

    def take_surrogate(self, learner: Learner | None) -> None:
        if learner:
            self.surrogate, self.surrogate_summary = learner.surrogate, learner.summary()

    def add(self, method: str, label: str, design: Verified | None) -> None:
        if design is not None:
            self.designs[method], self.labels[method] = design, label
