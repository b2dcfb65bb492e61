"""The reference building of Li and Wang (2019): one cooled zone under one sloping roof."""

from cozeb.models.building import parts
from cozeb.models.building.daylight import set_dimming
from cozeb.models.building.glazing import glaze_bare_windows
from cozeb.models.building.objects import PLACE, add, always
from cozeb.models.building.survey import SHED_NAME, Survey
from cozeb.models.building.windows import set_ratios
from cozeb.models.energyplus.model import EpJson, LoadModel
from cozeb.study.templates import ShedSettings

ZONE = "Hall"

# The band is the 90 % adaptive one of ASHRAE 55: 17.8 + 0.31 × prevailing ± 2.5 °C. The outdoor
# air alone decides between windows and cooling, so every design changes over in the same time
# step; within that, the windows open by degrees. Both keep the loads smooth in the design.
WINDOW_PROGRAM = """
IF DayOfYear <> LastDay
  SET DaySum = 0
  SET Clock = 0
  WHILE Clock < 24
    SET Reading = @TodayOutDryBulbTemp Clock 1
    SET DaySum = DaySum + Reading
    SET Clock = Clock + 1
  ENDWHILE
  IF LastDay == 0
    SET Prevailing = DaySum / 24
  ELSE
    SET Prevailing = 0.8 * Prevailing + 0.2 * Yesterday
  ENDIF
  SET Yesterday = DaySum / 24
  SET LastDay = DayOfYear
ENDIF
SET Bounded = @Max Prevailing 10
SET Bounded = @Min Bounded 33.5
SET Neutral = 17.8 + 0.31 * Bounded
SET Opening = 0
SET RaisedSetpoint = Null
IF (Outdoor <= Neutral - 2) || (Conditioning == 0)
  SET Warmth = (Operative - Neutral + 2.5) / 2.5
  SET Warmth = @Max Warmth 0
  SET Warmth = @Min Warmth 1
  SET Drop = Operative - Outdoor
  SET Drop = @Max Drop 0
  SET Useful = @Min Drop 1
  SET Drop = @Max Drop 5
  SET Opening = Warmth * Useful * 5 / Drop
  SET Upper = Neutral + 2.5
  SET RaisedSetpoint = @Max Upper Setpoint
ENDIF
"""


def shed(settings: ShedSettings, latitude: float) -> LoadModel:
    """The shed, with its roof facing the equator."""
    objects = parts.skeleton(SHED_NAME, settings.steps_per_hour)
    _enclose(objects, settings, latitude)
    parts.occupy(
        objects, settings, latitude, closed_days="Wednesday", lighting_power=6, infiltration=0.3
    )
    parts.condition(
        objects,
        "ThermostatSetpoint:SingleCooling",
        {"setpoint_temperature_schedule_name": always(objects, "Cooling Set-point", 25.5)},
        {
            "heating_availability_schedule_name": "Never",
            "cooling_availability_schedule_name": "Open",
        },
    )
    if settings.natural_ventilation:
        _ventilate(objects, settings.natural_ventilation)
    set_ratios(Survey(objects), {"east": 0.4, "west": 0.4})
    glaze_bare_windows(objects, u=5.7, shgc=0.7, transmittance=0.75)
    set_dimming(Survey(objects), on=True)
    return LoadModel(objects)


def _enclose(objects: EpJson, settings: ShedSettings, latitude: float) -> None:
    add(objects, "Zone", ZONE, {})
    parts.construction(objects, "Wall", ["Render", "Insulation", "Concrete"], settings.wall_u)
    parts.construction(objects, "Roof", ["Roofing", "Insulation", "Concrete"], settings.roof_u)
    parts.construction(objects, "Floor", ["Concrete"])
    x, y, south, north = settings.length, settings.width, settings.low_height, settings.high_height
    if latitude < 0:
        south, north = north, south
    walls: dict[str, list[parts.Point]] = {
        "South Wall": [(0, 0, south), (0, 0, 0), (x, 0, 0), (x, 0, south)],
        "East End": [(x, 0, south), (x, 0, 0), (x, y, 0), (x, y, north)],
        "North Wall": [(x, y, north), (x, y, 0), (0, y, 0), (0, y, north)],
        "West End": [(0, y, north), (0, y, 0), (0, 0, 0), (0, 0, south)],
    }
    for name, points in walls.items():
        parts.surface(objects, ZONE, name, "Wall", points)
    roof = [(0, y, north), (0, 0, south), (x, 0, south), (x, y, north)]
    parts.surface(objects, ZONE, "Roof", "Roof", roof)
    floor = [(x, y, 0), (x, 0, 0), (0, 0, 0), (0, y, 0)]
    parts.surface(objects, ZONE, "Floor", "Floor", floor, beyond="Adiabatic")


def _ventilate(objects: EpJson, air_changes: float) -> None:
    opening = always(objects, "Window Opening", 0)
    ventilation = {
        PLACE: ZONE,
        "schedule_name": opening,
        "design_flow_rate_calculation_method": "AirChanges/Hour",
        "air_changes_per_hour": air_changes,
    }
    add(objects, "ZoneVentilation:DesignFlowRate", "Natural Ventilation", ventilation)
    for name, key, variable in (
        ("Outdoor", "Environment", "Site Outdoor Air Drybulb Temperature"),
        ("Operative", ZONE, "Zone Operative Temperature"),
        ("Setpoint", "Cooling Set-point", "Schedule Value"),
        ("Conditioning", always(objects, parts.CONDITIONING, 1), "Schedule Value"),
    ):
        sensor = {
            "output_variable_or_output_meter_index_key_name": key,
            "output_variable_or_output_meter_name": variable,
        }
        add(objects, "EnergyManagementSystem:Sensor", name, sensor)
    for name, component, kind, control in (
        ("Opening", opening, "Schedule:Constant", "Schedule Value"),
        ("RaisedSetpoint", ZONE, "Zone Temperature Control", "Cooling Setpoint"),
    ):
        actuator = {
            "actuated_component_unique_name": component,
            "actuated_component_type": kind,
            "actuated_component_control_type": control,
        }
        add(objects, "EnergyManagementSystem:Actuator", name, actuator)
    memory = [{"erl_variable_name": name} for name in ("LastDay", "Prevailing", "Yesterday")]
    add(objects, "EnergyManagementSystem:GlobalVariable", "Memory", {"variables": memory})
    for name, text, moment in (
        ("Forget", "SET LastDay = 0", "BeginNewEnvironment"),
        ("OpenWindows", WINDOW_PROGRAM, "BeginZoneTimestepBeforeInitHeatBalance"),
    ):
        lines = [{"program_line": line.strip()} for line in text.strip().splitlines()]
        add(objects, "EnergyManagementSystem:Program", name, {"lines": lines})
        caller = {"energyplus_model_calling_point": moment, "programs": [{"program_name": name}]}
        add(objects, "EnergyManagementSystem:ProgramCallingManager", f"Call {name}", caller)
