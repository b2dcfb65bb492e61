"""Physics and money."""
