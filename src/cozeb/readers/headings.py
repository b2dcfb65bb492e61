"""Which measured quantity a heading names.

Every word of the heading must belong to the quantity, and its unit must suit it. One unknown word,
such as `sell`, `net` or `speed`, is enough to leave the column to the user.
"""

import re
from typing import NamedTuple

from cozeb.readers.loads import DEFAULT_METERS
from cozeb.readers.units import Unit, names_other_unit, without_units

ELECTRICITY, PRICE = "electricity_load", "price"


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


class _Name(NamedTuple):
    core: str
    """A pattern for what is left of the heading without its optional words."""
    optional: frozenset[str]


_OF_ANY = _set(
    "actual measured metered total average avg mean hourly half quarter interval timestep value "
    "values in of whole building site facility"
)
_OF_A_FORECAST = _set("forecast forecasted predicted expected")
_GENERATION = _set("generation generated production produced erzeugung produktion ertrag")
_OUTPUT = _GENERATION | _set("output yield power energy")
_POWER = _set("power energy active real electric electrical electricity elec leistung")
_THERMAL = _set("load loads demand thermal delivered")
_USE = "loads?|demand|consumption|consumed|usage|used?|(?:strom)?verbrauch"
_NAMES = {
    ELECTRICITY: _Name(rf"(?:(?:{_USE}|home|house|household)\b ?)+", _POWER),
    "cooling_load": _Name("cooling|chilled water|chw", _THERMAL | _set("space")),
    "heating_load": _Name("heating|heat|heating hot water|hhw", _THERMAL | _set("space")),
    "hot_water_load": _Name("hot water|water heating|dhw|shw", _THERMAL | _set("domestic service")),
    "pv": _Name(
        r"(?:(?:pv|photovoltaics?|solar)\b ?)+",
        _OUTPUT | _POWER | _set("ac array system panels roof rooftop"),
    ),
    "wind": _Name("wind", _OUTPUT | _POWER | _set("turbine turbines")),
    "solar_heat": _Name(
        "solar (?:heat|thermal)|(?:solar )?(?:thermal )?collectors?(?: heat)?", _OUTPUT
    ),
}
POWERS = tuple(_NAMES)
OUTPUTS = ("pv", "wind", "solar_heat")
_ELECTRIC = (ELECTRICITY, "pv", "wind")
_ENERGYPLUS = {
    meter.lower(): f"{load}_load" for load, meters in DEFAULT_METERS.items() for meter in meters
}
_SOMETHING_ELSE = re.compile(
    r"\b(?:grid|net|import\w*|export\w*|feed|self|batter\w*|powerwall|soc|(?:dis)?charg\w*|ev"
    r"|pumps?|fans?|chillers?|lifts?|light\w*|unmet|reactive|apparent|factor|volt\w*"
    r"|temp\w*|degree|set ?point|humidity|flow|speed|direction|\w*radia\w*|co|carbon"
    r"|price|cost|tariff|occupan\w*)\b"
)

_PRICE_NAMES = _set("price tariff rate cost preis strompreis")
_OF_A_PRICE = _set("electricity electric energy grid buy buying purchase import retail unit tou")
_CODES = _set("USD EUR GBP CHF CAD AUD NZD HKD SGD CNY JPY INR SEK NOK DKK PLN ZAR")
_CURRENCIES = {"€": "EUR", "euro": "EUR", "£": "GBP"} | {code.lower(): code for code in _CODES}
_HUNDREDTHS = _set("¢ c ct cent cents p pence")
_RATIO = _HUNDREDTHS | _set("$ ¥ per /") | {*_CURRENCIES}
_KWH_IN = {"kwh": 1, "mwh": 1000}


def _spaced(text: str) -> str:
    """With the words of `SiteLoad` apart, `k Wh` together, and without a step such as `15 min`."""
    text = re.sub(r"(?:(?<=[a-z]{3})|(?<=PV))(?=[A-Z][a-z])", " ", text[:300])
    text = re.sub(r"(?i)(?<![a-z])([km])[ _](?=wh(?![a-z]))", r"\1", text)
    return re.sub(r"(?i)\d+[ _-]?min(?:ute)?s?(?![a-z])", " ", text)


def _tokens(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+|[$€£¥¢%/]", text.lower())


def _words(text: str) -> list[str]:
    """Those of a heading, less its unit of power or energy."""
    return _tokens(without_units(_spaced(text)))


def _filler(is_forecast: bool) -> frozenset[str]:
    return _OF_ANY | _OF_A_FORECAST if is_forecast else _OF_ANY


def _energyplus_meter(text: str) -> str | None:
    return _ENERGYPLUS.get(re.sub(r"\s*[\[(].*", "", text).lower())


def suits(quantity: str, unit: Unit, text: str) -> bool:
    """Whether a quantity that is headed `text` would be metered in this unit.

    Btu, joules and therms are how heat and gas are metered, and tons how cooling is.
    """
    if _energyplus_meter(text):
        return True
    if quantity in _ELECTRIC:
        return "W" in unit.name and not re.search(r"(?i)[km]wh?th(?![a-z])", text)
    if unit.name == "therm" or re.search(r"(?i)[km]wh?el?(?![a-z])", text):
        return False
    return quantity == "cooling_load" or "ton" not in unit.name


def _by_words(
    every: list[str], is_in_tons: bool, is_forecast: bool, is_only_pv: bool
) -> str | None:
    words = [word for word in every if word not in _filler(is_forecast)]
    if not (rest := {*words} - _POWER):
        return ELECTRICITY if {"electricity", "electric", "building"} & {*every} else None
    if rest <= _GENERATION:
        return "pv" if is_only_pv else None
    # `Cooling energy` may be what the chiller draws, but `Cooling thermal energy` is the load.
    is_heat = is_in_tons or bool({*words} & _THERMAL)
    for quantity, name in _NAMES.items():
        optional = name.optional | {"power", "energy"} if is_heat else name.optional
        if re.fullmatch(name.core, " ".join(word for word in words if word not in optional)):
            return quantity
    return None


def power_named(
    text: str, unit: Unit | None, *, is_forecast: bool = False, is_only_pv: bool = False
) -> str | None:
    """Return the one of POWERS that a heading names, given the column's own `unit` if it has one.

    With `is_only_pv` the site has no other generator, so that `Generation` is its PV.
    """
    if meter := _energyplus_meter(text):
        return meter
    words, is_in_tons = _words(text), unit is not None and "ton" in unit.name
    found = _by_words(words, is_in_tons, is_forecast, is_only_pv)
    if found is None or names_other_unit(text):
        return None
    if unit is not None:
        return found if suits(found, unit, text) else None
    # With no unit, `Wind` may be a speed, `Solar` an irradiance and `Hot water` a volume.
    is_an_amount = {*words} & {"pv", "load", "demand", "output", *_GENERATION}
    return found if is_an_amount or found == ELECTRICITY else None


def is_plain_power(text: str) -> bool:
    """Whether a heading says no more than that it is a power or an energy."""
    # Some inverters call the meter at the grid `site`.
    return not names_other_unit(text) and {*_words(text)} <= (_OF_ANY | _POWER) - {"site"}


def is_something_else(text: str) -> bool:
    """Whether a heading plainly names none of POWERS, as a battery's or a thermometer's does."""
    return names_other_unit(text) or bool(_SOMETHING_ELSE.search(" ".join(_words(text))))


def names_price(text: str, *, is_forecast: bool = False) -> bool:
    """Whether a heading names the price of a kWh that is bought, and not a sum of money."""
    words = {*_tokens(_spaced(text))}
    rest = words - _filler(is_forecast) - _OF_A_PRICE - _RATIO - _KWH_IN.keys()
    if not words & _KWH_IN.keys():
        return rest == {"price"} and not words & {*_RATIO, "total", "interval"}
    # `Tariff (kWh)` is the energy on one of a meter's registers.
    return rest == {"price"} or bool(rest and rest <= _PRICE_NAMES and words & _RATIO)


def is_price_unit(text: str) -> bool:
    words = {*_tokens(text)}
    return bool(words & _RATIO) and words <= _RATIO | _KWH_IN.keys()


class PriceUnit(NamedTuple):
    factor: float
    """To whole money a kWh."""
    name: str
    """Empty where the text names none."""
    currency: str | None


def price_unit(text: str) -> PriceUnit:
    words = _tokens(text)
    kwh = next((_KWH_IN[word] for word in words if word in _KWH_IN), None)
    currency = next((_CURRENCIES[word] for word in words if word in _CURRENCIES), None)
    is_in_cents = bool(_HUNDREDTHS & {*words})
    name = f"{'cents' if is_in_cents else 'money'} a {'MWh' if kwh == 1000 else 'kWh'}"
    factor = (0.01 if is_in_cents else 1) / (kwh or 1)
    return PriceUnit(factor, name if kwh or is_in_cents else "", currency)
