"""Reading and rewriting a schedule of any type, one day's values at a time."""

import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import TypeAlias

from cozeb.errors import InputError
from cozeb.models.building.objects import Fields, add, find
from cozeb.models.energyplus.model import EpJson

DayEdit: TypeAlias = Callable[[list[float]], list[float]]

WHOLE = ("Schedule:Constant", "Schedule:Compact", "Schedule:Year", "Schedule:File")
SEPARATORS = {"Comma": ",", "Semicolon": ";", "Tab": "\t", "Space": None}
NEVER_RUN = re.compile(r"for|(summer|winter)designday|customday[12]|_schedule_day_name|[\s:]")
"""Day types that a year of weather does not have, and the words around them."""


def read_days(objects: EpJson, files: Mapping[str, bytes], name: str) -> list[list[float]]:
    """The values of each kind of day that a schedule has in a year; none if it cannot be read."""
    days: list[list[float]] = []

    def record(day: list[float]) -> list[float]:
        days.append(day)
        return day

    scratch = {kind: dict(group) for kind, group in objects.items() if kind.startswith("Schedule")}
    try:
        _Copier(scratch, dict(files), record, edit_unused=False).copy(name)
    except InputError:
        return []
    return days


def rewritten(objects: EpJson, files: dict[str, bytes], name: str, edit: DayEdit) -> str:
    """Add a copy of a schedule with each day's values edited, and return its name."""
    return _Copier(objects, files, edit, edit_unused=True).copy(name)


class _Copier:
    def __init__(
        self, objects: EpJson, files: dict[str, bytes], edit: DayEdit, *, edit_unused: bool
    ) -> None:
        self.objects, self.files, self.edit, self.edit_unused = objects, files, edit, edit_unused
        self.copies: dict[tuple[str, str], str] = {}

    def copy(self, name: str, kinds: str | tuple[str, ...] = WHOLE) -> str:
        kind, original = find(self.objects, kinds, name)
        if not kind:
            raise InputError(f"The values of the schedule {name!r} are not in the model.")
        if (kind, name) not in self.copies:
            fields = deepcopy(original)
            # The old limits may not admit the new values.
            if fields.pop("schedule_type_limits_name", None):
                self.objects.setdefault("ScheduleTypeLimits", {}).setdefault("cozeb Number", {})
                fields["schedule_type_limits_name"] = "cozeb Number"
            self._edit(kind, name, fields)
            self.copies[kind, name] = add(self.objects, kind, f"{name[:80]} cozeb", fields)
        return self.copies[kind, name]

    def _edit(self, kind: str, name: str, fields: Fields) -> None:
        match kind:
            case "Schedule:Constant":
                self._day([(fields, "hourly_value")])
            case "Schedule:Compact":
                self._compact(fields["data"])
            case "Schedule:File":
                self._file(name, fields)
            case "Schedule:Year":
                for row in fields["schedule_weeks"]:
                    week = row["schedule_week_name"]
                    row["schedule_week_name"] = self.copy(week, "Schedule:Week")
            case "Schedule:Week:Daily":
                for field, day in fields.items():
                    if self._wanted(field):
                        fields[field] = self.copy(day, "Schedule:Day")
            case "Schedule:Week:Compact":
                for row in fields["data"]:
                    if self._wanted(row["daytype_list"]):
                        day = row["schedule_day_name"]
                        row["schedule_day_name"] = self.copy(day, "Schedule:Day")
            case "Schedule:Day:Hourly":
                self._day([(fields, f"hour_{hour}") for hour in range(1, 25)])
            case "Schedule:Day:Interval":
                self._day([(row, "value_until_time") for row in fields["data"]])
            case "Schedule:Day:List":
                self._day([(row, "value") for row in fields["extensions"]])

    def _wanted(self, day_types: str) -> bool:
        return self.edit_unused or bool(NEVER_RUN.sub("", day_types.lower()))

    def _day(self, slots: list[tuple[Fields, str]]) -> None:
        values = [float(fields.get(field) or 0) for fields, field in slots]
        for (fields, field), value in zip(slots, self.edit(values) if slots else [], strict=True):
            fields[field] = value

    def _compact(self, rows: list[Fields]) -> None:
        days: list[tuple[str, list[tuple[Fields, str]]]] = []
        for row in rows:
            text = str(row.get("field", "")).strip().lower()
            if text.startswith("for"):
                days.append((text, []))
            elif text and not text[0].isalpha() and days:
                days[-1][1].append((row, "field"))
        for day_types, slots in days:
            if self._wanted(day_types):
                self._day(slots)

    def _file(self, name: str, fields: Fields) -> None:
        per_day = 1440 // int(fields.get("minutes_per_item", 60))
        count = int(fields.get("number_of_hours_of_data", 8760)) // 24 * per_day
        separator = SEPARATORS[fields.get("column_separator") or "Comma"]
        try:
            lines = self.files[fields["file_name"]].decode("utf-8-sig", "replace").splitlines()
            rows = lines[int(fields["rows_to_skip_at_top"]) :][:count]
            values = [float(row.split(separator)[int(fields["column_number"]) - 1]) for row in rows]
        except (KeyError, IndexError, ValueError) as error:
            raise InputError(f"The file of the schedule {name!r} cannot be read.") from error
        days = (values[start : start + per_day] for start in range(0, len(values), per_day))
        text = "".join(f"{value!r}\n" for day in days for value in self.edit(day))
        own = f"cozeb-schedule-{len(self.files)}.csv"
        self.files[own] = text.encode()
        fields.update(
            file_name=own, column_number=1, rows_to_skip_at_top=0, column_separator="Comma"
        )
