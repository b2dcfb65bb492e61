import pytest
from hypothesis import given
from hypothesis import strategies as st

from cozeb.errors import InputError
from cozeb.models.building import parts
from cozeb.models.building.parametric import Building
from cozeb.models.building.schedules import read_days
from cozeb.models.energyplus.model import LoadModel
from tests.models.building.samples import SHED, house, simulate

HOUSE = Building(LoadModel(house()))
DAY = [29] * 7 + [24] * 11 + [29] * 6


def days(model, side):
    (fields,) = model.objects["ThermostatSetpoint:DualSetpoint"].values()
    name = fields[f"{side}_setpoint_temperature_schedule_name"]
    return read_days(model.objects, model.side_files, name)


def test_design_days_are_not_taken_for_occupied_ones():
    assert (HOUSE.as_built("heating_setpoint"), HOUSE.as_built("cooling_setpoint")) == (21, 24)


def test_setbacks_are_kept_until_the_setpoint_passes_them():
    assert days(HOUSE.model({"cooling_setpoint": 26}), "cooling") == [[29], [29, 26, 29]]
    assert days(HOUSE.model({"cooling_setpoint": 30}), "cooling") == [[30], [30, 30, 30]]
    assert days(HOUSE.model({"heating_setpoint": 19}), "heating") == [[15], [15, 19, 15]]


@given(
    st.fixed_dictionaries(
        {}, optional={"heating_setpoint": st.floats(5, 28), "cooling_setpoint": st.floats(15, 35)}
    )
)
def test_the_dead_band_is_never_inverted(design):
    model = HOUSE.model(design)
    assert max(map(max, days(model, "heating"))) <= min(map(min, days(model, "cooling")))


def test_crossing_ranges_are_warned_of():
    assert HOUSE.check({"heating_setpoint": [18, 22], "cooling_setpoint": [23, 27]}) == []
    (warning,) = HOUSE.check({"heating_setpoint": [18, 25]})
    assert "cooling_setpoint is held at heating_setpoint" in warning


def test_each_seasons_occupied_value_moves_and_a_season_without_cooling_stays():
    objects = house()
    del objects["Schedule:Compact"]["cooling"]
    seasons = {"3/31": [(24, 100)], "5/31": [(7, 30), (24, 26)], "12/31": [(7, 30), (24, 24)]}
    parts.schedule(objects, "cooling", {end: {"AllDays": day} for end, day in seasons.items()})
    building = Building(LoadModel(objects))
    assert building.as_built("cooling_setpoint") is None
    assert days(building.model({"cooling_setpoint": 25}), "cooling") == [[100], [30, 25], [30, 25]]


def test_setpoints_that_could_do_nothing_are_refused():
    with pytest.raises(InputError, match="no occupied zone has a heating set-point"):
        Building(SHED).check({"heating_setpoint": [18, 21]})
    with pytest.raises(InputError, match="free-running"):
        Building(SHED, free_running=True).check({"cooling_setpoint": [24, 26]})


def cooled_by(kind):
    objects, files = house(), {}
    del objects["Schedule:Compact"]["cooling"]
    if kind == "File":
        files["set.csv"] = ("hour;°C\n" + "".join(f"0;{v}\n" for v in DAY * 365)).encode()
        fields = {"file_name": "set.csv", "column_number": 2, "rows_to_skip_at_top": 1}
        objects["Schedule:File"] = {"cooling": fields | {"column_separator": "Semicolon"}}
        return LoadModel(objects, files)
    objects[f"Schedule:Day:{kind}"] = {
        "Day": {
            "Hourly": {f"hour_{n}": value for n, value in enumerate(DAY, 1)},
            "List": {"minutes_per_item": 60, "extensions": [{"value": value} for value in DAY]},
            "Interval": {
                "data": [{"time": f"{n}:00", "value_until_time": v} for n, v in enumerate(DAY, 1)]
            },
        }[kind]
    }
    week = {"data": [{"daytype_list": "AllDays", "schedule_day_name": "Day"}]}
    objects["Schedule:Week:Compact"] = {"Week": week}
    dates = {"start_month": 1, "start_day": 1, "end_month": 12, "end_day": 31}
    objects["Schedule:Year"] = {
        "cooling": {"schedule_weeks": [{"schedule_week_name": "Week", **dates}]}
    }
    return LoadModel(objects)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["Hourly", "Interval", "List", "File"])
def test_every_type_of_schedule_reaches_the_thermostat(tmp_path, kind):
    building = Building(cooled_by(kind))
    assert building.as_built("cooling_setpoint") == 24
    output = "Zone Thermostat Cooling Setpoint Temperature"
    run = simulate(building.model({"cooling_setpoint": 26}), tmp_path, [output])
    assert run["ROOM:"].tolist() == [max(value, 26) for value in DAY]
