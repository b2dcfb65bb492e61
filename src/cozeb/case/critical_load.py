"""The file of the load that must be served in an outage."""

from cozeb.arrays import Floats, Ints
from cozeb.errors import InputError
from cozeb.models.economics.billing_calendar import aligned
from cozeb.readers.remarks import Remarks
from cozeb.study.building import LoadFile

KEY = "resilience.critical_load"


def read_critical_load(
    given: LoadFile, time_zone: float | None, weekdays: Ints, whole_kw: Floats | None
) -> tuple[Floats, Remarks]:
    """Return it [kW] on the study's weekdays. `whole_kw` is the electric load, if known ahead."""
    from cozeb.readers.loads import read_load

    read = read_load(
        given.file,
        column=None if given.column is None else str(given.column),
        unit=given.unit,
        date_order=given.date_order,
        time_zone=time_zone,
        kind="electricity",
    )
    if not read.kw.any():
        raise InputError(f"{KEY}: is zero in every hour. Check its file and column.")
    remarks = Remarks(KEY)
    remarks.notes.extend(f"The critical load: {note}" for note in read.notes)
    remarks.warnings.extend(f"The critical load: {warning}" for warning in read.warnings)
    if whole_kw is not None and read.kw.sum() > 1.001 * whole_kw.sum():
        remarks.warnings.append(
            f"{KEY}: comes to {read.kw.sum():,.0f} kWh a year, which is more than the whole "
            f"electric load of {whole_kw.sum():,.0f}. Check its unit."
        )
    if read.weekdays is None or (read.weekdays == weekdays).all():
        return read.kw, remarks
    remarks.notes.append("The critical load is moved to the weekdays of the building's loads.")
    return aligned(read.kw, read.weekdays, weekdays), remarks
