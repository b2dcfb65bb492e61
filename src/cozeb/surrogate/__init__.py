"""Neural networks from a design to its hourly loads."""
