"""plant.json, which lets a results folder be operated without the files that its study read."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cozeb.arrays import Floats
from cozeb.control.plant import MEASURED_PARTS
from cozeb.errors import InputError
from cozeb.models.economics.tariff import DemandWindow, EnergyPeriod, Tariff
from cozeb.models.economics.tiers import Tier, Tiers
from cozeb.models.plant.equipment import Equipment
from cozeb.models.plant.solar import plane_irradiance
from cozeb.parts.declaration import Surroundings
from cozeb.parts.registry import PARTS
from cozeb.readers.weather import Weather
from cozeb.study.schema import Study

if TYPE_CHECKING:
    from cozeb.case.site import Site

PLANT = "plant.json"
FORMAT_VERSION = 2
AMOUNTS = ("size", "count", "price", "power")
"""The fields of `Equipment` that hold a number for each part."""


class StoredPlant(NamedTuple):
    """The first fields of a `Plant`."""

    study: Study
    tariff: Tariff
    equipment: Equipment
    weather_series: dict[str, Floats]


def parts_needing_weather(equipment: Equipment) -> list[str]:
    held = (name for name in PARTS if name not in MEASURED_PARTS and equipment.size[name][0])
    return [name for name in held if PARTS[name].series]


def weather_series(equipment: Equipment, weather: Weather) -> dict[str, Floats]:
    series: dict[str, Floats] = {}
    around = Surroundings(weather, equipment.system, None, True, partial(plane_irradiance, weather))
    for name in parts_needing_weather(equipment):
        compute = PARTS[name].series
        assert compute
        series |= compute(getattr(equipment.system, name), around)
    return series


def _plain(value: Any) -> Any:
    """For JSON, which has no infinity: a tier that never ends has an end of None."""
    if isinstance(value, dict):
        return {key: _plain(one) for key, one in value.items()}
    if isinstance(value, tuple):
        return [_plain(one) for one in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return None if value == np.inf else value


def _amounts(equipment: Equipment) -> Any:
    return _plain({key: getattr(equipment, key) for key in (*AMOUNTS, "product", "reserve_kwh")})


def plant_json(
    site: "Site", equipment: Equipment, others: Mapping[str, Equipment] | None = None
) -> bytes:
    """`equipment` is the recommended design's, and `others` that of the rest, by their keys."""
    study, others, series = site.study, others or {}, dict[str, Floats]()
    for one in (equipment, *others.values()):
        series |= weather_series(one, site.weather)
    stored = {
        "format_version": FORMAT_VERSION,
        "study": {
            "format_version": study.format_version,
            "seed": study.seed,
            "system": study.system.model_dump(mode="json", exclude={"variables"}),
            "economics": study.economics.model_dump(mode="json", exclude={"tariff"}),
            "penalties": study.penalties.model_dump(mode="json"),
        },
        "equipment": _amounts(equipment),
        "other_designs": {key: _amounts(one) for key, one in others.items()},
        "tariff": _plain(asdict(site.tariff)),
        "weather_series": {name: values.round(6).tolist() for name, values in series.items()},
    }
    return json.dumps(stored, separators=(",", ":"), allow_nan=False).encode()


def running_study(stored: Mapping[str, Any]) -> Study:
    """The sections that running a plant needs, which name no file that must still exist."""
    given = {key: stored[key] for key in ("format_version", "seed", "economics", "penalties")}
    system = {key: one for key, one in stored["system"].items() if key != "variables"}
    return Study.model_validate({**given, "system": system})


def _arrays(stored: Mapping[str, Any]) -> dict[str, Floats]:
    return {name: np.array(values, float) for name, values in stored.items()}


def _charge(stored: Mapping[str, Any]) -> dict[str, Any]:
    steps = ([np.inf if end is None else end for end in one] for one in stored["tiers"]["steps"])
    fields = {key: tuple(one) if isinstance(one, list) else one for key, one in stored.items()}
    tiers = Tiers(tuple(Tier(*one) for one in steps))
    return fields | {"hours": np.array(stored["hours"], int), "tiers": tiers}


def _period(stored: Mapping[str, Any]) -> EnergyPeriod:
    fields = _charge(stored)
    fields["shares"] = np.array(stored["shares"], float)
    return EnergyPeriod(**fields)


def _from_format_1(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Its tariff had whole hours, and one kind of net metering, which its plant was sized for."""
    fields = dict(stored)
    fields["metering"] = "net_by_year" if fields.pop("net_metering") else "feed_in"
    periods = [
        {**one, "shares": [1] * len(one["hours"]), "rate": stored["buy_price"][one["hours"][0]]}
        for one in fields.pop("tiered")
    ]
    return {**fields, "periods": periods}


def _tariff(stored: Mapping[str, Any]) -> Tariff:
    if "metering" not in stored:
        stored = _from_format_1(stored)
    arrays = ("buy_price", "feed_in_price", "fixed_charge", "monthly_minimum")
    fields = {
        **stored,
        **_arrays({key: stored[key] for key in arrays}),
        "periods": tuple(map(_period, stored["periods"])),
        "windows": tuple(DemandWindow(**_charge(one)) for one in stored["windows"]),
        "billing_windows": tuple(stored["billing_windows"]),
    }
    return Tariff(**fields)


def _equipment(held: Mapping[str, Any], study: Study) -> Equipment:
    size, count, price, power = (_arrays(held[key]) for key in AMOUNTS)
    # A part that is newer than the file is absent.
    size = dict.fromkeys(PARTS, np.zeros(1)) | size
    product = {part: _arrays(traits) for part, traits in held["product"].items()}
    declared = frozenset(name for name in size if size[name][0])
    reserve_kwh = _arrays(held.get("reserve_kwh", {}))
    return Equipment(size, count, price, {}, product, power, declared, study.system, reserve_kwh)


def read_plant(text: bytes) -> StoredPlant:
    """Return the recommended design's plant."""
    stored = json.loads(text)
    if stored["format_version"] > FORMAT_VERSION:
        raise InputError(f"{PLANT} was written by a later cozeb. Upgrade cozeb.")
    study = running_study(stored["study"])
    equipment, series = _equipment(stored["equipment"], study), _arrays(stored["weather_series"])
    return StoredPlant(study, _tariff(stored["tariff"]), equipment, series)


def other_equipment(text: bytes, key: str, study: Study) -> Equipment | None:
    """Return another design's equipment, or None if an earlier release wrote the file."""
    held = json.loads(text).get("other_designs", {}).get(key)
    return _equipment(held, study) if held else None
