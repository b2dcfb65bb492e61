"""Weather, load and catalogue files."""
