"""The study file: its schema, its design variables and their encoding."""
