"""Which zones a name stands for, and how large they are."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from cozeb.models.energyplus.conversion.draft import Draft, column
from cozeb.models.energyplus.conversion.surfaces import SURFACE, area_vector, vertices
from cozeb.models.energyplus.schema import Fields

_PEOPLE_PLACE = "zone_or_zonelist_or_space_or_spacelist_name"


class Zones:
    """Sizes here serve to share out, add up and compare flows of outdoor air."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft

    def places(self, name: str) -> list[str]:
        """The zones or spaces of a list, or the one so named."""
        if name in self.draft.of("Zone"):
            return [name]
        zones = column(self.draft.of("ZoneList").get(name, {}), "zones", "zone_name")
        spaces = column(self.draft.of("SpaceList").get(name, {}), "spaces", "space_name")
        return zones or spaces or [name]

    def named(self, name: str) -> list[str]:
        """The zones that a zone, space or list of either lies in."""
        zones = dict.fromkeys(map(self._zone_of, self.places(name)))
        return [zone for zone in zones if zone in self.draft.of("Zone")]

    def by_zone(self, *kinds: str) -> dict[str, Fields]:
        """For each zone, the object of these types that applies to it."""
        return {
            zone: fields
            for kind in kinds
            for fields in self.draft.of(kind).values()
            for zone in self.named(fields.get("zone_or_zonelist_name") or fields["zone_name"])
        }

    def multiplier(self, zone: str) -> float:
        number = float(self.draft.of("Zone")[zone].get("multiplier", 1))
        for group in self.draft.of("ZoneGroup").values():
            if zone in self.places(group["zone_list_name"]):
                number *= group.get("zone_list_multiplier", 1)
        return number

    def floor_area_m2(self, place: str) -> float:
        # Spaces with neither surfaces nor a stated area share their zone's.
        zone = self._zone_of(place)
        if zone != place and not self._surfaces[place] and not self._stated(place, "floor_area"):
            spaces = [s for s in self.draft.of("Space").values() if s["zone_name"] == zone]
            return self.floor_area_m2(zone) / len(spaces)
        return self._stated(place, "floor_area") or sum(
            float(np.linalg.norm(area_vector(vertices(surface))))
            for surface in self._surfaces[place]
            if surface["surface_type"] == "Floor"
        )

    def volume_m3(self, place: str) -> float:
        heights = [z for surface in self._surfaces[place] for z in vertices(surface)[:, 2]] or [0]
        return self._stated(place, "volume") or self.floor_area_m2(place) * float(np.ptp(heights))

    def occupants(self, place: str) -> float:
        """A space has its own people, and a share by floor area of those given for its zone."""
        zone = self._zone_of(place)
        share = (
            1.0 if zone == place else self.floor_area_m2(place) / (self.floor_area_m2(zone) or 1)
        )
        return sum(
            self._occupants(people, self.floor_area_m2(where)) * (share if where == zone else 1)
            for where, people in self._people[zone]
            if place in (zone, where) or where == zone
        )

    @staticmethod
    def _occupants(people: Fields, area_m2: float) -> float:
        method = people.get("number_of_people_calculation_method", "People")
        if method == "People":
            return float(people.get("number_of_people", 0))
        if method == "People/Area":
            return float(people.get("people_per_floor_area", 0) * area_m2)
        return float(area_m2 / (people.get("floor_area_per_person") or np.inf))

    def _zone_of(self, place: str) -> str:
        if place in self.draft.of("Zone"):
            return place
        return str(self.draft.of("Space").get(place, {}).get("zone_name", place))

    def _stated(self, place: str, field: str) -> float:
        value = self.draft.of("Zone").get(place, self.draft.of("Space").get(place, {})).get(field)
        return max(value, 0) if isinstance(value, int | float) else 0

    @cached_property
    def _people(self) -> dict[str, list[tuple[str, Fields]]]:
        found = defaultdict(list)
        for people in self.draft.of("People").values():
            for place in self.places(people[_PEOPLE_PLACE]):
                found[self._zone_of(place)].append((place, people))
        return found

    @cached_property
    def _surfaces(self) -> dict[str, list[Fields]]:
        found = defaultdict(list)
        for surface in self.draft.of(SURFACE).values():
            for place in {surface["zone_name"], surface.get("space_name", "")}:
                found[place].append(surface)
        return found
