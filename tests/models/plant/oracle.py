"""The paper's priority dispatch, one plant and one hour at a time, written to be read.

It shares no code with the kernel. Its constants are those of the paper and the study's defaults.
"""

import math
from dataclasses import dataclass

INVERTER, BATTERY_EFFICIENCY = 0.92, 0.85
HEAT_RECOVERY, ABSORPTION_COP, BOILER_EFFICIENCY = 0.8, 0.7, 0.9


def chiller_cop(part_load):
    return -6.563 * part_load**2 + 10.714 * part_load + 1.0794


def cogen_efficiency(part_load):
    return -0.2 * part_load**2 + 0.4 * part_load + 0.1


def auxiliary_power(cooling, peak):
    if cooling == 0:
        return 0.0
    flow = cooling / peak
    pump, fans = (10 * flow - flow**2) / 9, (8 * flow + 12 * flow**3) / 20
    return peak * (0.07 * pump + 0.15 * fans + 0.02 + 0.015 * flow**1.5)


def fewest_units(load, capacity):
    return max(1, math.ceil(load / capacity - 1e-6))


def least_that_suffices(suffices, low, high):
    if suffices(low):
        return low
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high


@dataclass
class Plant:
    cogen_capacity: float
    cogen_count: int
    absorption_capacity: float
    chiller_capacity: float
    chiller_count: int
    battery_capacity: float
    heat_pump_capacity: float = 0
    boiler_capacity: float = 0
    connected: bool = False

    def __post_init__(self):
        self.stored = 0.5 * self.battery_capacity

    def chiller_power(self, cooling):
        running = fewest_units(cooling, self.chiller_capacity)
        return cooling / chiller_cop(cooling / (running * self.chiller_capacity))

    def fuel(self, output, least_running):
        running = max(fewest_units(output, self.cogen_capacity), least_running)
        return output / cogen_efficiency(output / (running * self.cogen_capacity))

    def serve(self, hour, output, least_running):
        """Cooling and heat while the co-generators give `output`, and the power that takes."""
        fuel = self.fuel(output, least_running)
        recovered = (fuel - output) * HEAT_RECOVERY
        absorbed = min(recovered * ABSORPTION_COP, self.absorption_capacity, hour["cooling"])
        electric = min(hour["cooling"] - absorbed, self.chiller_capacity * self.chiller_count)
        heat = max(hour["heating"] - (recovered - absorbed / ABSORPTION_COP), 0)
        pumped = min(heat, self.heat_pump_capacity * hour["heat_pump_share"])
        boiled = min(heat - pumped, self.boiler_capacity)
        flows = {
            "cogen": output,
            "fuel": fuel,
            "absorption_cooling": absorbed,
            "chiller_cooling": electric,
            "unmet_cooling": hour["cooling"] - absorbed - electric,
            "chiller_power": self.chiller_power(electric),
            "heat_pump_heat": pumped,
            "heat_power": pumped / hour["heat_pump_cop"],
            "gas": boiled / BOILER_EFFICIENCY,
            "unmet_heat": heat - pumped - boiled,
            "auxiliary_power": auxiliary_power(hour["cooling"], hour["peak_cooling"])
            + 0.02 * hour["heating"],
        }
        drawn = sum(flows[name] for name in ("chiller_power", "heat_power", "auxiliary_power"))
        return flows, hour["electricity"] + drawn - hour["renewable"] - output

    def step(self, hour):
        most = self.cogen_capacity * self.cogen_count
        beyond_chillers = hour["cooling"] - self.chiller_capacity * self.chiller_count
        needed = min(max(beyond_chillers, 0), self.absorption_capacity)
        each_unit_cools = self.cogen_capacity * (0.7 / 0.3) * HEAT_RECOVERY * ABSORPTION_COP
        least_running = min(fewest_units(needed, each_unit_cools), max(self.cogen_count, 1))
        above_floor = max(self.stored - 0.2 * self.battery_capacity, 0)
        battery_can = min(above_floor * BATTERY_EFFICIENCY, 0.5 * self.battery_capacity) * INVERTER

        flows, deficit = self.serve(hour, 0, least_running)
        discharge = 0
        if (needed > 0 and most > 0) or deficit > battery_can:

            def suffices(output):
                trial, short = self.serve(hour, output, least_running)
                return short <= 0 and trial["absorption_cooling"] >= needed - 1e-12

            output = least_that_suffices(suffices, 0, most)
            flows, deficit = self.serve(hour, output, least_running)
        else:
            discharge = max(deficit, 0)
        short, surplus = max(deficit - discharge, 0), max(-deficit, 0)
        room = (0.8 * self.battery_capacity - self.stored) / BATTERY_EFFICIENCY
        charge = min(surplus, 0.2 * self.battery_capacity, room)
        self.stored += charge * BATTERY_EFFICIENCY - discharge / INVERTER / BATTERY_EFFICIENCY
        return {
            **flows,
            "battery_discharge": discharge,
            "battery_charge": charge,
            "battery_energy": self.stored,
            "grid_import" if self.connected else "unmet_power": short,
            "grid_export" if self.connected else "spilled": surplus - charge,
        }
