"""What a building asks of its plant."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from cozeb.arrays import Floats

SERIES = ("cooling", "electricity", "heating", "hot_water")
APPLIANCE_GAS = "appliance_gas_kwh"


@dataclass(frozen=True)
class Loads:
    """The year of one design, or of many along a leading axis."""

    hourly: Mapping[str, Floats]
    """Each of SERIES [kW], with hours on the last axis. Electricity leaves out the plant's own."""
    comfort: Mapping[str, Floats] = field(default_factory=dict)
    """Annual comfort figures, one value a design. One that the model cannot give is absent."""
    fuel: Mapping[str, Floats] = field(default_factory=dict)
    """APPLIANCE_GAS, a year's gas for cooking, laundry and the like; absent if none is counted."""
    metered: Mapping[str, float] = field(default_factory=dict)
    """A year on the model's own meters [kWh], from a simulation that kept its HVAC."""

    def annual(self) -> dict[str, Floats]:
        """Each series' sum as `<series>_kwh`, the fuel and the comfort figures."""
        sums = {f"{name}_kwh": kw.sum(axis=-1, dtype=float) for name, kw in self.hourly.items()}
        return {**sums, **self.fuel, **self.comfort}
