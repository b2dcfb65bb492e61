"""The sections that turn energy into money, penalties and a balance."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self, TypeVar, cast

from pydantic import Field, create_model, model_validator

from cozeb.fields.formats import by_format
from cozeb.fields.section import Amount, Fraction, Positive, Section
from cozeb.study.fuels import FUELS
from cozeb.study.hourly_file import ScaledFile
from cozeb.study.tariff import Tariff as Tariff
from cozeb.study.tax import Tax

Rate = Annotated[float, Field(ge=-0.2, le=0.5)]
Extended = TypeVar("Extended", bound=type[Section])


def _with_fields(
    kind: Any, fields: Mapping[str, tuple[float, str]]
) -> Callable[[Extended], Extended]:
    """Add fields of one kind to a section, each from its default and description."""

    def extended(section: Extended) -> Extended:
        more: dict[str, Any] = {
            name: (kind, Field(default, description=text))
            for name, (default, text) in fields.items()
        }
        model = create_model(
            section.__name__, __base__=section, __module__=__name__, __doc__=section.__doc__, **more
        )
        return cast(Extended, model)

    return extended


_ESCALATIONS = dict.fromkeys(FUELS, (0, "A year (assumed)")) | {"fuel": (0, "A year (paper)")}
_PRICES = {
    f"{name}_price": (fuel.price, f"Per kWh of {fuel.label.lower()} (assumed)")
    for name, fuel in FUELS.items()
    if fuel.price is not None
}
_PRIMARY_FACTORS = {
    name: (fuel.primary_factor, "Primary kWh per kWh (assumed)") for name, fuel in FUELS.items()
}
_CARBON_FACTORS = {
    name: (fuel.carbon_kg_kwh, f"kg CO₂ per kWh ({fuel.carbon_source})")
    for name, fuel in FUELS.items()
}


@_with_fields(Rate, _ESCALATIONS)
class Escalation(Section):
    """Real yearly growth of each price."""

    electricity: Rate = Field(0, description="Every charge of the tariff, a year (paper)")
    feed_in: Rate = Field(0, description="A year (paper)")
    water: Rate = Field(0, description="A year (assumed)")


class Incentive(Section):
    """Paid once, with the first purchase. The parts add up."""

    share: Fraction = Field(0, description="Of the first cost")
    per_unit: Amount = Field(
        0, description="Per kW of PV; per kW, kWh, m² or m³ of another part; per m² of envelope"
    )
    cap: Amount | None = Field(None, description="The most that is paid")

    @model_validator(mode="after")
    def _pays(self) -> Self:
        if not self.model_fields_set & {"share", "per_unit"}:
            raise ValueError("give share or per_unit. For a lump sum, write share: 1 and a cap")
        return self


@_with_fields(Amount, _PRICES)
class Economics(Section):
    currency: str = Field(
        "USD", min_length=1, max_length=12, description="A label only; default prices are in USD"
    )
    years: int = by_format(
        30, 25, ge=1, le=100, description="The life that is costed (REopt 2026; paper)"
    )
    discount_rate: Rate = by_format(
        0.08, 0.03, description="Real, a year (NIST's for US federal buildings, 2025; paper)"
    )
    residual_value: bool = by_format(
        False, True, description="Credit the life left in equipment at the end, as in EN 15459"
    )
    fuel_price: Amount = Field(1.3, description="Per litre of co-generator fuel (paper)")
    fuel_mj_per_litre: Positive = Field(39, description="Its heat value (paper)")
    gas_price: Amount = by_format(
        0.05, 0.037, description="Per kWh of gas (US commercial mean, EIA 2022; assumed)"
    )
    water_price: Amount = Field(0, description="Per m³ of hot water and tower water (paper)")
    tariff: Tariff = Field(default_factory=Tariff)
    escalation: Escalation = Field(default_factory=Escalation)
    incentives: dict[str, Incentive] = Field(
        default_factory=dict, description="By part of the plant, such as `pv`, or envelope variable"
    )
    tax: Tax | None = Field(None, description="Without it, every figure is before tax")

    @property
    def fuel_price_per_kwh(self) -> float:
        return self.fuel_price / (self.fuel_mj_per_litre / 3.6)

    @property
    def fuel_prices(self) -> dict[str, float]:
        """Today's price of a kWh of each fuel."""
        per_kwh = {name: getattr(self, f"{name}_price") for name in FUELS}
        return per_kwh | {"fuel": self.fuel_price_per_kwh}


class Penalties(Section):
    discomfort: Amount = by_format(
        100, 0, description="kWh of electricity for each unit of winter discomfort (paper)"
    )
    unmet_power: Amount = Field(9, description="Per kWh, not discounted (paper)")
    unmet_cooling: Amount = Field(3, description="Per kWh, not discounted (paper)")
    unmet_heat: Amount = Field(3, description="Per kWh, not discounted (assumed)")
    grid_impact: Amount = by_format(
        240, 0, description="Per unit of the monthly grid impact index, not discounted (paper)"
    )
    carbon: Amount = Field(0, description="Per kg of whole-life carbon, not discounted")


@_with_fields(Amount, _PRIMARY_FACTORS)
class PrimaryFactors(Section):
    electricity: Amount = Field(2.5, description="Primary kWh per kWh (assumed)")


@_with_fields(Amount, _CARBON_FACTORS)
class CarbonFactors(Section):
    electricity: Amount = by_format(
        0.4, 0.35, description="kg CO₂ per kWh (US mean, eGRID 2023; assumed)"
    )


class Balance(Section):
    net_zero: Literal["generation", "site_energy", "primary_energy", "cost", "carbon"] | None = (
        Field(
            None,
            description="Require net zero by this measure. `generation` is the paper's: PV and "
            "wind give at least the electricity demand over the life",
        )
    )
    export_credit: Fraction = Field(
        1, description="Share of exports that counts in balances. `net_zero` needs it written out"
    )
    primary_factors: PrimaryFactors = Field(default_factory=PrimaryFactors)
    carbon_factors: CarbonFactors = Field(default_factory=CarbonFactors)
    hourly_carbon: ScaledFile | None = Field(
        None, description="kg CO₂ per kWh of the grid in each hour, in place of its one factor"
    )

    @model_validator(mode="after")
    def _export_credit_is_explicit(self) -> Self:
        if self.net_zero not in (None, "generation"):
            if "export_credit" not in self.model_fields_set:
                raise ValueError(
                    "net_zero depends on how exports count. Add export_credit: 1 for full credit"
                )
        elif self.net_zero and self.export_credit != 1:
            raise ValueError("net_zero: generation ignores export_credit. Use site_energy")
        return self
