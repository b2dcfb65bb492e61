"""`check` says all that `run` would say about the inputs."""

import pytest

from cozeb.api.options import open_case
from cozeb.case.shortfalls import foreseen_shortfalls
from cozeb.errors import InputError
from tests.studies import steady_loads

STUDY = "format_version: 1\nweather: tampa\nbuilding: {template: shed}\n"
BOILERS = "name,capacity_kw,efficiency,price\nsmall,5,0.9,100\n#large,40,0.9,200\n"


@pytest.fixture
def opened(tmp_path):
    def case(text):
        (tmp_path / "study.yaml").write_text(STUDY + text, encoding="utf-8")
        (tmp_path / "b.csv").write_text(BOILERS, encoding="utf-8")
        return open_case(tmp_path, {})

    return case


INSULATION = "envelope: {variables: {wall_insulation: {options: [0, 0.1]%s}}}\n"
BASE = "base_case: {system: {}, envelope: {wall_insulation: %s}}"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("constraints: {unmet_share: {max: 5}}", "unmet_share.max: .* Write 5 % as 0.05"),
        ("constraints: {load_match_hourly: {min: 40}}", "Write 40 % as 0.4"),
        (INSULATION % "" + BASE % 50, "base_case.envelope: wall_insulation must be from 0 to"),
        (INSULATION % ", cost: {per_m2: [0, 9]}" + BASE % 0.05, "0.05 has no price"),
        ("base_case: {system: {boiler_product: {catalogue: b.csv, value: smal}}}", "mean 'small'"),
    ],
)
def test_what_cannot_work_is_refused_before_any_simulation(opened, text, said):
    with pytest.raises(InputError, match=said):
        opened(text)


def test_likely_slips_are_doubted(opened):
    case = opened(
        "constraints: {net_zero_ratio: {min: 100}, ppd: {max: 0.1}}\n"
        "pareto: {near_optimal: 5}\n"
        "system:\n  pv: {maintenance: 1}\n  variables:\n"
        "    boiler_product: {catalogue: b.csv}\n    battery_capacity: {options: [1,200]}\n"
    )
    for said in (
        *("net_zero_ratio.min is 100", "ppd.max is 0.1 %", "near_optimal is 5"),
        *("system.pv.maintenance is 1, which means 100 %", "line 3 starts with #", "in 1,200"),
    ):
        assert said in " ".join(case.warnings)


@pytest.mark.parametrize(
    ("variables", "said"),
    [
        ("pv_area: 10", ["262,800 kWh of heat a year, and no plant makes it"]),
        ("boiler_capacity: 30, boiler_count: 0", ["no plant makes it"]),
        ("boiler_product: {catalogue: b.csv}", ["gives 5 kW: about 83.3% of all load"]),
        ("boiler_capacity: 29.7", ["about 1.0% of all load"]),
        ("boiler_capacity: {min: 0, max: 15}, boiler_count: 2", []),
    ],
)
def test_a_load_that_no_plant_can_serve_is_foreseen(opened, variables, said):
    case = opened(f"system: {{variables: {{{variables}}}}}")
    warnings = foreseen_shortfalls(case, steady_loads(heating=30), allowance=0.001)
    assert all(words in warning for words, warning in zip(said, warnings, strict=True))
