"""The opening of a study: its files read, its variables laid out, and the two checked."""

from cozeb.case.case import Case, Edit

__all__ = ["Case", "Edit"]
