"""From a command's outcome to the verdict that its files, the terminal and the page all give."""

import html
import json
from dataclasses import replace

import pytest

import cozeb
from cozeb.api import commands
from cozeb.report import terminal
from tests.studies import quietly

DEAR_PV = """
format_version: 2
weather: chicago
building: {loads: {electricity: {file: load.csv}}}
system:
  variables: {pv_area: 50}
  pv: {price_per_kw: 20000}
  certificate: false
economics: {years: 2, tariff: {price: 0.1}}
"""


@pytest.mark.parametrize(
    ("purpose", "outcome", "recommended", "pv_m2"),
    [("cost", "keep", "base", 0), ("robustness", "costs_more", "coordinated", 50)],
)
def test_the_purpose_reaches_the_verdict_and_the_verdict_every_output(
    tmp_path, monkeypatch, purpose, outcome, recommended, pv_m2
):
    (tmp_path / "study.yaml").write_text(DEAR_PV, encoding="utf-8")
    (tmp_path / "load.csv").write_text("kW\n" + "10\n" * 8760, encoding="utf-8")
    run = commands.run_coordinated
    monkeypatch.setattr(commands, "run_coordinated", lambda s: replace(run(s), purpose=purpose))
    out = tmp_path / "out"
    results = quietly(cozeb.run, tmp_path, out=out)

    data = json.loads((out / "results.json").read_bytes())
    assert (data["verdict"]["outcome"], data["recommended"]) == (outcome, recommended)
    assert results.design.get("pv_area", 0) == pv_m2
    assert json.loads((out / "plant.json").read_bytes())["equipment"]["size"]["pv"] == [pv_m2]
    text = data["verdict"]["text"]
    assert any(text in getattr(line, "plain", "") for line in terminal.summary(data))
    assert text in html.unescape((out / "report.html").read_text(encoding="utf-8"))
