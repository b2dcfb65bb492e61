"""Tax: against REopt's formula and a plain ledger, in the bound, and its bad input."""

import numpy as np
import pytest
import yaml

import cozeb
from cozeb.case.appraisal import appraise
from cozeb.case.cash_flow import cash_flow
from cozeb.errors import InputError
from cozeb.models.economics.ownership import Purchase
from cozeb.models.economics.returns import internal_rate_of_return
from cozeb.models.economics.weights import CostWeights
from cozeb.stages.envelope import flat_price_terms
from cozeb.study.economics import Economics
from cozeb.study.load import load_study
from cozeb.study.space import to_columns
from tests.case.test_grants import bound_and_cost
from tests.studies import made_up_loads, quietly, site_of, steady_loads

INFLATION = 0.025
FIVE_YEARS = [0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576]
ASSET = {"credit": 0.3, "depreciation": "macrs_5", "bonus": 0.4}


def real(nominal):
    return (1 + nominal) / (1 + INFLATION) - 1


def weights_of(rate, nominal_discount, asset=None, **more):
    tax = {"rate": rate, "inflation": INFLATION, "assets": {"part": asset} if asset else {}}
    terms = {"years": 20, "residual_value": False, "discount_rate": real(nominal_discount)}
    return CostWeights(Economics(tax=tax, **terms | more))


@pytest.mark.parametrize(
    ("price", "rate", "discount", "asset", "rebate", "effective"),
    [
        (1920, 0.26, 0.0624, ASSET | {"bonus": 1}, 0, 978.4337),
        (2000, 0.4, 0.081, ASSET | {"grant_lowers_basis": False}, 350, 513.1252),
        (1000, 0.26, 0.0624, {"credit": 0.3, "depreciation": "macrs_7"}, 0, 538.7577),
    ],
)
def test_effective_cost_by_reopts_formula(price, rate, discount, asset, rebate, effective):
    weights = weights_of(rate, discount, asset, incentives={"part": {"per_unit": rebate}})
    owned = weights.ownership("part", Purchase(np.array([price], float), 20, units=1))
    assert owned.total == pytest.approx([effective], abs=1e-4)


def test_effective_cost_with_a_replacement_by_reopts_formula():
    """REopt's replacement has a price of its own, which is in the money of its year."""
    weights = weights_of(0.4, 0.081, ASSET | {"credit": 0})
    first = weights.ownership("part", Purchase(np.array([500.0]), 20))
    again = Purchase(np.array([230 / (1 + INFLATION) ** 10]), 10)
    for replaced in (
        weights.ownership("part", again).replacement,
        weights.renewal(again, 10).total,
    ):
        assert first.total + replaced == pytest.approx([392.2045], abs=1e-4)


def test_a_bills_weight_is_reopts_present_worth_factor_after_tax():
    weights = weights_of(0.26, 0.0564, years=25, escalation={"electricity": real(0.019)})
    assert weights.of_bill("electricity").sum() == pytest.approx(16.18109 * 0.74, abs=1e-5)


@pytest.mark.parametrize("life", [4, 25])
@pytest.mark.parametrize("years", [3, 10])
def test_the_cash_flow_is_that_of_a_ledger_in_the_money_of_each_year(years, life):
    """A part of 1,000 with a grant of 200 and upkeep of 20, beside a bill and export income."""
    index = (1 + INFLATION) ** np.arange(30)
    ledger = np.zeros(30)
    ledger[0], ledger[1] = 800, -0.3 * 800
    basis = 800 * (1 - 0.15)
    ledger[1] -= 0.26 * basis * 0.4
    ledger[1:7] -= 0.26 * basis * 0.6 * np.array(FIVE_YEARS)
    standing, bought_in = ledger @ 1.07 ** -np.arange(30.0), 0
    for year in range(1, years + 1):
        costs = 20 + 300 * 1.02**year - 50
        if year % life == 0 and year < years:
            costs, standing, bought_in = costs + 1000, 740, year
        ledger[year] += costs * index[year] * (1 - 0.26)
    ledger[years] -= standing * (1 - (years - bought_in) / life) * index[years]
    expected = ledger * 1.07 ** -np.arange(30.0)

    terms = {"years": years, "residual_value": True, "escalation": {"gas": 0.02}}
    weights = weights_of(0.26, 0.07, ASSET, incentives={"part": {"share": 0.2}}, **terms)
    owned = weights.ownership("part", Purchase(np.array([1000.0]), life, 0.02))
    bills = {"gas": np.full(years, 300.0), "feed_in": np.full(years, -50.0)}
    flow = weights.cash_flow({"part": owned}, bills)
    assert sum(flow.present.values()) == pytest.approx([*expected[:years], expected[years:].sum()])
    assert sum(flow.undiscounted.values())[:years] == pytest.approx((ledger / index)[:years])
    billed = sum(weights.of_bill(name) @ bill for name, bill in bills.items())
    assert owned.total + billed == pytest.approx([expected.sum()])


def test_a_long_life_and_every_relief_do_not_make_owning_earn_money():
    grant = {"part": {"share": 0.5}}
    weights = weights_of(0.4, INFLATION, ASSET, residual_value=True, incentives=grant)
    assert 0 < weights.ownership("part", Purchase(np.array([1000.0]), 200)).total < 30


def test_tax_in_the_appraisal_the_envelope_stage_and_the_cash_flow():
    changes = {"system.grid.connected": True, "economics.years": 10}
    changes["envelope.variables.roof_insulation.cost"] = {"per_m3": 100, "maintenance": 0.01}
    tax = {"rate": 0.3, "assets": {"roof_insulation": ASSET, "pv": ASSET}}
    sites = [site_of(changes | more, "off-grid-costed") for more in ({}, {"economics.tax": tax})]
    design = to_columns([{"roof_insulation": 0.1, "pv_area": 200, "battery_capacity": 20}])
    loads = steady_loads(electricity=10, cooling=1)
    before, after = (appraise(site, design, loads, exact=True) for site in sites)

    for name in ("capital_cost", "running_cost", "energy_cost", "import_kwh"):
        assert after.results[name] == pytest.approx(before.results[name])
    assert after.penalties["unmet_cooling"] == before.penalties["unmet_cooling"] > 0
    assert after.bills["electricity"] == pytest.approx(0.7 * before.bills["electricity"])
    assert after.owned["pv"].tax_credit < 0 == after.owned["battery"].tax_credit
    present = cash_flow(after, sites[1].study.economics)["present"]
    assert sum(map(sum, present.values())) == pytest.approx(after.results["total_cost"][0])

    # The envelope stage weighs the envelope against bills before tax.
    bare = to_columns([{"roof_insulation": 0}])
    yearly = [flat_price_terms(sites[1], one, loads.annual())[0] for one in (design, bare)]
    annuity = CostWeights(sites[0].study.economics).annuity
    assert (yearly[0] - yearly[1]) * 0.7 * annuity == pytest.approx(after.results["envelope_cost"])


@pytest.mark.parametrize("life", [8, 25])
@pytest.mark.parametrize("lowers", [True, False])
def test_the_bound_counts_tax_as_the_appraisal_does(life, lowers):
    changes = {"system.grid.connected": True, "system.boiler": {"price": 100, "life_years": life}}
    asset = ASSET | {"grant_lowers_basis": lowers}
    changes["economics.tax"] = {"rate": 0.3, "assets": {"boiler": asset}}
    grant, loads = {"share": 0.5, "cap": 200}, steady_loads(electricity=3, heating=5)
    bound, cost = bound_and_cost({"boiler_capacity": 10}, loads, changes, grant, "boiler")
    assert bound == pytest.approx(cost, rel=1e-6)


@pytest.mark.parametrize("life_hours", [50_000, 200_000])
def test_the_bound_on_a_taxed_engine_that_wears(life_hours):
    engine = {"price": 2000, "life_hours": life_hours, "efficiency_curve": [0.3, 0, 0]}
    changes = {"system.cogen": engine, "economics.fuel_price": 0.1}
    changes["economics.tax"] = {"rate": 0.3, "assets": {"cogen": ASSET}}
    plant, grant, loads = {"cogen_capacity": 10}, {"share": 0.2}, steady_loads(electricity=10)
    bound, cost = bound_and_cost(plant, loads, changes, grant, "cogen")
    assert bound <= cost + 1e-3
    changes["economics.discount_rate"] = 0
    bound, cost = bound_and_cost(plant, loads, changes, grant, "cogen")
    assert 0.99 * cost < bound <= cost + 1e-3


@pytest.mark.parametrize(
    ("gains", "rate"),
    [
        ([-100, 110], 0.1),
        ([-100, 0, 81], -0.1),
        ([0, -100, 10, 110, 0], 0.1),
        ([-100, 60, -10, 80, -8.52], None),
        ([-100, 230, -132], "10 % and 20 %"),
        ([-100, -5, -5], "no return"),
        ([100, -110], "a loan"),
        ([1e-13, 5, 5], "no outlay"),
        ([0, 0], "no difference"),
    ],
)
def test_the_internal_rate_of_return(gains, rate):
    found = internal_rate_of_return(np.array(gains, float))
    if isinstance(rate, str):
        assert found is None
    else:
        assert found == pytest.approx(rate) if rate else found > 0
        assert gains @ (1 + found) ** -np.arange(len(gains)) == pytest.approx(0, abs=1e-9)


def written(folder, tax):
    load_kw = made_up_loads(electricity=40).hourly["electricity"]
    np.savetxt(folder / "load.csv", load_kw, "%.3f", header="kW", comments="")
    pv = {"degradation": 0, "price_per_kw": 2600}
    study = {
        "format_version": 2,
        "weather": "tampa",
        "building": {"loads": {"electricity": {"file": "load.csv"}}},
        "system": {"variables": {"pv_area": {"min": 0, "max": 1500}}, "evaluations": 100, "pv": pv},
        "economics": {"tariff": {"price": 0.12, "feed_in_price": 0.02}, "tax": tax},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    return folder


def test_a_credit_makes_pv_worth_buying_and_the_bound_follows(tmp_path):
    tax = {"rate": 0.26, "assets": {"pv": {"credit": 0}}}
    assert quietly(cozeb.run, written(tmp_path, tax)).data["verdict"]["outcome"] == "keep"
    tax["assets"]["pv"] = ASSET
    data = quietly(cozeb.run, written(tmp_path, tax)).data
    verdict, designs = data["verdict"], data["designs"]
    assert verdict["outcome"] == "saves"
    assert 0 <= data["certificate"]["gap"] < 3e-4

    base, ours = (
        np.sum([*designs[key]["cash_flow"]["undiscounted"].values()], axis=0)
        for key in ("base", "coordinated")
    )
    rate = verdict["differences"]["internal_rate_of_return"]
    assert (base - ours) @ (1 + rate) ** -np.arange(26.0) == pytest.approx(0, abs=1e-3)
    assert "over 25 years after tax, in today's money" in verdict["text"]
    assert "years before tax." in verdict["text"]
    nominal = (1 + rate) * 1.025 - 1
    assert f"{rate:.1%} a year in real terms, or {nominal:.1%} with inflation" in verdict["text"]


@pytest.mark.parametrize(
    ("tax", "words"),
    [
        ({"rate": 26}, "economics.tax.rate: must be less than 1, not 26. Write a share as a"),
        ({"rate": -0.1}, "economics.tax.rate: must be greater"),
        ({"inflation": 0.02}, "economics.tax.rate: is missing"),
        ({"rate": 0.2, "inflation": 2.5}, "economics.tax.inflation: .* as a fraction"),
        ({"depreciation": [0.5, 0.3]}, "pv.depreciation: the shares sum to 0.8, and must sum to 1"),
        ({"depreciation": []}, "sum to 0,"),
        ({"depreciation": [50, 50]}, "Write 20 % as 0.2"),
        ({"depreciation": [1.5, -0.5]}, "from 0 to 1"),
        ({"depreciation": "macrs_6"}, "'macrs_6' is no schedule. Write macrs_5, macrs_7, or"),
        ({"depreciation": 5}, "'5' is no schedule"),
        ({"credit": 30}, "pv.credit: .* as a fraction"),
        ({"credit": 0.3, "bonus": 1}, "a bonus needs a depreciation schedule"),
        ({"credit": 1, "depreciation": [1]}, "give back 113% of its price"),
        ({}, "give a credit or a depreciation schedule"),
    ],
)
def test_senseless_tax_is_refused(tmp_path, tax, words):
    if tax.keys().isdisjoint(("rate", "inflation")):
        tax = {"rate": 0.26, "assets": {"pv": tax}}
    (tmp_path / "study.yaml").write_text(
        yaml.safe_dump({"format_version": 2, "economics": {"tax": tax}}), encoding="utf-8"
    )
    with pytest.raises(InputError, match=words):
        load_study(tmp_path)


def test_an_unknown_asset_is_refused_and_one_left_out_is_named(tmp_path):
    with pytest.raises(InputError, match=r"economics\.tax\.assets: 'pvs' is no part.*pv"):
        cozeb.check(written(tmp_path, {"rate": 0.26, "assets": {"pvs": ASSET}}))
    warnings = cozeb.check(written(tmp_path, {"rate": 0.26}))["warnings"]
    assert "nothing is deducted for the first cost of pv." in " ".join(warnings)
