"""The kernel's settings for each design, from its equipment and the study."""

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.plant.equipment import Equipment
from cozeb.study.schema import Study

WATER_KWH_M3_K = 1.163
TANK_SURFACE_M2 = 5.8
"""Of a 1 m³ cylinder twice as tall as it is wide; it grows as volume to the power ⅔."""
CATALOGUE_CHILLER_MIN_LOAD = 0.2
UNLIMITED_KW = 1e9


def grid_limits(study: Study) -> tuple[float, float]:
    """Most import and most export [kW]."""
    grid = study.system.grid
    bought, sold = (
        (UNLIMITED_KW if limit is None else limit) * grid.connected
        for limit in (grid.import_limit_kw, grid.export_limit_kw)
    )
    return bought, sold


def _cooling(plant: Equipment, study: Study, peak_kw: Floats) -> dict[str, Floats | float]:
    system, auxiliaries = study.system, study.system.auxiliaries
    from_catalogue = "chiller" in plant.product
    cop_a, cop_b, cop_c = (0, 0, 0) if from_catalogue else system.chiller.cop_curve
    has_absorption = (plant.size["absorption"] > 0) & (plant.size["cogen"] > 0)
    # With no chiller there is no chilled water or cooled air to move.
    moved_kw = np.where(has_absorption | (plant.size["chiller"] > 0), peak_kw, 0)
    return {
        "per_peak_cooling": 1 / np.maximum(peak_kw, 1e-9),
        "pump_kw": auxiliaries.chilled_water_pump * moved_kw,
        "fan_kw": auxiliaries.fans * moved_kw,
        "condenser_kw": auxiliaries.condenser_pump * moved_kw,
        "tower_kw": auxiliaries.tower * moved_kw,
        "absorption_kw": np.where(system.cogen.heat_recovery > 0, plant.size["absorption"], 0),
        "absorption_cop": system.absorption.cop,
        "chiller_unit_kw": plant.unit_size("chiller"),
        "chiller_kw": plant.size["chiller"],
        "chiller_min_load": CATALOGUE_CHILLER_MIN_LOAD if from_catalogue else 1e-9,
        "eir_a": plant.trait("chiller", "eir_a", 0),
        "eir_b": plant.trait("chiller", "eir_b", 1),
        "eir_c": plant.trait("chiller", "eir_c", 0),
        "cop_a": plant.trait("chiller", "cop", cop_a),
        "cop_b": cop_b,
        "cop_c": cop_c,
    }


def _power(plant: Equipment, study: Study) -> dict[str, Floats | float]:
    system, battery, capacity = study.system, study.system.battery, plant.size["battery"]
    import_limit, export_limit = grid_limits(study)
    return {
        "inverter": system.inverter_efficiency,
        "wind_kw": plant.size["wind"] * system.inverter_efficiency,
        "import_limit": import_limit,
        "export_limit": export_limit,
        "cogen_unit_kw": plant.unit_size("cogen"),
        "cogen_kw": plant.size["cogen"],
        **dict(zip(("cogen_a", "cogen_b", "cogen_c"), system.cogen.efficiency_curve, strict=True)),
        "heat_recovery": system.cogen.heat_recovery,
        "battery_floor": battery.min_charge * capacity,
        "battery_ceiling": battery.max_charge * capacity,
        "battery_energy": battery.initial_charge * capacity,
        "charge_kw": battery.charge_rate * capacity,
        "discharge_kw": battery.discharge_rate * capacity,
        "charge_efficiency": battery.charge_efficiency,
        "discharge_efficiency": battery.discharge_efficiency,
    }


def _heat(plant: Equipment, study: Study) -> dict[str, Floats | float]:
    system, collector, water = study.system, study.system.collector, study.system.water
    volume = plant.size["tank"]
    per_kw = np.where(volume > 0, plant.size["collector"], 0) / 1000
    optical = plant.trait("collector", "optical_efficiency", collector.optical_efficiency)
    return {
        "heat_distribution": system.auxiliaries.heat_distribution,
        "heat_pump_kw": plant.size["heat_pump"],
        "heater_kw": plant.size["electric_heater"],
        "boiler_kw": plant.size["boiler"],
        "boiler_efficiency": plant.trait("boiler", "efficiency", system.boiler.efficiency),
        "district_kw": plant.size["district_heat"],
        "collector_gain": per_kw * optical,
        "collector_loss": per_kw * plant.trait("collector", "loss_w_m2k", collector.loss_w_m2k),
        "collector_loss2": per_kw * plant.trait("collector", "loss_w_m2k2", collector.loss_w_m2k2),
        "tank_kwh_k": np.maximum(volume * WATER_KWH_M3_K, 1e-6),
        "tank_loss": system.tank.loss_w_m2k * TANK_SURFACE_M2 * volume ** (2 / 3) / 1000,
        "tank_max_c": system.tank.max_c,
        "tank_c": water.mains_c,
        "mains_c": water.mains_c,
        "hot_water_c": water.hot_water_c,
        "supply_c": water.heating_supply_c,
        "return_c": water.heating_return_c,
    }


def kernel_settings(
    plant: Equipment, study: Study, peak_cooling_kw: Floats
) -> dict[str, Floats | float]:
    economics, penalties, cogen = study.economics, study.penalties, study.system.cogen
    heat = _heat(plant, study)
    return {
        **_cooling(plant, study, peak_cooling_kw),
        **_power(plant, study),
        **heat,
        "fuel_price": economics.fuel_price_per_kwh,
        "cogen_wear_price": plant.price["cogen"] * plant.unit_size("cogen") / cogen.life_hours,
        "boiler_price": economics.gas_price / heat["boiler_efficiency"],
        "district_price": economics.district_heat_price,
        "unmet_power_price": penalties.unmet_power,
        "unmet_cooling_price": penalties.unmet_cooling,
        "unmet_heat_price": penalties.unmet_heat,
        "shaves_peaks": float(economics.tariff.demand_charge > 0),
    }
