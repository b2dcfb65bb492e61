"""What changed between the releases of EnergyPlus, as data.

The facts are those of EnergyPlus's transition rules (`src/Transition` in its repository), and of a
comparison of successive schemas. Where a default changed, an old model keeps its old one.
"""

from typing import Any

from cozeb.models.energyplus.schema import Version

BLANK = None
TYPES = {
    "Construction:InternalSource": "Construction",
    "ZoneProperty:UserViewFactors:bySurfaceName": "ZoneProperty:UserViewFactors:BySurfaceName",
    "HeatPump:WaterToWater:EIR:Cooling": "HeatPump:PlantLoop:EIR:Cooling",
    "HeatPump:WaterToWater:EIR:Heating": "HeatPump:PlantLoop:EIR:Heating",
    "DistrictHeating": "DistrictHeating:Water",
}
# Tried in turn on a field that its type no longer has, until one gives a field that it does have.
FIELDS = (
    (r"^zone_(or_zonelist_)?name$", "zone_or_zonelist_or_space_or_spacelist_name"),
    (r"^zone_name$", "zone_or_zonelist_name"),
    (r"zone_name$", "zone_or_space_name"),
    (r"^zone_(\d+)_name$", r"zone_or_space_name_\1"),
    (r"zone_floor_area", "floor_area"),
    (r"^flow_per_(zone_)?", "flow_rate_per_"),
    (r"mum_zone_temperature", "mum_receiving_temperature"),
    (r"source_zone_temperature", "source_temperature"),
    (r"through_zone", "through_inlet"),
    (r"fraction_of_zone", "fraction_of_lights"),
    (r"_$", ""),
    (r"absoptance", "absorptance"),
    (r"tempeature", "temperature"),
    (r"^layer_3_material$", "layer_3_name"),
    (r"^coefficient3_c(\d)$", r"coefficient\1_c\1"),
    (r"^fuel_type$", "resource_type"),
    (r"^external_shading_fraction", "sunlit_fraction"),
    (r"^external_shading_calculation", "shading_calculation"),
    (r"^calculation_method$", "shading_calculation_update_frequency_method"),
    (r"^calculation_frequency$", "shading_calculation_update_frequency"),
    (r"^adjust_zone_mixing_for_zone_air", "adjust_zone_mixing_and_return_for_air"),
    (r"^(.*fan_power_per_volume_flow_rate)$", r"2017_\1"),
    (r"parasitic_electric", "on_cycle_parasitic_electric"),
    (r"^parasitic_", "off_cycle_parasitic_"),
    (r"outdoor_temperature_in", "condenser_inlet_node_temperature_in"),
    (r"^free_convection_", "free_convection_regime_"),
    (r"^(.*)_at_speed_(\d+)$", r"speed_\2_\1"),
    (r"rated_air_flow$", "rated_air_flow_rate"),
    (r"heating_capacity_function_of_air", "total_heating_capacity_function_of_air"),
    (r"unit_condenser(_air)?_flow_rate", "unit_rated_condenser_air_flow_rate"),
    (r"^district_heating_", "district_heating_water_"),
    (r"^steam_conversion", "district_heating_steam_conversion"),
    (r"^name_$", "report_name"),
    (r"^heat_pump_time_constant$", "latent_capacity_time_constant"),
    (r"charging_curve_object_type$", "charging_curve_variable_specifications"),
)
RETIRED_FIELDS = {
    "AirLoopHVAC:OutdoorAirSystem": ("availability_manager_list_name",),
    "AirLoopHVAC:UnitaryHeatPump:AirToAir:MultiSpeed": (
        "minimum_outdoor_dry_bulb_temperature_for_compressor_operation",
    ),
    "FuelFactors": ("units_of_measure", "energy_per_unit_factor"),
    "ZoneHVAC:HybridUnitaryHVAC": ("number_of_operating_modes",),
    "ComfortViewFactorAngles": ("zone_name",),
    "Construction:AirBoundary": ("solar_and_daylighting_method", "radiant_exchange_method"),
    "HVACTemplate:Zone:WaterToAirHeatPump": ("fraction_of_on_cycle_power_use",),
}
# Applied where a field no longer offers the old choice and does offer the new.
CHOICES = {
    "zoneaveraged": "EnclosureAveraged",
    "fueloil#1": "FuelOilNo1",
    "fuel oil #1": "FuelOilNo1",
    "fuel oil": "FuelOilNo1",
    "distillate oil": "FuelOilNo1",
    "fueloil#2": "FuelOilNo2",
    "fuel oil #2": "FuelOilNo2",
    "residual oil": "FuelOilNo2",
    "propane gas": "Propane",
    "propanegas": "Propane",
    "gas": "NaturalGas",
    "natural gas": "NaturalGas",
    "lpg": "Propane",
    "electric": "Electricity",
    "elec": "Electricity",
    "water": "None",
    "districtheating": "DistrictHeatingWater",
    "steam": "DistrictHeatingSteam",
    "absolute": "World",
    "worldcoordinatesystem": "World",
    "wcs": "World",
    "rel": "Relative",
    "local": "Relative",
    "ulc": "UpperLeftCorner",
    "llc": "LowerLeftCorner",
    "lrc": "LowerRightCorner",
    "urc": "UpperRightCorner",
    "ccw": "Counterclockwise",
    "cw": "Clockwise",
    "fixed": "Space",
    "averageoverdaysinfrequency": "Periodic",
    "timestepfrequency": "Timestep",
    "internalcalculation": "PolygonClipping",
    "scheduledshading": "Scheduled",
    "importedshading": "Imported",
    "ventilationrateprocedure": "Standard62.1VentilationRateProcedure",
    "yes": "AdjustMixingOnly",
    "no": "None",
}
_ICE = "ThermalStorage:Ice:Detailed"
_PRECISION = "PerformancePrecisionTradeoffs"
_ICE_CURVE = "charging_curve_variable_specifications"
# Oldest first. The release, the type or how it starts, the field, and each old value's successor.
# BLANK stands for a field that was left out, or that did not exist.
VALUES: tuple[tuple[Version, str, str, dict[Any, Any]], ...] = (
    ((9, 2), _ICE, _ICE_CURVE, {"QuadraticLinear": "FractionChargedLMTD"}),
    ((9, 2), _ICE, _ICE_CURVE, {"CubicLinear": "LMTDMassFlow"}),
    ((9, 2), _ICE, f"dis{_ICE_CURVE}", {"QuadraticLinear": "FractionDischargedLMTD"}),
    ((9, 2), _ICE, f"dis{_ICE_CURVE}", {"CubicLinear": "LMTDMassFlow"}),
    ((9, 3), "Building", "minimum_number_of_warmup_days", {BLANK: 6}),
    ((9, 4), _PRECISION, "override_mode", {"Mode05": "Mode06"}),
    ((9, 4), "ZoneHVAC:HybridUnitaryHVAC", "fan_heat_included_in_lookup_tables", {BLANK: "Yes"}),
    ((9, 4), "Output:DebuggingData", "report_debugging_data", {"0.0": "No", "1.0": "Yes"}),
    ((9, 4), "Output:DebuggingData", "report_during_warmup", {"0.0": "No", "1.0": "Yes"}),
    ((9, 6), _PRECISION, "override_mode", {"Mode06": "Mode07", "Mode07": "Mode08"}),
    ((9, 6), "AirflowNetwork:MultiZone:ReferenceCrack", "reference_temperature", {BLANK: 20.0}),
    ((22, 2), "CoolingTower:", "cell_control", {BLANK: "MinimalCell"}),
    ((23, 2), "HeatPump:PlantLoop:EIR:", "reference_coefficient_of_performance", {BLANK: 7.5}),
    ((25, 2), "HeatExchanger:Desiccant:BalancedFlow", "economizer_lockout", {BLANK: "No"}),
)
# Output variables, meters and actuators: the release, the old words and the new.
OUTPUT_WORDS: tuple[tuple[Version, str, str], ...] = (
    ((9, 4), r"^generator produced electric", "Generator Produced AC Electric"),
    ((9, 4), r"electric power( level)?$", "Electricity Rate"),
    ((9, 4), r"electric (demand|loss) power$", r"Electricity \1 Rate"),
    ((9, 4), r"electric ((loss )?(decrement )?energy)$", r"Electricity \1"),
    ((9, 4), r"\bgas (power level|rate)$", "NaturalGas Rate"),
    ((9, 4), r"\bgas energy$", "NaturalGas Energy"),
    ((9, 4), r"(^|:)gas(?=:|$)", r"\1NaturalGas"),
    ((9, 4), r"fuel ?oil ?#", "FuelOilNo"),
    ((22, 1), r"^electricemissions:", "ElectricityEmissions:"),
    ((23, 2), r"(^|:)districtheating(?=:|$)", r"\1DistrictHeatingWater"),
    ((23, 2), r"^(district (?:cooling|heating)) (?:(?:chilled|hot) water )?", r"\1 Water "),
    ((24, 2), r"^zone ((\w+terior )?windows total transmitted)", r"Enclosure \1"),
    ((24, 2), r"^(indoor living wall energy) (required)", r"\1 Rate \2"),
    ((25, 1), r"dehumidificationload", "Dehumidification Load"),
    ((25, 1), r"heat tansfer", "Heat Transfer"),
    ((25, 1), r"(infiltration|^zone ventilation) (air change rate)$", r"\1 Current Density \2"),
    ((25, 2), r"^(zone opaque surface inside faces) total", r"\1"),
)
OUTPUT_FIELDS = (
    "output_variable_or_output_meter_name",
    "actuated_component_control_type",
    "output_variable_or_meter_name",
    "variable_or_meter_name",
    "variable_name",
    "meter_name",
    "source_meter_name",
    "key_name",
)
