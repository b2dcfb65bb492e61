"""What a study says of the grid, with its files read: the tariff, and the carbon in a kWh."""

import re

import numpy as np

from cozeb.arrays import Floats, Ints
from cozeb.errors import InputError
from cozeb.models.economics.billing_calendar import (
    Calendar,
    aligned,
    weekdays_from,
    weekdays_of_year,
)
from cozeb.models.economics.rates import Rates, credit_successors, on_calendar, rates_of
from cozeb.models.economics.tariff import Tariff
from cozeb.readers.weather import Weather
from cozeb.study import tariff as settings
from cozeb.study.hourly_file import PriceFile, ScaledFile
from cozeb.study.schema import Study
from cozeb.year import HOURS, SUNDAY

DIRTIEST_GRID_KG_KWH = 2
LARGEST_VALUE = 1e9
ELIGIBLE_KW = ("peakkwcapacitymin", "peakkwcapacitymax")
OTHER_UNITS = re.compile(r"(?i)mwh|¢|(?<![a-z])(?:cents?|ct|pence|lbs?|[cpg] ?/ ?kwh)(?![a-z])")


def _retail(
    prices: Floats | None, as_read: PriceFile | None, given: PriceFile | None
) -> Floats | None:
    """A scenario may scale the file otherwise than the study for which it was read."""
    if prices is None or as_read is None or given is None:
        return None
    return prices * (given.scale / as_read.scale) * given.multiplier + given.adder


def _record_exports(
    given: settings.Tariff, record: Rates, rates: Rates
) -> tuple[list[str], list[str]]:
    """Notes and warnings on what exports earn under a URDB record."""
    if given.export != "urdb":
        overruled = "Exports follow the study, and not its `dgrules` or `sell`."
        return [] if record.feed_in is None else [overruled], []
    if rates.feed_in is None:
        return [f"It has no terms for exports, so they earn {given.feed_in_price:g} a kWh."], []
    if not rates.metering.startswith("net"):
        export = "buy_all_sell_all" if rates.metering == "buy_all_sell_all" else "feed_in"
        unpaid = (
            "Its `dgrules` sells exports, but it has no `sell` rate, so they earn nothing. To "
            f"price them, set economics.tariff.export to {export}, and feed_in_price."
        )
        return [], [] if rates.feed_in.any() else [unpaid]
    lapses = (
        "Exports are net-metered, and credit that is left in December lapses. To sell it, set "
        "economics.tariff.export to net_metering, and feed_in_price."
    )
    lost = (
        "As in SAM, a period loses its credit at the month's end unless it holds on weekdays at "
        "0:00, 5:00, 11:00 or 17:00, and one here does not. To carry all credit over, set "
        "economics.tariff.export to net_metering, and feed_in_price to 0."
    )
    loses_credit = rates.metering == "net_by_period" and None in credit_successors(rates).values()
    return [lapses], [lost] if loses_credit else []


class Grid:
    """Reads the files once, and puts them on the loads' weekdays.

    `weekdays` is that of each day of the loads, or of the first, or None where they have no dates.
    `load_kw` is the electric load, where it is known ahead.
    """

    def __init__(
        self, study: Study, weather: Weather, weekdays: Ints | int | None, load_kw: Floats | None
    ) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        given, self._load_kw = study.economics.tariff, load_kw
        self._time_zone = weather.time_zone if study.weather else None
        self._weekdays = weekdays_from(weekdays) if isinstance(weekdays, int) else weekdays
        if given.year and self._weekdays is None:
            self._weekdays = weekdays_of_year(given.year)
        elif given.year:
            self.warnings.append("economics.tariff.year is not used: the loads have a calendar.")

        self._record = self._read_record(study)
        self._buy = self._read(given.hourly, "economics.tariff.hourly")
        self._sell = self._read(given.feed_in_hourly, "economics.tariff.feed_in_hourly")
        self._carbon = self._read_carbon(study.balance.hourly_carbon)

        if self._weekdays is None:
            self._weekdays = weekdays_from(SUNDAY)
            if self.rates(study).follows_weekdays:
                self.warnings.append(
                    "The loads have no dates, so the tariff takes 1 January to be a Sunday. "
                    "Set economics.tariff.year to their year."
                )
        self.calendar = Calendar(self._weekdays, given.holidays, given.daylight_saving)
        self.first_weekday = int(np.bincount((self._weekdays - weekdays_from(0)) % 7).argmax())
        if given.daylight_saving and (zone := self.calendar.utc_offsets.min()) != weather.time_zone:
            self.warnings.append(
                f"economics.tariff.daylight_saving: {given.daylight_saving} is at UTC{zone:+g}, "
                f"and the weather at UTC{weather.time_zone:+g}. Only its clock changes are used."
            )
        self._study = study
        self._tariff = self._build(study)
        if study.system.grid.connected:
            self._explain_exports(study)

    def _read_record(self, study: Study) -> Rates | None:
        given = study.economics.tariff
        if given.urdb is None:
            return None
        from cozeb.models.economics.urdb import read_urdb

        rates, record = read_urdb(given.urdb)
        notes, warnings = record.remarks.notes, record.remarks.warnings
        if self._load_kw is not None and (peak_kw := self._load_kw.max()):
            least, most = (record.number(name, is_limit=True) for name in ELIGIBLE_KW)
            if not least <= peak_kw <= (most or np.inf):
                warnings.append(
                    f"The load peaks at {peak_kw:,.0f} kW, outside the `peakkwcapacitymin` and "
                    "`peakkwcapacitymax` of those who may take this tariff."
                )
        self.notes += [f"{given.urdb.name}: {note}" for note in dict.fromkeys(notes)]
        self.warnings += [f"{given.urdb.name}: {text}" for text in dict.fromkeys(warnings)]
        return rates

    def _explain_exports(self, study: Study) -> None:
        """Say where exports earn other than their owner may think."""
        given, rates = study.economics.tariff, self.rates(study)
        if given.urdb and self._record:
            notes, warnings = _record_exports(given, self._record, rates)
            self.notes += [f"{given.urdb.name}: {note}" for note in notes]
            self.warnings += [f"{given.urdb.name}: {warning}" for warning in warnings]
        if rates.metering == "net_by_year" and np.ptp(self._tariff.buy_price):
            self.warnings.append(
                "In format 1, net metering credits each export at its hour's price, which can pay "
                "out more than is bought. Utilities seldom do: format 2 nets each period apart."
            )
        if rates.metering == "net_by_value" and "feed_in_price" in given.model_fields_set:
            self.warnings.append(
                "economics.tariff.feed_in_price is not used: under hourly prices, net-metering "
                "credit that is left in December lapses."
            )

    def _read(self, given: ScaledFile | None, key: str) -> Floats | None:
        if given is None:
            return None
        from cozeb.readers.loads import read_hourly

        column = None if given.column is None else str(given.column)
        read = read_hourly(
            given.file, column=column, date_order=given.date_order, time_zone=self._time_zone
        )
        self.notes += read.notes
        self.warnings += read.warnings
        if given.scale == 1 and OTHER_UNITS.search(read.column or ""):
            self.warnings.append(
                f"{key}: the values of {read.column!r} are used as they stand, as whole currency "
                "units or kg per kWh. Set its `scale`, such as 0.001 for per MWh or for grams."
            )
        values = read.values * given.scale
        if (largest := np.abs(values).max()) > LARGEST_VALUE:
            raise InputError(
                f"{key}: {given.file.name} has a value of {largest:g} a kWh, which no grid has. "
                "Correct the file, or its `scale`."
            )
        if (own := read.weekdays) is None:
            return values
        if self._weekdays is None:
            self._weekdays = own
            self.notes.append(f"The loads have no dates, so they take those of {given.file.name}.")
        elif (own != self._weekdays).any():
            self.notes.append(f"{given.file.name} is moved by a few days to the loads' weekdays.")
        return aligned(values, own, self._weekdays)

    def _read_carbon(self, given: ScaledFile | None) -> Floats | None:
        factors = self._read(given, "balance.hourly_carbon")
        if factors is not None and not 0 <= factors.mean() <= DIRTIEST_GRID_KG_KWH:
            raise InputError(
                f"balance.hourly_carbon: its mean is {factors.mean():,.4g} kg per kWh, which no "
                "grid has. Add `scale: 0.001` for g/kWh or kg/MWh, or 0.0004536 for lb/MWh."
            )
        return factors

    def rates(self, study: Study) -> Rates:
        return rates_of(study.economics.tariff, self._record, study.format_version)

    def _build(self, study: Study) -> Tariff:
        given, as_read = study.economics.tariff, self._study.economics.tariff
        buy = _retail(self._buy, as_read.hourly, given.hourly)
        sell = _retail(self._sell, as_read.feed_in_hourly, given.feed_in_hourly)
        feed_in = np.full(HOURS, float(given.feed_in_price)) if sell is None else sell
        tariff = on_calendar(self.rates(study), self.calendar, feed_in, buy)
        if self._load_kw is not None:
            tariff = tariff.at_margin_of(self._load_kw)
        if not study.system.grid.connected:
            # Nothing is billed, and the price still weighs discomfort.
            return Tariff(tariff.buy_price, tariff.feed_in_price)
        return tariff

    def tariff(self, study: Study) -> Tariff:
        """For the study, or for a scenario of it with other prices."""
        is_same = study.economics.tariff is self._study.economics.tariff
        return self._tariff if is_same else self._build(study)

    def carbon_kg_kwh(self, study: Study) -> Floats:
        """[hour]"""
        if self._carbon is not None:
            return self._carbon
        return np.full(HOURS, float(study.balance.carbon_factors.electricity))
