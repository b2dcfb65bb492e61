import numpy as np
import pytest

from cozeb.case.appraisal import appraise
from cozeb.models.loads import Loads
from cozeb.models.plant.operation import simulated_years
from cozeb.study.results import NEED_BASE_CASE, RESULTS
from cozeb.study.space import to_columns
from cozeb.year import MONTH_STARTS
from tests.studies import made_up_loads, site_of, steady_loads

ANNUITY = 11.257783
GRID = {"system.grid.connected": True}
ONE_YEAR = {**GRID, "economics.years": 1, "economics.discount_rate": 0}


def costed(design, loads, changes=None, study="standalone"):
    return appraise(site_of(changes, study), to_columns([design]), loads, exact=True)


def results(*arguments):
    return {name: values[0] for name, values in costed(*arguments).results.items()}


def test_first_cost_of_the_papers_design_without_its_chillers():
    design = {
        "pv_area": 437.5,
        "wind_capacity": 12.7,
        "cogen_capacity": 42,
        "battery_capacity": 80.5,
    }
    assert results(design, steady_loads())["capital_cost"] == pytest.approx(243_849, abs=1)


def test_bills_are_discounted_and_penalties_are_not():
    loads = Loads(steady_loads(electricity=10, cooling=2).hourly, {"discomfort": np.array(5.0)})
    found = results({}, loads, GRID)
    assert found["total_cost"] == pytest.approx(87600 * 0.1472 * ANNUITY)
    assert found["system_objective"] - found["total_cost"] == pytest.approx(3 * 2 * 8760 * 30)
    assert found["objective"] - found["system_objective"] == pytest.approx(500 * 0.1472 * ANNUITY)
    assert (found["unmet_hours"], found["unmet_share"]) == pytest.approx((8760, 1 / 6))


def test_a_cogenerator_is_replaced_by_its_running_hours():
    loads = steady_loads(electricity=10.0 * (np.arange(8760) < 2400))
    found = costed({"cogen_capacity": 10}, loads)
    assert found.owned["cogen"].replacement[0] == pytest.approx(24000 * (1.08**-10 + 1.08**-20))
    assert found.bills["fuel"][0] == pytest.approx(24000 / 0.3 * 0.12 * ANNUITY)


def test_a_battery_is_replaced_by_its_cycles_or_its_age():
    design, loads = {"pv_area": 600, "battery_capacity": 20}, steady_loads(electricity=3)
    lasting = costed(design, loads, {"system.battery.life_cycles": 1e6}).owned["battery"]
    assert lasting.replacement[0] == pytest.approx(4260 * (1.08**-10 + 1.08**-20))
    found = costed(design, loads, {"system.battery.life_cycles": 1000})
    life = 1000 / (found.hourly["battery_charge"].sum() * 0.85 / 12)
    expected = sum(
        4260 * 1.08 ** -(n * life) * min(30 / life - n, 1) for n in range(1, int(30 / life) + 1)
    )
    assert found.owned["battery"].replacement[0] == pytest.approx(expected, rel=0.01)


def test_pv_ages_and_is_new_again_when_replaced():
    found = costed({"pv_area": 100}, steady_loads(), GRID)
    ages = np.array([*range(20), *range(10)])
    expected = found.hourly["pv"].sum() * (0.992**ages).mean()
    assert found.results["generation_kwh"][0] == pytest.approx(expected)


def test_a_few_simulated_years_stand_for_all():
    output = 0.992 ** (np.arange(30) % 20)
    simulated, years_from = simulated_years(output, 3)
    assert (years_from @ simulated**2).sum() == pytest.approx((output**2).sum(), rel=1e-3)
    np.testing.assert_allclose(years_from @ simulated, output)


def test_grid_indicators_match_the_hourly_flows():
    found = costed({"pv_area": 300, "chiller_capacity": 100}, made_up_loads(), ONE_YEAR)
    hour = found.hourly
    net = hour["grid_import"] - hour["grid_export"]
    demand = hour["electricity_load"] + hour["auxiliary_power"] + hour["chiller_power"]
    months = zip(*(np.split(series, MONTH_STARTS[1:-1]) for series in (net, demand)), strict=True)
    expected = {
        "grid_impact": sum(sent.std() / used.mean() for sent, used in months),
        "load_match_hourly": np.minimum(hour["pv"] / demand, 1).mean(),
        "grid_interaction_hourly": net.std() / np.abs(net).max(),
        "peak_import_kw": net.max(),
    }
    assert {name: found.results[name][0] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_time_of_use_and_demand_charges():
    period = {"price": 0.3, "hours": [22, 2], "days": "weekends", "months": [1]}
    tariff = {"price": 0.1, "periods": [period], "demand_charge": 7}
    found = costed({}, steady_loads(electricity=2), {**ONE_YEAR, "economics.tariff": tariff})
    weekend_days_in_january = 9
    assert found.bills["electricity"][0] == pytest.approx(
        2 * (876 + 0.2 * 4 * weekend_days_in_january)
    )
    assert found.bills["demand_charge"][0] == pytest.approx(12 * 2 * 7)


def test_hourly_prices_come_from_a_file(tmp_path):
    (tmp_path / "prices.csv").write_text("price\n" + "0.1\n0.3\n" * 4380, encoding="utf-8")
    changes = {**ONE_YEAR, "economics.tariff.hourly": {"file": str(tmp_path / "prices.csv")}}
    loads = steady_loads(electricity=np.arange(8760) % 2)
    assert results({}, loads, changes)["total_cost"] == pytest.approx(4380 * 0.3)


@pytest.mark.parametrize("area", [50, 500])
def test_net_metering_credits_exports_up_to_the_years_imports(area):
    changes = {**ONE_YEAR, "economics.tariff.export": "net_metering"}
    found = results({"pv_area": area}, steady_loads(electricity=2), changes)
    net_kwh = found["import_kwh"] - found["export_kwh"]
    assert found["energy_cost"] == pytest.approx(net_kwh * (0.1472 if net_kwh > 0 else 0.065))


def test_each_carrier_has_its_own_price_escalation_and_factors():
    changes = {**GRID, "economics.escalation.gas": 0.08, "economics.water_price": 2}
    changes["system.auxiliaries.heat_distribution"] = 0
    design = {"boiler_capacity": 9, "district_heat_capacity": 5}
    found = costed(design, steady_loads(heating=9, hot_water=1), changes)
    assert found.bills["gas"][0] == pytest.approx(87600 * 0.05 * 30)
    assert found.bills["district_heat"][0] == pytest.approx(8760 * 0.08 * ANNUITY)
    assert found.bills["water"][0] == pytest.approx(8760 / (1.163 * 45) * 2 * ANNUITY)
    assert found.results["primary_energy_kwh"][0] == pytest.approx(87600 * 1.1 + 8760 * 1.3)
    assert found.results["carbon_kg"][0] == pytest.approx((87600 + 8760) * 0.2)
    assert found.results["heat_sizing"][0] == pytest.approx(1.4)


@pytest.mark.parametrize(
    ("measure", "credit", "weight"),
    [
        ("site_energy", 1, 1),
        ("carbon", 0.5, 0.5),
        ("primary_energy", 0, 0),
        ("cost", 1, 0.065 / 0.1472),
    ],
)
def test_net_zero_by_each_measure(measure, credit, weight):
    changes = {**ONE_YEAR, "balance": {"net_zero": measure, "export_credit": credit}}
    found = results({"pv_area": 300}, steady_loads(electricity=5), changes)
    expected = weight * found["export_kwh"] / found["import_kwh"]
    assert found["net_zero_ratio"] == pytest.approx(expected, abs=1e-9)


def test_envelope_costs_by_area_volume_and_option():
    design = {"window_to_wall_ratio": 0.5, "overhang_ratio": 0.25, "roof_insulation": 0.1}
    found = costed({**design, "glazing_shgc": 0.3}, steady_loads(), {}, "off-grid-costed")
    windows, roof = 0.5 * 2 * 120, 50 * np.hypot(20, 6)
    assert {name: cost.capital[0] for name, cost in found.owned.items()} == pytest.approx(
        {
            "window_to_wall_ratio": 150 * windows,
            "overhang_ratio": 90 * 0.25 * windows,
            "roof_insulation": 120 * 0.1 * roof,
            "glazing_shgc": 70 * windows,
        }
    )
    assert found.owned["overhang_ratio"].replacement[0] == pytest.approx(2700 / 1.08**20)


def test_catalogue_products_set_size_price_and_performance():
    design = {"chiller_product": "standard-40", "pv_product": "thin-film", "pv_area": 11}
    found = costed(design, steady_loads(cooling=20), {}, "catalogue-office")
    assert found.equipment.areas["pv_area"][0] == 10
    assert (found.owned["pv"].capital[0], found.owned["chiller"].capital[0]) == (4 * 590, 13450)
    assert found.hourly["chiller_power"][0] == pytest.approx(40 / 3 * (0.12 + 0.34 + 0.05))


def test_facade_pv_gets_only_what_the_windows_leave():
    designs = {"pv_area_south": np.array([150.0]), "window_to_wall_ratio": np.array([0.15, 0.55])}
    roomy, glazed = site_of(study="cold-office").equip(designs, 2).areas["pv_area_south"]
    assert glazed < 0.45 * 210 + 1e-9 < roomy


def test_designs_facing_different_ways_agree_with_each_alone():
    site, loads = site_of(GRID), made_up_loads()
    designs = {"orientation": np.array([2.0, 97, 183]), "pv_area": np.array([500.0])}
    together = appraise(site, designs, loads).results["generation_kwh"]
    for orientation, kwh in zip(designs["orientation"], together, strict=True):
        alone = results({"orientation": orientation, "pv_area": 500}, loads, GRID)
        assert kwh == pytest.approx(alone["generation_kwh"], rel=2e-4)
    assert together[0] > together[1] > together[2]


def test_every_named_result_is_computed():
    comfort = {"discomfort", "ppd", "overheating_degree_hours", "setpoint_unmet_hours"}
    comfort |= {"lpd", "lpd_summer", "lpd_winter"}
    assert (
        set(results({}, steady_loads()))
        == set(RESULTS)
        - {*NEED_BASE_CASE, "site_overrun_m", "outage_survival", "outage_shortfall"}
        - comfort
    )
