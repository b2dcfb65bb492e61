"""What lies on each side of a model's plant loops."""

from collections.abc import Iterator
from typing import NamedTuple

from cozeb.models.energyplus.model import EpJson
from cozeb.models.energyplus.schema import Fields

_LOSSY_PIPES = ("pipe:indoor", "pipe:outdoor", "pipe:underground")
_SIDES = {"PlantLoop": ("plant", "demand"), "CondenserLoop": ("condenser", "condenser_demand")}


class Component(NamedTuple):
    """An object on a loop, by its type and name as the model spells them."""

    kind: str
    name: str


def on_side(model: EpJson, loop: Fields, side: str) -> set[tuple[str, str]]:
    """The type and name, in lower case, of each component on the "plant" or "demand" side."""
    branches = model.get("BranchList", {}).get(loop.get(f"{side}_side_branch_list_name", ""), {})
    return {
        (row.get("component_object_type", "").lower(), row.get("component_name", "").lower())
        for entry in branches.get("branches", ())
        for row in model.get("Branch", {}).get(entry.get("branch_name"), {}).get("components", ())
    }


def loops(model: EpJson) -> Iterator[set[Component]]:
    """Yield the components of each plant or condenser loop, on both of its sides."""
    kinds = {kind.lower(): kind for kind in model}
    for loop_kind, sides in _SIDES.items():
        for loop in model.get(loop_kind, {}).values():
            listed = {pair for side in sides for pair in on_side(model, loop, side)}
            yield {
                Component(kinds[kind], name)
                for kind in {kind for kind, _ in listed} & kinds.keys()
                for name in model[kinds[kind]]
                if (kind, name.lower()) in listed
            }


def hot_water_pipes(model: EpJson) -> list[str]:
    """The pipes that lose heat on the way to taps."""
    return [
        one.name
        for loop in loops(model)
        if any(one.kind == "WaterUse:Connections" for one in loop)
        for one in sorted(loop)
        if one.kind.lower() in _LOSSY_PIPES
    ]
