"""A building that simulates a year quickly: windowless boxes, one time step an hour."""

from functools import cache
from types import SimpleNamespace

from cozeb.models.energyplus.engine import bundled_weather, find_engine
from cozeb.models.energyplus.model import LoadModel
from cozeb.models.energyplus.run import make_job

PLACE = "zone_or_zonelist_or_space_or_spacelist_name"
CONSTANTS = {"On": 1, "Off": 0, "Dual": 4, "Heat": 20, "Cool": 26, "Activity": 120, "Air": 0.1}


@cache
def chicago():
    return SimpleNamespace(epw=bundled_weather(find_engine())["chicago"].read_text("latin-1"))


def add(model, kind, name, **fields):
    model.setdefault(kind, {})[name] = fields


def empty_model():
    model = {}
    add(model, "Version", "Version", version_identifier="25.2")
    add(model, "Building", "Boxes", solar_distribution="MinimalShadowing")
    add(model, "Timestep", "Timestep", number_of_timesteps_per_hour=1)
    add(model, "ConvergenceLimits", "Limits", minimum_system_timestep=60)
    add(
        model,
        "GlobalGeometryRules",
        "Rules",
        starting_vertex_position="UpperLeftCorner",
        vertex_entry_direction="Counterclockwise",
        coordinate_system="World",
    )
    year = {"begin_month": 1, "begin_day_of_month": 1, "end_month": 12, "end_day_of_month": 31}
    add(model, "RunPeriod", "Year", **year)
    add(model, "Material:NoMass", "Board", roughness="Smooth", thermal_resistance=1.0)
    concrete = {"thickness": 0.1, "conductivity": 1.4, "density": 2000, "specific_heat": 900}
    add(model, "Material", "Concrete", roughness="Smooth", **concrete)
    add(model, "Construction", "Panel", outside_layer="Board", layer_2="Concrete")
    for name, value in (CONSTANTS | {"Hot": 50, "Cold": 10}).items():
        add(model, "Schedule:Constant", name, hourly_value=value)
    day = [
        "Through: 12/31",
        "For: AllDays",
        "Until: 08:00",
        0,
        "Until: 18:00",
        1,
        "Until: 24:00",
        0,
    ]
    add(model, "Schedule:Compact", "Day", data=[{"field": field} for field in day])
    add(
        model,
        "ThermostatSetpoint:DualSetpoint",
        "Band",
        heating_setpoint_temperature_schedule_name="Heat",
        cooling_setpoint_temperature_schedule_name="Cool",
    )
    return model


def add_shell(model, zone, space=None):
    """A floor and a roof of 100 m² each."""
    corners = [(0, 10), (0, 0), (10, 0), (10, 10)]
    for kind, z, points in (("Roof", 3, corners), ("Floor", 0, corners[::-1])):
        add(
            model,
            "BuildingSurface:Detailed",
            f"{space or zone} {kind}",
            surface_type=kind,
            construction_name="Panel",
            zone_name=zone,
            outside_boundary_condition="Outdoors" if z else "Adiabatic",
            sun_exposure="SunExposed" if z else "NoSun",
            vertices=[
                {f"vertex_{axis}_coordinate": v for axis, v in zip("xyz", (x, y, z), strict=True)}
                for x, y in points
            ],
            **({"space_name": space} if space else {}),
        )


def add_zone(model, zone, *, multiplier=1, conditioned=True, spaces=(None,)):
    add(model, "Zone", zone, multiplier=multiplier, volume=300)
    for space in spaces:
        add_shell(model, zone, space)
        if space:
            add(model, "Space", space, zone_name=zone)
    if not conditioned:
        return
    add(
        model, "ZoneHVAC:IdealLoadsAirSystem", f"{zone} air", zone_supply_air_node_name=f"{zone} in"
    )
    unit = {
        "zone_equipment_object_type": "ZoneHVAC:IdealLoadsAirSystem",
        "zone_equipment_name": f"{zone} air",
        "zone_equipment_cooling_sequence": 1,
        "zone_equipment_heating_or_no_load_sequence": 1,
    }
    add(model, "ZoneHVAC:EquipmentList", f"{zone} list", equipment=[unit])
    add(
        model,
        "ZoneHVAC:EquipmentConnections",
        f"{zone} nodes",
        zone_name=zone,
        zone_conditioning_equipment_list_name=f"{zone} list",
        zone_air_inlet_node_or_nodelist_name=f"{zone} in",
        zone_air_node_name=f"{zone} node",
        zone_return_air_node_or_nodelist_name=f"{zone} out",
    )
    add(
        model,
        "ZoneControl:Thermostat",
        f"{zone} thermostat",
        zone_or_zonelist_name=zone,
        control_type_schedule_name="Dual",
        control_1_object_type="ThermostatSetpoint:DualSetpoint",
        control_1_name="Band",
    )


def add_lights(model, zone, watts):
    add(model, "Lights", f"{zone} lamp", schedule_name="Day", lighting_level=watts, **{PLACE: zone})


def add_people(model, name, place, count, *, fanger=True):
    comfort = {
        "work_efficiency_schedule_name": "Off",
        "clothing_insulation_schedule_name": "On",
        "air_velocity_schedule_name": "Air",
        "thermal_comfort_model_1_type": "Fanger",
    }
    add(
        model,
        "People",
        name,
        number_of_people_schedule_name="Day",
        number_of_people=count,
        activity_level_schedule_name="Activity",
        **{PLACE: place},
        **(comfort if fanger else {}),
    )


def lit_box(watts=1000.0):
    """One conditioned zone whose lights use `watts` for 3,650 hours."""
    model = empty_model()
    add_zone(model, "Box")
    add_lights(model, "Box", watts)
    return model


def job_of(model, **side_files):
    return make_job(LoadModel(model, side_files), chicago())


def box_job(watts=1000.0):
    return job_of(lit_box(watts))


def broken_job(watts=1000.0):
    """A job that EnergyPlus rejects, for want of a construction named Panel."""
    model = lit_box(watts)
    del model["Construction"]
    return job_of(model)
