"""Coordinated design of zero- and low-energy buildings."""
