"""The linear programme, on cases whose answers follow by hand or from the kernel."""

import numpy as np
import pytest

from cozeb.case.appraisal import appraise
from cozeb.models.plant.optimal.installed import Terms
from cozeb.models.plant.optimal.programme import Programme
from cozeb.models.plant.optimal.span import Span, typical_days
from cozeb.models.plant.optimal.year import first_year
from cozeb.study.space import to_columns
from tests.studies import made_up_loads, site_of, steady_loads

HOUR = np.arange(8760) % 24
LOSSLESS = {"min_charge": 0, "max_charge": 1, "charge_efficiency": 1, "discharge_efficiency": 1}
PLAIN = {
    "system.dispatch": "least_cost",
    "system.grid.connected": True,
    "system.inverter_efficiency": 1,
    "system.battery": LOSSLESS,
    "system.chiller.cop_curve": [4, 0, 0],
    "system.auxiliaries": dict.fromkeys(
        ("chilled_water_pump", "fans", "condenser_pump", "tower"), 0
    ),
    "economics.tariff": {"price": 0.1},
}
EVENING = {"price": 0.1, "periods": [{"price": 0.5, "hours": [16, 20]}]}


def one_day(changes, design, loads, terms=None, per_hour=1):
    site = site_of({**PLAIN, **changes})
    plant, series = first_year(site, design, loads)
    day = {name: np.repeat(values[:24], per_hour) for name, values in series.items()}
    return Programme(site.study, site.tariff, plant, Span.of(day, 0, 1 / per_hour), terms)


@pytest.mark.parametrize("per_hour", [1, 12])
def test_a_battery_moves_its_capacity_into_dear_hours_at_any_step_length(per_hour):
    design, loads = {"battery_capacity": 20}, steady_loads(electricity=10)
    run = one_day({"economics.tariff": EVENING}, design, loads, per_hour=per_hour).solve()
    assert run.objective == pytest.approx(200 * 0.1 + 40 * 0.5 - 20 * 0.4)


def test_a_battery_starts_from_the_state_given_and_sells_none_of_it():
    tariff = {**EVENING, "export": "net_metering"}
    terms, loads = Terms(starts={"battery_energy": 90}), steady_loads(electricity=2)
    run = one_day({"economics.tariff": tariff}, {"battery_capacity": 100}, loads, terms).solve()
    assert run.flows["battery_energy"][-1] == pytest.approx(90 - 48)
    assert run.objective == pytest.approx(0)


@pytest.mark.parametrize(
    ("power_kw", "earlier_kw", "peak_kw"), [(8, 0, 42), (99, 0, 35), (99, 44, 44)]
)
def test_a_peak_is_shaved_as_far_as_power_energy_and_earlier_peaks_allow(
    power_kw, earlier_kw, peak_kw
):
    changes = {"economics.tariff": {"price": 0.1, "demand_charge": 20}}
    loads = steady_loads(electricity=np.where((HOUR == 12) | (HOUR == 13), 50, 10))
    terms = Terms(peaks_kw=np.full((12, 1), earlier_kw))
    run = one_day(
        changes, {"battery_capacity": 30, "battery_power": power_kw}, loads, terms
    ).solve()
    assert run.costs["demand_charge"] == pytest.approx(20 * peak_kw)


def test_cooling_is_not_shed_to_shave_a_peak():
    changes = {"economics.tariff": {"price": 0.1, "demand_charge": 20}}
    loads = steady_loads(cooling=np.where(HOUR == 12, 80, 10))
    assert (
        not one_day(changes, {"chiller_capacity": 80}, loads).solve().flows["unmet_cooling"].any()
    )


@pytest.mark.parametrize(
    ("load", "design", "store"),
    [("cooling", {"chiller_capacity": 25}, "cold"), ("heating", {"boiler_capacity": 25}, "heat")],
)
def test_a_store_carries_a_small_machine_over_the_peak_and_loses_heat(load, design, store):
    loads = steady_loads(**{load: np.where((HOUR >= 12) & (HOUR < 16), 50, 0)})
    changes = {f"system.{store}_store.standing_loss": 0.01}
    flows = one_day(changes, {**design, f"{store}_store_capacity": 200}, loads).solve().flows
    assert flows["unmet_cooling"].sum() + flows["unmet_heat"].sum() == pytest.approx(0, abs=1e-6)
    held, put, taken = (flows[f"{store}_store_{n}"] for n in ("energy", "charge", "discharge"))
    np.testing.assert_allclose(held, 0.99 * np.roll(held, 1) + put - taken, atol=1e-6)
    assert taken.sum() == pytest.approx(100)


def test_an_engine_that_runs_or_stands_keeps_its_least_load_and_its_curve():
    changes, terms = (
        {"system.grid.connected": False},
        Terms(on_off=True, least_loads={"cogen": 0.25}),
    )
    flows = (
        one_day(changes, {"cogen_capacity": 40}, steady_loads(electricity=4), terms).solve().flows
    )
    np.testing.assert_allclose(flows["cogen"], 10)
    np.testing.assert_allclose(flows["spilled"], 6)
    np.testing.assert_allclose(flows["fuel"], 10 / 0.1875)


def test_an_objective_may_hold_terms_of_its_own():
    loads = steady_loads(electricity=np.where(HOUR < 12, 8, 12))
    programme = one_day({}, {"battery_capacity": 100}, loads)
    highest = programme.model.variables(1)
    programme.model.at_most(programme.flows["grid_import"], highest)
    np.testing.assert_allclose(programme.solve(programme.cost + highest).flows["grid_import"], 10)


def test_typical_days_keep_the_years_energy_and_its_peak():
    site = site_of()
    year = Span.of(first_year(site, {"pv_area": 100}, made_up_loads())[1], 0)
    days = typical_days(year)
    assert len(days) <= 16 * 24
    for name in ("cooling_load", "pv"):
        assert days.series[name] @ days.durations == pytest.approx(year.series[name].sum())
    assert days.series["cooling_load"].max() == year.series["cooling_load"].max()


def test_where_there_is_nothing_to_decide_it_gives_the_kernels_results(monkeypatch):
    changes = {
        "system.dispatch": "least_cost",
        "system.grid.connected": True,
        "system.variables.collector_area": 10,
        "system.variables.tank_volume": 1,
        "system.chiller.condenser": "water",
        "economics": {"years": 1, "water_price": 2, "tariff": {**EVENING, "demand_charge": 5}},
    }
    design = {"pv_area": 500, "wind_capacity": 10, "chiller_capacity": 30, "chiller_count": 3}
    design |= {"boiler_capacity": 50, "collector_area": 20, "tank_volume": 1}
    case = site_of(changes), to_columns([design]), made_up_loads(heating=60, hot_water=5)
    by_kernel = appraise(*case, exact=True)
    monkeypatch.setattr(case[0], "prefers_programme", True)
    by_programme = appraise(*case, exact=True)
    for name, expected in by_kernel.results.items():
        assert by_programme.results[name] == pytest.approx(expected, rel=1e-4), name
    assert list(by_programme.hourly) == list(by_kernel.hourly)
    for name, expected in by_kernel.hourly.items():
        np.testing.assert_allclose(by_programme.hourly[name], expected, atol=2e-3, err_msg=name)
