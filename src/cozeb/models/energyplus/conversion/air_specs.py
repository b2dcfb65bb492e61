"""Outdoor air specifications: the flow that one stands for, and one for a zone of many spaces."""

from cozeb.models.energyplus.conversion.draft import Draft
from cozeb.models.energyplus.conversion.zones import Zones
from cozeb.models.energyplus.schema import Fields

SPEC = "DesignSpecification:OutdoorAir"
SPEC_FIELD = "design_specification_outdoor_air_object_name"
SCHEDULE = "outdoor_air_schedule_name"
_DEFAULT_PER_PERSON_M3_S = 0.00944


def design_flows(spec: Fields, place: str, zones: Zones) -> dict[str, float]:
    """The parts of a zone's or space's design flow [m³/s] that count, by method."""
    per_person = spec.get("outdoor_air_flow_per_person", _DEFAULT_PER_PERSON_M3_S)
    per_area = spec.get("outdoor_air_flow_per_zone_floor_area", 0.0)
    air_changes = spec.get("outdoor_air_flow_air_changes_per_hour", 0.0)
    flows = {
        "Flow/Person": per_person * zones.occupants(place),
        "Flow/Area": per_area * zones.floor_area_m2(place),
        "Flow/Zone": spec.get("outdoor_air_flow_per_zone", 0.0),
        "AirChanges/Hour": air_changes * zones.volume_m3(place) / 3600,
    }
    method = spec.get("outdoor_air_method", "Flow/Person")
    if method == "Maximum":
        method = max(flows, key=flows.__getitem__)
    return {method: flows[method]} if method in flows else flows


def merge_space_specs(draft: Draft, zones: Zones) -> None:
    """Give each list of spaces' specifications one of the same name and the same design flow.

    EnergyPlus 25.2 crashes on ideal loads that name such a list in a run without sizing.
    """
    for name, fields in draft.objects.pop(f"{SPEC}:SpaceList", {}).items():
        specs = {
            row.get("space_name", ""): draft.of(SPEC).get(row.get(f"space_{SPEC_FIELD}"), {})
            for row in fields.get("space_specs", [])
        }
        flows = [design_flows(spec, space, zones) for space, spec in specs.items()]
        total = sum(sum(parts.values()) for parts in flows)
        for_people = sum(parts.get("Flow/Person", 0.0) for parts in flows)
        spaces = {zone for space in specs for zone in zones.named(space)}
        occupants = sum(map(zones.occupants, sorted(spaces)))
        merged = {
            "outdoor_air_method": "Sum",
            "outdoor_air_flow_per_person": for_people / (occupants or 1),
            "outdoor_air_flow_per_zone": max(total - for_people, 0.0),
        }
        schedules = [spec.get(SCHEDULE) for spec in specs.values()]
        if any(schedules[:1]):
            merged[SCHEDULE] = schedules[0]
        if len(set(schedules)) > 1:
            draft.warn(
                "Where a zone's spaces differ in outdoor air schedule, the first one's holds."
            )
        draft.objects.setdefault(SPEC, {})[name] = merged
