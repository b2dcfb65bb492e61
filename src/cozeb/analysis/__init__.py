"""Screening, uncertainty and trade-offs."""
