"""Keeps a model's HVAC as it is, and says what becomes of it in the loads."""

from cozeb.models.energyplus.conversion.draft import Draft, listed
from cozeb.models.energyplus.model import has_hvac

_UNREAD = (
    "Coil:UserDefined",
    "ZoneHVAC:ForcedAir:UserDefined",
    "AirTerminal:SingleDuct:UserDefined",
    "CoilSystem:IntegratedHeatPump:",
)
_SOLAR_HEAT = ("SolarCollector:FlatPlate:", "SolarCollector:Integral")


def describe_own_hvac(draft: Draft) -> None:
    if has_hvac(draft.objects):
        draft.change(
            "Kept the model's HVAC. Cooling and heating are what its coils and emitters deliver, "
            "and its fans are in the electric load. For each load that a design does not keep, "
            "the study's plant takes the place of the model's chillers, boilers, compressors, "
            "water heaters, pumps and towers."
        )
    else:
        draft.change("Kept the model's own ideal loads as they are.")
    if draft.kinds("Generator:", "ElectricLoadCenter:Storage"):
        draft.change(
            "The model's own generators and batteries run as modelled in every design. The study's "
            "PV is added to them, so leave it only the roof that is still free."
        )
    if draft.kinds(*_SOLAR_HEAT):
        draft.change("The model's own solar heat counts only where the load it serves is kept.")
    if unread := [name for _, name, _ in draft.each(*_UNREAD)]:
        draft.warn(
            f"What {listed(unread)} delivers is not read in full, so cooling or heating is "
            "understated. Set building.hvac to ideal to count it."
        )
