"""Centre-of-glass ratings of layered glazing, by ISO 15099 at NFRC 100 and 200 conditions."""

from dataclasses import dataclass

import numpy as np

from cozeb.arrays import Floats
from cozeb.models.building.objects import Fields, number

STEFAN_BOLTZMANN = 5.67e-8
HEIGHT_M = 1.0
GASES = {
    # Conductivity [W/(m·K)], viscosity [Pa·s] and specific heat [J/(kg·K)], each as a + b·T,
    # then molar mass [kg/kmol]: ISO 15099, Annex B.
    "Air": (2.873e-3, 7.760e-5, 3.723e-6, 4.940e-8, 1002.737, 1.2324e-2, 28.97),
    "Argon": (2.285e-3, 5.149e-5, 3.379e-6, 6.451e-8, 521.929, 0.0, 39.948),
    "Krypton": (9.443e-4, 2.826e-5, 2.213e-6, 7.777e-8, 248.091, 0.0, 83.8),
    "Xenon": (4.538e-4, 1.723e-5, 1.069e-6, 7.414e-8, 158.340, 0.0, 131.3),
}


@dataclass(frozen=True)
class Conditions:
    outdoor_k: float
    indoor_k: float
    outdoor_convection: float
    """[W/(m²·K)]"""
    sun: float
    """[W/m²]"""


WINTER = Conditions(255.15, 294.15, 26.0, 0.0)
SUMMER = Conditions(305.15, 297.15, 15.0, 783.0)


def rate(layers: list[tuple[str, Fields]]) -> tuple[float, float, float] | None:
    """U-value [W/(m²·K)], SHGC and visible transmittance, from the type and fields of each layer.

    None unless the layers are panes of spectral-average data with common gases between them.
    """
    panes = [fields for _, fields in layers[::2]]
    gaps = [(number(fields, "thickness"), _gas(kind, fields)) for kind, fields in layers[1::2]]
    if (
        len(layers) % 2 == 0
        or any(kind != "WindowMaterial:Glazing" for kind, _ in layers[::2])
        or any(pane["optical_data_type"] != "SpectralAverage" for pane in panes)
        or any(number(pane, "infrared_transmittance_at_normal_incidence") > 0.05 for pane in panes)
        or not all(gas.any() for _, gas in gaps)
    ):
        return None
    transmitted, absorbed = _optics(panes, "solar")
    u = -_inward_flux(panes, gaps, WINTER, 0 * absorbed) / (WINTER.indoor_k - WINTER.outdoor_k)
    lit, dark = (_inward_flux(panes, gaps, SUMMER, share * absorbed) for share in (1, 0))
    shgc = transmitted + (lit - dark) / SUMMER.sun
    return round(u, 3), round(shgc, 3), round(_optics(panes, "visible")[0], 3)


def _gas(kind: str, fields: Fields) -> Floats:
    """A row of GASES, or zeros if there is none. A mixture takes the mean of its parts."""
    parts = [(fields.get("gas_type", ""), 1.0)]
    if kind == "WindowMaterial:GasMixture":
        used = range(1, int(fields["number_of_gases_in_mixture"]) + 1)
        parts = [(fields[f"gas_{n}_type"], fields[f"gas_{n}_fraction"]) for n in used]
    return np.asarray(
        [part for _, part in parts] @ np.array([GASES.get(g, (0,) * 7) for g, _ in parts])
    )


def _optics(panes: list[Fields], band: str) -> tuple[float, Floats]:
    """The share of a normal beam that gets through, and the share that each pane absorbs."""
    data = []
    for pane in panes:
        clean = number(pane, f"{band}_transmittance_at_normal_incidence")
        lost = clean * (
            1 - number(pane, "dirt_correction_factor_for_solar_and_visible_transmittance", 1)
        )
        front, back = (
            number(pane, f"{side}_side_{band}_reflectance_at_normal_incidence")
            for side in ("front", "back")
        )
        data.append((clean - lost, front, back))
    behind = [0.0]  # The reflectance of all that lies behind each pane.
    for through, front, back in data[:0:-1]:
        behind.insert(0, front + through**2 * behind[0] / (1 - back * behind[0]))
    arriving, absorbed = 1.0, []
    for (through, front, back), rest in zip(data, behind, strict=True):
        leaving = arriving * through / (1 - back * rest)
        absorbed.append(arriving * (1 - through - front) + leaving * rest * (1 - through - back))
        arriving = leaving
    return arriving, np.array(absorbed)


def _inward_flux(
    panes: list[Fields], gaps: list[tuple[float, Floats]], at: Conditions, absorbed: Floats
) -> float:
    """Heat that reaches the room from the innermost face [W/m²]."""
    emissivities = [
        number(pane, f"{side}_side_infrared_hemispherical_emissivity", 0.84)
        for pane in panes
        for side in ("front", "back")
    ]
    sources = np.repeat(absorbed * at.sun / 2, 2)
    upstream = np.concatenate([[0], np.cumsum(sources)])
    # The nodes are outdoors, both faces of each pane, and the room.
    nodes = np.linspace(at.outdoor_k, at.indoor_k, len(sources) + 2)
    for _ in range(25):
        links = [at.outdoor_convection + _radiation(nodes[0], nodes[1], emissivities[0])]
        for n, pane in enumerate(panes):
            links.append(number(pane, "conductivity", 0.9) / pane["thickness"])
            near, far = nodes[2 * n + 2], nodes[2 * n + 3]
            if n < len(gaps):
                pair = 1 / (1 / emissivities[2 * n + 1] + 1 / emissivities[2 * n + 2] - 1)
                links.append(_gap_convection(*gaps[n], near, far) + _radiation(near, far, pair))
        links.append(_room_convection(near, far) + _radiation(near, far, emissivities[-1]))
        resistances = 1 / np.array(links)
        entering = (at.outdoor_k - at.indoor_k - resistances @ upstream) / resistances.sum()
        nodes[1:] = at.outdoor_k - np.cumsum(resistances * (entering + upstream))
    return float(entering + upstream[-1])


def _radiation(first_k: float, second_k: float, emissivity: float) -> float:
    return emissivity * STEFAN_BOLTZMANN * (first_k**2 + second_k**2) * (first_k + second_k)


def _rayleigh(gas: Floats, length: float, mean_k: float, difference: float) -> tuple[float, float]:
    """The Rayleigh number, and the conductivity of the gas."""
    conductivity, viscosity, heat = gas[0:6:2] + gas[1:6:2] * mean_k
    density = 101_325 * gas[6] / (8314.51 * mean_k)
    buoyancy = density**2 * length**3 * 9.81 * heat * abs(difference)
    return buoyancy / (mean_k * viscosity * conductivity), conductivity


def _gap_convection(width: float, gas: Floats, first_k: float, second_k: float) -> float:
    rayleigh, conductivity = _rayleigh(gas, width, (first_k + second_k) / 2, first_k - second_k)
    if rayleigh > 5e4:
        nusselt = 0.0673838 * rayleigh ** (1 / 3)
    elif rayleigh > 1e4:
        nusselt = 0.028154 * rayleigh**0.4134
    else:
        nusselt = 1 + 1.7596678e-10 * rayleigh**2.2984755
    return float(
        max(nusselt, 0.242 * (rayleigh * width / HEIGHT_M) ** 0.272) * conductivity / width
    )


def _room_convection(glass_k: float, room_k: float) -> float:
    film_k = room_k + (glass_k - room_k) / 4
    rayleigh, conductivity = _rayleigh(np.array(GASES["Air"]), HEIGHT_M, film_k, glass_k - room_k)
    return float(0.56 * rayleigh**0.25 * conductivity / HEIGHT_M)
