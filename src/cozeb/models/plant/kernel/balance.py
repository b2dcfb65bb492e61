"""Opening an hour, closing its power balance, and adding it to the month."""

from typing import NamedTuple

from cozeb.models.plant.kernel.block import (
    LANES,
    NEGLIGIBLE_KW,
    ONE,
    TINY,
    ZERO,
    Block,
    Kind,
    clip,
    inlined,
)
from cozeb.models.plant.kernel.machines import Served, auxiliary_power


class Offer(NamedTuple):
    """What the battery may do this hour [kW]."""

    free: float
    spare: float
    """Held in reserve, and given only if load would otherwise go unmet."""
    top_up: float
    """To be bought for it."""
    stores_surplus: bool


class Power(NamedTuple):
    discharge: float
    charge: float
    bought: float
    sold: float
    spilled: float
    unmet: float
    over_target: float
    """Of what is bought."""


class Prices(NamedTuple):
    """Of a kWh of electricity this hour."""

    buy: float
    sell: float


@inlined
def invert_settings(b: Block) -> None:
    """Once a year, since a division costs as much as a dozen multiplications."""
    for j in range(LANES):
        b.per_cogen_kw[j] = ONE / b.cogen_unit_kw[j]
        b.per_chiller_kw[j] = ONE / b.chiller_unit_kw[j]
        b.per_absorption_cop[j] = ONE / b.absorption_cop[j]
        b.per_charge_efficiency[j] = ONE / b.battery_charge_efficiency[j]
        b.stored_per_given[j] = ONE / b.battery_discharge_efficiency[j]


@inlined
def open_lane(b: Block, j: int, wind_output: float, kind: Kind) -> tuple[float, float]:
    """PV and wind power, and the demand before chillers and heat sources."""
    pv, wind = b.solar[j] * b.solar_weight[j], wind_output * b.wind_kw[j]
    auxiliaries = auxiliary_power(b, j, kind)
    if kind.exact:
        b.pv[j], b.wind[j], b.auxiliary_power[j] = pv, wind, auxiliaries
    return pv + wind, b.electricity_load[j] + auxiliaries


@inlined
def battery_can_give(b: Block, j: int, reserve: float) -> float:
    """Power after the inverter, leaving `reserve` [kWh] above the battery's floor."""
    stored = b.battery_energy[j] - b.battery_floor_kwh[j] - reserve
    return clip(stored * b.battery_discharge_efficiency[j], ZERO, b.battery_discharge_kw[j])


@inlined
def battery_can_take(b: Block, j: int, level: float) -> float:
    """Power that would bring the battery up to `level` [kWh]."""
    return clip(
        (level - b.battery_energy[j]) * b.per_charge_efficiency[j], ZERO, b.battery_charge_kw[j]
    )


@inlined
def import_allowed(b: Block, j: int, kind: Kind) -> float:
    """The most that is bought before the battery's reserve and the co-generators are called on."""
    allowed: float = b.import_target[j] if kind.planned else b.import_limit[j]
    return allowed


@inlined
def export_allowed(b: Block, j: int, sell_price: float) -> float:
    """Nothing is sold at a loss: the surplus is curtailed."""
    allowed: float = b.export_limit[j] * (ZERO if sell_price < ZERO else ONE)
    return allowed


@inlined
def share_power(b: Block, j: int, gap: float, offer: Offer, sell_price: float, kind: Kind) -> Power:
    """The battery's free energy, the grid, then its reserve; a surplus is stored, sold or spilt."""
    export_limit = export_allowed(b, j, sell_price)
    # A plan may give the building the battery's energy, so that more of the PV's is sold.
    discharge = clip(gap + export_limit if kind.planned else gap, ZERO, offer.free)
    gap -= discharge
    bought = clip(gap + offer.top_up, ZERO, import_allowed(b, j, kind)) if kind.on_grid else ZERO
    gap -= bought
    from_reserve = clip(gap, ZERO, offer.spare) if kind.by_cost else ZERO
    over = clip(gap - from_reserve, ZERO, b.import_limit[j] - bought) if kind.planned else ZERO
    surplus = max(-gap, ZERO)
    wanted = surplus if offer.stores_surplus else max(offer.top_up, surplus - export_limit)
    charge = min(min(wanted, surplus), battery_can_take(b, j, b.battery_ceiling_kwh[j]))
    sold = min(surplus - charge, export_limit) if kind.on_grid else ZERO
    spilled = surplus - charge - sold
    unmet = gap - from_reserve - over
    return Power(discharge + from_reserve, charge, bought + over, sold, spilled, unmet, over)


@inlined
def unless_rounding(unmet: float) -> float:
    return unmet if unmet > NEGLIGIBLE_KW else ZERO


@inlined
def record_lane(b: Block, j: int, served: Served, power: Power) -> None:
    b.cogen[j], b.cogens_running[j], b.fuel[j] = served.output, served.running, served.fuel
    b.absorption_cooling[j], b.chiller_cooling[j] = served.absorbed, served.chilled
    b.chiller_power[j], b.heat_power[j] = served.chiller_power, served.heat_power
    b.cogen_heat[j], b.heat_pump_heat[j] = served.recovered_heat, served.pumped
    b.boiler_heat[j], b.gas[j] = served.boiled, served.boiled / b.boiler_efficiency[j]
    b.district_heat[j], b.heater_heat[j] = served.district, served.heated
    b.battery_discharge[j], b.battery_charge[j] = power.discharge, power.charge
    b.spilled[j] = power.spilled
    b.unmet_power[j] = unless_rounding(power.unmet)
    b.unmet_cooling[j] = unless_rounding(served.unmet_cooling)
    b.unmet_heat[j] = unless_rounding(served.unmet_heat)


@inlined
def close_lane(
    b: Block, j: int, renewable: float, served: Served, offer: Offer, prices: Prices, kind: Kind
) -> None:
    """Settle the power balance, move the battery, and add the hour to the month's totals."""
    power = share_power(b, j, served.demand - renewable - served.output, offer, prices.sell, kind)
    change = power.charge * b.battery_charge_efficiency[j] - power.discharge * b.stored_per_given[j]
    b.battery_energy[j] += change
    b.total_battery_throughput[j] += abs(change)
    b.total_generation[j] += renewable
    b.total_demand[j] += served.demand
    b.total_load_match[j] += min(max(renewable, TINY) / max(served.demand, TINY), ONE)
    b.total_fuel[j] += served.fuel
    b.total_cogen_hours[j] += served.running
    b.total_unmet_power[j] += unless_rounding(power.unmet)
    most_unmet = power.unmet
    if kind.on_grid:
        b.total_import[j] += power.bought
        b.total_export[j] += power.sold
        b.total_import_cost[j] += power.bought * prices.buy
        b.total_export_value[j] += power.sold * prices.sell
        b.total_net_squared[j] += (power.bought - power.sold) * (power.bought - power.sold)
        b.peak_import[j] = max(b.peak_import[j], power.bought)
        b.peak_export[j] = max(b.peak_export[j], power.sold)
        b.grid_import[j], b.grid_export[j] = power.bought, power.sold
    if kind.cools:
        b.total_unmet_cooling[j] += unless_rounding(served.unmet_cooling)
        b.total_heat_rejected[j] += (
            served.chilled
            + served.chiller_power
            + served.absorbed * (ONE + b.per_absorption_cop[j])
        )
        most_unmet = max(most_unmet, served.unmet_cooling)
    if kind.heats:
        b.total_gas[j] += served.boiled / b.boiler_efficiency[j]
        b.total_district_heat[j] += served.district
        b.total_unmet_heat[j] += unless_rounding(served.unmet_heat)
        most_unmet = max(most_unmet, served.unmet_heat)
        if kind.has_stores:
            b.spare_heat[j] = served.spare_heat
    b.total_unmet_hours[j] += ONE if most_unmet > NEGLIGIBLE_KW else ZERO
    if kind.exact:
        record_lane(b, j, served, power)
