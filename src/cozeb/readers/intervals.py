"""Several measured quantities over any span, at the file's own step."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cozeb.arrays import Bools, Floats, Ints
from cozeb.errors import InputError
from cozeb.readers.columns import read_tables
from cozeb.readers.headings import PRICE, names_price, power_named, price_unit
from cozeb.readers.hours import longest_gap, mean_by_slot
from cozeb.readers.metered import check_is_no_bill, power_kw
from cozeb.readers.quantities import Choice, Wanted, choose_quantities, name_and_unit
from cozeb.readers.remarks import Remarks, listed
from cozeb.readers.series import Reading, read_column, timeline_of
from cozeb.readers.stamps import DAY_MINUTES, DateOrder
from cozeb.readers.units import UNITS
from cozeb.readers.whole_year import LONGEST_GAP_H, STRAIGHT_LINE_H, check_repeats

MOST_MISSING_SHARE = 0.1
SOLAR = ("pv", "solar_heat")
DAWN_H, NOON_H, DUSK_H = 6, 12, 18


@dataclass(frozen=True)
class Source:
    """Where a quantity was read from."""

    heading: str
    unit: str
    """Empty for a price that names none."""


@dataclass(frozen=True)
class Intervals:
    """Consecutive intervals of one length, in local standard time."""

    step_minutes: int
    starts: Ints
    """[min since 1970]. Where the file has no years, they are of 2001, or 2000 with a leap day."""
    has_years: bool
    shows_its_clock: bool
    """Whether the file tells summer time from standard time."""
    values: dict[str, Floats]
    """Each interval's mean power [kW] or price [money a kWh], for those that the file holds."""
    sources: dict[str, Source]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_intervals(
    path: Path,
    what: str,
    wanted: Wanted,
    *,
    date_order: DateOrder | None = None,
    time_zone: float | None = None,
) -> Intervals:
    """Read loads, outputs and a price. Gaps are filled from earlier values alone.

    UTC stamps are moved to `time_zone` [h ahead of UTC].
    """
    options = {"column": wanted.naming(), "date_order": "--date-order"}
    remarks = Remarks(f"The {what} {path}", options=options)
    tables = read_tables(path, what, remarks, of_any_length=True)
    chosen = choose_quantities(tables, wanted, path, remarks)
    for layout in (table.layout for table in tables):
        blank = (layout.headings[column] for column in layout.columns_of("blank"))
        if empty := [one for one in blank if names_price(one) or power_named(one, UNITS["kw"])]:
            remarks.warnings.append(f"{remarks.subject}: these columns are empty: {listed(empty)}.")
    used = dict.fromkeys(column.table for choice in chosen.values() for column in choice.columns)
    timelines = {
        table: timeline_of(table, date_order, time_zone, of_any_length=True) for table in used
    }
    step = int(np.gcd.reduce(np.concatenate([one.step_minutes for one in timelines.values()])))
    first = min(int(one.starts[0]) for one in timelines.values())
    end = max(int(one.starts[-1] + one.step_minutes[-1]) for one in timelines.values())
    grid = range(first, end, step)

    values, sources = {}, {}
    for name, choice in chosen.items():
        parts = []
        for column in choice.columns:
            reading = read_column(column, timelines[column.table], remarks)
            if name == PRICE:
                factor, unit, _ = price_unit(choice.unit or name_and_unit(column))
                means = reading.values * factor
            else:
                means, unit = power_kw(reading, name, choice, path, wanted, remarks)
            gridded = _on_grid(reading, means, grid, remarks, is_solar=name in SOLAR)
            parts.append((gridded, Source(column.full_label, unit)))
        values[name], sources[name] = _as_one(name, choice, parts, wanted, remarks)
    # With no past to fill them from, blanks at the start are left out.
    skipped = max(int(np.argmax(~np.isnan(one))) for one in values.values())
    values = {name: one[skipped:] for name, one in values.items()}
    if PRICE in chosen and not (chosen[PRICE].is_named or sources[PRICE].unit):
        check_is_no_bill(values, sources[PRICE].heading, wanted, remarks)
    has_years = all(one.has_years for one in timelines.values())
    shows_its_clock = all(one.shows_its_clock for one in timelines.values())
    starts = np.array(grid[skipped:])
    return Intervals(step, starts, has_years, shows_its_clock, values, sources, *remarks.said())


def _as_one(
    name: str, choice: Choice, parts: list[tuple[Floats, Source]], wanted: Wanted, remarks: Remarks
) -> tuple[Floats, Source]:
    """A meter may give one load twice, in kWh and in kW."""
    series, labels = [values for values, _ in parts], [source.heading for _, source in parts]
    if choice.is_named:
        units = dict.fromkeys(source.unit for _, source in parts)
        return np.sum(series, axis=0), Source(" + ".join(labels), " and ".join(units))
    rounding = 0.01 * np.nanmax(np.abs(series[0]))
    if any((np.abs(other - series[0]) > rounding).any() for other in series[1:]):
        raise remarks.refusal(
            f"{listed(labels)} could each be the {name}, and they differ. Choose one with "
            f"{wanted.naming(name, labels[0])}, or add them up as in 'A + B'."
        )
    if len(parts) > 1:
        remarks.notes.append(f"{listed(labels)} agree.")
    return parts[0]


def _nights(values: Floats, grid: range) -> Bools:
    """The blanks that run from evening to morning, as an inverter leaves while it sleeps."""
    is_blank, hours = np.isnan(values), np.array(grid) % DAY_MINUTES // 60
    run = np.cumsum(np.diff(is_blank, prepend=False))
    reaches_night = np.isin(run, run[(hours < DAWN_H) | (hours >= DUSK_H)])
    reaches_noon = np.isin(run, run[hours == NOON_H])
    return np.asarray(is_blank & reaches_night & ~reaches_noon)


def _with_dark_nights(values: Floats, grid: range, label: str, remarks: Remarks) -> Floats:
    if not (is_night := _nights(values, grid)).any():
        return values
    said = (
        f"{label!r} is blank for {is_night.sum() * grid.step / 60:,.4g} h between one noon and the "
        "next, which is read as no output."
    )
    beside_kw = np.nan_to_num(np.r_[values[1:][is_night[:-1]], values[:-1][is_night[1:]], 0]).max()
    if beside_kw > 0.5 * np.nanmax(values):
        remarks.warnings.append(
            f"{said} A blank adjoins {beside_kw:,.4g} kW: check that no readings were lost."
        )
    else:
        remarks.notes.append(said)
    return np.where(is_night, 0, values)


def _on_grid(
    reading: Reading, means: Floats, grid: range, remarks: Remarks, *, is_solar: bool
) -> Floats:
    """A coarser value holds for each interval within its own."""
    timeline, label = reading.timeline, reading.column.full_label
    check_repeats(means, timeline.starts, remarks)
    known = ~np.isnan(means)
    spans = timeline.step_minutes[known] // grid.step
    starts = timeline.starts[known]
    if (timeline.step_minutes[~known] < timeline.step_minutes.max()).any():
        # The value may stand on any row of the longer interval that it is for.
        starts = starts - np.where(spans > 1, starts % timeline.step_minutes[known], 0)
    within = np.arange(spans.sum()) - np.repeat(np.cumsum(spans) - spans, spans)
    places = np.repeat(np.rint((starts - grid.start) / grid.step).astype(np.int64), spans) + within
    inside = (places >= 0) & (places < len(grid))

    def gaps(count: int) -> str:
        span = f"{timeline.spell(grid[0])} to {timeline.spell(grid[-1])}"
        return f"{label!r} has no value for {count * grid.step / 60:,.4g} h of {span}"

    def too_many(count: int) -> InputError:
        return remarks.refusal(
            f"{gaps(count)}. At most a tenth is filled, and {LONGEST_GAP_H} h at a stretch. "
            "Complete it, or keep one unbroken period."
        )

    # One stray date can make a span of centuries, which must not be laid out in memory.
    if len(grid) > 20 * len(places):
        raise too_many(len(grid) - len(places))
    values = mean_by_slot(places[inside], np.repeat(means[known], spans)[inside], len(grid))
    if is_solar:
        values = _with_dark_nights(values, grid, label, remarks)
    if not (missing := int(np.isnan(values).sum())):
        return values
    longest_minutes = longest_gap(np.isnan(values))[1] * grid.step
    if missing > MOST_MISSING_SHARE * len(grid) or longest_minutes > 60 * LONGEST_GAP_H:
        raise too_many(missing)
    first = ", and one at the start is left out" * bool(np.isnan(values[0]))
    remarks.warnings.append(
        f"{gaps(missing)}. Gaps are filled from the hours or days before{first}."
    )
    return _filled_from_the_past(values, grid.step)


def _filled_from_the_past(values: Floats, step: int) -> Floats:
    short, day = 60 * STRAIGHT_LINE_H // step, DAY_MINUTES // step
    filled, since_known = values.copy(), 0
    first = np.argmax(~np.isnan(values))
    for place in first + np.flatnonzero(np.isnan(values[first:])):
        since_known = since_known + 1 if np.isnan(values[place - 1]) else 1
        filled[place] = filled[place - (day if since_known > short and place >= first + day else 1)]
    return filled
