"""From the measures of several methods to one list of variables (Li 2020, chapter 4)."""

from collections.abc import Mapping

import numpy as np

from cozeb.arrays import Bools, Floats, Ints

CUT = 0.1
"""The least effect that is shortlisted, as a fraction of the largest. Li cuts by eye."""

_TOP = 5
# A share of variance goes as the square of an effect. Morris's sigma is no measure of size.
_CUTS = {"srrc": CUT, "prcc": CUT, "mu_star": CUT, "first": CUT**2, "total": CUT**2}


def shortlist(measure: Floats, cut: float = CUT) -> Ints:
    """Ranks by size, 1 for the largest; 0 for a variable under `cut` times the largest.

    Equal sizes share the better rank. If every size is 0, nothing is shortlisted.
    """
    size = np.abs(measure)
    if not np.isfinite(size).all():
        raise ValueError("a sensitivity measure must be finite")
    ranks = 1 + (size > size[:, None]).sum(axis=1)
    return np.where((size > 0) & (size >= cut * size.max(initial=0.0)), ranks, 0)


def shortlists(measures: Mapping[str, Floats]) -> dict[str, Ints]:
    """The shortlist of each measure from one method's `analyze`, at the cut that suits it."""
    return {name: shortlist(measures[name], cut) for name, cut in _CUTS.items() if name in measures}


def merge(ranks: Mapping[str, Mapping[str, Ints]]) -> Bools:
    """Keep a variable in the top five of any method, or shortlisted by at least two methods.

    `ranks` maps a method to its shortlists. A method counts once, however many measures it has.
    If there is only one method, its whole shortlist is kept.
    """
    tables = [np.array(list(lists.values())) for lists in ranks.values()]
    votes = np.sum([(table > 0).any(axis=0) for table in tables], axis=0)
    top = np.any([((table > 0) & (table <= _TOP)).any(axis=0) for table in tables], axis=0)
    return np.asarray(top | (votes >= min(2, len(tables))))
