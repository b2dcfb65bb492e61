import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cozeb.case.appraisal import appraise
from cozeb.study.space import to_columns
from tests.models.plant import oracle
from tests.studies import made_up_loads, site_of, steady_loads

SOLAR_HEAT = {"system.variables.collector_area": 10, "system.variables.tank_volume": 1}
TIME_OF_USE = {"economics.tariff.periods": [{"price": 0.4, "hours": [16, 21]}]}
GRIDS = [
    {"system.grid": {"connected": False}},
    {"system.grid": {"connected": True}, **TIME_OF_USE},
    {"system.grid": {"import_limit_kw": 15, "export_limit_kw": 5}},
]
DEMAND = {
    "system.grid": {"connected": True},
    "economics.tariff": {"demand_charge": 9, "demand": [{"price": 12, "hours": [12, 18]}]},
}
LOSSY = {"charge_efficiency": 0.95, "discharge_efficiency": 0.9, "standing_loss": 0.01}
LEAKY_STORES = {
    "system.battery.standing_loss": 0.001,
    "system.cold_store": {**LOSSY, "min_charge": 0.1},
    "system.heat_store": LOSSY,
    "system.chiller.condenser": "air",
}


def size(most):
    return st.one_of(st.just(0.0), st.floats(0.5, most))


paper_plants = st.fixed_dictionaries(
    {
        "pv_area": size(1000),
        "wind_capacity": size(40),
        "cogen_capacity": st.floats(5, 80),
        "cogen_count": st.integers(0, 3),
        "absorption_capacity": size(150),
        "chiller_capacity": st.floats(10, 120),
        "chiller_count": st.integers(1, 2),
        "battery_capacity": size(200),
    }
)
heat_plants = st.fixed_dictionaries({"heat_pump_capacity": size(60), "boiler_capacity": size(60)})
more_heat = st.fixed_dictionaries(
    {
        "district_heat_capacity": size(30),
        "electric_heater_capacity": size(30),
        "collector_area": size(200),
        "tank_volume": size(10),
        "chiller_count": st.integers(0, 5),
    }
)
stores = st.fixed_dictionaries(
    {"cold_store_capacity": size(600), "heat_store_capacity": size(400), "battery_power": size(80)}
)
seeds = st.integers(0, 1000)


def flows(changes, design, loads):
    return appraise(site_of(changes), to_columns([design]), loads, exact=True).hourly


def total(hourly, names):
    return sum(hourly[name] for name in names.split())


@pytest.mark.parametrize("rule", ["priority", "least_cost"])
@given(paper_plants, heat_plants, more_heat, st.sampled_from(GRIDS), st.booleans(), seeds)
def test_every_hour_balances_and_keeps_its_limits(rule, paper, heat, more, grid, has_heat, seed):
    loads = made_up_loads(seed, heating=70 * has_heat, hot_water=10 * has_heat)
    check_balances_and_limits({**grid, "system.dispatch": rule}, {**paper, **heat, **more}, loads)


@pytest.mark.parametrize("rule", ["priority", "least_cost", "load_following", "cycle_charging"])
@settings(max_examples=15)
@given(paper_plants, heat_plants, more_heat, stores, st.sampled_from([*GRIDS, DEMAND]), seeds)
def test_so_does_every_hour_with_stores(rule, paper, heat, more, stores, grid, seed):
    changes = {**grid, **LEAKY_STORES, "system.dispatch": rule}
    loads = made_up_loads(seed, heating=70, hot_water=10)
    check_balances_and_limits(changes, {**paper, **heat, **more, **stores}, loads)


def check_store(hour, name, store, capacity, power=None, inverter=1):
    charge, energy = hour[f"{name}_charge"], hour[f"{name}_energy"]
    drawn, floor = hour[f"{name}_discharge"] / inverter, store.min_charge * capacity
    before = np.append(store.initial_charge * capacity, energy[:-1])
    kept = before - store.standing_loss * (before - floor)
    gained = store.charge_efficiency * charge - drawn / store.discharge_efficiency
    np.testing.assert_allclose(energy, kept + gained, atol=1e-9)
    assert floor - 1e-9 <= energy.min() <= energy.max() <= store.max_charge * capacity + 1e-7
    assert charge.max() <= (store.charge_rate * capacity if power is None else power) + 1e-7
    most_given = store.discharge_rate * capacity * inverter if power is None else power
    assert drawn.max() * inverter <= most_given + 1e-7
    assert np.minimum(charge, drawn).max() < 1e-3


def check_balances_and_limits(changes, design, loads):
    changes = {**changes, **SOLAR_HEAT, "economics.years": 1}
    hour, system = flows(changes, design, loads), site_of(changes).study.system
    close = {"atol": 1.001e-3, "rtol": 0}  # less unmet load than 1 W is dropped as rounding

    supplied = total(hour, "pv wind cogen battery_discharge grid_import unmet_power")
    used = "electricity_load auxiliary_power chiller_power heat_power battery_charge grid_export"
    np.testing.assert_allclose(supplied, total(hour, used) + hour["spilled"], **close)
    cooled = total(hour, "absorption_cooling chiller_cooling cold_store_discharge unmet_cooling")
    cooled -= hour["cold_store_charge"]
    np.testing.assert_allclose(cooled, loads.hourly["cooling"], **close)
    heated = "solar_heat cogen_heat heat_pump_heat boiler_heat district_heat heater_heat unmet_heat"
    heated = total(hour, heated) + hour["heat_store_discharge"] - hour["heat_store_charge"]
    np.testing.assert_allclose(heated, total(loads.hourly, "heating hot_water"), **close)
    assert min(series.min() for series in hour.values()) > -1e-9

    battery = design["battery_capacity"], design.get("battery_power")
    check_store(hour, "battery", system.battery, *battery, inverter=0.92)
    for name in ("cold_store", "heat_store"):
        check_store(hour, name, getattr(system, name), design.get(f"{name}_capacity", 0))
    limits = system.grid
    unlimited = np.inf if limits.connected else 0
    for used_kw, most in (
        (hour["cogen"], design["cogen_capacity"] * design["cogen_count"]),
        (hour["cogens_running"], design["cogen_count"]),
        (hour["chiller_cooling"], design["chiller_capacity"] * design["chiller_count"]),
        (hour["absorption_cooling"], design["absorption_capacity"]),
        (
            hour["absorption_cooling"] / 0.7 + hour["cogen_heat"],
            0.8 * (hour["fuel"] - hour["cogen"]),
        ),
        (hour["boiler_heat"], design["boiler_capacity"]),
        (hour["grid_import"], limits.import_limit_kw or unlimited),
        (hour["grid_export"], limits.export_limit_kw or unlimited),
        (hour["tank_c"], 90),
    ):
        assert (used_kw <= most + 1e-7).all()


@given(paper_plants, heat_plants, st.booleans(), st.booleans(), seeds)
def test_kernel_matches_the_oracle(paper, heat, connected, has_heat, seed):
    loads = made_up_loads(seed, heating=70 * has_heat)
    changes = {"system.grid.connected": connected, "economics.years": 1}
    kernel, hours = flows(changes, {**paper, **heat}, loads), site_of(changes).hours
    sizes = {name: value for name, value in paper.items() if name[:2] not in ("pv", "wi")}
    plant = oracle.Plant(**sizes, **heat, connected=connected)
    for at in range(24 * 7):
        expected = plant.step(
            {
                **{name: series[at] for name, series in loads.hourly.items()},
                "peak_cooling": loads.hourly["cooling"].max(),
                "renewable": kernel["pv"][at] + kernel["wind"][at],
                "heat_pump_share": hours["heat_pump_share"][at],
                "heat_pump_cop": 1 / hours["space_eir"][at],
            }
        )
        assert {name: kernel[name][at] for name in expected} == pytest.approx(expected, abs=1.1e-3)


@pytest.mark.parametrize("rule", ["priority", "least_cost"])
def test_search_agrees_with_the_exact_run(rule):
    site, loads = site_of({"system.dispatch": rule}), made_up_loads()
    designs = site.case.system.decode(np.random.default_rng(1).random((12, 10)) * 0.4)
    fast, exact = (appraise(site, designs, loads, exact=exact).results for exact in (False, True))
    np.testing.assert_allclose(fast["objective"], exact["objective"], rtol=0.002)


def test_a_design_is_the_same_alone_in_a_population_and_on_any_number_of_cores():
    site, loads = site_of(), made_up_loads()
    designs = site.case.system.decode(np.random.default_rng(2).random((70, 10)))
    together = appraise(site, designs, loads).results["objective"]
    alone = appraise(site, {name: v[41:42] for name, v in designs.items()}, loads)
    assert alone.results["objective"][0] == pytest.approx(together[41], rel=1e-9)
    site.workers = 3
    try:
        np.testing.assert_array_equal(appraise(site, designs, loads).results["objective"], together)
    finally:
        site.workers = 1


def test_the_heat_kernel_gives_the_papers_results_when_there_is_no_heat():
    site, loads = site_of(), made_up_loads()
    designs = site.case.system.decode(np.random.default_rng(3).random((4, 10)) * 0.3)
    trace = np.zeros(8760)
    trace[0] = 1e-9
    with_heat = type(loads)({**loads.hourly, "heating": trace})
    plain, general = (
        appraise(site, designs, one, exact=True).results for one in (loads, with_heat)
    )
    np.testing.assert_allclose(general["objective"], plain["objective"], rtol=1e-9)


NO_AUXILIARIES = {
    "system.auxiliaries": dict.fromkeys(
        ("chilled_water_pump", "fans", "condenser_pump", "tower", "heat_distribution"), 0
    ),
    "economics.years": 1,
}


@pytest.mark.parametrize(("part_load", "cop"), [(0.2, 2.960), (0.5, 4.796), (1, 5.230)])
def test_chiller_cop(part_load, cop):
    hour = flows(NO_AUXILIARIES, {"chiller_capacity": 100}, steady_loads(cooling=100 * part_load))
    assert hour["chiller_cooling"][0] / hour["chiller_power"][0] == pytest.approx(cop, abs=5e-4)


def test_an_air_cooled_chiller_follows_the_hours_weather():
    changes = {**NO_AUXILIARIES, "system.chiller.condenser": "air"}
    hour = flows(changes, {"chiller_capacity": 100}, steady_loads(cooling=100))
    cop, air_c = 100 / hour["chiller_power"], site_of(changes).weather.temp_air
    np.testing.assert_allclose(cop[air_c <= 24], 3.82)
    assert cop[air_c.argmax()] == pytest.approx(np.interp(air_c.max(), [29.4, 35], [3.4, 2.93]))


@pytest.mark.parametrize(("part_load", "efficiency"), [(0.25, 0.1875), (0.5, 0.25), (1, 0.3)])
def test_cogenerator_efficiency(part_load, efficiency):
    hour = flows(NO_AUXILIARIES, {"cogen_capacity": 40}, steady_loads(electricity=40 * part_load))
    assert hour["cogen"][0] / hour["fuel"][0] == pytest.approx(efficiency)


def test_a_cogenerator_drives_1_3067_times_its_capacity_of_absorption():
    design = {"cogen_capacity": 42, "absorption_capacity": 200}
    hour = flows(NO_AUXILIARIES, design, steady_loads(cooling=100))
    assert hour["absorption_cooling"][0] / 42 == pytest.approx(1.3067, abs=5e-5)


def test_the_fewest_units_run_equally_loaded():
    design = {"chiller_capacity": 40, "chiller_count": 5}
    hour = flows(NO_AUXILIARIES, design, steady_loads(cooling=60))
    assert hour["chiller_power"][0] == pytest.approx(60 / oracle.chiller_cop(0.75))


@pytest.mark.parametrize(("rule", "discharge"), [("priority", 0), ("least_cost", 2.346)])
def test_only_least_cost_lets_the_battery_cover_part_of_a_deficit(rule, discharge):
    changes = {**NO_AUXILIARIES, "system.dispatch": rule, "system.grid.connected": True}
    hour = flows(changes, {"battery_capacity": 10}, steady_loads(electricity=20))
    assert hour["battery_discharge"][0] == pytest.approx(discharge)


@pytest.mark.parametrize(
    ("rule", "fuel_price", "output"),
    [("priority", 1.3, 20), ("least_cost", 1.3, 0), ("least_cost", 0.01, 20)],
)
def test_only_priority_burns_diesel_ahead_of_a_cheaper_grid(rule, fuel_price, output):
    changes = {"system.dispatch": rule, "system.grid.connected": True, "economics.years": 1}
    changes["economics.fuel_price"] = fuel_price
    hour = flows(changes, {"cogen_capacity": 20}, steady_loads(electricity=20))
    assert hour["cogen"][0] == pytest.approx(output)


@pytest.mark.parametrize(("gas_price", "source"), [(0.01, "boiler_heat"), (0.2, "heat_pump_heat")])
def test_least_cost_takes_the_cheaper_heat(gas_price, source):
    changes = {"system.dispatch": "least_cost", "system.grid.connected": True, "economics.years": 1}
    design = {"heat_pump_capacity": 100, "boiler_capacity": 100}
    hour = flows({**changes, "economics.gas_price": gas_price}, design, steady_loads(heating=10))
    np.testing.assert_allclose(hour[source], 10)


def test_least_cost_shifts_the_battery_into_dear_hours():
    changes = {"system.dispatch": "least_cost", "system.grid.connected": True, **TIME_OF_USE}
    hour = flows(changes, {"battery_capacity": 100}, steady_loads(electricity=5))
    day = {name: series[240:264] for name, series in hour.items()}
    np.testing.assert_allclose(day["grid_import"][16:21], 0, atol=1e-9)
    assert day["battery_discharge"].sum() == pytest.approx(25)


def test_least_cost_keeps_the_battery_for_what_a_limited_grid_cannot_give():
    changes = {"system.dispatch": "least_cost", "system.grid": {"import_limit_kw": 10}}
    loads = steady_loads(electricity=np.where(np.arange(8760) % 24 == 18, 25, 5))
    assert flows(changes, {"battery_capacity": 40}, loads)["unmet_power"].sum() == 0


def test_solar_heat_never_exceeds_what_the_collectors_catch():
    design = {"collector_area": 20, "tank_volume": 1.5, "boiler_capacity": 50}
    hour = flows(SOLAR_HEAT, design, made_up_loads(hot_water=20))
    caught = 0.72 * 20 * site_of(SOLAR_HEAT).hours["collector_irradiance"].sum() / 1000
    assert 0.5 * caught < hour["solar_heat"].sum() < caught


def test_the_battery_carries_over_from_year_to_year():
    site = site_of({"system.grid.connected": True, "system.dispatch": "least_cost"})
    found = appraise(
        site, to_columns([{"battery_capacity": 100}]), steady_loads(electricity=1), exact=True
    )
    given_once_kwh = (50 - 20) * 0.85 * 0.92
    assert 30 * found.results["import_kwh"][0] == pytest.approx(30 * 8760 - given_once_kwh)
