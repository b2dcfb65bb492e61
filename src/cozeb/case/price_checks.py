"""Likely slips in a study's prices, found before anything is simulated."""

from collections.abc import Iterable, Iterator

import numpy as np

from cozeb.case import Case
from cozeb.case.default_prices import default_prices_in_use, parts_in_question, parts_named
from cozeb.errors import InputError, suggest
from cozeb.models.economics.rates import charge_in_force, energy_charges
from cozeb.models.plant.keeping import PRICED_AS
from cozeb.study.fuels import FUELS
from cozeb.study.schema import Study
from cozeb.study.templates import SHELL_PARTS

LIKE_THE_DOLLAR = {"USD", "US$", "$", "EUR", "€", "GBP", "£", "CHF", "CAD", "AUD", "NZD", "SGD"}
"""Currencies in which no utility asks a whole unit for a kWh."""
DOLLARS = {"USD", "US$", "$"}
MOST_PER_KWH = 1.5
"""Of a mean price, in such a currency. A few critical hours may cost more."""
MOST_PER_LITRE = 10
MOST_FEED_IN_OVER_PRICE = 3
MOST_PEAK_OVER_BASE = 30


def _cents(case: Case) -> Iterator[str]:
    economics, given = case.study.economics, case.study.economics.tariff
    prices = case.grid.tariff(case.study).buy_price
    source = "hourly" if given.hourly else "urdb" if given.urdb else None
    per_kwh = {f"tariff.{source}": prices.mean()} if source else {"tariff.price": given.price}
    per_kwh |= {f"{fuel}_price": economics.fuel_prices[fuel] for fuel in FUELS if fuel != "fuel"}
    for number, period in enumerate(given.periods):
        per_kwh[f"tariff.periods.{number}.price"] = period.price
    for number, tier in enumerate([*given.tiers, *(t for p in given.periods for t in p.tiers)]):
        per_kwh[f"tariff: tier {number + 1}"] = tier.price
    currency = economics.currency
    if currency.upper() in LIKE_THE_DOLLAR:
        most = MOST_PER_KWH
    else:
        most = MOST_PEAK_OVER_BASE * (float(np.median(prices)) or np.inf)
    for key, price in per_kwh.items():
        if price > most:
            yield (
                f"economics.{key} is {price:,.4g} {currency} a kWh. If that is in cents, or per "
                "MWh, therm or m³, convert it: 15 cents is 0.15."
            )
    if currency.upper() in LIKE_THE_DOLLAR and economics.fuel_price > MOST_PER_LITRE:
        yield (
            f"economics.fuel_price is {economics.fuel_price:g} {currency} a litre. If that is in "
            "cents, convert it."
        )


def _feed_in(case: Case) -> Iterator[str]:
    tariff = case.grid.tariff(case.study)
    sold, bought = tariff.feed_in_price.mean(), tariff.buy_price.mean()
    if case.study.system.grid.connected and sold > MOST_FEED_IN_OVER_PRICE * bought > 0:
        key = "feed_in_hourly" if case.study.economics.tariff.feed_in_hourly else "feed_in_price"
        yield (
            f"economics.tariff.{key}: a kWh sells for {sold:,.4g}, which is {sold / bought:,.0f} "
            "times what it costs. If that is in cents, convert it: 6.5 cents is 0.065."
        )


def _keys_without_effect(case: Case) -> Iterator[str]:
    given = case.study.economics.tariff
    in_force = charge_in_force(energy_charges(given))
    for number in range(len(given.periods)):
        if not (in_force == number + 1).any():
            yield (
                f"economics.tariff.periods.{number} holds in no hour, since a later period "
                "overrides an earlier. Put the narrower period last."
            )
    uncertain = case.study.uncertainty.inputs if case.study.uncertainty else {}
    has_price = "price" in given.model_fields_set or "economics.tariff.price" in uncertain
    for source in ("hourly", "urdb"):
        if has_price and getattr(given, source):
            mend = " To add it to each hour's price, write it as `hourly.adder`."
            unused = f"economics.tariff.price is not used: `{source}` gives the prices."
            yield unused + mend * bool(given.hourly and not given.hourly.adder)
            break
    added = ("demand_charge", "demand", "contracted_power", "fixed_charge", "daily_charge")
    if given.urdb and (own := [key for key in added if getattr(given, key)]):
        yield f"economics.tariff: {', '.join(own)} adds to the charges of the URDB record."


def _defaults_in_dollars(case: Case) -> Iterator[str]:
    study = case.study
    yield from study.building.default_prices()
    in_use = default_prices_in_use(case, parts_in_question(study))
    yield from (key for key in in_use if not key.endswith(".maintenance"))  # a share
    for name, penalty in study.penalties:
        # Discomfort is weighed in kWh, and so follows the tariff.
        if penalty and name != "discomfort" and name not in study.penalties.model_fields_set:
            yield f"penalties.{name}"


def _other_currency(case: Case) -> Iterator[str]:
    currency = case.study.economics.currency
    if currency.upper() not in DOLLARS and (keys := list(_defaults_in_dollars(case))):
        yield (
            f"The currency is {currency}, but these keep their default prices in USD, which are "
            f"read as {currency}: {', '.join(keys)}. Set each."
        )


def _assets(study: Study) -> list[str]:
    """The names of all that a design or its base case may buy."""
    priced = [name for name, one in study.envelope.variables.items() if one.cost or one.catalogue]
    return [*priced, *parts_named(study), *(SHELL_PARTS if study.building.prices else ())]


def _require_assets(key: str, names: Iterable[str], assets: list[str]) -> None:
    for name in names:
        if name not in assets:
            raise InputError(
                f"{key}: {name!r} is no part of this plant, and no envelope variable with a cost. "
                f"{suggest(name, assets)}"
            )


def _taxed_assets(case: Case) -> Iterator[str]:
    study, tax = case.study, case.study.economics.tax
    if tax is None:
        return
    assets = _assets(study)
    if case.has_own_hvac and study.building.status == "new":
        assets += [f"own_{carrier}" for carrier in PRICED_AS]
    _require_assets("economics.tax.assets", tax.assets, assets)
    if tax.rate and (unlisted := [name for name in assets if name not in tax.assets]):
        yield (
            f"Under economics.tax, nothing is deducted for the first cost of {', '.join(unlisted)}."
            " List each under `assets` with its depreciation, or with `credit: 0` if it has none."
        )


def check_prices(case: Case) -> list[str]:
    """Warnings of prices that are likely slips. A grant or credit for nothing is refused."""
    _require_assets("economics.incentives", case.study.economics.incentives, _assets(case.study))
    checks = (_cents, _feed_in, _keys_without_effect, _other_currency, _taxed_assets)
    return [warning for check in checks for warning in check(case)]
