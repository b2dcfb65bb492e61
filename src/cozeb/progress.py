"""How long work tells its caller where it is. The library itself never prints."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, int, int], None]
"""Called with a task's label, the steps done and the steps in all."""


def silent(label: str, done: int, total: int) -> None:
    """Report nothing."""
