"""PV on the roof, the façades and the ground. `PlantSite` works out its yield."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cozeb.arrays import Floats
from cozeb.fields.formats import by_format, replaced_by
from cozeb.fields.named import FACADES
from cozeb.fields.section import Amount, Efficiency, Fraction, Positive, Section, Years
from cozeb.parts.carriers import ELECTRICITY, supplies
from cozeb.parts.declaration import Flows, Part, PartSettings, SystemVariable, embodied, least
from cozeb.parts.installed import Installed
from cozeb.parts.prices import Price, cost_of, listed_sizes

ON_FACADES = {f"pv_area_{side}": f"PV on the {side} façade" for side in FACADES}
ON_GROUND = "pv_area_ground"
ARRAYS = {"pv_area": "PV on the roof", **ON_FACADES, ON_GROUND: "PV on the ground"}
PV_AREAS = tuple(ARRAYS)
Coverage = Annotated[float, Field(ge=0.05, le=1)]
COVERAGE = (
    "The modules' area over the area that their rows stand on. `auto` leaves them just unshaded at "
    "midwinter's noon"
)


class Ground(Section):
    """The array `pv_area_ground`, which stands in rows and has the same modules as the rest."""

    price_per_kw: Amount | None = Field(
        None, description="Installed, per kW. By default it is priced together with the other PV"
    )
    tilt: float | None = Field(
        None, ge=0, le=90, description="°; by default the latitude, from 10 to 30 (assumed)"
    )
    azimuth: float | None = Field(
        None, ge=0, le=360, description="° from north; by default facing the equator"
    )
    ground_coverage_ratio: Coverage | Literal["auto"] = Field("auto", description=COVERAGE)
    land_m2: Positive | None = Field(None, description="The land that it may take; by default any")


class Pv(PartSettings):
    price: Amount = by_format(
        229.72,
        0,
        replaced_by("price_per_kw"),
        description="Per m², in place of `price_per_kw` (paper)",
    )
    price_per_kw: Price | None = by_format(
        None,
        {11: 2783, 100: 2232, 2000: 1920},
        replaced_by("price", None),
        description="Installed, per kW of modules: a number, or by size in kW (REopt 2026)",
    )
    upkeep_per_kw: Price = by_format(
        0,
        {11: 32, 100: 26, 2000: 20},
        replaced_by("maintenance"),
        description="Per kW a year, as a number or by size. `maintenance` replaces the default "
        "(REopt 2026; paper)",
    )
    least_size: Amount = least(5, "m² of each array")
    embodied_carbon: Amount = embodied(150, "m²")
    life_years: Years = by_format(20, 25, description="Service life (assumed; paper)")
    efficiency: Efficiency = by_format(0.12, 0.19, description="New, at 25 °C (PVWatts 8; paper)")
    temperature_coefficient: float = Field(-0.0037, ge=-0.01, le=0, description="1/K (paper)")
    degradation: float = by_format(
        0.008, 0.005, ge=0, le=0.1, description="Output lost each year (REopt 2026; paper)"
    )
    model: Literal["paper", "pvwatts"] = by_format(
        "paper",
        "pvwatts",
        description="`pvwatts` adds the glass's reflection, and cools the cells by the wind",
    )
    losses: Fraction = by_format(
        0,
        0.14,
        description="Share of DC output lost to dirt, shade, mismatch, wiring and outages "
        "(PVWatts 8; paper)",
    )
    dc_ac_ratio: float | None = by_format(
        None,
        1.2,
        ge=0.5,
        le=3,
        description="The modules' rating over that of the inverter, which clips (PVWatts 8)",
    )
    tilt: float | None = Field(
        None, ge=0, le=90, description="° of racks. By default the roof's; with no model, latitude"
    )
    azimuth: float | None = Field(
        None, ge=0, le=360, description="° of racks from north; by default facing the equator"
    )
    ground_coverage_ratio: Coverage | Literal["auto"] | None = by_format(
        None, "auto", description=f"Of racks on a roof. {COVERAGE}. With none, they cast no shade"
    )
    ground: Ground = Field(default_factory=Ground)

    @model_validator(mode="after")
    def _racks_have_a_tilt(self) -> Self:
        if self.azimuth is not None and self.tilt is None:
            raise ValueError("azimuth describes racks, which need a tilt too")
        return self

    @model_validator(mode="after")
    def _is_priced_once(self) -> Self:
        if self.price and self.price_per_kw is not None:
            raise ValueError("give price, which is per m², or price_per_kw, not both")
        if not self.price and self.price_per_kw is None and "price" not in self.model_fields_set:
            raise ValueError("has no price. Give price, which is per m², or price_per_kw")
        return self

    def rating(self, product: Mapping[str, Floats]) -> Floats | float:
        """[kW/m²], under the standard sun of 1 kW/m²."""
        return product.get("efficiency", self.efficiency)

    def purchase(self, size: Floats) -> Floats:
        if self.price_per_kw is None:
            return size * self.price
        return cost_of(size * self.efficiency, self.price_per_kw)

    def separate_prices(self) -> dict[str, float]:
        return {} if self.ground.price_per_kw is None else {ON_GROUND: self.ground.price_per_kw}

    def yearly_upkeep(self, rated: Floats) -> Floats:
        return cost_of(rated, self.upkeep_per_kw)

    def price_corners(self) -> list[float]:
        return listed_sizes(self.price_per_kw, self.upkeep_per_kw)


def operate(pv: Pv, installed: Installed) -> Flows:
    """From the series `pv` [kW], or where areas are being chosen, each array's own [kW/m²]."""
    series = installed.series
    if "pv" in series:
        return {"pv": series["pv"]}
    arrays = (name for name in PV_AREAS if f"{name}_output" in series)
    return {"pv": sum(installed.size_of(name) * series[f"{name}_output"] for name in arrays)}


PART = Part(
    "pv",
    "PV",
    Pv,
    unit="m²",
    sized_by={name: SystemVariable(label, "m²", label) for name, label in ARRAYS.items()},
    product=SystemVariable(
        "PV module from a catalogue; areas become whole modules", "", "PV module"
    ),
    flows=(supplies(ELECTRICITY, "pv", "PV", "yellow"),),
    operate=operate,
    is_renewable=True,
    place=10,
)
