import copy

import numpy as np
import pytest

from cozeb.models.energyplus.engine import find_engine
from cozeb.models.energyplus.eso import OutputError
from cozeb.models.energyplus.outputs import read_loads, with_output_requests
from cozeb.models.energyplus.run import run_job
from cozeb.models.loads import SERIES
from tests.models.energyplus import tiny_model as tiny
from tests.models.energyplus.tiny_model import add

OPEN_HOURS = 3650
IDEAL = "ZoneHVAC:IdealLoadsAirSystem"


def simulate(model):
    return run_job(tiny.job_of(model), find_engine(), 300).loads


def add_tap(model, zone):
    add(
        model,
        "WaterUse:Equipment",
        f"{zone} tap",
        peak_flow_rate=1e-5,
        flow_rate_fraction_schedule_name="Day",
        target_temperature_schedule_name="Hot",
        hot_water_supply_temperature_schedule_name="Hot",
        cold_water_supply_temperature_schedule_name="Cold",
        zone_name=zone,
    )


def office(multiplier=1):
    model = tiny.empty_model()
    tiny.add_zone(model, "Box", multiplier=multiplier)
    tiny.add_lights(model, "Box", 1000)
    tiny.add_people(model, "Staff", "Box", 5)
    add_tap(model, "Box")
    return model


def add_group(model, zones, multiplier):
    add(model, "ZoneList", "Storey", zones=[{"zone_name": zone} for zone in zones])
    add(model, "ZoneGroup", "Storeys", zone_list_name="Storey", zone_list_multiplier=multiplier)


@pytest.fixture(scope="module")
def plain():
    return simulate(office())


def test_only_our_requests_remain_and_the_model_is_not_changed():
    model = office()
    add(model, "Output:Variable", "Theirs", variable_name="Site Wind Speed")
    add(model, "Output:SQLite", "Theirs")
    add(model, "OutputControl:ReportingTolerances", "Theirs")
    keys = [{"key": "ReportDuringWarmup"}, {"key": "DoNotMirrorDetachedShading"}]
    add(model, "Output:Diagnostics", "Theirs", diagnostics=keys)
    before = copy.deepcopy(model)
    asked = with_output_requests(model)
    assert model == before
    assert "Output:SQLite" not in asked
    assert "Theirs" not in asked["Output:Variable"]
    assert "OutputControl:ReportingTolerances" in asked
    assert list(asked["Output:Diagnostics"].values()) == [{"diagnostics": keys[1:]}]


@pytest.mark.parametrize(
    ("kind", "fields", "output"),
    [
        (IDEAL, {}, "Total Cooling Energy for 'It'"),
        ("WaterUse:Equipment", {}, "Heating Energy for 'It'"),
        ("Lights", {}, "Electricity:Facility"),
        ("OtherEquipment", {"fuel_type": "Electricity"}, "Electricity:Facility"),
        ("People", {tiny.PLACE: "Box"}, "Occupant Count for 'BOX'"),
    ],
)
def test_a_missing_output_is_an_error(kind, fields, output):
    with pytest.raises(OutputError, match=output):
        read_loads({}, {"Zone": {"Box": {}}, kind: {"It": fields}})


@pytest.mark.slow
class TestOnEnergyPlus:
    def test_known_loads_fall_in_their_hours(self, plain):
        open_now = np.tile((np.arange(24) >= 8) & (np.arange(24) < 18), 365)
        assert plain.hourly["electricity"] == pytest.approx(1.0 * open_now)
        # 0.01 kg/s heated by 40 K
        assert plain.hourly["hot_water"] == pytest.approx(0.4 * 4.19 * open_now, rel=0.005)
        assert plain.hourly["heating"][:744].sum() > 100 * plain.hourly["heating"][4344:5088].sum()
        assert plain.hourly["cooling"][4344:5088].sum() > 10 * plain.hourly["cooling"][:744].sum()
        assert all(value.shape == () for value in plain.comfort.values())
        assert plain.comfort["setpoint_unmet_hours"] == 0
        assert plain.comfort["overheating_degree_hours"] == 0

    def test_multipliers_count_once(self, plain):
        model = office(multiplier=2)
        add_group(model, ["Box"], 3)
        loads = simulate(model)
        for series in SERIES:
            assert loads.hourly[series].sum() == pytest.approx(6 * plain.hourly[series].sum(), 1e-4)
        for name, value in plain.comfort.items():
            assert loads.comfort[name] == pytest.approx(float(value), rel=1e-4)

    def test_design_days_warm_up_and_fuel_type_change_nothing(self, plain):
        model = office()
        add(model, "SimulationControl", "Control", run_simulation_for_sizing_periods="Yes")
        week = {"begin_month": 7, "begin_day_of_month": 1, "end_month": 7, "end_day_of_month": 7}
        add(model, "SizingPeriod:WeatherFileDays", "July", **week)
        add(model, "Output:Diagnostics", "All", diagnostics=[{"key": "ReportDuringWarmup"}])
        model[IDEAL]["Box air"] |= dict.fromkeys(
            ["heating_fuel_type", "cooling_fuel_type"], "Electricity"
        )
        loads = simulate(model)
        for series in SERIES:
            assert loads.hourly[series] == pytest.approx(plain.hourly[series], abs=1e-3)

    def test_outdoor_air_is_part_of_the_load(self, plain):
        model = office()
        air = {"outdoor_air_method": "Flow/Zone", "outdoor_air_flow_per_zone": 0.1}
        add(model, "DesignSpecification:OutdoorAir", "Fresh", **air)
        model[IDEAL]["Box air"]["design_specification_outdoor_air_object_name"] = "Fresh"
        rows = tiny.chicago().epw.splitlines()[8:]
        night = np.tile(np.arange(24) < 6, 31).nonzero()[0]
        outdoor = np.array([float(rows[hour].split(",")[6]) for hour in night])
        extra = (simulate(model).hourly["heating"] - plain.hourly["heating"])[night]
        assert extra.sum() == pytest.approx((0.1 * 1.175 * 1.01 * (20 - outdoor)).sum(), rel=0.02)

    def test_an_empty_building_truly_has_no_loads_and_no_comfort(self):
        model = tiny.empty_model()
        tiny.add_zone(model, "Box", conditioned=False)
        loads = simulate(model)
        assert {s: v.tolist() for s, v in loads.hourly.items()} == {s: [0] * 8760 for s in SERIES}
        assert loads.comfort == {}

    def test_without_plant_or_fanger_the_other_comfort_figures_remain(self):
        model = office()
        tiny.add_people(model, "Staff", "Box", 5, fanger=False)
        model[IDEAL]["Box air"]["availability_schedule_name"] = "Off"
        figures = simulate(model).comfort
        assert not {"ppd", "discomfort"} & set(figures)
        assert 0.7 * OPEN_HOURS < figures["setpoint_unmet_hours"] <= OPEN_HOURS
        assert figures["overheating_degree_hours"] > 1000

    def test_comfort_is_weighted_by_multiplied_occupants_whatever_their_names(self, plain):
        def people_in_spaces(model, zone):
            tiny.add_zone(model, zone, conditioned=False, spaces=["Salle: été", "Hall, [b]"])

        shed = tiny.empty_model()
        people_in_spaces(shed, "Shed")
        tiny.add_people(shed, "A", "Salle: été", 2)
        tiny.add_people(shed, "B", "Hall, [b]", 2)
        alone = simulate(shed).comfort

        box, hut = "Büro 1: east, (a) [x]", "Café, west"
        model = tiny.empty_model()
        tiny.add_zone(model, box, multiplier=2)
        tiny.add_lights(model, box, 1000)
        add_group(model, [box], 3)
        tiny.add_people(model, "Équipe, one", "Storey", 5)
        people_in_spaces(model, hut)
        add(model, "ZoneList", "Huts", zones=[{"zone_name": hut}])
        tiny.add_people(model, "Invités, [1]", "Huts", 2)
        spaces = [{"space_name": name} for name in model["Space"]]
        add(model, "SpaceList", "Rooms", spaces=spaces)
        tiny.add_people(model, "Others", "Rooms", 1)
        together = simulate(model).comfort

        for name in ("discomfort", "ppd", "lpd", "lpd_summer", "lpd_winter"):
            expected = (30 * plain.comfort[name] + 4 * alone[name]) / 34
            assert together[name] == pytest.approx(expected, rel=1e-3)
        hottest = alone["overheating_degree_hours"]
        assert together["overheating_degree_hours"] == pytest.approx(hottest, rel=1e-3)
