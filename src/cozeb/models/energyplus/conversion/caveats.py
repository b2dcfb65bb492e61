"""Warns of what stays in a model and makes its loads less than the whole truth."""

from cozeb.models.energyplus.conversion.draft import Draft, listed
from cozeb.models.energyplus.conversion.removal import has_autosized_limits
from cozeb.models.energyplus.model import IDEAL, has_hvac

_FUELS = {"GasEquipment": "NaturalGas", "HotWaterEquipment": "Water", "SteamEquipment": "Steam"}


def warn_of_caveats(draft: Draft, bills_gas: bool) -> None:
    fuels = {
        name: _FUELS.get(kind) or fields.get("fuel_type", fields.get("fuel_use_type", "None"))
        for kind, name, fields in draft.each(*_FUELS, "OtherEquipment", "Exterior:FuelEquipment")
    }
    fuelled = [name for name, fuel in fuels.items() if fuel not in ("None", "Electricity")]
    if fuelled and bills_gas:
        draft.change(f"The fuel used by {listed(fuelled)} is billed, and counts in the balances.")
    elif fuelled:
        draft.warn(
            f"The fuel or steam used by {listed(fuelled)} is not costed, though its heat counts."
        )
    _warn_of_limits(draft)
    if draft.of("Fan:ZoneExhaust") and not has_hvac(draft.objects):
        draft.change("Kept zone exhaust fans, on their own schedules, and their electricity.")
    if draft.kinds("Refrigeration:"):
        draft.change("Kept refrigeration, with its electricity and its effect on zones.")
    shadows = draft.only("ShadowCalculation")
    shadows.pop("output_external_shading_calculation_results", None)
    if shadows.get("shading_calculation_method") in ("Imported", "Scheduled"):
        draft.warn(
            "Shadows come from schedules, and do not follow changes of shape or orientation."
        )
    if draft.of("GeometryTransform") or draft.only("Compliance:Building").get(
        "building_rotation_for_appendix_g"
    ):
        draft.warn(
            "EnergyPlus stretches or turns this model as it runs (GeometryTransform or "
            "Compliance:Building). Façade names and PV areas are those of the model as drawn."
        )


def _warn_of_limits(draft: Draft) -> None:
    if has_autosized_limits(draft):
        draft.warn(
            "The ideal loads are autosized on the model's own design days, whatever the weather "
            "file, and load beyond that size is not counted. Set their limits to NoLimit to "
            "count it."
        )
    elif any(
        unit.get(f"{duty}_limit", "NoLimit") != "NoLimit"
        for unit in draft.of(IDEAL).values()
        for duty in ("heating", "cooling")
    ):
        draft.warn("The ideal loads have fixed limits, and load beyond them is not counted.")
