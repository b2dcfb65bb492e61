"""A case in one scenario of its uncertain inputs."""

from functools import partial

from cozeb.case.case import Case
from cozeb.case.scenarios import Scenario
from cozeb.models.plant.site import PlantSite


class Site(PlantSite):
    """The weather, prices and settings that a case's designs meet in one scenario."""

    def __init__(self, case: Case, scenario: Scenario, workers: int = 1) -> None:
        self.case = case
        study = case.study_with(scenario.study_values)
        super().__init__(
            study,
            case.weather_in(scenario.building_inputs),
            case.grid.tariff(study),
            case.grid.carbon_kg_kwh(study),
            case.catalogues,
            partial(case.pv_planes, pv=study.system.pv),
            case.building.base.objects if case.building else None,
            workers,
        )
