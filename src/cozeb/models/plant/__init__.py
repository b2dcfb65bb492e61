"""The energy systems and their hourly dispatch."""
