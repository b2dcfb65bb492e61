"""Closing the hour's cooling and power balances, once the co-generators' output is chosen."""

from cozeb.models.plant.kernel.block import (
    LANES,
    NEGLIGIBLE_KW,
    ONE,
    TINY,
    ZERO,
    Block,
    Hour,
    clip,
    inlined,
)
from cozeb.models.plant.kernel.machines import (
    chiller_power,
    cogen_fuel,
    cogens_running,
    use_waste_heat,
)


@inlined
def battery_can_give(b: Block, j: int, reserve: float) -> float:
    """Power after the inverter, leaving `reserve` [kWh] above the battery's floor."""
    stored = b.battery_energy[j] - b.battery_floor[j] - reserve
    power: float = clip(stored * b.discharge_efficiency[j], ZERO, b.discharge_kw[j]) * b.inverter[j]
    return power


@inlined
def battery_can_take(b: Block, j: int, level: float) -> float:
    """Power that would bring the battery up to `level` [kWh]."""
    return clip((level - b.battery_energy[j]) / b.charge_efficiency[j], ZERO, b.charge_kw[j])


@inlined
def supply_cooling(b: Block) -> None:
    for j in range(LANES):
        output = b.cogen[j] = b.solved_output[j]
        b.fuel[j] = cogen_fuel(b, j, output)
        b.cogens_running[j] = cogens_running(b, j, output) if output > ZERO else ZERO
        absorbed, electric, _ = use_waste_heat(b, j, b.fuel[j] - output)
        b.absorption_cooling[j], b.chiller_cooling[j] = absorbed, electric
        b.chiller_power[j] = chiller_power(b, j, electric)
        unmet = b.cooling_load[j] - absorbed - electric
        b.unmet_cooling[j] = unmet if unmet > NEGLIGIBLE_KW else ZERO


@inlined
def supply_power(b: Block, stores_surplus: bool) -> None:
    """The battery's free energy, the grid, then its reserve; a surplus is stored, sold or spilt."""
    for j in range(LANES):
        gap = b.base_demand[j] + b.chiller_power[j] + b.heat_power[j] - b.renewable[j] - b.cogen[j]
        discharge = clip(gap, ZERO, b.battery_free[j])
        gap -= discharge
        bought = clip(gap + b.top_up[j], ZERO, b.import_limit[j])
        gap -= bought
        from_reserve = clip(gap, ZERO, b.battery_spare[j])
        surplus = max(-gap, ZERO)
        wanted = surplus if stores_surplus else max(b.top_up[j], surplus - b.export_limit[j])
        charge = min(min(wanted, surplus), battery_can_take(b, j, b.battery_ceiling[j]))
        b.battery_discharge[j] = discharge + from_reserve
        b.battery_charge[j] = charge
        b.grid_import[j] = bought
        b.grid_export[j] = min(surplus - charge, b.export_limit[j])
        b.spilled[j] = surplus - charge - b.grid_export[j]
        unmet = gap - from_reserve
        b.unmet_power[j] = unmet if unmet > NEGLIGIBLE_KW else ZERO


@inlined
def close_hour(b: Block, hour: Hour, has_heat: bool) -> None:
    """Move the battery, and add the hour to the month's totals."""
    buy_price = hour.buy_price
    for j in range(LANES):
        drawn = b.battery_discharge[j] / (b.inverter[j] * b.discharge_efficiency[j])
        change = b.battery_charge[j] * b.charge_efficiency[j] - drawn
        b.battery_energy[j] += change
        b.total_battery_throughput[j] += abs(change)
        demand = b.base_demand[j] + b.chiller_power[j] + b.heat_power[j]
        b.total_generation[j] += b.renewable[j]
        b.total_demand[j] += demand
        b.total_load_match[j] += min(max(b.renewable[j], TINY) / max(demand, TINY), ONE)
        bought, sold = b.grid_import[j], b.grid_export[j]
        b.total_import[j] += bought
        b.total_export[j] += sold
        b.total_import_cost[j] += bought * buy_price
        b.total_export_value[j] += sold * buy_price
        b.total_net_squared[j] += (bought - sold) * (bought - sold)
        b.peak_import[j] = max(b.peak_import[j], bought)
        b.peak_export[j] = max(b.peak_export[j], sold)
        b.total_fuel[j] += b.fuel[j]
        b.total_cogen_hours[j] += b.cogens_running[j]
        b.total_unmet_power[j] += b.unmet_power[j]
        b.total_unmet_cooling[j] += b.unmet_cooling[j]
        unmet = b.unmet_power[j] + b.unmet_cooling[j] + b.unmet_heat[j]
        b.total_unmet_hours[j] += ONE if unmet > ZERO else ZERO
        b.total_heat_rejected[j] += (
            b.chiller_cooling[j]
            + b.chiller_power[j]
            + b.absorption_cooling[j] * (ONE + ONE / b.absorption_cop[j])
        )
        if has_heat:
            b.total_gas[j] += b.gas[j]
            b.total_district_heat[j] += b.district_heat[j]
            b.total_unmet_heat[j] += b.unmet_heat[j]
