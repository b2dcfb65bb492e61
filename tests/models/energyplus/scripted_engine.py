"""Shell scripts in EnergyPlus's place, to make it hang, crash or claim another version."""

import os

import pytest

from cozeb.models.energyplus.engine import Engine, find_engine

REAL = find_engine()


def scripted_engine(folder, script):
    """An engine that runs a script. There, $REAL is the real EnergyPlus."""
    if os.name == "nt":
        pytest.skip("needs a POSIX shell")
    folder.mkdir(exist_ok=True)
    program = folder / "energyplus"
    program.write_text(f"#!/bin/sh\nREAL='{REAL.executable}'\n{script}\n", encoding="utf-8")
    program.chmod(0o755)
    return Engine(program, REAL.version)
