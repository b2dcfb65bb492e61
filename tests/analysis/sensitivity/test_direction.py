import numpy as np
import pytest

from cozeb.analysis.sensitivity.direction import direction


@pytest.mark.parametrize(
    ("energy", "discomfort", "verdict", "best"),
    [
        ([1, 2, 3], [9, 8, 7], "opposed", None),
        ([1, 2, 3], [7, 8, 9], "lower", 0),
        ([3, 2, 1], [9, 8, 7], "upper", 2),
        ([3, 2, 1], [0, 0, 0], "upper", 2),
        ([3, 2, 1], [7, 7.0001, 7.0002], "upper", 2),
        ([2, 1, 2], [8, 7, 8], "interior", 1),
        ([2, 1, 2], [7, 8, 7], "opposed", None),
        ([5, 5, 5], [0, 0, 0], "inert", 0),
    ],
)
@pytest.mark.parametrize("weight", [1, 1e6])
def test_verdicts_do_not_depend_on_the_weight(energy, discomfort, verdict, best, weight):
    found = direction(np.array(energy), weight * np.array(discomfort))
    assert (found.verdict, found.best) == (verdict, best)
    assert found.worth_searching == (verdict in ("opposed", "interior"))


def test_changes_are_fractions_of_the_base_case():
    found = direction(np.array([90, 120]), np.array([4, 0]), base=(100, 0))
    assert found.energy_change == pytest.approx([-0.1, 0.2])
    assert found.discomfort_change == pytest.approx([1, 0])
