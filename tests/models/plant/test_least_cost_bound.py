import pytest

from tests.models.plant.linear_programme import CASES, bills


@pytest.mark.parametrize("case", CASES)
def test_least_cost_lies_just_above_the_linear_programme_and_below_priority(case):
    found = bills(case)
    assert found["bound"] * (1 - 1e-6) <= found["least_cost"] <= found["priority"]
    assert found["least_cost"] <= 1.05 * found["bound"]
