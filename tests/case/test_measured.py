import pytest

from cozeb.case.measured import read_measured
from cozeb.errors import InputError
from cozeb.study.schema import Study

METERS = "Electricity:Facility [kWh],DistrictCooling:Facility [kWh],DistrictHeating:Facility [kWh]"


@pytest.fixture
def read(tmp_path):
    def measured(headings, version=1, **columns):
        (tmp_path / "a.csv").write_text(headings + "\n1,2,3\n3,4,5" * 4380, encoding="utf-8")
        loads = {name: {"file": tmp_path / "a.csv", "column": c} for name, c in columns.items()}
        study = Study.model_validate({"format_version": version, "building": {"loads": loads}})
        return read_measured(study, None)

    return measured


def test_each_load_has_its_own_default_meter_or_is_asked_for(read):
    found = read(METERS, 2, electricity=None, cooling=None, heating=None)
    assert [found.loads.hourly[name][0] for name in ("electricity", "cooling", "heating")] == [
        1,
        2,
        3,
    ]
    assert found.warnings == []
    with pytest.raises(InputError, match="3 columns could be meant"):
        read(METERS, hot_water=None)


def test_loads_that_may_count_twice_are_doubted(read):
    assert "the same in every hour" in read("a kW,b kW,c kW", cooling=2, heating=2).warnings[0]
    assert "count twice" in read("a kW,b kW,c kW", 2, electricity=1, cooling=2).warnings[0]
    assert read("a kW,b kW,c kW", 1, electricity=1, cooling=2).warnings == []
