"""Gives every group of people Fanger's comfort model, so that PMV can be reported."""

from functools import cache

from cozeb.models.energyplus.conversion.draft import Draft, counted

AIR_SPEED_M_S = 0.1
_SLOTS = [f"thermal_comfort_model_{number}_type" for number in range(1, 8)]
_CLOTHING = "clothing_insulation_calculation_method"


def add_fanger(draft: Draft) -> None:
    @cache
    def constant(name: str, value: float) -> str:
        return draft.add("Schedule:Constant", f"cozeb {name}", {"hourly_value": value})

    lacking = [
        people for people in draft.of("People").values() if "Fanger" not in map(people.get, _SLOTS)
    ]
    for people in lacking:
        models = dict.fromkeys(people.pop(slot) for slot in _SLOTS if slot in people)
        people.update(zip(_SLOTS, [*models, "Fanger"], strict=False))
        if "work_efficiency_schedule_name" not in people:
            people["work_efficiency_schedule_name"] = constant("work efficiency", 0.0)
        if "air_velocity_schedule_name" not in people:
            people["air_velocity_schedule_name"] = constant("air speed", AIR_SPEED_M_S)
        if "clothing_insulation_schedule_name" not in people:
            people[_CLOTHING] = "DynamicClothingModelASHRAE55"
    if lacking:
        draft.change(
            f"Added Fanger's comfort model to {counted(len(lacking), 'People object')}; unless "
            f"given, clothing follows ASHRAE 55, air moves at {AIR_SPEED_M_S} m/s and no "
            "mechanical work is done."
        )
