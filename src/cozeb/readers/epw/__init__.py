"""The EnergyPlus weather format: its header, its rows, and their checks and repairs."""
