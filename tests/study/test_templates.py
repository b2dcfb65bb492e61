import pytest
from pydantic import ValidationError

from cozeb.study.templates import OfficeSettings, ShedSettings


@pytest.mark.parametrize("settings", [ShedSettings, OfficeSettings])
def test_every_setting_has_bounds_and_a_source(settings):
    for name, field in settings.model_json_schema()["properties"].items():
        assert field["minimum"] <= field["default"] <= field["maximum"], name
        assert field["description"].endswith(("(paper)", "(assumed)")), name


@pytest.mark.parametrize(
    ("settings", "values", "message"),
    [
        (ShedSettings, {"lenght": 40}, "Extra inputs"),
        (ShedSettings, {"length": float("nan")}, "finite"),
        (ShedSettings, {"low_height": 10}, "must not exceed high_height"),
        (ShedSettings, {"width": 5}, "steeper than 45°"),
        (ShedSettings, {"steps_per_hour": 7}, "must divide 60"),
        (OfficeSettings, {"opens": 18}, "earlier than closes"),
        (OfficeSettings, {"width": 9}, "the core would be"),
        (OfficeSettings, {"storeys": True}, "not true or false"),
    ],
)
def test_impossible_settings_are_refused(settings, values, message):
    with pytest.raises(ValidationError, match=message):
        settings(**values)
