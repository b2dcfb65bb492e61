"""The parts of a plant, one module each.

A module here that defines `PART` is a part. The study's schema, sizing, costs, flows, CSV columns,
report and linear programme all follow from it. The schema is built from this package, which
therefore lies below `study`.
"""
