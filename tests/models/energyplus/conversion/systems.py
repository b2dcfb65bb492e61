"""Enough of real systems for the conversion to trace. They serve the room in `helpers`."""

from tests.models.energyplus.conversion.helpers import served_by

# Its zone is sized for 0.01 m³/s a person, and its fan runs from 08:00 to 18:00.
AIR_LOOP = """
DesignSpecification:OutdoorAir, Fresh, Flow/Person, 0.01;
Sizing:Zone, Room, , 13, , , 40, , 0.008, 0.008, Fresh;
ZoneHVAC:AirDistributionUnit, Unit, Supply, AirTerminal:SingleDuct:ConstantVolume:NoReheat, Box;
AirTerminal:SingleDuct:ConstantVolume:NoReheat, Box, , Duct, Supply, Autosize;
AirLoopHVAC, AHU, , Managers, Autosize, AHU, , In, Back, Demand, Out;
AirLoopHVAC:ZoneSplitter, AHU, Demand, Duct;
BranchList, AHU, Main;
Branch, Main, , AirLoopHVAC:OutdoorAirSystem, Intake, In, Mixed,
  Coil:Heating:Electric, Heater, Mixed, Warm, Coil:Cooling:Water, Cooler, Warm, Cold,
  Fan:ConstantVolume, Blower, Cold, Out;
AirLoopHVAC:OutdoorAirSystem, Intake, Intake, Intake;
AirLoopHVAC:ControllerList, Intake, Controller:OutdoorAir, Damper;
AirLoopHVAC:OutdoorAirSystem:EquipmentList, Intake, OutdoorAir:Mixer, Mixer;
OutdoorAir:Mixer, Mixer, Mixed, Outside, Relief, In;
Controller:OutdoorAir, Damper, Relief, In, Mixed, Outside, Autosize, Autosize,
  NoEconomizer, , , , , , , , FixedMinimum, On, , , ;
Coil:Heating:Electric, Heater;
Coil:Cooling:Water, Cooler;
Fan:ConstantVolume, Blower, Day;
AvailabilityManagerAssignmentList, Managers, AvailabilityManager:NightCycle, Night;
AvailabilityManager:NightCycle, Night, On, Day, CycleOnAny;
""" + served_by("ZoneHVAC:AirDistributionUnit", "Unit")

# 10 mL/s, heated from 10 to 50 °C.
HOT_WATER_LOOP = """
Schedule:Constant, Tank, , 50;
Schedule:Constant, Mains, , 10;
WaterUse:Equipment, Tap, , 1e-5;
WaterUse:Connections, Taps, Tap In, Tap Out, , , , Mains, , , , Tap;
WaterHeater:Mixed, Boiler, 0.2, Tank;
PlantLoop, Service, Water, , , Hot, 99, 0, Autosize, 0, , A, Hot, Source, , C, D, Users;
BranchList, Source, Heating;
BranchList, Users, Washing;
Branch, Heating, , WaterHeater:Mixed, Boiler, A, Hot;
Branch, Washing, , WaterUse:Connections, Taps, Tap In, Tap Out;
"""
