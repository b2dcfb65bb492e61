"""Which variables matter. Each method is a module with `sample` and `analyze` on the unit cube."""
