"""The cheapest supply for each hour, with battery energy held back for dearer hours ahead.

Three reserves are planned backwards through the year. Reserve k is the energy that later hours of
a tier above k will use, and that no surplus or worthwhile purchase in between will bring. The last
is for hours that would otherwise go short.
"""

from cozeb.arrays import Floats
from cozeb.models.plant.kernel.balance import battery_can_give, battery_can_take
from cozeb.models.plant.kernel.block import (
    HALF,
    LANES,
    ONE,
    TIERS,
    ZERO,
    Block,
    Hour,
    clip,
    copy_lanes,
    inlined,
)
from cozeb.models.plant.kernel.heat import order_by_cost
from cozeb.models.plant.kernel.machines import chiller_power, cogen_efficiency, demand_at

FIRM = TIERS - 1


@inlined
def plan_reserves(b: Block, hour: Hour, reserves: Floats, row: int, has_heat: bool) -> None:
    """From the reserves [row, tier, lane] needed after this hour, set those needed before it."""
    buy_price, hour_tier, fill_tier = hour.buy_price, hour.tier, hour.fill_tier
    # `low` holds the likely deficit, and `high` the shortfall with every other source at full.
    for j in range(LANES):
        if has_heat:
            order_by_cost(b, j, buy_price)
        b.low[j] = demand_at(b, j, ZERO, has_heat) - b.renewable[j]
    for j in range(LANES):
        if has_heat:
            order_by_cost(b, j, b.unmet_power_price[j])
        firm_supply = b.renewable[j] + b.cogen_kw[j] + b.import_limit[j]
        b.high[j] = demand_at(b, j, b.cogen_kw[j], has_heat) - firm_supply
        b.last_gap[j] = ZERO
    for tier in range(FIRM, -1, -1):
        copy_lanes(b.reserve, reserves[row, tier])
        for j in range(LANES):
            deficit, shortfall = b.low[j], b.high[j]
            used = max(deficit if hour_tier > tier else shortfall, ZERO) / b.inverter[j]
            spare = b.import_limit[j] - deficit if tier >= fill_tier else -deficit
            refill = clip(-shortfall if tier == FIRM else spare, ZERO, b.charge_kw[j])
            needed = (
                b.reserve[j]
                + min(used, b.discharge_kw[j]) / b.discharge_efficiency[j]
                - refill * b.charge_efficiency[j]
            )
            # Each reserve includes those of the tiers above it.
            b.last_gap[j] = clip(needed, b.last_gap[j], b.battery_ceiling[j] - b.battery_floor[j])
        copy_lanes(reserves[row - 1, tier], b.last_gap)


@inlined
def price_heat_sources(b: Block, hour: Hour) -> None:
    """Order the heat sources at the price of the electricity that the heat pump would draw."""
    buy_price, sell_price = hour.buy_price, hour.sell_price
    for j in range(LANES):
        cooling = chiller_power(b, j, min(b.cooling_load[j], b.chiller_kw[j]))
        heating = min(b.heat_left[j], b.heat_pump_limit[j] + b.heater_kw[j]) * b.heat_pump_eir[j]
        deficit = b.base_demand[j] + cooling + heating - b.renewable[j]
        beyond_grid = deficit - b.import_limit[j]
        generated = b.fuel_price[j] / cogen_efficiency(b, j, ONE)
        price = generated if beyond_grid <= b.cogen_kw[j] else b.unmet_power_price[j]
        price = buy_price if beyond_grid <= ZERO else price
        forgone = sell_price if -deficit < b.export_limit[j] else ZERO
        order_by_cost(b, j, forgone if deficit <= ZERO else price)


@inlined
def offer_battery(b: Block, hour: Hour, reserves: Floats, row: int, has_heat: bool) -> None:
    """Split the battery into free and reserved energy, and say how much it should be topped up."""
    tier, fill_tier, is_paid_to_buy = int(hour.tier), int(hour.fill_tier), hour.buy_price < ZERO
    copy_lanes(b.reserve, reserves[row, tier])
    copy_lanes(b.fill_level, reserves[row, fill_tier])
    copy_lanes(b.firm_reserve, reserves[row, FIRM])
    for j in range(LANES):
        free = ZERO if is_paid_to_buy else battery_can_give(b, j, b.reserve[j])
        b.battery_free[j] = free
        b.battery_spare[j] = battery_can_give(b, j, ZERO) - free
        b.firm_top_up[j] = battery_can_take(b, j, b.battery_floor[j] + b.firm_reserve[j])
        wanted = battery_can_take(b, j, b.battery_floor[j] + b.fill_level[j])
        # Under a demand charge, buying for the battery never sets the month's peak.
        headroom = b.peak_import[j] - (demand_at(b, j, ZERO, has_heat) - b.renewable[j])
        wanted = min(wanted, headroom) if b.shaves_peaks[j] > ZERO else wanted
        b.top_up[j] = max(wanted, b.firm_top_up[j])
        b.solved_output[j] = ZERO


@inlined
def bound_output(b: Block, buys_first: bool) -> None:
    """Prepare to solve for an output that follows the load, or only what the grid cannot give."""
    for j in range(LANES):
        own_supply = b.renewable[j] + b.battery_free[j] - b.firm_top_up[j]
        b.other_supply[j] = own_supply + (b.import_limit[j] if buys_first else ZERO)
        b.low[j], b.high[j] = b.cooling_output[j], b.cogen_kw[j]
        demand = b.base_demand[j] + b.chiller_power[j] + b.heat_power[j]
        b.cogen[j] = demand - b.other_supply[j]


@inlined
def keep_if_cheaper(b: Block, hour: Hour, is_first: bool) -> None:
    """Cost the flows just worked out, and keep their co-generator output if it is the best yet."""
    buy_price, sell_price = hour.buy_price, hour.sell_price
    for j in range(LANES):
        # Reserve energy is worth less than load unmet now, and far more than fuel.
        reserve_lost = max(b.battery_discharge[j] - b.battery_free[j], ZERO) - min(
            b.battery_charge[j], b.firm_top_up[j]
        )
        cost = (
            b.fuel[j] * b.fuel_price[j]
            + b.cogens_running[j] * b.cogen_wear_price[j]
            + b.boiler_heat[j] * b.boiler_price[j]
            + b.district_heat[j] * b.district_price[j]
            + b.grid_import[j] * buy_price
            - b.grid_export[j] * sell_price
            + (b.unmet_power[j] + HALF * reserve_lost) * b.unmet_power_price[j]
            + b.unmet_cooling[j] * b.unmet_cooling_price[j]
            + b.unmet_heat[j] * b.unmet_heat_price[j]
        )
        is_best = is_first | (cost < b.best_cost[j])
        b.best_cost[j] = cost if is_best else b.best_cost[j]
        b.best_output[j] = b.solved_output[j] = b.cogen[j] if is_best else b.best_output[j]
