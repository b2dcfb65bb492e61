"""Hypercubes, the parallel runner and the simulation store."""
