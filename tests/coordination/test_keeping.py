"""A model's own plant: as the base case, and as a choice. Right values are plain EnergyPlus's."""

import re

import numpy as np
import pytest

import cozeb
from cozeb.analysis.evaluation import _switches_left_out
from cozeb.api.options import open_case, open_session
from cozeb.api.starting import start_study
from cozeb.case import Case
from cozeb.report import terminal
from cozeb.stages.evaluator import Simulated
from cozeb.study.load import load_study
from tests.coordination.test_own_model import study_of
from tests.models.energyplus.conversion.helpers import ROOM, run
from tests.models.energyplus.test_own_loads import HEATED
from tests.studies import quietly

pytestmark = pytest.mark.slow

SWITCH = {"options": [False, True]}
BOUGHT_BASE = {"system": {"boiler_capacity": 10}}
YEAR = HEATED.replace("7, 10, , 7, 11, , Monday", "1, 1, , 12, 31, , Sunday")
SHOP = f"""{YEAR}
Schedule:Constant, Hot, , 60;
WaterHeater:Mixed, Tank, 0.2, Hot, 0, 90, Modulate, 3000, 0, , , FuelOilNo2, 0.8, , , , , , , ,
  Schedule, Low, , , 5, , 5;
OtherEquipment, Grill, Propane, Room, On, EquipmentLevel, 50;
Generator:PVWatts, Array, 5, 2000, Standard, FixedOpenRack, 0.14, TiltAzimuth, 30, 180;
ElectricLoadCenter:Generators, Arrays, Array, Generator:PVWatts, 2000;
ElectricLoadCenter:Inverter:PVWatts, Inverter, 1.1, 0.96;
ElectricLoadCenter:Distribution, Panel, Arrays, Baseload, , , , DirectCurrentWithInverter, Inverter;
Output:Meter, ElectricityPurchased:Facility, Hourly;
Output:Meter, ElectricitySurplusSold:Facility, Hourly;
Output:Meter, Electricity:Facility, Hourly;
Output:Meter, ElectricityProduced:Facility, Hourly;
Output:Meter, FuelOilNo2:Facility, Hourly;
Output:Meter, Propane:Facility, Hourly;
"""
"""Electric heat, hot water from oil, a propane grill, and PV of its own."""
METERS = {
    "import": "ElectricityPurchased",
    "export": "ElectricitySurplusSold",
    "oil": "FuelOilNo2",
    "propane": "Propane",
}
FLAT = {"years": 20, "discount_rate": 0, "residual_value": False}
FLAT |= {"tariff": {"price": 0.2, "feed_in_price": 0.05}}


def meter_kw(eso, meter):
    code = re.search(rf"(\d+),1,{meter}:Facility", eso)[1]
    return np.array(re.findall(rf"(?m)^{code},([\d.Ee+-]+)$", eso), float) / 3.6e6


def plain_kwh(eso):
    return {name: meter_kw(eso, meter).sum() for name, meter in METERS.items()}


def run_shop(folder, variables, **sections):
    system = {"variables": variables, "evaluations": 200, **sections.pop("system", {})}
    study = study_of(folder, SHOP, system=system, **{"economics": FLAT, **sections})
    return quietly(cozeb.run, study, out=folder / "out")


def evaluated(folder, designs, variables=None, **sections):
    variables = variables or {"keep_heating": SWITCH, "keep_hot_water": SWITCH}
    system = {"variables": variables, **sections.pop("system", {})}
    study = study_of(folder, SHOP, system=system, **{"economics": FLAT, **sections})
    return quietly(cozeb.evaluate, study, designs, exact=True).tables["evaluation"]


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    return tmp_path_factory.mktemp("shop")


@pytest.fixture(scope="module")
def choosing(shop):
    """Gas is far cheaper than electric heat, and dearer than oil."""
    variables = {"keep_heating": SWITCH, "keep_hot_water": SWITCH}
    variables |= {"boiler_capacity": {"min": 0, "max": 10}, "pv_area": {"min": 0, "max": 20}}
    economics = FLAT | {"gas_price": 0.04, "oil_price": 0.02, "escalation": {"oil": 0.01}}
    system = {"boiler": {"least_size": 0}, "pv": {"tilt": 30, "price": 100}}
    return run_shop(shop, variables, economics=economics, system=system)


def test_the_base_case_buys_what_the_models_meters_do(choosing):
    base, hourly = choosing.data["designs"]["base"], choosing.hourly("base")
    eso = run(SHOP)
    kwh = plain_kwh(eso)
    assert {name: base["verified"][f"{name}_kwh"] for name in kwh} == pytest.approx(kwh, rel=1e-4)
    net_kw = meter_kw(eso, "Electricity") - meter_kw(eso, "ElectricityProduced")
    ours_kw = hourly["grid_import_kw"] - hourly["grid_export_kw"]
    assert np.abs(ours_kw - net_kw).max() < 0.005 * net_kw.max()

    oil = kwh["oil"] * 0.02 * sum(1.01**year for year in range(1, 21))
    others = 20 * (0.2 * kwh["import"] - 0.05 * kwh["export"] + 0.09 * kwh["propane"])
    assert base["verified"]["total_cost"] == pytest.approx(oil + others, rel=1e-4)
    net = kwh["import"] - kwh["export"]
    carbon_kg = 0.35 * net + 0.247 * kwh["oil"] + 0.226 * kwh["propane"]
    assert base["verified"]["carbon_kg"] == pytest.approx(carbon_kg, rel=1e-4)
    primary_kwh = 2.5 * net + 1.1 * (kwh["oil"] + kwh["propane"])
    assert base["verified"]["primary_energy_kwh"] == pytest.approx(primary_kwh, rel=1e-4)


def test_with_two_meters_the_base_case_sells_all_its_own_generation(tmp_path):
    economics = FLAT | {"tariff": FLAT["tariff"] | {"export": "buy_all_sell_all"}}
    keeps = {"keep_heating": True, "keep_hot_water": True}
    bills = run_shop(tmp_path, keeps, economics=economics).data["designs"]["base"]["costs"]["bills"]
    eso = run(SHOP)
    used, made = (meter_kw(eso, name).sum() for name in ("Electricity", "ElectricityProduced"))
    assert bills["electricity"] == pytest.approx(20 * 0.2 * used, rel=1e-4)
    assert bills["feed_in"] == pytest.approx(-20 * 0.05 * made, rel=1e-4)


def test_the_base_case_is_said_in_words_everywhere(choosing, shop):
    words = choosing.data["designs"]["base"]["description"]
    assert "your model as it stands, with its own plant for heating and hot water" in words
    assert "kWh of oil" in words
    assert any(words in getattr(line, "plain", "") for line in terminal.summary(choosing.data))
    assert "its own plant for heating" in (shop / "out" / "report.html").read_text("utf-8")


def test_a_search_keeps_the_cheap_plant_and_replaces_the_dear_one(choosing):
    base, best = (choosing.data["designs"][key] for key in ("base", choosing.data["recommended"]))
    assert (best["system"]["keep_heating"], best["system"]["keep_hot_water"]) == (False, True)
    verified = best["verified"]
    assert verified["oil_kwh"] == pytest.approx(base["verified"]["oil_kwh"])
    assert verified["gas_kwh"] == pytest.approx(verified["heating_kwh"] / 0.9, rel=0.01)
    assert verified["generation_kwh"] > base["verified"]["generation_kwh"] > 2000
    assert best["own_meters"]["replaced"].keys() == {"Heating"}
    assert best["own_meters"]["kept"]["WaterSystems"] == {"oil": pytest.approx(verified["oil_kwh"])}


def test_the_bound_holds_the_switches_and_counts_what_is_kept(choosing):
    certificate = choosing.data["certificate"]
    assert certificate["holds"] == ["keep_heating", "keep_hot_water"]
    assert 0 <= certificate["gap"] < 0.01


def test_the_net_zero_bound_counts_own_generation_and_kept_fuel(tmp_path):
    variables = {"keep_heating": True, "keep_hot_water": True, "pv_area": {"min": 0, "max": 20}}
    data = run_shop(
        tmp_path,
        variables,
        system={"pv": {"tilt": 30, "efficiency": 0.4}},
        balance={"net_zero": "site_energy", "export_credit": 1},
    ).data
    assert data["designs"]["coordinated"]["verified"]["net_zero_ratio"] < 1.01
    assert 0 <= data["certificate"]["gap"] < 0.01


def test_keeping_everything_with_the_envelope_free_matches_the_written_model(tmp_path):
    insulation = {"min": 0, "max": 0.2, "cost": {"per_m3": 100}}
    results = run_shop(
        tmp_path,
        {"keep_heating": True, "keep_hot_water": True},
        envelope={"variables": {"wall_insulation": insulation}, "evaluations": 40},
        sampling={"runs": 4, "test_runs": 3},
        surrogate={"refinement_runs": 0, "finalists": 1},
        coordination={"max_loops": 2},
    )
    best = results.data["designs"][results.data["recommended"]]
    assert best["envelope"]["wall_insulation"] > 0
    for name, kwh in plain_kwh(run((tmp_path / "out" / "design.idf").read_text("utf-8"))).items():
        assert best["verified"][f"{name}_kwh"] == pytest.approx(kwh, rel=0.005)
        assert best["predicted"][f"{name}_kwh"] == pytest.approx(kwh, rel=0.02)


def test_designs_that_keep_different_loads_are_costed_together_as_they_are_apart(tmp_path):
    variables = {"keep_heating": SWITCH, "keep_hot_water": SWITCH, "boiler_capacity": 10}
    building = {"model": "model.idf", "status": "new"}
    study = study_of(tmp_path, SHOP, system={"variables": variables}, building=building)
    designs = {
        "keep_heating": np.array([True, True, False, False]),
        "keep_hot_water": np.array([True, False, True, False]),
        "boiler_capacity": np.full(4, 10),
    }
    with open_session(open_case(study, {}), {}) as session:
        evaluator = session.evaluator()
        loads = Simulated(evaluator.scenarios, session.simulator.loads([{}], ""))
        together = evaluator.results(designs, loads)["objective"]
        rows = ({name: values[[row]] for name, values in designs.items()} for row in range(4))
        apart = [evaluator.results(row, loads)["objective"][0] for row in rows]
    assert together == pytest.approx(apart, rel=1e-5)
    assert len(set(apart)) == 4


@pytest.mark.parametrize(
    ("status", "life_left", "capital", "later"),
    [("new", 10, 1, 0), ("existing", 10, 0, 1.05**-10), ("existing", None, 0, 0), (None, 20, 0, 0)],
)
def test_the_own_plant_is_paid_for_when_new_or_worn_out(
    tmp_path, status, life_left, capital, later
):
    results = run_shop(
        tmp_path,
        {"keep_heating": True, "keep_hot_water": True},
        building={"model": "model.idf", "status": status},
        system={
            "own_plant": {"heat_price": 300, "life_left_years": life_left},
            "boiler": {"maintenance": 0},
        },
        economics=FLAT | {"discount_rate": 0.05},
    )
    base = results.data["designs"]["base"]
    price = 300 * base["verified"]["peak_heat_kw"]
    assert price > 300
    assert base["verified"]["capital_cost"] == pytest.approx(capital * price)
    owned = base["verified"]["total_cost"] - sum(base["costs"]["bills"].values())
    assert owned == pytest.approx((capital + later) * price, abs=1e-6)
    replaced = base["cash_flow"]["undiscounted"].get("replacement", [0] * 21)
    assert replaced == pytest.approx(np.eye(21)[10] * price * bool(later))


@pytest.mark.parametrize(
    ("status", "life_left", "years_of_upkeep", "words"),
    [
        ("existing", 10, 20, "only upkeep for 10 years"),
        ("existing", None, 20, "last the 20 years, and costs only upkeep"),
        (None, None, 0, "not even upkeep"),
    ],
)
def test_plant_that_stands_needs_the_upkeep_that_new_plant_does(
    tmp_path, status, life_left, years_of_upkeep, words
):
    base = run_shop(
        tmp_path,
        {"keep_heating": True, "keep_hot_water": True},
        building={"model": "model.idf", "status": status},
        system={
            "own_plant": {"heat_price": 300, "life_left_years": life_left},
            "boiler": {"maintenance": 0.02},
        },
    ).data["designs"]["base"]
    upkeep = years_of_upkeep * 0.02 * 300 * base["verified"]["peak_heat_kw"]
    listed = sum(costs["maintenance"] for costs in base["costs"]["owned"].values())
    assert listed == pytest.approx(upkeep)
    assert sum(base["cash_flow"]["present"].get("maintenance", [])) == pytest.approx(upkeep)
    assert words in base["description"]


@pytest.mark.parametrize(("status", "costs"), [("new", [500, 1500]), ("existing", [0, 1500])])
def test_what_stands_is_free_and_a_measure_costs_its_whole_price(tmp_path, status, costs):
    lamps = {"options": [10, 5], "cost": {"per_m2": [10, 30]}}
    table = evaluated(
        tmp_path,
        {"lighting_power": [10, 5], "keep_heating": True, "keep_hot_water": True},
        building={"model": "model.idf", "status": status},
        envelope={"variables": {"lighting_power": lamps}},
    )
    assert table["envelope_cost"].tolist() == pytest.approx(costs)


def test_an_explicit_base_case_replaces_the_plant_as_it_always_did(tmp_path):
    base = run_shop(tmp_path, {}, base_case=BOUGHT_BASE).data["designs"]["base"]
    heat_kwh = base["verified"]["heating_kwh"] + base["verified"]["hot_water_kwh"]
    assert base["verified"]["gas_kwh"] == pytest.approx(heat_kwh / 0.9, rel=1e-4)
    assert base["verified"]["oil_kwh"] == 0
    assert "with 10 kW of new gas boilers" in base["description"]


@pytest.mark.parametrize(
    ("variables", "more", "options"),
    [
        ({"pv_area": 5}, {}, (True,)),
        ({"boiler_capacity": 5, "boiler_count": 0}, {}, (True,)),
        ({"boiler_capacity": {"min": 0, "max": 5}}, {}, (False, True)),
        ({"boiler_capacity": 5, "boiler_count": {"min": 0, "max": 2}}, {}, (False, True)),
        ({"heat_pump_capacity": 5}, {}, None),
        ({"keep_heating": False}, {}, (False,)),
        ({"boiler_capacity": {"min": 0, "max": 5}}, {"base_case": BOUGHT_BASE}, None),
        ({"pv_area": 5}, {"format_version": 1}, None),
    ],
)
def test_what_a_study_without_a_switch_may_keep(tmp_path, variables, more, options):
    building = {"model": "model.idf", "hvac": "own"}
    study = study_of(tmp_path, SHOP, building=building, system={"variables": variables}, **more)
    switch = Case(load_study(study)).system.variables.get("keep_heating")
    assert (switch and switch.options) == options


def test_designs_written_without_switches_replace_the_plant(tmp_path):
    table = evaluated(tmp_path, {"boiler_capacity": 9}, {"boiler_capacity": {"min": 0, "max": 9}})
    assert table["oil_kwh"].tolist() == [0]
    assert table["gas_kwh"][0] > 4000


def test_there_must_be_a_plant_to_keep(tmp_path):
    study = study_of(tmp_path, ROOM, system={"variables": {"keep_heating": SWITCH}})
    with pytest.raises(cozeb.InputError, match="keep_heating: the building has no heating plant"):
        cozeb.check(study)
    study = study_of(tmp_path, SHOP, system={"variables": {"keep_heating": {"min": 0, "max": 1}}})
    with pytest.raises(cozeb.InputError, match="keep_heating is true, false or"):
        cozeb.check(study)


def test_a_heat_pump_is_kept_whole(tmp_path):
    unit = "HVACTemplate:Thermostat, Band, , 20, , 24; HVACTemplate:Zone:PTHP, Room, Band;"
    model = ROOM[: ROOM.index("Schedule:Constant, Dual")] + unit
    halves = {"keep_cooling": True, "keep_heating": False}
    with pytest.raises(cozeb.InputError, match=r"share a machine \(Room PTHP\)"):
        Case(load_study(study_of(tmp_path, model, system={"variables": halves})))
    case = Case(load_study(study_of(tmp_path, model, system={"variables": {"keep_cooling": True}})))
    assert any("keeps them together" in note for note in case.notes)
    either = {name: {"options": [False, True]} for name in halves}
    case = Case(load_study(study_of(tmp_path, model, system={"variables": either})))
    implied = _switches_left_out(case, {"keep_cooling": np.array([True, False])})
    assert implied["keep_heating"].tolist() == [True, False]


@pytest.mark.parametrize(
    ("name", "import_kwh", "cooling_kwh"),
    [("electric_heating", 23_873, 0), ("free_cooling", 34_005, 10_132)],
)
def test_the_cases_base_is_their_model(shared_cases, tmp_path, name, import_kwh, cooling_kwh):
    study = shared_cases / "verdicts" / f"{name}.yaml"
    # The case's saving was found at this price of a boiler.
    overrides = {"system.evaluations": 300, "system.boiler": {"price": 120, "maintenance": 0}}
    data = quietly(cozeb.run, study, out=tmp_path, overrides=overrides).data
    base = data["designs"]["base"]
    assert base["verified"]["import_kwh"] == pytest.approx(import_kwh, abs=2)
    assert base["verified"]["gas_kwh"] == 0
    kept = base["own_meters"]["kept"]
    plant_kwh = sum(kept[use]["electricity"] for use in kept.keys() & {"Pumps", "HeatRejection"})
    assert plant_kwh == pytest.approx(cooling_kwh, abs=2)
    # Both buy a boiler in place of the same electric heater, and the tower is left to cool.
    best = data["designs"][data["recommended"]]
    assert best["equipment"].keys() == {"boiler"}
    assert data["verdict"]["differences"]["saving"] == pytest.approx(53_002 / 2, rel=0.05)
    if name == "electric_heating":
        assert base["verified"]["total_cost"] == pytest.approx(53_002, abs=5)


@pytest.mark.parametrize(
    ("flags", "status", "price"),
    [({"existing": True}, "existing", 350), ({"new": True}, "new", 56), ({}, "new", 56)],
)
def test_init_offers_the_switches_and_prices_measures_by_status(tmp_path, flags, status, price):
    (tmp_path / "model.idf").write_text(SHOP, encoding="utf-8")
    sources = {"model": tmp_path / "model.idf"}
    path, notes, _ = start_study(tmp_path / "s", sources, {}, {"weather": "chicago"}, **flags)
    study = load_study(path).study
    assert study.building.status == status
    assert any("Assumed that the building is new" in note for note in notes) == (not flags)
    assert [name for name in study.system.variables if "keep" in name] == [
        "keep_heating",
        "keep_hot_water",
    ]
    glazing = (path.parent / "catalogues" / "glazing.csv").read_text("utf-8")
    assert f"double-low-e,1.7,0.58,0.76,{price}\n" in glazing


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"model": "m.idf", "existing": True, "new": True}, "Give one of them"),
        ({"template": "house", "floor_area": 99, "existing": True}, "A template is a new building"),
        ({"example": "robust", "new": True}, "copied as it is"),
    ],
)
def test_init_refuses_a_status_that_cannot_be(tmp_path, given, said):
    with pytest.raises(cozeb.InputError, match=said):
        cozeb.init(tmp_path, **given)
