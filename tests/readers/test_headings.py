"""Headings as meters, inverters and building management systems write them. Model-labelled."""

import pytest

from cozeb.readers.headings import names_price, power_named, price_unit
from cozeb.readers.units import units_in

READ = {
    "electricity_load": """
        electricity_load_kw | Load (kW) | load_kw | LOAD [KW] | Site load (kWh) | Building load kW
        Consumption (kWh) | Energy consumption [Wh] | Total consumption (kWh) | Usage (kWh)
        Electricity usage kWh | Electricity (kWh) | Electric demand (kW) | Demand kW | Home (kW)
        House consumption (W) | Energy Consumed (Wh) | Power demand [MW] | Load power (W) | Load
        SiteLoad_kW | Avg. load (kW) | 15-min demand (kW) | Electrical load in kilowatts
        Whole building electricity (kWh) | Energy use (kWh) | Verbrauch [kW] | Building (kW)
        Electricity:Facility [J](Hourly) | Measured load (kWe) | Stromverbrauch in kWh
    """,
    "pv": """
        pv_kw | PV (kW) | PV | PV power [W] | PV generation (kWh) | Solar (kWh) | Solar output kW
        Solar production (Wh) | PVPower_kW | Photovoltaic yield [kWh] | Solar PV generation (MWh)
        Rooftop solar (kW) | PV AC power (kW) | Solar Energy (kWh) | PV Produktion [kW]
        Energy Produced (Wh) | Generation (kWh) | Total PV production kWh | PV array output (kW)
        Solar electricity (kWh)
    """,
    "wind": """
        wind_kw | Wind (kW) | Wind power [MW] | Wind turbine output (kW) | Wind generation kWh
    """,
    "solar_heat": """
        solar_heat_kw | Solar thermal (kWh) | Solar thermal yield [kWh] | Collector output (kW)
        Solar collector heat (kBtu)
    """,
    "cooling_load": """
        cooling_load_kw | Cooling (kW) | Cooling load (tons) | Chilled water (ton-hours)
        CHW load (kBtu/h) | Space cooling demand [kW] | Cooling thermal energy (kWh) | Cooling load
        Cooling energy (ton-h) | DistrictCooling:Facility [J](Hourly) | Cooling (kWth)
    """,
    "heating_load": """
        heating_load_kw | Heating (kW) | Space heating load (kBtu/h) | Heat demand [kWh]
        Heating hot water (MMBtu) | Heat delivered (GJ) | DistrictHeatingWater:Facility [J](Hourly)
    """,
    "hot_water_load": """
        hot_water_load_kw | Hot water (kW) | DHW (kWh) | Domestic hot water demand [kW]
        Water heating (kW) | Service water heating load (kBtu/h)
        WaterSystems:DistrictHeatingWater [J](Hourly)
    """,
    "price": """
        price | Price ($/kWh) | Electricity price [EUR/MWh] | Import rate (p/kWh) | Hourly price
        Buy price (c/kWh) | Tariff (USD per kWh) | price_eur_mwh | Unit cost (£/kWh)
        Grid price (ct/kWh) | Strompreis [ct/kWh] | Purchase price $/kWh | TOU rate ($/K Wh)
    """,
}
NOT_READ = """
    Sell price ($/kWh) | Export price | Feed-in tariff (ct/kWh) | Export rate (p/kWh) | Price ($)
    Total price | Cost ($) | Cost | Energy cost (EUR) | Gas price ($/kWh) | Demand rate ($/kW)
    Carbon price ($/t) | Spot price (EUR/MWh) | LMP ($/MWh) | Heat price (EUR/MWh) | Rate | Tariff
    Tariff (kWh) | Rate 1 (kWh) | Flow rate | Price (öre/kWh) | CO2 (g/kWh) | Price forecast
    Wind (m/s) | Wind | Wind speed | Wind direction | Wind gust (mph) | Wind (km/h) | Windows (kW)
    Solar (W/m2) | Solar | Solar radiation (Wh/m²) | Solar gain (kW) | Solar heat gain (W) | GHI
    Solar altitude | Solar fraction | PV voltage (V) | PV current (A) | PV DC power (kW) | PV1 (kW)
    PV to grid (kWh) | PV self-consumption (kWh) | PV capacity (kWp) | PV curtailed (kW) | PV (%)
    PV temperature | Yield today (kWh) | Lifetime production (kWh) | PV forecast (kW)
    Specific yield (kWh/kWp) | Inverter 1 (kW) | Generator (kW) | Output (kW) | Power (kW)
    Cooling degree hours | Heating degree days | Cooling setpoint | Cooling (°C) | Cooling COP
    Cooling electricity (kW) | Cooling energy (kWh) | Cooling power (kW) | Cooling tower (kW)
    Cooling:Electricity [J](Hourly) | Cooling (kWe) | Cooling | Cooling capacity (tons)
    Heating consumption (kWh) | Heating gas (kWh) | Heating (therms) | Heat pump (kW) | Heat index
    Heating valve (%) | Heat recovery (kW) | Heat loss (W) | Heater (kW) | Reheat (kW)
    Hot water (gallons) | Hot water | Hot water temperature | Water heater (kW) | DHW (l/min)
    Water usage | Gas usage (kWh) | Usage (therms) | Consumption (m3) | Consumption (MJ) | AC (kW)
    Load (tons) | Load (kBtu/h) | Load (%) | Load (kVA) | Load (kWth) | Load factor | AC load (kW)
    Thermal load (kW) | Net load (kW) | Peak demand (kW) | Max demand kW | Contract demand (kW)
    Demand charge | Demand response (kW) | Load shed (kW) | Plug load (kW) | HVAC load (kW)
    Lighting (kW) | EV charger (kW) | Critical load (kW) | Load 2 (kW) | Load forecast (kW)
    Grid power (kW) | Grid consumption (kWh) | Import (kWh) | Export (kWh) | Site power (kW)
    Self consumption (kWh) | Cumulative consumption (kWh) | Meter reading (kWh) | Powerwall (kW)
    Battery power (kW) | Reactive power (kvar) | Apparent power (kVA) | Power factor | Warehouse kW
    unmet_cooling_kw | heat_power_kw | district_heat_kw | chiller_cooling_kw | auxiliary_power_kw
"""


def headings(text):
    return [one.strip() for line in text.strip().splitlines() for one in line.split("|")]


def read_as(heading, **options):
    unit = next(iter(units_in(heading)), None)
    if names_price(heading):
        return "price"
    return power_named(heading, unit, **{"is_only_pv": True, **options})


@pytest.mark.parametrize("quantity", READ)
def test_a_heading_that_leaves_no_doubt_is_read(quantity):
    found = {heading: read_as(heading) for heading in headings(READ[quantity])}
    assert found == dict.fromkeys(found, quantity)


def test_any_other_is_left_to_the_user():
    assert {one: read_as(one) for one in headings(NOT_READ) if read_as(one)} == {}


def test_the_site_and_the_file_settle_some_doubts():
    assert read_as("Generation (kWh)", is_only_pv=False) is None
    assert read_as("Load forecast (kW)", is_forecast=True) == "electricity_load"


@pytest.mark.parametrize(
    ("heading", "factor"),
    [("price", 1), ("Price ($/MWh)", 1e-3), ("Rate (p/kWh)", 0.01), ("price_ct_kwh", 0.01)],
)
def test_a_price_is_converted_to_whole_money_a_kwh(heading, factor):
    assert price_unit(heading).factor == pytest.approx(factor)
