"""The compiled dispatch: hours in the outer loop, a block of plants in the inner one.

Each step of an hour is a short loop over the lanes of a block, free of real branches, which LLVM
turns into vector instructions. Powers are in kW and a step lasts an hour, so they are kWh too.
"""
