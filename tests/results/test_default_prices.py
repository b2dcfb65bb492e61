"""A run says which of its decisive prices are still defaults."""

import json

import pytest
from rich.console import Console

import cozeb
from cozeb.parts.registry import PARTS
from cozeb.report import terminal
from cozeb.results.default_prices import decisive_defaults
from tests.case.plant_studies import case_of
from tests.studies import quietly

ELECTRICITY, EXPORTS = "economics.tariff.price", "economics.tariff.feed_in_price"
SOME = {"min": 0, "max": 50}
OWN_TARIFF = {"tariff": {"price": 0.2, "feed_in_price": 0}}


@pytest.mark.parametrize(
    ("sections", "bought", "keys", "named"),
    [
        (
            {"system": {"variables": {"pv_area": SOME, "battery_capacity": 0}}},
            [],
            [ELECTRICITY, EXPORTS, "system.pv.price_per_kw", "system.pv.upkeep_per_kw"],
            "electricity, exports, PV",
        ),
        (
            {"system": {"boiler": {"price": 300}}, "economics": OWN_TARIFF},
            ["boiler"],
            ["economics.gas_price", "system.boiler.maintenance"],
            "gas, upkeep of boilers",
        ),
        (
            {"economics": OWN_TARIFF},
            ["own_cooling"],
            ["system.chiller.price", "system.chiller.maintenance"],
            "electric chillers",
        ),
        (
            {"system": {"variables": {"cogen_capacity": SOME}, "grid": {"connected": False}}},
            [],
            ["economics.fuel_price", "system.cogen.price", "system.cogen.maintenance"],
            "co-generator fuel, co-generators",
        ),
        (
            {
                "system": {"variables": {"battery_capacity": SOME}},
                "economics": OWN_TARIFF,
                "uncertainty": {
                    "inputs": {
                        "system.battery.price": {"distribution": "uniform", "min": 1, "max": 2}
                    }
                },
            },
            [],
            [],
            None,
        ),
    ],
)
def test_only_prices_that_bear_on_the_answer_are_named(tmp_path, sections, bought, keys, named):
    parts = [name for name in bought if name in PARTS]
    base = {"equipment": parts, "costs": {"owned": bought}}
    found = decisive_defaults(case_of(tmp_path, **sections), {"base": base})
    assert found["keys"] == keys
    assert found["text"].endswith(f": {named}.") if named else found["text"] == ""


def test_net_metering_at_hourly_prices_has_no_use_for_a_feed_in_price(tmp_path):
    (tmp_path / "spot.csv").write_text("price\n" + "0.1\n0.2\n" * 4380, encoding="utf-8")
    tariff = {"hourly": {"file": "spot.csv"}, "export": "net_metering"}
    case = case_of(tmp_path, system={"variables": {"pv_area": SOME}}, economics={"tariff": tariff})
    assert EXPORTS not in decisive_defaults(case, {})["keys"]


def test_the_terminal_the_page_and_the_results_name_a_part_that_was_turned_down(tmp_path):
    (tmp_path / "load.csv").write_text("kW\n" + "20\n30\n" * 4380, encoding="utf-8")
    study = {
        "format_version": 2,
        "weather": "chicago",
        "building": {"loads": {"electricity": {"file": "load.csv"}}},
        "system": {"variables": {"battery_capacity": {"options": [0, 50]}}, "certificate": False},
        "economics": {"years": 2},
    }
    (tmp_path / "study.yaml").write_text(json.dumps(study), encoding="utf-8")
    data = quietly(cozeb.run, tmp_path / "study.yaml", out=tmp_path / "results").data
    assert not data["designs"][data["recommended"]]["equipment"]
    line = data["default_prices"]["text"]
    assert line.endswith(": electricity, battery.")

    console = Console(width=300, record=True)
    console.print(*terminal.summary(data))
    assert line in console.export_text()
    assert line in (tmp_path / "results" / "report.html").read_text(encoding="utf-8")
