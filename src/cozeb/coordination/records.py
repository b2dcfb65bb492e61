"""What coordination reports of itself, as results.json holds it."""

TIE = 0.002
"""Objectives this close are within the noise of a search."""
WHOLE_LIFE = "coordinated_whole_life"
"""The design that a flat-price run adds."""
