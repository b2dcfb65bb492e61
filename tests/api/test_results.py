import zipfile
from pathlib import Path

import pytest

import cozeb
from cozeb.errors import RUN_AGAIN


@pytest.fixture
def folder(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "specimens" / "results-1.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path


def test_the_main_figures_are_those_of_the_recommended_design(folder):
    results = cozeb.load_results(folder)
    row = results.tables["designs"].loc[results.data["recommended"]]
    for name in ("objective", "total_cost", "capital_cost", "energy_cost", "carbon_kg", "feasible"):
        assert getattr(results, name) == row[name]
    assert results.design == row[list(results.design)].to_dict()
    assert "pv_area" in results.design
    assert results.currency == "USD"
    results.data["recommended"] = None
    with pytest.raises(cozeb.InputError, match="recommend no design"):
        _ = results.total_cost


def test_the_mend_for_damaged_results_is_not_itself_refused(folder):
    results = cozeb.load_results(folder)
    out = results.save(folder / "out")
    (out / "results.json").write_text("{", encoding="utf-8")
    with pytest.raises(cozeb.InputError) as refusal:
        cozeb.load_results(out)
    assert str(refusal.value).endswith(RUN_AGAIN)
    assert cozeb.load_results(results.save(folder / "empty")).total_cost == results.total_cost
