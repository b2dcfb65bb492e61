"""PV on the ground, and rows that shade each other."""

import json

import numpy as np
import pytest

import cozeb
from cozeb.case.appraisal import appraise
from cozeb.case.consistency import check_case
from cozeb.models.plant.rows import unshaded_coverage
from cozeb.study.space import to_columns
from tests.studies import quietly, site_of, steady_loads

SCHOOL = {"envelope.variables": {}, "system.variables": {"pv_area": 100, "pv_area_ground": 100}}
LOADS = steady_loads(electricity=500)


def school(**pv):
    return site_of({**SCHOOL, "system.pv": pv}, "net-zero-school")


def appraised(site, **areas):
    return appraise(site, to_columns([areas]), LOADS, years=1)


def test_rows_are_spaced_for_the_sun_at_midwinter():
    # At 42° N it stands 24.56° high, so a module of 1 m at 30° takes 0.866 m and shades 1.094 m.
    assert unshaded_coverage(30, 42) == pytest.approx(1 / 1.960, rel=1e-3)
    assert unshaded_coverage(30, -42) == unshaded_coverage(30, 42)
    assert unshaded_coverage(0, 42) == 1


@pytest.mark.parametrize(("coverage", "loss"), [("auto", 0.035), (0.8, 0.122)])
@pytest.mark.parametrize("array", ["pv_area", "pv_area_ground"])
def test_rows_lose_what_pvwatts_says(array, coverage, loss):
    """PVWatts 8 in Chicago at 30°, against rows that are a hundred modules apart."""
    rows = {"tilt": 30, "ground_coverage_ratio": coverage}
    shaded = appraised(school(**rows, ground=rows), **{array: 100})
    alone = appraised(school(tilt=30, ground_coverage_ratio=None), pv_area=100)
    kept = shaded.results["generation_kwh"] / alone.results["generation_kwh"]
    assert 1 - kept[0] == pytest.approx(loss, abs=0.005)


def test_rows_take_more_room_than_their_modules():
    site = school(tilt=30, ground_coverage_ratio=0.05, ground={"land_m2": 100})
    areas = appraised(site, pv_area=4000, pv_area_ground=100).equipment.areas
    assert areas["pv_area"][0] == pytest.approx(5000 * 0.8 * 0.05)
    assert areas["pv_area_ground"][0] == pytest.approx(51, abs=0.2)
    check_case(site.case)
    assert "only 51 m² fit in rows that cover 51%" in site.case.warnings[-1]


@pytest.mark.parametrize(
    ("ground", "capital"),
    [({}, 500 + 100 * 1500), ({"price_per_kw": 1000}, 2 * 500 + 20 * 2000 + 80 * 1000)],
)
def test_the_ground_has_its_own_price_or_shares_that_of_the_roof(ground, capital):
    prices = {"price_per_kw": {"20": 2000, "100": 1500}, "fixed_cost": 500, "efficiency": 0.2}
    found = appraised(school(**prices, ground=ground), pv_area=100, pv_area_ground=400)
    assert found.owned["pv"].capital[0] == pytest.approx(capital)


def test_the_cheaper_ground_is_filled_first_and_the_bound_knows_its_price(tmp_path):
    np.savetxt(tmp_path / "load.csv", np.full(8760, 10.0), header="kW", comments="")
    areas = {name: {"min": 0, "max": 300} for name in ("pv_area", "pv_area_ground")}
    pv = {"price_per_kw": 9000, "degradation": 0, "ground": {"price_per_kw": 500, "land_m2": 200}}
    study = {
        "format_version": 2,
        "weather": "chicago",
        "building": {"loads": {"electricity": {"file": "load.csv"}}},
        "system": {"variables": areas, "evaluations": 300, "pv": pv},
        "economics": {"years": 10, "tariff": {"price": 0.3, "feed_in_price": 0.2}},
    }
    (tmp_path / "study.yaml").write_text(json.dumps(study), encoding="utf-8")
    results = quietly(cozeb.run, tmp_path)
    assert results.design == {"pv_area": 0, "pv_area_ground": pytest.approx(102, abs=0.3)}
    assert results.data["certificate"]["gap"] < 1e-3
