"""The certificate in words, the same in the terminal and on the page."""

import math

from cozeb.coordination.records import HOW_TO_ASK, TIGHT
from cozeb.parts.own_plant import SWITCHES
from cozeb.results.records import ResultsRecord
from cozeb.results.words import number


def _whose(data: ResultsRecord) -> str:
    key = data["certificate"]["design"]
    label = data["designs"][key]["label"].lower()
    return "This plant" if key == data["recommended"] else f"The {label} plant"


def _foresight(data: ResultsRecord) -> str:
    found = data["certificate"]
    if found.get("dispatch") != "programme":
        return ""
    text = (
        f"{_whose(data)} is sized and run by the linear programme, which has foresight: it knows "
        "the whole year's loads and prices ahead, so a real controller will save less."
    )
    if found["saved"] > 0:
        text += f" It beats the search's best by {number(found['saved'])} {data['currency']}."
    return text


def _bound(data: ResultsRecord) -> str:
    found = data["certificate"]
    if found["lower_bound"] is None:
        reason = found.get("reason", HOW_TO_ASK)
        return reason if reason == HOW_TO_ASK else f"No lower bound is given. {reason}"
    if found["gap"] > TIGHT:  # as earlier releases stored
        return f"No lower bound is given. The one found is over {TIGHT:.0%} below the best plant."
    # Rounded up, so that the claim stays true.
    percent = max(math.ceil(1000 * found["gap"]), 1) / 10
    bound = f"{number(found['lower_bound'])} {data['currency']}"
    return (
        f"{_whose(data)} is within {percent:g}% of a proven lower bound on the objective, {bound}."
    )


def headline(data: ResultsRecord) -> str:
    """Say who ran the plant, and give the bound or why there is none. It may be empty."""
    return f"{_foresight(data)} {_bound(data)}".strip() if data.get("certificate") else ""


def _holding(names: list[str]) -> str:
    """The choices that the bound takes as made, as an aside."""
    kinds = ("loads kept" if name in SWITCHES else "catalogue products" for name in names)
    return f", with these {' and '.join(dict.fromkeys(kinds))}," if names else ""


def explanation(data: ResultsRecord) -> str:
    """Return the headline, and what the bound covers. It is empty where none was sought."""
    found = data.get("certificate")
    if not found or _bound(data) == HOW_TO_ASK:
        return ""
    text = headline(data)
    if found["lower_bound"] is not None and found["gap"] <= TIGHT:
        products = _holding(found["holds"])
        text += (
            f" No plant in the study's ranges{products} costs less on this design's loads. "
            f"The bound supposes that {'; '.join(found['relaxes'])}."
        )
    if found.get("saved", 0) > 0 and "dispatch" not in found:
        saved = f"{number(found['saved'])} {data['currency']}"
        text += f" The plant is the bounding programme's, which beat the search's by {saved}."
    return text
