"""From a plant's operation to its costs, balances and objective (Li and Wang 2019, Eq. 4–7)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cozeb.arrays import Columns, Floats
from cozeb.models import indicators
from cozeb.models.economics import Ownership, annuity_factor, ownership, present_value_factors
from cozeb.models.envelope_cost import envelope_costs
from cozeb.models.loads import Loads
from cozeb.models.operation import Operation, Site
from cozeb.models.plant.equipment import PARTS, Catalogue, Equipment
from cozeb.models.plant.settings import WATER_KWH_M3_K
from cozeb.study.schema import Study
from cozeb.study.space import count_of
from cozeb.year import HOURS, MONTH_STARTS

SEARCH_YEARS = {"priority": 8, "least_cost": 3}
"""Years simulated to settle a design. The all-or-nothing battery of `priority` makes each year's
cost ragged, which only more years smooth. Exploring takes one year, and verification them all."""
CARRIERS = {"electricity": "import", "fuel": "fuel", "gas": "gas", "district_heat": "district_heat"}
"""Each thing bought, and the kernel's total of it."""


@dataclass(frozen=True)
class Appraisal:
    """Every array has a value for each design."""

    results: dict[str, Floats]
    """Named as in `study.results`."""
    owned: dict[str, Ownership]
    """Of each part of the plant and each priced envelope variable."""
    bills: dict[str, Floats]
    """Present value of each; income is negative."""
    penalties: dict[str, Floats]
    equipment: Equipment
    hourly: Mapping[str, Floats]


class _Life:
    """Sums over the life, of figures given as [design, simulated year]."""

    def __init__(self, operation: Operation, study: Study) -> None:
        self._years_from, self._economics = operation.years_from, study.economics
        self._mean_from = operation.years_from.mean(axis=0)
        self.annual = {name: totals.sum(axis=0) for name, totals in operation.monthly.items()}

    def mean(self, yearly: Floats | str) -> Floats:
        values = self.annual[yearly] if isinstance(yearly, str) else yearly
        return np.asarray(values @ self._mean_from)

    def total(self, yearly: Floats | str) -> Floats:
        return self.mean(yearly) * self._economics.years

    def present(self, yearly: Floats, escalation: float) -> Floats:
        economics = self._economics
        factors = present_value_factors(economics.years, economics.discount_rate, escalation)
        return yearly @ (factors @ self._years_from)


def _yearly_bills(
    operation: Operation, life: _Life, study: Study, hot_water_kwh: Floats
) -> dict[str, tuple[Floats, float]]:
    """Each bill at today's prices as [design, simulated year], and its escalation."""
    economics, tariff, annual = study.economics, study.economics.tariff, life.annual
    growth, water = economics.escalation, study.system.water
    metered = np.minimum(annual["import"] / np.maximum(annual["export"], 1e-9), 1)
    metered *= tariff.export == "net_metering"
    hot_water_m3 = hot_water_kwh / (WATER_KWH_M3_K * (water.hot_water_c - water.mains_c))
    water_m3 = annual["heat_rejected"] * study.system.auxiliaries.tower_water
    peaks_kw = operation.monthly["peak_import"].sum(axis=0)
    return {
        "electricity": (annual["import_cost"], growth.electricity),
        "demand_charge": (peaks_kw * tariff.demand_charge, growth.electricity),
        "net_metering": (0 - metered * annual["export_value"], growth.electricity),
        "feed_in": (0 - (1 - metered) * annual["export"] * tariff.feed_in_price, growth.feed_in),
        "fuel": (annual["fuel"] * economics.fuel_price_per_kwh, growth.fuel),
        "gas": (annual["gas"] * economics.gas_price, growth.gas),
        "district_heat": (
            annual["district_heat"] * economics.district_heat_price,
            growth.district_heat,
        ),
        "water": ((water_m3 + hot_water_m3[:, None]) * economics.water_price, growth.water),
    }


def _plant_costs(plant: Equipment, life: _Life, study: Study) -> dict[str, Ownership]:
    system, economics, battery = study.system, study.economics, study.system.battery
    usable_kwh = plant.size["battery"] * (battery.max_charge - battery.min_charge)
    cycles = 0.5 * life.mean("battery_throughput") / np.maximum(usable_kwh, 1e-9)
    hours_each = life.mean("cogen_hours") / np.maximum(plant.count["cogen"], 1)
    worn_out_after = {
        "cogen": system.cogen.life_hours / np.maximum(hours_each, 1e-9),
        "battery": np.minimum(battery.life_cycles / np.maximum(cycles, 1e-9), battery.life_years),
    }
    return {
        part: ownership(
            plant.size[part] * plant.price[part],
            worn_out_after[part] if part in worn_out_after else getattr(system, part).life_years,
            getattr(system, part).maintenance,
            years=economics.years,
            discount_rate=economics.discount_rate,
            residual_value=economics.residual_value,
            wears_out=part in worn_out_after,
        )
        for part in PARTS
        if plant.size[part].any()
    }


def _balances(life: _Life, bills: Mapping[str, Floats], study: Study) -> dict[str, Floats]:
    balance, credit = study.balance, study.balance.export_credit
    bought = {carrier: life.mean(total) for carrier, total in CARRIERS.items()}
    exported = life.mean("export") * credit
    income = -(bills["feed_in"] + bills["net_metering"])
    paid = np.sum([bills[name] for name in (*CARRIERS, "demand_charge")], axis=0)
    sides = {
        "generation": (life.mean("demand"), life.mean("generation")),
        "site_energy": indicators.weighted_balance(bought, exported, dict.fromkeys(CARRIERS, 1)),
        "primary_energy": indicators.weighted_balance(
            bought, exported, dict(balance.primary_factors)
        ),
        "carbon": indicators.weighted_balance(bought, exported, dict(balance.carbon_factors)),
        "cost": (paid, income * credit),
    }
    net = {name: debits - credits for name, (debits, credits) in sides.items()}
    return {
        **{f"{total}_kwh": bought[carrier] for carrier, total in CARRIERS.items()},
        **{f"{total}_kwh": life.mean(total) for total in ("export", "generation", "demand")},
        "site_energy_kwh": net["site_energy"],
        "primary_energy_kwh": net["primary_energy"],
        "carbon_kg": net["carbon"],
        "energy_cost": net["cost"],
        "net_zero_ratio": indicators.net_zero_ratio(*sides[balance.net_zero or "primary_energy"]),
    }


def _grid_indicators(operation: Operation, life: _Life) -> dict[str, Floats]:
    monthly, annual = operation.monthly, life.annual
    net = monthly["import"] - monthly["export"]
    hours = np.diff(MONTH_STARTS).astype(float)[:, None, None]
    impact = indicators.grid_impact(net, monthly["net_squared"], monthly["demand"], hours)
    largest = np.maximum(monthly["peak_import"], monthly["peak_export"]).max(axis=0)
    spread = indicators.deviation(net.sum(axis=0), annual["net_squared"], HOURS)
    return {
        "grid_impact": life.total(np.where(monthly["demand"] > 0, impact, 0).sum(axis=0)),
        "load_match_hourly": life.mean("load_match") / HOURS,
        "load_match_monthly": life.mean(
            indicators.load_match(monthly["generation"], monthly["demand"])
        ),
        "grid_interaction_hourly": life.mean(spread / np.maximum(largest, 1e-9)),
        "grid_interaction_monthly": life.mean(indicators.grid_interaction(net)),
        "peak_import_kw": life.mean(monthly["peak_import"].max(axis=0)),
    }


def _sizing(plant: Equipment, operation: Operation) -> dict[str, Floats]:
    size = plant.size
    heat_kw = size["heat_pump"] * operation.heat_pump_share_at_peak
    heat_kw = heat_kw + size["boiler"] + size["district_heat"] + size["electric_heater"]
    cooling_kw = size["chiller"] + size["absorption"] * (size["cogen"] > 0)
    sizing = {}
    for name, capacity_kw, peak_kw in (
        ("cooling", cooling_kw, operation.peak_cooling_kw),
        ("heat", heat_kw, operation.peak_heat_kw),
    ):
        sizing[f"peak_{name}_kw"] = peak_kw
        sizing[f"{name}_sizing"] = np.where(peak_kw > 0, capacity_kw / np.maximum(peak_kw, 1e-9), 1)
    return sizing


def discomfort_cost(site: Site, comfort: Mapping[str, Floats]) -> Floats:
    """A year of Eq. 3's discomfort term."""
    price = site.buy_prices.mean() * site.study.penalties.discomfort
    return np.asarray(price * comfort.get("discomfort", 0.0))


def appraise(
    site: Site,
    designs: Columns,
    loads: Loads,
    *,
    exact: bool = False,
    years: int | None = None,
    catalogues: Mapping[str, Catalogue] | None = None,
) -> Appraisal:
    """Run and cost designs. `loads` has a row for each design, or one series for them all."""
    study, economics, prices = site.study, site.study.economics, site.study.penalties
    annual = loads.annual()
    count = count_of({**designs, **annual})
    building = {name: np.broadcast_to(values, count) for name, values in annual.items()}
    plant = site.equip(designs, count, catalogues)
    years = years or SEARCH_YEARS[study.system.dispatch]
    operation = site.operate(designs, plant, loads, None if exact else years)
    life = _Life(operation, study)

    yearly = _yearly_bills(operation, life, study, building["hot_water_kwh"])
    bills = {name: life.present(*bill) for name, bill in yearly.items()}
    mean_bills = {name: life.mean(bill) for name, (bill, _) in yearly.items()}
    envelope = envelope_costs(site.case, designs, economics)
    owned = {**_plant_costs(plant, life, study), **envelope}
    annuity = annuity_factor(economics.years, economics.discount_rate)
    grid = _grid_indicators(operation, life)
    unmet = {f"unmet_{kind}": life.total(f"unmet_{kind}") for kind in ("power", "cooling", "heat")}
    penalties = {name: getattr(prices, name) * amount for name, amount in unmet.items()}
    penalties["grid_impact"] = prices.grid_impact * grid["grid_impact"]
    zero = np.zeros(count)
    penalties["discomfort"] = zero + annuity * discomfort_cost(site, loads.comfort)

    total_cost = sum((cost.total for cost in owned.values()), sum(bills.values(), zero))
    envelope_cost = sum((cost.total for cost in envelope.values()), zero)
    objective = sum(penalties.values(), total_cost)
    upkeep = sum((cost.maintenance for cost in owned.values()), zero) / annuity
    all_loads_kwh = sum((building[f"{name}_kwh"] for name in loads.hourly), zero) * economics.years
    results = {
        "objective": objective,
        "system_objective": objective - envelope_cost - penalties["discomfort"],
        "total_cost": total_cost,
        "capital_cost": sum((cost.capital for cost in owned.values()), zero),
        "envelope_cost": envelope_cost,
        "running_cost": sum(mean_bills.values(), upkeep),
        **{f"{name}_kwh": amount for name, amount in unmet.items()},
        "unmet_hours": life.mean("unmet_hours"),
        "unmet_share": sum(unmet.values(), zero) / np.maximum(all_loads_kwh, 1e-9),
        **_balances(life, mean_bills, study),
        **grid,
        **_sizing(plant, operation),
        **building,
    }
    return Appraisal(results, owned, bills, penalties, plant, operation.hourly)
