"""The coordinating loop, verification, and the comparison of methods."""
