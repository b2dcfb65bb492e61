"""A design's figures do not depend on the other designs in its batch, or on their order."""

import numpy as np
import pytest

from cozeb.case.scenarios import Scenario
from cozeb.case.site import Site
from cozeb.models.energyplus.own_plant import OwnPlant
from cozeb.models.loads import Loads, fuel_key
from cozeb.models.plant.keeping import Keeping
from cozeb.stages.best_rule import appraise_by_rule
from tests.case.plant_studies import LOADS, case_of

COUNT = 6
POWER = {"pv_area": 400, "battery_capacity": 200, "battery_power": 40}
COOLING = {"chiller_capacity": 80, "cogen_capacity": 40, "absorption_capacity": 30}
HEAT = {"heat_pump_capacity": 60, "boiler_capacity": 50, "electric_heater_capacity": 30}
STORES = {"cold_store_capacity": 300, "heat_store_capacity": 200}
TIME_OF_USE = {"periods": [{"price": 0.4, "hours": [16, 21]}]}
TIERED_DEMAND = {"demand": [{"price": 1, "tiers": [{"above": 35, "price": 40}]}]}
OFF_GRID = {"grid": {"connected": False}}
STUDIES = {
    "priority": (POWER | COOLING | HEAT, {"dispatch": "priority"}, {}),
    "rules": (POWER | COOLING | HEAT | STORES, OFF_GRID, {}),
    "reserves": (POWER | COOLING | HEAT, {"dispatch": "least_cost", **OFF_GRID}, {}),
    "time of use": (POWER | COOLING | HEAT, {}, TIME_OF_USE),
    "tiered demand": (POWER | {"chiller_capacity": 80} | HEAT, {}, TIERED_DEMAND),
    "demand and stores": (POWER | COOLING | HEAT | STORES, {}, {"demand_charge": 20}),
}
EFFORTS = {"rough": {"years": 1}, "search": {"years": 2}, "exact": {"exact": True}}


def random_designs(ranges, generator):
    """Each part is absent from about half of them, as it is in a search near a size of zero."""
    return {
        name: generator.uniform(0.2, 1, COUNT) * most * (generator.random(COUNT) < 0.55)
        for name, most in ranges.items()
    }


def random_loads(generator):
    """Each design's own. Some need no heat, and some no cooling."""
    scales = {name: generator.uniform(0.4, 1.6, COUNT) for name in LOADS.hourly}
    scales["heating"][0] = scales["hot_water"][0] = scales["cooling"][1] = 0
    return {name: np.outer(scales[name], kw) for name, kw in LOADS.hourly.items()}


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("study", STUDIES)
def test_a_design_has_the_same_figures_in_any_batch(tmp_path, study, effort):
    ranges, system, tariff = STUDIES[study]
    variables = {name: {"min": 0, "max": most} for name, most in ranges.items()}
    economics = {"years": 2, "tariff": tariff, "fuel_price": 0.5}
    case = case_of(tmp_path, system={"variables": variables, **system}, economics=economics)
    site, generator = Site(case, Scenario({})), np.random.default_rng(0)
    designs, loads = random_designs(ranges, generator), random_loads(generator)

    def figures(rows):
        chosen = {name: sizes[rows] for name, sizes in designs.items()}
        own_loads = Loads({name: kw[rows] for name, kw in loads.items()})
        return appraise_by_rule(site, chosen, own_loads, **EFFORTS[effort]).results

    together = figures(np.arange(COUNT))
    for rows in (np.arange(COUNT)[::-1], *np.arange(COUNT)[:, None]):
        for name, values in figures(rows).items():
            assert values == pytest.approx(together[name][rows], rel=1e-5, abs=1e-3), (name, rows)


@pytest.mark.parametrize("effort", ["search", "exact"])
def test_a_designs_pv_does_not_depend_on_how_the_others_are_turned(tmp_path, effort):
    case = case_of(
        tmp_path,
        building={"template": "shed"},
        envelope={"variables": {"orientation": {"min": 0, "max": 360}}},
        system={"variables": {"pv_area": 100, "pv_area_north": 50}},
        economics={"years": 2},
    )
    site, turns = Site(case, Scenario({})), np.array([2.5, 47.6, 182.4])

    def generated_kwh(orientation):
        designs = {"orientation": orientation, "pv_area": [100.0], "pv_area_north": [50.0]}
        return appraise_by_rule(site, designs, LOADS, **EFFORTS[effort]).results["generation_kwh"]

    alone = [generated_kwh(turn)[0] for turn in turns[:, None]]
    assert generated_kwh(turns) == pytest.approx(alone, rel=2e-6)


def test_a_kept_boilers_gas_follows_the_seasons_beside_a_design_that_needs_no_heat():
    heating_kw = np.outer([1, 0], np.arange(8760) < 31 * 24)
    gas_kwh = {fuel_key("heating", "gas"): np.array([900.0, 0])}
    loads = Loads({"heating": heating_kw}, fuel=gas_kwh)
    keeping = Keeping(OwnPlant((("heating",),)), {"keep_heating": np.ones(2, bool)}, loads)
    assert keeping.monthly_fuels(2, by_season=True)["gas"][0, :, 0].tolist() == [900, 0]
