"""What `init` offers."""

import json

import pytest

import cozeb
from cozeb.api import starter
from cozeb.case import Case
from cozeb.case.consistency import check_case
from cozeb.models.building.office import office
from cozeb.models.building.parametric import Building
from cozeb.study.load import load_study
from cozeb.study.templates import OfficeSettings


def offered(**as_built):
    plain = Building(office(OfficeSettings(storeys=1), 40))
    return starter.envelope_choices(Building(plain.model(as_built)))


def test_a_model_is_offered_glazing_dimming_shading_and_insulation():
    variables = offered(window_to_wall_ratio=0.2).variables
    assert list(variables) == [
        "glazing",
        "daylight_dimming",
        "overhang_ratio",
        "wall_insulation",
        "roof_insulation",
    ]


def test_large_windows_may_shrink_only_to_the_floor_for_daylight():
    found = offered(window_to_wall_ratio=0.6)
    ratio = found.variables["window_to_wall_ratio"]
    assert (ratio["min"], ratio["max"]) == (0.25, 0.6)
    assert "daylight and views" in found.remarks["window_to_wall_ratio"]


def test_what_a_model_has_is_not_sold_to_it_again():
    found = offered(glazing_u=1.3, daylight_dimming=True)
    assert "daylight_dimming" not in found.variables
    products = found.variables["glazing"]["options"]
    assert products == ["as_built", "triple-low-e", "triple-solar-control"]
    # Its own windows lie halfway between those at 350 and at 480.
    assert b"triple-low-e,0.9,0.5,0.69,65\n" in found.files[starter.GLAZING_FILE]


@pytest.mark.slow
def test_a_template_study_is_valid_as_written(tmp_path):
    path = cozeb.init(tmp_path, template="house", floor_area=150, weather="chicago")
    case = Case(load_study(path))
    check_case(case)
    assert (case.study.format_version, case.warnings) == (2, [])
    assert case.building.floor_area_m2 == pytest.approx(150)
    assert case.study.base_case is not None


@pytest.mark.parametrize("given", [{"template": "house"}, {"example": "robust", "floor_area": 9}])
def test_a_template_and_a_floor_area_go_together(tmp_path, given):
    with pytest.raises(cozeb.InputError, match="go together"):
        cozeb.init(tmp_path, **given)


@pytest.mark.slow
def test_a_model_whose_hvac_does_not_run_starts_with_ideal_loads(shared_cases, tmp_path):
    model = json.loads((shared_cases / "models" / "control.epJSON").read_bytes())
    (fan,) = next(fans for kind, fans in model.items() if kind.startswith("Fan:")).values()
    fan["air_outlet_node_name"] = "nowhere"
    (tmp_path / "model.epJSON").write_text(json.dumps(model), encoding="utf-8")
    with pytest.warns(cozeb.CozebWarning) as caught:
        path = cozeb.init(tmp_path / "s", model=tmp_path / "model.epJSON", weather="chicago")
    assert any("own HVAC does not run" in str(one.message) for one in caught)
    assert load_study(path).study.building.hvac == "ideal"
