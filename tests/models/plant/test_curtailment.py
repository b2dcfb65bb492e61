"""No dispatch pays to export."""

import numpy as np
import pytest

from cozeb.case.appraisal import appraise
from cozeb.study.space import to_columns
from tests.studies import site_of, steady_loads

HOUR = np.arange(8760) % 24
SELL_PRICE = np.where((HOUR >= 10) & (HOUR < 13), -0.3, 0.06)


@pytest.fixture(scope="module")
def tariff(tmp_path_factory):
    path = tmp_path_factory.mktemp("prices") / "sell.csv"
    np.savetxt(path, SELL_PRICE, "%.2f", header="price", comments="")
    return {"price": 0.2, "feed_in_hourly": {"file": str(path)}}


def appraised(tariff, dispatch, design, **options):
    changes = {
        "system.grid.connected": True,
        "system.dispatch": dispatch,
        "economics": {"years": 1, "tariff": tariff},
    }
    loads = steady_loads(electricity=10)
    return appraise(site_of(changes), to_columns([design]), loads, **options)


@pytest.mark.parametrize("dispatch", ["least_cost", "priority", "load_following"])
def test_a_surplus_is_spilled_at_a_negative_price_and_sold_at_any_other(tariff, dispatch):
    exact = appraised(tariff, dispatch, {"pv_area": 500}, exact=True)
    surplus_kw = np.maximum(exact.hourly["pv"] - 10, 0)
    sold_kw = surplus_kw * (SELL_PRICE > 0)
    assert surplus_kw.sum() > 1.3 * sold_kw.sum()
    np.testing.assert_allclose(exact.hourly["grid_export"], sold_kw, atol=1e-6)
    np.testing.assert_allclose(exact.hourly["spilled"], surplus_kw - sold_kw, atol=1e-6)
    searched = appraised(tariff, dispatch, {"pv_area": 500})
    assert searched.results["export_kwh"] == pytest.approx(sold_kw.sum(), rel=1e-4)


def test_a_planned_battery_sells_nothing_at_a_negative_price(tariff):
    design = {"pv_area": 500, "battery_capacity": 60}
    hourly = appraised({**tariff, "demand_charge": 10}, "least_cost", design, exact=True).hourly
    assert hourly["grid_export"][SELL_PRICE > 0].any()
    assert not hourly["grid_export"][SELL_PRICE < 0].any()
