"""What a command found, before it is written down."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from cozeb.coordination.records import Purpose, SurrogateRecord
from cozeb.coordination.verification import Verified
from cozeb.stages.evaluator import Evaluator
from cozeb.surrogate.surrogate import Surrogate

SectionsT = TypeVar("SectionsT", covariant=True)


@dataclass(frozen=True)
class Outcome(Generic[SectionsT]):
    sections: SectionsT
    """The command's own top-level keys of results.json."""
    evaluator: Evaluator
    """What the designs were judged by, with their limits and the base case's results."""
    designs: Mapping[str, Verified] = field(default_factory=dict)
    best: str | None = None
    """The key of the best design searched. The verdict sets it against the base case."""
    purpose: Purpose = "cost"
    warnings: Sequence[str] = ()
    surrogate: Surrogate | None = None
    surrogate_summary: SurrogateRecord | None = None
    """Where it is not the sample's own."""
    files: Mapping[str, bytes] = field(default_factory=dict)


def labelled(key: str, label: str, design: Verified | None) -> dict[str, Verified]:
    """Return an entry for `Outcome.designs`, or none for a design that could not be simulated."""
    return {key: replace(design, label=label)} if design else {}


def best_of(designs: Mapping[str, Verified]) -> str:
    """Return the key of the design nearest to the limits and, among those, of least objective.

    An exact tie goes to the design listed last, which is that of the fuller method.
    """
    return min(reversed(list(designs)), key=lambda key: designs[key].rank)
