"""The certificate in words, the same in the terminal and on the page."""

import math

from cozeb.results.records import ResultsRecord
from cozeb.results.words import number

HOW_TO_ASK = (
    "For a proven lower bound on the plant's cost, set system.certificate: true. It takes from "
    "seconds to a few minutes."
)


def headline(data: ResultsRecord) -> str:
    """One line; empty where there is nothing to say."""
    if not (found := data.get("certificate")):
        return ""
    if found["lower_bound"] is None:
        return HOW_TO_ASK
    # Rounded up, so that the claim stays true.
    percent = max(math.ceil(1000 * found["gap"]), 1) / 10
    label = data["designs"][found["design"]]["label"].lower()
    whose = "This plant" if found["design"] == data["recommended"] else f"The {label} plant"
    bound = f"{number(found['lower_bound'])} {data['currency']}"
    return f"{whose} is within {percent:g}% of a proven lower bound on the objective, {bound}."


def explanation(data: ResultsRecord) -> str:
    """What the bound covers and relaxes; empty where there is none."""
    found = data.get("certificate")
    if not found or found["lower_bound"] is None:
        return ""
    products = ", with these catalogue products," if found["holds"] else ""
    text = (
        f"No plant in the study's ranges{products} costs less on this design's loads. "
        f"The bound supposes that {'; '.join(found['relaxes'])}."
    )
    if found["saved"]:
        saved = f"{number(found['saved'])} {data['currency']}"
        text += f" The plant is the bounding programme's, which beat the search's by {saved}."
    return text
