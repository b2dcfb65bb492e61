"""A built wheel carries everything that the package reads."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.mark.slow
def test_the_wheel_holds_the_examples_templates_and_scripts(tmp_path):
    line = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target",
        "wheel",
        "--directory",
        tmp_path,
    ]
    subprocess.run(line, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        held = set(wheel.namelist())
    wanted = {
        (Path("cozeb") / path.relative_to(base)).as_posix()
        for base, pattern in ((ROOT / "src" / "cozeb", "**/*.*"), (ROOT, "configs/**/*.*"))
        for path in base.glob(pattern)
        if "__pycache__" not in path.parts
    }
    assert "cozeb/configs/catalogues/glazing.csv" in wanted
    assert wanted <= held
