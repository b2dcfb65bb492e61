"""The plant's charts and settings, from results that are older than the thermal stores."""

import json
import zipfile
from pathlib import Path

import pytest

from cozeb.parts.carriers import BALANCED
from cozeb.parts.registry import COLUMNS, demands_on
from cozeb.report.page import flow_diagram, settings
from cozeb.report.page.sections import plant
from cozeb.study.schema import Study

SPECIMEN = Path(__file__).parents[2] / "specimens" / "results-1.zip"


@pytest.fixture(scope="module")
def files():
    with zipfile.ZipFile(SPECIMEN) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def data(files):
    return json.loads(files["results.json"])


def into(links, node):
    return sum(link.kwh for link in links if link.target == node)


def out_of(links, node):
    return sum(link.kwh for link in links if link.source == node)


def test_what_is_drawn_of_the_plant_balances(data, files):
    kw = plant.read_flows(files, "hourly_coordinated.csv")
    for carrier in BALANCED:
        drawn = sum(series.kw for series in plant.stacked_flows(carrier, kw)) + 0 * kw["pv"]
        assert drawn == pytest.approx(sum(kw[name] for name in demands_on(carrier)), abs=2e-3)
    kwh = {name: values.sum() for name, values in kw.items()}
    links = flow_diagram.flows(kwh, data["study"]["system"])
    assert into(links, "Electricity") == pytest.approx(out_of(links, "Electricity"), rel=1e-5)
    assert into(links, "Cooling") == pytest.approx(kwh["cooling_load"], rel=1e-5)
    assert out_of(links, "Co-generator fuel") == pytest.approx(kwh["fuel"])
    assert into(links, "Absorption chillers") == pytest.approx(kwh["absorption_cooling"] / 0.7)


def test_a_store_has_a_band_each_way_beside_the_load():
    kwh = dict.fromkeys(COLUMNS, 0) | {"cooling_load": 100, "chiller_cooling": 102}
    kwh |= {"cold_store_charge": 40, "cold_store_discharge": 38}
    links = flow_diagram.flows(kwh, Study(format_version=2).system.model_dump())
    assert into(links, "Cooling") == out_of(links, "Cooling") == 140


def test_a_default_of_format_2_names_its_source(data):
    data["study"] = Study(format_version=2).model_dump(mode="json", exclude_none=True)
    data["study_as_written"] = {}
    rows = {(*section, row[0]): row[1:3] for section, row in settings.rows(data)}
    by_size = "2,783 at 11 kW; 2,232 at 100 kW; 1,920 at 2,000 kW (USD per kW)"
    assert rows["system", "pv", "Price"] == [by_size, "Default, REopt 2026"]
    assert rows["system", "pv", "Losses"] == ["0.14", "Default, PVWatts 8"]
