import numpy as np

from cozeb.analysis.sensitivity import fast, morris, regression
from cozeb.analysis.sensitivity.merge import merge, shortlist, shortlists

# Li (2020), Tables 4.2 and 4.3; 0 is not shortlisted. With discomfort: regression, Morris, FAST
# first and total. Energy only: SRRC, PRCC, Morris, FAST first and total.
THESIS = {
    "SRR": (1, 1, 1, 1, 2, 2, 1, 1, 1),
    "SSHGC": (2, 4, 3, 3, 1, 1, 2, 3, 3),
    "OA": (3, 3, 9, 10, 3, 3, 4, 10, 11),
    "IS": (4, 2, 5, 6, 4, 4, 3, 4, 7),
    "AMFR": (5, 5, 2, 2, 5, 5, 5, 2, 2),
    "WWR": (6, 6, 4, 5, 7, 7, 7, 5, 6),
    "LHR": (7, 8, 11, 12, 9, 9, 9, 11, 12),
    "RSA": (8, 7, 10, 9, 6, 6, 6, 6, 8),
    "WSHGC": (9, 9, 0, 0, 8, 8, 8, 12, 0),
    "GSU": (10, 11, 0, 0, 0, 11, 0, 0, 0),
    "RU": (11, 10, 6, 4, 0, 12, 0, 9, 5),
    "WSA": (12, 14, 0, 0, 0, 10, 0, 0, 0),
    "OPR": (0, 12, 7, 7, 0, 13, 0, 7, 4),
    "BO": (0, 13, 8, 8, 0, 0, 0, 8, 9),
    "WSH": (0, 0, 0, 13, 0, 0, 0, 0, 10),
    "SHR": (0, 15, 0, 0, 0, 0, 0, 0, 0),
    "PLT": (0, 0, 0, 11, 0, 0, 0, 0, 13),
}


def survivors(*columns):
    srrc, prcc, mu_star, first, total = np.array(list(THESIS.values())).T[list(columns)]
    kept = merge(
        {
            "regression": {"srrc": srrc, "prcc": prcc},
            "morris": {"mu_star": mu_star},
            "fast": {"first": first, "total": total},
        }
    )
    return set(np.array(list(THESIS))[kept])


def test_the_thesis_has_14_survivors_with_discomfort():
    assert survivors(0, 0, 1, 2, 3) == set(THESIS) - {"WSH", "SHR", "PLT"}


def test_the_thesis_has_11_survivors_for_energy_only():
    assert survivors(4, 5, 6, 7, 8) == set(THESIS) - {"WSH", "SHR", "PLT", "GSU", "WSA", "BO"}


def test_one_vote_is_enough_in_the_top_five_or_from_the_only_method():
    ranks = {"morris": {"mu_star": np.array([5, 6, 0])}}
    assert merge(ranks).tolist() == [True, True, False]
    assert merge(ranks | {"fast": {"first": np.zeros(3, int)}}).tolist() == [True, False, False]


def test_a_shortlist_ranks_by_size_down_to_a_tenth_of_the_largest():
    assert shortlist(np.array([0.5, -1, 0.1, 0.09, 0.5])).tolist() == [2, 1, 4, 0, 2]
    assert shortlist(np.zeros(2)).tolist() == [0, 0]


def test_screening_30_variables_keeps_those_that_matter():
    slopes = np.full(30, 0.01)
    slopes[:8] = 1, -1, 0.8, 0.6, -0.5, 0.4, 0.3, -0.2
    ranks = {}
    for method, runs in ((regression, 1000), (morris, 240), (fast, 1950)):
        points = method.sample(30, runs, 0)
        response = points @ slopes + 3 * (points[:, 8] - 0.5) ** 2  # unseen by regression
        ranks[method.__name__] = shortlists(method.analyze(points, response))
    assert np.flatnonzero(merge(ranks)).tolist() == list(range(9))
