"""Units of power and energy, and where a file names them."""

import re
from dataclasses import dataclass

from cozeb.errors import InputError

_KWH_PER_BTU = 1.05505585262 / 3600
_KW_PER_TON = 12_000 * _KWH_PER_BTU


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float
    """To kW for a power, and to kWh for an energy."""
    is_energy: bool


_POWERS = {
    "kW": 1,
    "W": 1e-3,
    "MW": 1e3,
    "GW": 1e6,
    "ton": _KW_PER_TON,
    "Btu/h": _KWH_PER_BTU,
    "kBtu/h": 1e3 * _KWH_PER_BTU,
    "MMBtu/h": 1e6 * _KWH_PER_BTU,
}
_ENERGIES = {
    "kWh": 1,
    "Wh": 1e-3,
    "MWh": 1e3,
    "GWh": 1e6,
    "ton-h": _KW_PER_TON,
    "J": 1 / 3.6e6,
    "kJ": 1 / 3600,
    "MJ": 1 / 3.6,
    "GJ": 1e3 / 3.6,
    "Btu": _KWH_PER_BTU,
    "kBtu": 1e3 * _KWH_PER_BTU,
    "MMBtu": 1e6 * _KWH_PER_BTU,
    "therm": 1e5 * _KWH_PER_BTU,
}
UNITS = {
    name.lower(): Unit(name, factor, is_energy)
    for is_energy, table in ((False, _POWERS), (True, _ENERGIES))
    for name, factor in table.items()
}
UNIT_CHOICES = ", ".join(unit.name for unit in UNITS.values())

_SPELLINGS = (
    (r"kilo-?(?=watt|joule)", "k"),
    (r"mega-?(?=watt|joule)", "m"),
    (r"giga-?(?=watt|joule)", "g"),
    (r"(?<![a-z])([kmg])[ _](?=(?:wh?|j|btu)(?![a-z]))", r"\1"),
    (r"watts?", "w"),
    (r"joules?", "j"),
    (r"(?<![a-z])([kmg]?w)[-·*._ ]?(?:hours?|hrs?|h)(?![a-z])", r"\1h"),
    (r"(?<![a-z])tons?[- ]?(?:hours?|hrs?|h)(?![a-z])", "ton-h"),
    (r"(?<![a-z])(ton|therm|kwh)s(?![a-z])", r"\1"),
    (r" ?(?:/| per ) ?(?:hour|hr|h)(?![a-z])|(?<=btu)h", "/h"),
    (r"wh/h", "w"),
    (r"(?<=[km]w)(h?)(?:el?|th)(?![a-z])", r"\1"),
)
_NAMES = "|".join(sorted(map(re.escape, UNITS), key=len, reverse=True))
# A rating (100kW), a price (USD/kWh) or an intensity (W/m²) is not the unit of a load.
_MENTION = re.compile(rf"(?<![^\W_])(?<!/)(?<!per )({_NAMES})(?![^\W_]| ?/|[ _]per[ _]|[ _]m2)")
_BEFORE_A_LETTER = re.compile(
    r"(?:^|[(\[{]|\b(?:in|load|power|demand|energy|units?|uom|value|rate|p|e|q)[ :=,-]+)$"
)
_OTHER_UNIT = re.compile(
    r"(?<![a-z])(?:[km]?va(?:rh?|h)?|m[23²³]|ft[23²³]|mbtu|mbh|kcal|ccf|litres?|gallons?"
    r"|deg ?[cf]|m/s|km/h|mph|knots|l/s|l/min|gpm|degree[- ](?:hours?|days?))(?![a-z])"
    r"|[°%$€£]|/ ?[km]?wh?|[(\[][acfkv][)\]]|(?:wh?|j|btu) ?/",
)


def _respell(text: str) -> str:
    text = re.sub(r"(?<=[a-z]{3})(?=[kKM]W)", " ", text).lower()
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    return text


def named_unit(name: str) -> Unit:
    """The unit that an option or a study key names."""
    if (unit := UNITS.get(_respell(name).strip(" []()"))) is None:
        raise InputError(
            f"{name!r} is not a unit of load. Set --unit (study key `unit`) to one of "
            f"{UNIT_CHOICES}."
        )
    return unit


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit of power or energy, and nothing else."""
    return _respell(text[:300]).strip(" []()") in UNITS


def units_in(text: str) -> set[Unit]:
    """The units that a heading, a title or a file name mentions."""
    is_spelt_out = re.search(r"(?i)watt|joule", text)
    text = _respell(text[:300])
    return {
        UNITS[match[1]]
        for match in _MENTION.finditer(text)
        # Block J and wing W are not units.
        if match[1] not in ("j", "w", "ton")
        or is_spelt_out
        or _BEFORE_A_LETTER.search(text[: match.start()].replace("_", " "))
    }


def without_units(text: str) -> str:
    """In lower case, with the units of power and energy that it mentions taken out."""
    mentioned = {unit.name.lower() for unit in units_in(text)}
    return _MENTION.sub(lambda found: " " if found[1] in mentioned else found[0], _respell(text))


def units_in_title(title: str) -> set[Unit]:
    """As `units_in`, but a figure such as `peak 1.3 MW` says nothing of the other values."""
    return units_in(re.sub(r"(?<![\d.,])(?!(?:19|20)\d\d |8760 )[\d.,]+ (?=\w)", "0", title[:300]))


def names_other_unit(heading: str) -> bool:
    """Whether a heading names a unit that is neither a power nor an energy."""
    return not units_in(heading) and _OTHER_UNIT.search(_respell(heading[:300])) is not None
