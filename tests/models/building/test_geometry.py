import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cozeb.models.building import geometry

U_SHAPE = np.array([(0, 0), (9, 0), (9, 9), (6, 9), (6, 3), (3, 3), (3, 9), (0, 9)], float)


def test_a_turn_is_clockwise():
    assert geometry.turned(np.array([0.0, 1, 2]), 90) == pytest.approx([1, 0, 2])


@given(st.integers(0, 359))
def test_convex_pieces_tile_a_concave_outline_at_any_angle(degrees):
    outline = geometry.turned(np.column_stack([U_SHAPE, np.zeros(8)]), degrees)[:, :2]
    pieces = geometry.convex_pieces(outline)
    assert all(len(piece) in (3, 4) and geometry.flat_area(piece) > 0 for piece in pieces)
    assert sum(map(geometry.flat_area, pieces)) == pytest.approx(63, rel=0.01)


def test_pieces_keep_clear_of_a_hole():
    wall = np.array([(0, 3), (0, 0), (5, 0), (10, 0), (10, 3)], float)
    door = np.array([(4, 2), (4, 0), (5, 0), (5, 2)], float)
    assert len(geometry.convex_pieces(wall)) == 1
    assert sorted(map(geometry.flat_area, geometry.convex_pieces(wall, [door]))) == [1, 12, 15]


def test_a_plane_has_its_second_axis_upwards():
    wall = np.array([(10, 0, 3), (10, 0, 0), (10, 6, 0), (10, 6, 3)], float)
    plane = geometry.Plane.of(wall)
    assert plane.flatten(wall).tolist() == [[0, 0], [0, -3], [6, -3], [6, 0]]
    assert plane.lift(plane.flatten(wall)) == pytest.approx(wall)
