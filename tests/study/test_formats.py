from cozeb.fields.formats import keys_left_to_format
from cozeb.study.schema import Study


def test_each_format_has_its_own_defaults():
    first, second = (Study.model_validate({"format_version": version}) for version in (1, 2))
    assert (first.penalties.grid_impact, first.building.hvac) == (240, "ideal")
    assert (second.penalties.grid_impact, second.building.hvac) == (0, "own")


def test_a_written_value_holds_in_both_formats_and_is_not_left_to_them():
    study = Study.model_validate({"format_version": 2, "penalties": {"grid_impact": 7}})
    assert (study.penalties.grid_impact, study.penalties.discomfort) == (7, 0)
    left = keys_left_to_format(study)
    assert "penalties.discomfort" in left
    assert "penalties.grid_impact" not in left


def test_a_scenario_keeps_the_defaults_of_its_study():
    study = Study.model_validate({"format_version": 2})
    assert study.with_values({"penalties.unmet_power": 1.0}).penalties.grid_impact == 0
