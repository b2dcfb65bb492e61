"""Reading models for EnergyPlus, running it, and reading what it writes."""
