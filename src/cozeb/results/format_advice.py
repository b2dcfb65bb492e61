"""Where the current study format would be truer than the one that a study is written in."""

from cozeb.case import Case
from cozeb.fields.formats import FORMAT_VERSION, keys_left_to_format
from cozeb.study.examples import FOLDER as EXAMPLES

MOST_KEYS = 5


def _matters(key: str, case: Case) -> bool:
    section, *rest = key.split(".")
    if key == "building.hvac":
        return case.study.building.model is not None
    if section == "sampling":
        return bool(case.envelope.free)
    if section == "system" and len(rest) > 1:
        return any(name.startswith(f"{rest[0]}_") for name in case.study.system.variables)
    return True


def format_advice(case: Case) -> str:
    """One line; empty for a current study, and for the examples, which follow the paper."""
    if case.study.format_version == FORMAT_VERSION or case.file.path.parent == EXAMPLES:
        return ""
    keys = [key for key in keys_left_to_format(case.study) if _matters(key, case)]
    if not keys:
        return ""
    more = f" and {len(keys) - MOST_KEYS} more" if len(keys) > MOST_KEYS else ""
    return (
        f"This study keeps the defaults of format 1. `format_version: {FORMAT_VERSION}` has truer "
        f"ones for {', '.join(keys[:MOST_KEYS])}{more}."
    )
