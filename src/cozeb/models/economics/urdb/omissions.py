"""Naming every field of a URDB record that bears on the bill and is not billed."""

from typing import Any

from cozeb.models.economics.rates import Rates
from cozeb.models.economics.urdb.record import Record

NOT_BILLED = {
    "coincidentratestructure": "a charge at the utility's own peak; give its hours under `demand`",
    "demandratchetpercentage": "it does not say which peaks count; write it as `ratchet`",
    "demandreactivepowercharge": "reactive power is not simulated",
    "fixedchargeeaaddl": "one meter is assumed",
    **dict.fromkeys(("energyattrs", "demandattrs", "fixedattrs"), "terms in free text"),
}
COMMENTS = ("description", "basicinformationcomments", "energycomments", "demandcomments")
# fmt: off
NO_CHARGE = {
    "label", "_id", "uri", "eiaid", "eia", "approved", "is_default", "isdefault", "country",
    "sector", "source", "sourceparent", "sourcereference", "revisions", "supercedes", "supersedes",
    "startdate", "effectivedate", "enddate", "latest_update", "energytoulabels", "demandlabels",
    "peakkwcapacitymin", "peakkwcapacitymax", "peakkwcapacityhistory", "demandhist", "demandunits",
    "peakkwhusagemin", "peakkwhusagemax", "peakkwhusagehistory", "energymin", "energymax",
    "energyhist", "voltageminimum", "voltagemaximum", "voltagecategory", "servicemin", "servicemax",
    "phasewiring", "coincidentrateunit", "coincidentrateunits", "coincidentrateschedule",
    "flatdemandmonths", "energyweekdayschedule", "energyweekendschedule", "demandweekdayschedule",
    "demandweekendschedule",
}
"""Fields that name the tariff, say who may take it, or only serve another field."""
# fmt: on
MOST_NAMED = 20


def _says_something(value: Any) -> bool:
    """Records are padded with zeros and blanks, and with the unit of a rate of zero."""
    waiting = [value]
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict):
            waiting += [inner for key, inner in value.items() if key != "unit"]
        elif isinstance(value, list):
            waiting += value
        elif value:
            return True
    return False


def name_omissions(record: Record, rates: Rates) -> None:
    notes, warnings = record.remarks.notes, record.remarks.warnings
    if title := ", ".join(filter(None, (record.text("utility"), record.text("name")))):
        notes.insert(0, f"The tariff is {title}.")
    if comments := [f"`{name}`" for name in COMMENTS if record.text(name)]:
        notes.append(f"Read {', '.join(comments)} for terms that are given only in words.")
    left_out = [
        f"`{name}` ({why})" for name, why in NOT_BILLED.items() if _says_something(record.get(name))
    ]
    if 0 < (minutes := record.number("demandwindow")) != 60:
        left_out.append(f"`demandwindow` (demand is the mean of an hour, not of {minutes:g} min)")
    spares_time_of_use = rates.monthly_demand.ratchet and not rates.ratchets_time_of_use
    if spares_time_of_use and any(not charge.is_free for charge in rates.demand):
        left_out.append("`lookbackpercent` on time-of-use demand (it acts on monthly demand only)")
    if (service := record.text("servicetype")).lower() in ("energy", "delivery"):
        warnings.append(f"Its `servicetype` is {service}, so it is only a part of the bill.")
    unknown = sorted(set(record.fields) - record.used - NO_CHARGE)
    unknown = [name for name in unknown if _says_something(record.fields[name])]
    left_out += [f"`{name[:40]}` (unknown)" for name in unknown[:MOST_NAMED]]
    if len(unknown) > MOST_NAMED:
        left_out.append(f"{len(unknown) - MOST_NAMED} more unknown fields")
    if left_out:
        warnings.append(f"Not billed: {'; '.join(left_out)}.")
