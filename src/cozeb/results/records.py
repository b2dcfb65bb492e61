"""The content of results.json. docs/results.md describes it for users."""

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict

from cozeb.analysis.records import Sections
from cozeb.arrays import Value
from cozeb.coordination.records import SurrogateRecord, WithoutForesight
from cozeb.models.loads import MeterAccount

VerdictOutcome: TypeAlias = Literal["saves", "costs_more", "keep", "infeasible"]


class Differences(TypedDict):
    """Of the best design found from the base case. Money is in the study's currency."""

    saving: float
    extra_capital: float
    payback_years: float | None
    """None where lower running costs never repay the extra capital."""
    internal_rate_of_return: NotRequired[float | None]
    """Real, a year, and after any tax. None where the cash flows have no single one."""
    carbon_saved_kg: float


class Verdict(TypedDict):
    outcome: VerdictOutcome | None
    """None for a design that meets the limits, in a study with no base case."""
    text: str
    recommended: str
    best_found: str
    """The best design searched. It is the recommended one unless the outcome is `keep`."""
    differences: Differences | None


class Constraint(TypedDict):
    result: str
    min: float | None
    max: float | None
    value: float
    met: bool
    binding: bool


class PartRecord(TypedDict):
    size: float
    unit: str
    count: NotRequired[int]
    product: NotRequired[Value]
    power_kw: NotRequired[float]


class Costs(TypedDict):
    """Present values. Income is negative."""

    owned: dict[str, dict[str, float]]
    bills: dict[str, float]
    penalties: dict[str, float]


class DesignRecord(TypedDict):
    label: str
    envelope: dict[str, Value]
    system: dict[str, Value]
    equipment: dict[str, PartRecord]
    predicted: dict[str, float]
    verified: dict[str, float]
    feasible: bool
    constraints: list[Constraint]
    costs: Costs
    indicators: dict[str, dict[str, float]]
    hourly_file: str
    monthly_bill: NotRequired[dict[str, list[float]]]
    cash_flow: NotRequired[dict[str, dict[str, list[float]]]]
    metered: NotRequired[dict[str, float]]
    own_meters: NotRequired[MeterAccount]
    description: NotRequired[str]
    """Of the base case, in words."""
    as_built: NotRequired[dict[str, Value]]
    without_foresight: NotRequired[WithoutForesight]


class FailureRecord(TypedDict):
    design: dict[str, Value]
    message: str
    folder: str


class Simulations(TypedDict):
    run: int
    cached: int
    failed: int
    failures: list[FailureRecord]


class WeatherRecord(TypedDict):
    name: str
    latitude: float
    longitude: float
    time_zone: float
    mean_temp_air: float
    annual_ghi: float


class BuildingRecord(TypedDict):
    source: str
    floor_area_m2: float | None
    first_weekday: int


class VariableRecord(TypedDict):
    unit: str
    fixed: bool
    options: NotRequired[list[Value]]
    min: NotRequired[float]
    max: NotRequired[float]


class Variables(TypedDict):
    envelope: dict[str, VariableRecord]
    system: dict[str, VariableRecord]
    nominal_inputs: dict[str, Value]


class GlossaryEntry(TypedDict):
    label: str
    unit: str


class DefaultPrices(TypedDict):
    """The prices that could change the answer, and that the study does not give."""

    keys: list[str]
    text: str
    """Empty where there are none."""


class ResultsRecord(Sections):
    """A key that is not required is one that an earlier release did not write."""

    format_version: int
    command: str
    name: str
    currency: str
    recommended: str | None
    verdict: NotRequired[Verdict | None]
    warnings: list[str]
    designs: dict[str, DesignRecord]
    surrogate: SurrogateRecord
    simulations: Simulations
    timings_s: dict[str, float]
    weather: WeatherRecord
    building: BuildingRecord
    variables: Variables
    notes: list[str]
    format_advice: NotRequired[str]
    default_prices: NotRequired[DefaultPrices | None]
    """None where the command chooses no design."""
    glossary: dict[str, GlossaryEntry]
    files: list[str]
    inputs: NotRequired[list[str]]
    seed: int
    versions: dict[str, str | None]
    study: dict[str, Any]
    study_as_written: dict[str, Any]
