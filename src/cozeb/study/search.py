"""How a stage searches."""

from typing import Literal

from pydantic import Field

from cozeb.fields.section import Section

MAX_POPULATION = 10_000
MAX_EVALUATIONS = 10_000_000


class Stage(Section):
    """How a stage searches."""

    algorithm: Literal["ga", "pso", "annealing"] = Field("ga", description="Search algorithm")
    polish: bool = Field(True, description="Finish with a local search")
    population: int = Field(
        64,
        ge=4,
        le=MAX_POPULATION,
        description="Designs in each generation, swarm or set of chains",
    )
    evaluations: int = Field(
        3000,
        ge=20,
        le=MAX_EVALUATIONS,
        description="Most designs tried in one search; it stops sooner on convergence",
    )
