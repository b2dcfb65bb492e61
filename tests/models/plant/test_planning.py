"""Peak shaving and thermal stores, on loads whose best dispatch can be worked out by hand."""

import numpy as np
import pytest

from cozeb.case.appraisal import appraise
from cozeb.models.plant.operation import operate
from cozeb.study.space import to_columns
from cozeb.year import MONTH_STARTS
from tests.models.plant.test_dispatch import NO_AUXILIARIES, flows
from tests.models.plant.test_least_cost_bound import TIMED_DEMAND, seasonal_loads
from tests.studies import site_of, steady_loads

HOUR = np.arange(8760) % 24
LOSSLESS = {
    **NO_AUXILIARIES,
    "system.dispatch": "least_cost",
    "system.grid.connected": True,
    "system.inverter_efficiency": 1,
    "system.battery": {"charge_efficiency": 1, "discharge_efficiency": 1, "charge_rate": 0.5},
    "system.cold_store": {"standing_loss": 0, "max_charge": 1, "discharge_rate": 1},
    "system.chiller.cop_curve": [4, 0, 0],
    "system.cogen": {"efficiency_curve": [0.3, 0, 0], "price": 0},
    "economics.tariff": {"price": 0.1, "demand_charge": 20},
}


def daily(base_kw, peak_kw, start=14, end=17):
    return np.where((start <= HOUR) & (end > HOUR), peak_kw, base_kw)


def monthly_peaks(hour, within=True):
    return np.maximum.reduceat(hour["grid_import"] * within, MONTH_STARTS[:-1])


@pytest.mark.parametrize(
    ("design", "peak_kw"),
    [
        ({"battery_capacity": 100}, 50 - 60 / 3),
        ({"battery_capacity": 100, "battery_power": 8}, 50 - 8),
        ({"battery_capacity": 1000, "battery_power": 100}, 10 + 40 * 3 / 24),
    ],
    ids=["energy binds", "power binds", "flat"],
)
def test_a_battery_shaves_what_its_energy_and_power_allow(design, peak_kw):
    hour = flows(LOSSLESS, design, steady_loads(electricity=daily(10, 50)))
    peaks = monthly_peaks(hour)
    # A large battery also carries energy from month to month.
    assert peaks.mean() == pytest.approx(peak_kw, rel=0.005)
    assert peaks.max() < 1.06 * peak_kw


def test_a_peak_in_the_first_hour_of_a_month_is_saved_up_for():
    load = np.full(8760, 10.0)
    load[MONTH_STARTS[1:-1]] = 40
    hour = flows(LOSSLESS, {"battery_capacity": 100}, steady_loads(electricity=load))
    assert hour["grid_import"].max() < 10.2


def test_the_battery_goes_to_the_dearer_of_two_windows():
    windows = [{"price": 5, "hours": [12, 15]}, {"price": 20, "hours": [15, 18]}]
    changes = {**LOSSLESS, "economics.tariff": {"price": 0.1, "demand": windows}}
    changes["system.battery"] = {**LOSSLESS["system.battery"], "charge_efficiency": 0.9}
    design = {"battery_capacity": 100}
    hour = flows(changes, design, steady_loads(electricity=daily(10, 50, 12, 18)))
    np.testing.assert_allclose(monthly_peaks(hour, daily(0, 1, 12, 15)), 50, atol=0.1)
    np.testing.assert_allclose(monthly_peaks(hour, daily(0, 1, 15, 18)), 30, atol=0.1)


@pytest.mark.parametrize(("peak_hours", "peak_kw"), [(1, 25), (3, 50)])
def test_a_generator_shaves_a_peak_only_if_its_fuel_costs_less_than_the_charge(peak_hours, peak_kw):
    # It costs 0.30 a kWh more than the grid, so 9 or 27 a month for each kW, against 20.
    loads = steady_loads(electricity=daily(10, 50, 14, 14 + peak_hours))
    hour = flows(LOSSLESS, {"cogen_capacity": 25}, loads)
    np.testing.assert_allclose(monthly_peaks(hour), peak_kw, atol=0.05)


def test_a_boiler_takes_over_from_the_heat_pump_at_the_peak_alone():
    design = {"heat_pump_capacity": 100, "boiler_capacity": 100}
    loads = steady_loads(electricity=daily(10, 50), heating=30)
    hour = flows({**LOSSLESS, "economics.gas_price": 0.04}, design, loads)
    np.testing.assert_allclose(monthly_peaks(hour), 50, atol=0.05)
    assert hour["boiler_heat"][daily(True, False)].max() == 0


def test_a_cold_store_lets_a_chiller_of_half_the_peak_meet_the_load():
    loads = steady_loads(cooling=daily(0, 100, 10, 16))
    design = {"chiller_capacity": 50, "cold_store_capacity": 300}
    for rule in ("least_cost", "load_following"):
        hour = flows({**LOSSLESS, "system.dispatch": rule}, design, loads)
        assert hour["unmet_cooling"].sum() == 0
    smaller = flows(LOSSLESS, {**design, "cold_store_capacity": 290}, loads)
    assert smaller["unmet_cooling"].sum() == pytest.approx(10 * 365, rel=1e-4)


def test_a_heat_store_saves_the_heat_that_a_generator_would_waste():
    changes = {**LOSSLESS, "system.dispatch": "load_following", "system.grid.connected": False}
    loads = steady_loads(electricity=daily(0, 20), heating=daily(0, 20, 20, 23))
    design = {"cogen_capacity": 20, "boiler_capacity": 30, "heat_store_capacity": 200}
    hour = flows(changes, design, loads)
    assert hour["gas"].sum() == 0
    assert hour["heat_store_discharge"].sum() == pytest.approx(60 * 365)


def test_a_planned_design_is_the_same_alone_in_a_population_and_exactly():
    site = site_of({**LOSSLESS, "economics.years": 10, "economics.tariff": TIMED_DEMAND})
    generator, loads = np.random.default_rng(0), seasonal_loads()
    most = {"pv_area": 600, "battery_capacity": 300, "cold_store_capacity": 500}
    designs = {name: size * generator.random(12) for name, size in most.items()}
    designs |= to_columns([{"chiller_capacity": 170, "boiler_capacity": 300}] * 12)
    together = appraise(site, designs, loads).results["objective"]
    one = {name: sizes[7:8] for name, sizes in designs.items()}
    alone, exact = (appraise(site, one, loads, exact=x).results["objective"] for x in (False, True))
    assert alone[0] == pytest.approx(together[7], rel=1e-6)
    assert alone[0] == pytest.approx(exact[0], rel=0.002)


def test_the_totals_by_slot_and_of_carbon_are_those_of_the_hours(tmp_path):
    carbon = 0.2 + HOUR / 100
    np.savetxt(tmp_path / "carbon.csv", carbon)
    changes = {**LOSSLESS, "economics.tariff": TIMED_DEMAND}
    site = site_of({**changes, "balance.hourly_carbon": {"file": str(tmp_path / "carbon.csv")}})
    designs = to_columns([{"pv_area": 600, "battery_capacity": 100}])
    loads = steady_loads(electricity=daily(10, 50))
    run = operate(site, designs, site.equip(designs, 1), loads, None)
    bought, sold = run.hourly["grid_import"], run.hourly["grid_export"]
    usage = site.tariff.usage(bought, sold)
    assert sold.any()
    for name, expected in {
        "import_by_slot": usage.import_kwh,
        "export_by_slot": usage.export_kwh,
        "peak_by_slot": usage.peak_kw,
        "export_value": usage.export_value,
        "import_carbon": np.add.reduceat(bought * carbon, MONTH_STARTS[:-1]),
        "export_carbon": np.add.reduceat(sold * carbon, MONTH_STARTS[:-1]),
    }.items():
        np.testing.assert_allclose(run.monthly[name][..., 0, 0], expected, err_msg=name)
