"""A part works from its own module alone."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

WITH_THE_MODULE = f"""
import cozeb.parts as parts
parts.__path__.append({str(Path(__file__).with_name("made_up"))!r})
from cozeb.cli.main import main
main()
"""
STUDY = """
format_version: 2
weather: tampa
building: {loads: {electricity: {file: load.csv}}}
system:
  population: 8
  evaluations: 40
  variables: {fuel_cell_capacity: {min: 0, max: 50}}
  fuel_cell: {price: 4000}
economics: {years: 10, discount_rate: 0, gas_price: 0.05, tariff: {price: 0.2}}
"""


def test_a_made_up_part_is_sized_costed_and_reported(tmp_path):
    # A kW saves 0.1 an hour: 8,760 over the life on the 10 kW base, and 3,650 on the daily peak.
    day = [40 if 8 <= hour < 18 else 10 for hour in range(24)]
    (tmp_path / "load.csv").write_text("\n".join(map(str, ["kW", *day * 365])), encoding="utf-8")
    (tmp_path / "study.yaml").write_text(STUDY, encoding="utf-8")
    line = [sys.executable, "-c", WITH_THE_MODULE, "run", tmp_path, "--out", tmp_path / "out"]
    run = subprocess.run(line, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr

    results = json.loads((tmp_path / "out" / "results.json").read_bytes())
    design = results["designs"][results["recommended"]]
    assert design["equipment"]["fuel_cell"] == {"size": pytest.approx(10, abs=0.02), "unit": "kW"}
    least = 10 * 4000 + 10 * (87_600 * 0.1 + 109_500 * 0.2)
    assert design["verified"]["objective"] == pytest.approx(least, rel=2e-4)
    assert results["certificate"]["lower_bound"] == pytest.approx(least, rel=2e-4)
    assert design["verified"]["gas_kwh"] == pytest.approx(2 * 87_600, rel=0.002)
    hourly = pd.read_csv(tmp_path / "out" / design["hourly_file"])
    assert (hourly["fuel_cell_kw"] + hourly["grid_import_kw"])[:24].tolist() == pytest.approx(day)
    assert "Fuel cell" in run.stdout
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "Power over gas" in page
    assert '"name":"Fuel cell"' in page.replace('": "', '":"')
