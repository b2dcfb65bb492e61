"""Parametric buildings: templates and the edits that design variables make."""
