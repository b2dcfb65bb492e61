"""Carries forward the HVAC objects whose form changed, and not just the names of their fields.

Each rule gives the object the behaviour that it had in its own version. One that has no rule here
keeps its old fields, by which the check finds and names it.
"""

import math
import re

from cozeb.errors import InputError
from cozeb.models.energyplus.conversion.draft import Draft, column
from cozeb.models.energyplus.conversion.renaming import retype
from cozeb.models.energyplus.schema import TARGET, Fields, Version, schema

_UNCONTROLLED = "AirTerminal:SingleDuct:Uncontrolled"
_TERMINAL = "AirTerminal:SingleDuct:ConstantVolume:NoReheat"
_DISTRIBUTION_UNIT = "ZoneHVAC:AirDistributionUnit"
_PART_LOAD_CURVE = "part_load_fraction_correlation_curve_name"
_IDLES_AT_LOW_SPEED = "no_load_supply_air_flow_rate_control_set_to_low_speed"
_VARIABLE_SPEED_DX = {"Coil:Cooling:DX:VariableSpeed", "Coil:Heating:DX:VariableSpeed"}
# A variable-volume fan's fields, and their names in Fan:SystemModel.
_FAN_FIELDS = {
    "maximum_flow_rate": "design_maximum_air_flow_rate",
    "pressure_rise": "design_pressure_rise",
    "motor_in_airstream_fraction": "motor_in_air_stream_fraction",
}
# A heat pump's field, its old default, and its name on the cooling coil.
_CYCLING = (
    ("maximum_cycling_rate", 2.5, "maximum_cycling_rate"),
    ("heat_pump_time_constant", 60.0, "latent_capacity_time_constant"),
    ("heat_pump_fan_delay_time", 60.0, "fan_delay_time"),
)
_FIT_VARIABLES = {"Curve:QuadLinear": "wxyz", "Curve:QuintLinear": "vwxyz"}
_FIT_RANGE = 100
"""The fits' variables are ratios near 1, and had no limits."""


def upgrade_hvac(draft: Draft, version: Version) -> None:
    """Apply the rules of every release between the model's version and today's, in order."""
    rules = (
        ((9, 2), _schedule_load_fractions),
        ((9, 3), _duct_uncontrolled_terminals),
        ((9, 5), _split_off_design_objects),
        ((9, 5), _make_curves_of_coefficients),
        ((23, 2), _move_cycling_to_coils),
        ((24, 1), _make_curves_of_effectiveness),
        ((24, 1), _keep_idle_air_flow),
        ((24, 2), _replace_terminal_fans),
    )
    for release, rule in rules:
        if version < release:
            rule(draft)
    if version > TARGET:
        _name_reheat_inlets(draft)


def _duct_uncontrolled_terminals(draft: Draft) -> None:
    """Such a terminal had one node. Its successor has two, and sits in a distribution unit."""
    units, inlets = {}, {}
    for name, terminal in draft.objects.pop(_UNCONTROLLED, {}).items():
        outlet = terminal.pop("zone_supply_air_node_name")
        inlets[outlet.lower()] = f"{outlet} Terminal Inlet"
        unit = {
            "air_distribution_unit_outlet_node_name": outlet,
            "air_terminal_object_type": _TERMINAL,
            "air_terminal_name": name,
        }
        sizing = "design_specification_air_terminal_sizing_object_name"
        if sizing in terminal:
            unit[sizing] = terminal.pop(sizing)
        terminal.update(air_inlet_node_name=inlets[outlet.lower()], air_outlet_node_name=outlet)
        draft.objects.setdefault(_TERMINAL, {})[name] = terminal
        units[name.lower()] = draft.add(_DISTRIBUTION_UNIT, f"{name} Unit", unit)
    if not units:
        return
    _feed_terminal_inlets(draft, inlets)
    for row in _listed_equipment(draft):
        if row.get("zone_equipment_object_type") == _UNCONTROLLED:
            row["zone_equipment_object_type"] = _DISTRIBUTION_UNIT
            row["zone_equipment_name"] = units[row["zone_equipment_name"].lower()]
    retype(draft, _UNCONTROLLED, _TERMINAL)
    for variable in draft.of("EnergyManagementSystem:InternalVariable").values():
        data = variable.get("internal_data_type", "")
        variable["internal_data_type"] = re.sub(_UNCONTROLLED, _TERMINAL, data, flags=re.IGNORECASE)


def _feed_terminal_inlets(draft: Draft, inlets: dict[str, str]) -> None:
    """Whatever supplied a terminal's one node, by its name or through a list, takes its inlet."""
    for name, node in draft.of("AirflowNetwork:Distribution:Node").items():
        if node.get("component_name_or_node_name", "").lower() in inlets:
            raise InputError(
                f"AirflowNetwork:Distribution:Node {name!r} ends a duct at an {_UNCONTROLLED}, "
                "whose successor needs a duct of its own. Update the model with "
                "IDFVersionUpdater, which comes with EnergyPlus."
            )

    def fed(name: str) -> str:
        nodes = column(draft.find(name, "NodeList"), "nodes", "node_name")
        if not any(node.lower() in inlets for node in nodes):
            return inlets.get(name.lower(), name)
        # The zone may use the same list for its own inlets.
        rows = [{"node_name": inlets.get(node.lower(), node)} for node in nodes]
        return draft.add("NodeList", f"{name} Terminal Inlets", {"nodes": rows})

    forks = draft.each("AirLoopHVAC:ZoneSplitter", "AirLoopHVAC:SupplyPlenum")
    outlets = [row for *_, fork in forks for row in fork.get("nodes", ())]
    for part in (*outlets, *draft.of("AirLoopHVAC").values()):
        for field in part.keys() & {"outlet_node_name", "demand_side_inlet_node_names"}:
            part[field] = fed(part[field])


def _listed_equipment(draft: Draft) -> list[Fields]:
    listings = draft.of("ZoneHVAC:EquipmentList").values()
    return [row for listing in listings for row in listing.get("equipment", ())]


def _schedule_load_fractions(draft: Draft) -> None:
    for row in _listed_equipment(draft):
        for field in [field for field in row if field.endswith("_fraction")]:
            if (fraction := row.pop(field)) != 1:
                schedule = {"hourly_value": fraction}
                row[f"{field}_schedule_name"] = draft.add("Schedule:Constant", "Share", schedule)


def _split_off_design_objects(draft: Draft) -> None:
    for kind, name, fields in draft.each("ZoneHVAC:Baseboard:Radiant", "ZoneHVAC:LowTemp"):
        if (design_kind := f"{kind}:Design") in schema():
            moved = [field for field in fields if field not in schema()[kind].specs]
            design = {field: fields.pop(field) for field in moved}
            fields["design_object"] = draft.add(design_kind, f"{name} Design", design)


def _make_curves_of_coefficients(draft: Draft) -> None:
    """The numbered coefficients of each equation fit became a curve."""
    for _, name, fields in draft.each("Coil:Cooling:WaterTo", "Coil:Heating:WaterTo", "HeatPump:"):
        fits = dict.fromkeys(
            match[1] for field in fields if (match := re.fullmatch(r"(.*)_coefficient_\d", field))
        )
        for fit in fits:
            kind = "Curve:QuintLinear" if fit.startswith("sensible") else "Curve:QuadLinear"
            curve = {
                f"coefficient{number}_{term}": fields.pop(f"{fit}_coefficient_{number}", 0.0)
                for number, term in enumerate(["constant", *_FIT_VARIABLES[kind]], 1)
            }
            for variable in _FIT_VARIABLES[kind]:
                curve[f"minimum_value_of_{variable}"] = -_FIT_RANGE
                curve[f"maximum_value_of_{variable}"] = _FIT_RANGE
            fields[f"{fit}_curve_name"] = draft.add(kind, f"{name} {fit}", curve)


def _move_cycling_to_coils(draft: Draft) -> None:
    """A unit's cycling went to its cooling coil, and to part-load curves on water-to-air coils."""
    units = ("AirLoopHVAC:UnitarySystem", "AirLoopHVAC:UnitaryHeatPump:W", "ZoneHVAC:WaterToAir")
    for *_, unit in draft.each(*units):
        unit.pop("fraction_of_on_cycle_power_use", None)
        cycling = {on_coil: unit.pop(field, default) for field, default, on_coil in _CYCLING}
        if unit.get("cooling_coil_object_type") in _VARIABLE_SPEED_DX:
            draft.find(unit["cooling_coil_name"], unit["cooling_coil_object_type"]).update(cycling)
        for duty in ("Cooling", "Heating"):
            name = unit.get(f"{duty.lower()}_coil_name", "")
            if coil := draft.find(name, f"Coil:{duty}:WaterToAirHeatPump:"):
                coil.update(cycling if duty == "Cooling" else {})
                if not any(field.endswith("part_load_fraction_curve_name") for field in coil):
                    curve = _part_load_curve(cycling)
                    coil[_PART_LOAD_CURVE] = draft.add("Curve:Linear", f"{name} Part Load", curve)


def _part_load_curve(cycling: Fields) -> Fields:
    """Henderson and Rengarajan's (1996) degradation, for a start-up time and a cycling rate."""
    starting = 4 * cycling["maximum_cycling_rate"] * cycling["latent_capacity_time_constant"] / 3600
    degradation = starting * (1 - math.exp(-1 / starting)) if starting else 0.0
    return _line(1 - degradation, degradation, highest_x=1)


def _make_curves_of_effectiveness(draft: Draft) -> None:
    """Effectiveness followed the straight line through its values at 75 and 100 % of the flow."""
    for _, name, fields in draft.each("HeatExchanger:AirToAir:SensibleAndLatent"):
        for heat in ("sensible", "latent"):
            for duty in ("heating", "cooling"):
                at_75 = fields.pop(f"{heat}_effectiveness_at_75_{duty}_air_flow", 0.0)
                at_100 = fields.get(f"{heat}_effectiveness_at_100_{duty}_air_flow", 0.0)
                if at_100 and at_75 != at_100:
                    slope = (1 - at_75 / at_100) / 0.25
                    line = _line(1 - slope, slope, highest_x=_FIT_RANGE)
                    curve = draft.add("Curve:Linear", f"{name} {heat} {duty}", line)
                    fields[f"{heat}_effectiveness_of_{duty}_air_flow_curve_name"] = curve


def _keep_idle_air_flow(draft: Draft) -> None:
    """With no load, only a unit with a variable-speed DX coil fell to its lowest speed's flow."""
    for kind, _, unit in draft.each("AirLoopHVAC:UnitarySystem", "ZoneHVAC:"):
        if kind in schema() and _IDLES_AT_LOW_SPEED in schema()[kind].specs:
            coils = {unit.get(f"{duty}_coil_object_type") for duty in ("cooling", "heating")}
            unit[_IDLES_AT_LOW_SPEED] = "Yes" if coils & _VARIABLE_SPEED_DX else "No"


def _replace_terminal_fans(draft: Draft) -> None:
    """A VRF terminal's variable-volume fan became a system fan with the same power curve."""
    fans = draft.of("Fan:VariableVolume")
    names = {name.lower(): name for name in fans}
    for unit in draft.of("ZoneHVAC:TerminalUnit:VariableRefrigerantFlow").values():
        if unit.get("supply_air_fan_object_type") != "Fan:VariableVolume":
            continue
        unit["supply_air_fan_object_type"] = "Fan:SystemModel"
        name = names[unit["supply_air_fan_object_name"].lower()]
        old = fans.pop(name)
        terms = schema()["Curve:Quartic"].order[:5]
        curve = {
            term: old.get(f"fan_power_coefficient_{n}", 0.0) for n, term in enumerate(terms, 1)
        }
        curve |= {"minimum_value_of_x": 0.0, "maximum_value_of_x": 1.0}
        draft.objects.setdefault("Fan:SystemModel", {})[name] = {
            **{_FAN_FIELDS.get(f, f): v for f, v in old.items() if not f.startswith("fan_power")},
            "speed_control_method": "Continuous",
            "design_power_sizing_method": "TotalEfficiencyAndPressure",
            "electric_power_minimum_flow_rate_fraction": _least_flow_share(name, old),
            "electric_power_function_of_flow_fraction_curve_name": draft.add(
                "Curve:Quartic", f"{name} Power", curve
            ),
        }


def _least_flow_share(name: str, fan: Fields) -> float:
    if fan.get("fan_power_minimum_flow_rate_input_method") != "FixedFlowRate":
        return float(fan.get("fan_power_minimum_flow_fraction", 0.25))
    least, most = fan.get("fan_power_minimum_air_flow_rate", 0.0), fan.get("maximum_flow_rate")
    if least and not (isinstance(most, int | float) and most > 0):
        raise InputError(
            f"Fan:VariableVolume {name!r} has a fixed minimum flow and an autosized maximum, which "
            "the fan of a VRF terminal can no longer have. Give its minimum as a fraction."
        )
    return float(least and least / most)


def _name_reheat_inlets(draft: Draft) -> None:
    """EnergyPlus 26.1 takes this node of a powered induction unit from its coil."""
    kinds = ("AirTerminal:SingleDuct:ParallelPIU", "AirTerminal:SingleDuct:SeriesPIU")
    for *_, unit in draft.each(*kinds):
        coil = draft.find(unit.get("reheat_coil_name", ""), "Coil:Heating:")
        if "air_inlet_node_name" in coil:
            unit["reheat_coil_air_inlet_node_name"] = coil["air_inlet_node_name"]


def _line(intercept: float, slope: float, highest_x: float) -> Fields:
    return {
        "coefficient1_constant": intercept,
        "coefficient2_x": slope,
        "minimum_value_of_x": 0.0,
        "maximum_value_of_x": highest_x,
    }
