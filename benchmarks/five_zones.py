"""EnergyPlus's five-zone example building, given each of several plants of our own making.

The building belongs to others, so it is read from ../shared and the models are written elsewhere.
"""

import re
from pathlib import Path

from cozeb.models.energyplus.engine import find_engine
from cozeb.models.energyplus.idf import write_idf
from cozeb.models.energyplus.outputs import design_for_the_user
from cozeb.models.energyplus.source import read_model

SOURCE = Path(__file__).parents[2] / "shared/data/models/v24.2_HVACTemplate-5ZonePurchAir.idf"
ZONES = [f"SPACE{number}-1" for number in range(1, 6)]
OWN_PV = """
Generator:PVWatts, Array, 5, 40000, Standard, FixedOpenRack, 0.14, TiltAzimuth, 30, 180;
ElectricLoadCenter:Generators, Arrays, Array, Generator:PVWatts, 40000;
ElectricLoadCenter:Inverter:PVWatts, Inverter, 1.1, 0.96;
ElectricLoadCenter:Distribution, Panel, Arrays, Baseload, , , , DirectCurrentWithInverter, Inverter;
"""
TAPS = """
Schedule:Constant, Tank Set, , 55;
Schedule:Constant, Plant Room, , 18;
Schedule:Constant, Draw, , 0.1;
WaterHeater:Mixed, Tank, 0.2, Tank Set, 2, 90, Cycle, 6000, 0, , , Propane, 0.8, , , , , , , ,
  Schedule, Plant Room, , , 2, , 2, , 0.00002, Draw;
"""


def _in_each_zone(kind: str, **fields: str) -> dict:
    common = {"template_thermostat_name": "All Zones", **fields}
    return {f"HVACTemplate:Zone:{kind}": {zone: {"zone_name": zone, **common} for zone in ZONES}}


VRF_SIZES = (
    "cooling_coil_gross_rated_total_capacity",
    "cooling_coil_gross_rated_sensible_heat_ratio",
    "heat_pump_heating_coil_gross_rated_capacity",
)
OIL_BOILER = {"Boiler": {"boiler_type": "HotWaterBoiler", "fuel_type": "FuelOilNo2"}}
PLANTS = {
    "VRF": {
        **_in_each_zone(
            "VRF", template_vrf_system_name="VRF", **dict.fromkeys(VRF_SIZES, "Autosize")
        ),
        "HVACTemplate:System:VRF": {"VRF": {"zone_name_for_master_thermostat_location": ZONES[0]}},
    },
    "Electric heat": _in_each_zone("PTAC", heating_coil_type="Electric"),
    "District energy": {
        **_in_each_zone("FanCoil"),
        "HVACTemplate:Plant:ChilledWaterLoop": {"Chilled": {}},
        "HVACTemplate:Plant:Chiller": {
            "Chiller": {"chiller_type": "DistrictChilledWater", "nominal_cop": 4}
        },
        "HVACTemplate:Plant:HotWaterLoop": {"Hot": {}},
        "HVACTemplate:Plant:Boiler": {"Boiler": {"boiler_type": "DistrictHotWater"}},
    },
    "Ground loop": {
        **_in_each_zone("WaterToAirHeatPump"),
        "HVACTemplate:Plant:MixedWaterLoop": {"Source": {"low_temperature_design_setpoint": 5}},
        "HVACTemplate:Plant:Boiler": OIL_BOILER,
        "HVACTemplate:Plant:Tower": {"Tower": {"tower_type": "SingleSpeed"}},
    },
    "Own PV, oil and propane": {
        **_in_each_zone("PTAC", heating_coil_type="HotWater"),
        "HVACTemplate:Plant:HotWaterLoop": {"Hot": {}},
        "HVACTemplate:Plant:Boiler": OIL_BOILER,
    },
}


def _building() -> str:
    """The example without its ideal loads, with a year to run and its plant to size."""
    text = re.sub(r"!.*", "", SOURCE.read_text("latin-1"))
    dropped = re.compile(r"\s*(HVACTemplate:Zone|RunPeriod|SimulationControl|Version|Output)")
    kept = "".join(f"{entry};" for entry in text.split(";")[:-1] if not dropped.match(entry))
    return f"""Version, 25.2;
    SimulationControl, Yes, Yes, Yes, No, Yes;
    RunPeriod, Year, 1, 1, , 12, 31, , Sunday, Yes, Yes, No, Yes, Yes;
    {kept}
    """


def _with_ground_loop(path: Path) -> str:
    """The templates know no ground heat exchanger, so one takes the place of their tower."""
    model = design_for_the_user(read_model(path, find_engine(), hvac="own"))
    ((name, tower),) = model.pop("CoolingTower:SingleSpeed").items()
    soil = {"soil_thermal_conductivity": 2, "soil_density": 1800, "soil_specific_heat": 1200}
    ground = "Site:GroundTemperature:Undisturbed:KusudaAchenbach"
    model[ground] = {
        "Soil": {
            **soil,
            "average_soil_surface_temperature": 12,
            "average_amplitude_of_surface_temperature": 10,
            "phase_shift_of_minimum_surface_temperature": 20,
        }
    }
    model["GroundHeatExchanger:Slinky"] = {
        name: {
            **soil,
            "inlet_node_name": tower["water_inlet_node_name"],
            "outlet_node_name": tower["water_outlet_node_name"],
            "design_flow_rate": 0.003,
            "trench_length": 40,
            "number_of_trenches": 8,
            "coil_pitch": 0.8,
            "coil_diameter": 1,
            "trench_depth": 2,
            "horizontal_spacing_between_pipes": 3,
            "heat_exchanger_configuration": "Horizontal",
            "pipe_thermal_conductivity": 0.4,
            "pipe_density": 950,
            "pipe_specific_heat": 2200,
            "pipe_outer_diameter": 0.027,
            "pipe_thickness": 0.0024,
            "undisturbed_ground_temperature_model_type": ground,
            "undisturbed_ground_temperature_model_name": "Soil",
            "maximum_length_of_simulation": 1,
        }
    }
    return write_idf(model).replace("CoolingTower:SingleSpeed", "GroundHeatExchanger:Slinky")


def write_model(name: str, folder: Path) -> Path:
    """Write the building with one of PLANTS, and return its file."""
    extras = OWN_PV + TAPS if name.startswith("Own PV") else ""
    path = folder / f"{re.sub('[^A-Za-z]+', '_', name)}.idf"
    path.write_text(_building() + write_idf(PLANTS[name]) + extras, "latin-1")
    if name == "Ground loop":
        path.write_text(_with_ground_loop(path), "latin-1")
    return path
