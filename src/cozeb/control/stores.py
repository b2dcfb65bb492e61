"""A store's content from step to step."""

from cozeb.control.clock import STEP_HOURS
from cozeb.parts.installed import StoreLimits

NO_STORE = StoreLimits(0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0)


class Store:
    """Its power is positive as it discharges."""

    def __init__(self, name: str = "", limits: StoreLimits = NO_STORE) -> None:
        self.name, self.limits = name, limits
        self.usable_kwh: float = limits.ceiling_kwh - limits.floor_kwh
        self.above_floor_kwh: float = limits.initial_kwh - limits.floor_kwh
        self._kept = (1 - limits.loss) ** STEP_HOURS

    @property
    def energy_kwh(self) -> float:
        return float(self.limits.floor_kwh + self.above_floor_kwh)

    def measure(self, energy_kwh: float) -> None:
        self.above_floor_kwh = min(max(energy_kwh - self.limits.floor_kwh, 0), self.usable_kwh)

    def power_range(self) -> tuple[float, float]:
        """From the most that it can take in a step, as a negative power, to the most it gives."""
        limits, held_kwh = self.limits, self.above_floor_kwh * self._kept
        fills_kw = (self.usable_kwh - held_kwh) / (limits.charge_efficiency * STEP_HOURS)
        empties_kw = held_kwh * limits.discharge_efficiency / STEP_HOURS
        return -min(limits.charge_kw, fills_kw), min(limits.discharge_kw, empties_kw)

    def run(self, power_kw: float, flows: dict[str, float]) -> None:
        if not self.name:
            return
        limits, charge_kw, discharge_kw = self.limits, max(-power_kw, 0.0), max(power_kw, 0.0)
        gain_kw = charge_kw * limits.charge_efficiency - discharge_kw / limits.discharge_efficiency
        self.measure(limits.floor_kwh + self.above_floor_kwh * self._kept + gain_kw * STEP_HOURS)
        flows[f"{self.name}_charge"] = charge_kw
        flows[f"{self.name}_discharge"] = discharge_kw
        flows[f"{self.name}_energy"] = self.energy_kwh
