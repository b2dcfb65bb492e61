"""HiGHS reports a refusal only in the status that it returns."""

import numpy as np
import pytest

from cozeb.linear import Model, NoSolutionError


def test_an_option_that_highs_lacks_is_an_error():
    model = Model()
    assert model.has_option("mip_rel_gap")
    assert not model.has_option("mip_relative_gap")
    with pytest.raises(ValueError, match="mip_relative_gap"):
        model.set_option("mip_relative_gap", 0.0)


def test_a_limit_that_highs_refuses_is_not_dropped_in_silence():
    model = Model()
    with pytest.raises(NoSolutionError, match=r"refused a limit.*out of scale"):
        model.at_most(model.variables(1) * 1e16, 1.0)


def test_a_range_that_highs_refuses_is_not_dropped_in_silence():
    model = Model()
    with pytest.raises(NoSolutionError, match="refused a range"):
        model.fix(model.variables(1), np.inf)


def test_a_search_gives_whole_numbers():
    model = Model()
    units = model.variables(1)
    model.at_most(2.5, units)
    assert model.minimise(units) == 2.5
    model.set_whole(units, is_whole=True)
    model.search()
    assert model.value(units) == [3]
