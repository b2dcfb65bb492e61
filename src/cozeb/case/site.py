"""A case in one scenario of its uncertain inputs."""

from cozeb.case.case import Case
from cozeb.case.scenarios import Scenario
from cozeb.models.plant.auxiliaries import with_auxiliaries_in_use
from cozeb.models.plant.site import PlantSite


class Site(PlantSite):
    """The weather, prices and settings that a case's designs meet in one scenario."""

    def __init__(self, case: Case, scenario: Scenario, workers: int = 1) -> None:
        self.case = case
        has_own_fans = case.building is not None and case.building.base.own_hvac
        study = with_auxiliaries_in_use(case.study, has_own_fans=has_own_fans)
        study = study.with_values(scenario.study_values)
        super().__init__(
            study,
            case.weather_in(scenario.building_inputs),
            case.grid.tariff(study),
            case.grid.carbon_kg_kwh(study),
            case.catalogues,
            case.pv_planes,
            case.building.base.objects if case.building else None,
            workers,
        )
