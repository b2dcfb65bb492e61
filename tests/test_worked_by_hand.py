"""One small study from its file to results.json, against arithmetic that uses none of our models.

The study states every figure that matters, so that no default enters.
"""

import html
import io
import json

import numpy as np
import pandas as pd
import pvlib
import pytest

import cozeb
from cozeb.report import terminal
from tests.studies import quietly, site_of

STUDY = """
format_version: 2
weather: chicago
building: {loads: {electricity: {file: load.csv}}}
system:
  variables: {pv_area: 100, battery_capacity: 20}
  dispatch: least_cost
  certificate: false
  inverter_efficiency: 0.95
  pv:
    efficiency: 0.2
    price_per_kw: 1500
    upkeep_per_kw: 20
    life_years: 24
    degradation: 0.02
    model: pvwatts
    losses: 0.1
    dc_ac_ratio: 1.25
    temperature_coefficient: -0.004
    tilt: 30
    azimuth: 180
    ground_coverage_ratio: null
  battery:
    price: 300
    power_price: 0
    maintenance: 0.02
    life_years: 4
    life_cycles: 100000
    min_charge: 0.1
    max_charge: 0.9
    initial_charge: 0.1
    charge_rate: 0.25
    discharge_rate: 0.5
    charge_efficiency: 0.9
    discharge_efficiency: 0.98
    standing_loss: 0
economics:
  years: 6
  discount_rate: 0.04
  residual_value: true
  escalation: {electricity: 0.02, feed_in: 0.02}
  incentives: {pv: {share: 0.3, cap: 7500}}
  tariff: {price: 0.25, feed_in_price: 0.05, fixed_charge: 15, minimum_charge: 330}
balance: {carbon_factors: {electricity: 0.4}}
"""
LOAD_KW = 4
YEAR = np.arange(1, 7)
DISCOUNT, GROWTH = 1.04**-YEAR, 1.02**YEAR
MONTH = pd.date_range("2023-01-01", periods=8760, freq="h").month.to_numpy() - 1

# 20 kW of PV cost 30,000. The grant of 9,000 is capped at 7,500, and 18 of 24 years are left.
PV = {
    "capital": 30_000,
    "incentive": -7500,
    "replacement": 0,
    "maintenance": 400 * DISCOUNT.sum(),
    "residual": -22_500 * 18 / 24 / 1.04**6,
}
# The battery is replaced after 4 years, and the second has 2 of its 4 years left.
BATTERY = {
    "capital": 6000,
    "incentive": 0,
    "replacement": 6000 / 1.04**4,
    "maintenance": 120 * DISCOUNT.sum(),
    "residual": -6000 * 2 / 4 / 1.04**6,
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("by-hand")
    (folder / "study.yaml").write_text(STUDY, encoding="utf-8")
    (folder / "load.csv").write_text("kW\n" + f"{LOAD_KW}\n" * 8760, encoding="utf-8")
    quietly(cozeb.run, folder / "study.yaml", out=folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def data(out):
    return json.loads((out / "results.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def new_pv_kw(out):
    """The run's own first year. It is checked against pvlib, and all else is worked from it."""
    return pd.read_csv(out / "hourly_coordinated.csv")["pv_kw"].to_numpy()


def pvlib_ac_kw():
    epw = io.StringIO(site_of({"weather": "chicago"}).weather.recorded_epw)
    air, place = pvlib.iotools.read_epw(epw, coerce_year=2023)
    air.index += pd.Timedelta(minutes=30)
    sun = pvlib.solarposition.get_solarposition(air.index, place["latitude"], place["longitude"])
    angles = 30, 180, sun["apparent_zenith"], sun["azimuth"]
    extra = pvlib.irradiance.get_extra_radiation(np.arange(8760) // 24 + 1)
    poa = pvlib.irradiance.get_total_irradiance(
        *angles, air["dni"], air["ghi"], air["dhi"], extra, albedo=0.2, model="perez"
    ).fillna(0)
    diffuse_share = pvlib.iam.marion_diffuse("physical", 30)
    transmitted = (
        poa["poa_direct"] * pvlib.iam.physical(pvlib.irradiance.aoi(*angles))
        + poa["poa_sky_diffuse"] * diffuse_share["sky"]
        + poa["poa_ground_diffuse"] * diffuse_share["ground"]
    )
    cell_c = pvlib.temperature.noct_sam(
        poa["poa_global"], air["temp_air"], air["wind_speed"], noct=49, module_efficiency=0.19
    )
    dc_kw = pvlib.pvsystem.pvwatts_dc(transmitted, cell_c, 20, -0.004) * (1 - 0.1)
    return pvlib.inverter.pvwatts(dc_kw, 20 / 1.25 / 0.95, 0.95).fillna(0).to_numpy()


@pytest.fixture(scope="module")
def exchange_kwh(new_pv_kw):
    """Bought and sold, each as [year, month]. The battery takes any surplus, and gives it back."""
    bought, sold = np.zeros((2, 6, 12))
    stored, outlet = 2.0, 0.98 * 0.95
    for year in range(6):
        for month, pv_kw in zip(MONTH, (new_pv_kw * 0.98**year).tolist(), strict=True):
            if pv_kw > LOAD_KW:
                taken = min(pv_kw - LOAD_KW, 5, (18 - stored) / 0.9)
                stored += taken * 0.9
                sold[year, month] += pv_kw - LOAD_KW - taken
            else:
                given = min(LOAD_KW - pv_kw, (stored - 2) * outlet)
                stored -= given / outlet
                bought[year, month] += LOAD_KW - pv_kw - given
    return bought, sold


@pytest.fixture(scope="module")
def yearly_bills(exchange_kwh):
    """At today's prices."""
    bought, sold = exchange_kwh
    charges = 0.25 * bought - 0.05 * sold + 15
    assert 0.2 < (charges < 330).mean() < 0.8, "the minimum must decide some months, and not all"
    return np.maximum(charges, 330).sum(axis=1)


BASE_BILL = 8760 * LOAD_KW * 0.25 + 12 * 15


@pytest.fixture(scope="module")
def total_cost(yearly_bills):
    return sum(PV.values()) + sum(BATTERY.values()) + yearly_bills @ (GROWTH * DISCOUNT)


def test_pv_gives_what_pvlib_does(new_pv_kw):
    theirs = pvlib_ac_kw()
    assert new_pv_kw.sum() == pytest.approx(theirs.sum(), rel=0.005)
    assert new_pv_kw.max() == pytest.approx(theirs.max())
    assert np.abs(new_pv_kw - theirs).mean() < 0.01 * theirs.mean()


def test_energy_and_carbon(data, new_pv_kw, exchange_kwh):
    bought, sold = (kwh.sum() / 6 for kwh in exchange_kwh)
    expected = {
        "generation_kwh": new_pv_kw.sum() * np.mean(0.98 ** (YEAR - 1)),
        "import_kwh": bought,
        "export_kwh": sold,
        "carbon_kg": 0.4 * (bought - sold),
    }
    verified = data["designs"]["coordinated"]["verified"]
    assert {name: verified[name] for name in expected} == pytest.approx(expected)


def test_what_each_part_costs(data):
    owned = data["designs"]["coordinated"]["costs"]["owned"]
    assert owned == {"pv": pytest.approx(PV), "battery": pytest.approx(BATTERY)}


def test_life_cycle_cost(data, total_cost):
    verified = data["designs"]["coordinated"]["verified"]
    assert verified["capital_cost"] == pytest.approx(28_500)
    assert verified["total_cost"] == pytest.approx(total_cost)
    assert verified["objective"] == pytest.approx(total_cost)


def test_cash_flow(data, yearly_bills):
    expected = np.r_[28_500, yearly_bills * GROWTH + 400 + 120]
    expected[4] += 6000
    expected[6] -= 16_875 + 3000
    flow = data["designs"]["coordinated"]["cash_flow"]
    undiscounted, present = (np.sum([*flow[k].values()], 0) for k in ("undiscounted", "present"))
    assert undiscounted == pytest.approx(expected)
    assert present == pytest.approx(expected * np.r_[1, DISCOUNT])


def test_the_verdict_in_the_file_the_terminal_and_the_page(data, out, yearly_bills, total_cost):
    saving = BASE_BILL * (GROWTH @ DISCOUNT) - total_cost
    payback_years = 28_500 / (BASE_BILL - yearly_bills.mean() - 400 - 120)
    verdict = data["verdict"]
    assert (verdict["outcome"], data["recommended"]) == ("saves", "coordinated")
    assert verdict["differences"]["saving"] == pytest.approx(saving)
    assert verdict["differences"]["payback_years"] == pytest.approx(payback_years)

    shown = " ".join(line.plain for line in terminal.summary(data) if hasattr(line, "plain"))
    page = html.unescape((out / "report.html").read_text(encoding="utf-8"))
    for text in (verdict["text"], shown, page):
        assert f"saves {saving:,.0f} USD over 6 years" in text
        assert "28,500 USD more capital" in text


def test_under_net_metering_the_minimum_charge_comes_after_the_credit(out, new_pv_kw):
    """With more PV and no battery, summer's surplus is carried into autumn's bills."""
    changes = {"system.variables": {"pv_area": 120}, "economics.tariff.export": "net_metering"}
    changes["economics.tariff.minimum_charge"] = 60
    designs = quietly(cozeb.run, out.parent / "study.yaml", overrides=changes).data["designs"]
    bills = np.zeros(6)
    for year in range(6):
        credit_kwh = 0
        for net_kwh in np.bincount(MONTH, LOAD_KW - 1.2 * new_pv_kw * 0.98**year):
            bills[year] += max(0.25 * max(net_kwh - credit_kwh, 0) + 15, 60)
            credit_kwh = max(credit_kwh - net_kwh, 0)
        bills[year] -= 0.05 * credit_kwh
    found = designs["coordinated"]["costs"]["bills"]
    assert found["minimum_charge"] > 0 > found["net_metering"]
    assert sum(found.values()) == pytest.approx(bills @ (GROWTH * DISCOUNT))
