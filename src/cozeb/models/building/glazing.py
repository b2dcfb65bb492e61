"""The U-value, solar heat gain and visible transmittance of outside windows."""

from cozeb.models.building.objects import OPENING, add
from cozeb.models.energyplus.model import EpJson

SIMPLE = "WindowMaterial:SimpleGlazingSystem"


def glaze_bare_windows(objects: EpJson, *, u: float, shgc: float, transmittance: float) -> None:
    """Give this glazing to the windows that have no construction yet."""
    fields = {
        "u_factor": u,
        "solar_heat_gain_coefficient": shgc,
        "visible_transmittance": transmittance,
    }
    layers = {"outside_layer": add(objects, SIMPLE, "Glazing", fields)}
    name = add(objects, "Construction", "Window", layers)
    for window in objects[OPENING].values():
        window.setdefault("construction_name", name)
