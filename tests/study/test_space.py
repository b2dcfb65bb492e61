import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cozeb.sampling.hypercube import hypercube
from cozeb.study.space import Space, Variable
from cozeb.study.variables import Choice

TURN = Variable.from_choice("orientation", Choice(min=0, max=360), period=360)
SPACE = Space(
    [
        TURN,
        Variable.from_choice("ratio", Choice(min=0.2, max=0.6)),
        Variable.from_choice("count", Choice(min=0, max=3, step=1)),
        Variable.from_choice("glass", Choice(options=["clear", "tinted"])),
        Variable.from_choice("dims", Choice(options=[True, False])),
        Variable.from_choice("fixed", Choice(value=7)),
    ]
)


@given(st.lists(st.floats(0, 0.999), min_size=5, max_size=5))
def test_a_design_survives_encoding(point):
    (design,) = SPACE.designs(np.array([point]))
    assert SPACE.designs(SPACE.encode([design])) == [design]
    assert [type(value) for value in design.values()] == [float, float, int, str, bool, int]
    assert 0.2 <= design["ratio"] <= 0.6


def test_a_whole_turn_wraps_and_part_of_one_does_not():
    np.testing.assert_allclose(*TURN.features(np.array([0.0, 360])), atol=1e-12)
    assert Space([TURN]).distance(np.array([[0.99]]), np.array([0.01])) == pytest.approx(0.02)
    assert Variable.from_choice("orientation", Choice(min=-30, max=30), period=360).period is None
    quarters = Variable.from_choice("orientation", Choice(min=0, max=360, step=90), period=360)
    assert (quarters.options, quarters.period) == ((0, 90, 180, 270), 360)


def test_steps_reach_the_upper_end_without_rounding_noise():
    assert Variable.from_choice("x", Choice(min=0, max=0.3, step=0.1)).options == (0, 0.1, 0.2, 0.3)


def test_a_hypercube_has_one_design_in_each_stratum():
    designs = hypercube(SPACE, 8, 1, for_testing=True)
    assert sorted(int((design["ratio"] - 0.2) / 0.05) for design in designs) == list(range(8))
    assert sorted(design["count"] for design in designs) == [0, 0, 1, 1, 2, 2, 3, 3]
    training = hypercube(SPACE, 8, 1, for_testing=False)
    assert sorted(int(design["orientation"] / 45) for design in training) == list(range(8))
    assert not {d["ratio"] for d in training} & {d["ratio"] for d in designs}
    assert training == hypercube(SPACE, 8, 1, for_testing=False)


def test_neighbours_in_a_long_catalogue_are_far_apart():
    space = Space([Variable("glazing", options=tuple("abcdefghijkl"))])
    points = space.encode([{"glazing": name} for name in "ab"])
    assert space.distance(points, points[0]).tolist() == [0, 1]
