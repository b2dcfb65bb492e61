"""Numbers, equipment and findings in words, the same in the terminal and on the page."""

from collections.abc import Mapping
from typing import Any

from cozeb.coordination.records import BASE, WHOLE_LIFE
from cozeb.parts.own_plant import SWITCHES
from cozeb.parts.registry import PART_OF, PARTS
from cozeb.results.records import DesignRecord, ResultsRecord
from cozeb.results.verdict import verdict_of
from cozeb.results.words import number

PART_NAMES = {name: part.label for name, part in PARTS.items()}


def with_unit(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.{0 if seconds >= 10 else 1}f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def best_found(data: ResultsRecord) -> str:
    """Return the key of the best design searched, or "" for a command that searches for none."""
    verdict = verdict_of(data)
    return verdict["best_found"] if verdict else ""


def recommended(data: ResultsRecord) -> DesignRecord | None:
    return data["designs"].get(data["recommended"] or "")


def parts_in(data: ResultsRecord) -> list[str]:
    """The parts that the study allows, or that any of its designs holds."""
    allowed = {PART_OF[name].name for name in data["variables"]["system"] if name in PART_OF}
    held = {part for design in data["designs"].values() for part in design["equipment"]}
    return [p for p in PART_NAMES if p in held | allowed]


def switches_in(data: ResultsRecord) -> list[str]:
    """Return the keep switches that any design has."""
    designs = data["designs"].values()
    return [name for name in SWITCHES if any(name in design["system"] for design in designs)]


def base_case(data: ResultsRecord) -> str:
    """Return the base case in words; nothing where there is none, or the results are older."""
    return data["designs"][BASE].get("description", "") if BASE in data["designs"] else ""


def equipment(entry: Mapping[str, Any] | None) -> str:
    if entry is None:
        return "none"
    count, unit = entry.get("count", 1), entry["unit"]
    power = f", {number(entry['power_kw'])} kW" if "power_kw" in entry else ""
    if "product" in entry:
        return f"{count} × {entry['product']} ({number(entry['size'])} {unit}{power})"
    each = f"{number(entry['size'] / count)} {unit}{power}"
    return each if count == 1 else f"{count} × {each}"


def coordination_gain(data: ResultsRecord) -> str:
    """What coordination gained, or that it gained nothing. Empty where it was not tried."""
    own, further = _own_gain(data), data.get("coordination", {}).get("whole_life_gain")
    if not further:
        return own
    own = own.replace("Coordination", "Flat-price coordination", 1)
    is_cheaper = further["amount"] > 0 and not further["tie"]
    is_recommended = data["recommended"] == WHOLE_LIFE
    if is_cheaper and (is_recommended or data["designs"][WHOLE_LIFE]["feasible"]):
        amount = f"{number(further['amount'])} {data['currency']} ({further['share']:.2%})"
        found = f"does better than both, by {amount}"
    elif is_recommended:
        found = "ties with the better of them" if further["tie"] else "comes nearer to the limits"
    else:
        found = "does no better"
    advice = ", and is recommended" * is_recommended
    return f"{own} Whole-life coordination {found}{advice}.".strip()


def sampling(found: Mapping[str, Any]) -> str:
    """How a surrogate that was sampled by doubt came about, and what it is good for."""
    batches = found["batches"]
    recalled = f", {batches['recalled_runs']} from earlier studies" * bool(batches["recalled_runs"])
    return (
        f"Of its {found['training_runs']} runs, {found['test_runs']} are spread over the ranges"
        f"{recalled} and {batches['runs']} went where its errors could change the choice. So it is "
        "best near the optimum; these errors are those of designs anywhere."
    )


def _own_gain(data: ResultsRecord) -> str:
    gain, designs = data.get("coordination", {}).get("gain"), data["designs"]
    if not gain or "uncoordinated" not in designs:
        return ""
    if all(variable["fixed"] for variable in data["variables"]["envelope"].values()):
        return "There is no envelope to choose, so there was nothing to coordinate."
    amount = f"{number(abs(gain['amount']))} {data['currency']} ({abs(gain['share']):.2%})"
    if designs["coordinated"]["feasible"] and not designs["uncoordinated"]["feasible"]:
        side = "less" if gain["amount"] > 0 else "more"
        rival = designs["uncoordinated"]["label"]
        return f"“{rival}” misses the constraints. Coordination meets them, for {amount} {side}."
    if not gain["amount"]:
        return "Coordination gained nothing here: it ends at the same design."
    if gain["tie"]:
        return f"Coordination gained nothing here: the difference, {amount}, is search noise."
    if gain["amount"] > 0:
        return f"Coordination lowers the whole-life objective by {amount}."
    advice = " The uncoordinated design is recommended." * (data["recommended"] == "uncoordinated")
    return (
        f"Coordination gained nothing here: its design is worse by {amount}, because the envelope "
        f"stage did not minimise whole-life cost.{advice}"
    )


def envelope_value(design: DesignRecord, name: str) -> Any:
    """What a design has of a variable. The base case leaves most as the building has them."""
    return {**design.get("as_built", {}), **design["envelope"]}.get(name, "as modelled")


def bounds(data: ResultsRecord) -> str:
    """The choices that ended where the study stopped them. Empty where none did."""
    ends = [
        f"{name} at its {bound['end']} of {number(bound['value'])} {bound['unit']}".rstrip()
        for name, bound in data.get("bounds", {}).items()
    ]
    return f"On a bound that you could widen: {'; '.join(ends)}." if ends else ""


def advice(data: ResultsRecord) -> list[str]:
    """The lines that say what to change in the study before its answer is trusted."""
    prices = data.get("default_prices")
    lines = (bounds(data), prices["text"] if prices else "", data.get("format_advice"))
    return [line for line in lines if line]
