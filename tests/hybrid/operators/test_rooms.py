import pytest

from random_rooms import compared
from support import SINGLE, small


@pytest.mark.parametrize("band", [100, 200])
def test_the_rooms_scatter_against_a_monte_carlo_of_random_rooms(band):
    formula, sampled = compared(small(SINGLE | {"frame": None, "width_m": 3.75, "height_m": 2.65}), band, rooms=300)
    assert formula == pytest.approx(sampled, rel=0.3)
