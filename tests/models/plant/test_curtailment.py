"""No dispatch pays to export."""

import numpy as np
import pytest

from cozeb.case.appraisal import appraise
from cozeb.models.plant.optimal.installed import Terms
from cozeb.models.plant.optimal.programme import Programme
from cozeb.models.plant.optimal.span import Span, typical_days
from cozeb.models.plant.optimal.year import first_year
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


@pytest.mark.parametrize("dispatch", ["least_cost", "priority"])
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


def by_programme(tariff, design):
    site = site_of({"system.grid.connected": True, "economics.tariff": tariff})
    plant, series = first_year(site, design, steady_loads(electricity=10))
    days = typical_days(Span.of(series, 0))
    return Programme(site.study, site.tariff, plant, days, Terms(rewards_exports=True))


def test_the_programme_sells_nothing_at_a_loss_whatever_its_objective_rewards(tariff):
    programme = by_programme(tariff, {"pv_area": 500})
    rewarded = programme.cost - (programme.flows["grid_export"] * programme.span.durations).sum()
    sold_kw = programme.solve(rewarded).flows["grid_export"]
    is_loss = programme.span.series["sell_price"] < 0
    assert sold_kw[~is_loss].any()
    assert not sold_kw[is_loss].any()


def test_the_programmes_meter_never_runs_both_ways():
    flows = by_programme({"price": 0.1, "feed_in_price": 0.4}, {"pv_area": 500}).solve().flows
    np.testing.assert_allclose(flows["grid_export"], np.maximum(flows["pv"] - 10, 0), atol=1e-6)


def test_the_programme_is_not_paid_to_burn_power_in_a_battery(tariff):
    programme = by_programme({"hourly": tariff["feed_in_hourly"]}, {"battery_capacity": 20})
    programme.model.at_most(programme.flows["battery_energy"], 6.0)  # so that it fills early
    flows = programme.solve().flows
    assert flows["battery_charge"].any()
    assert np.minimum(flows["battery_charge"], flows["battery_discharge"]).max() < 1e-6
