import math

from hypothesis import given
from hypothesis import strategies as st

from studwall import rate
from studwall.ratings.bands import BANDS_HZ
from studwall.ratings.unrounded import unrounded_ratings


@given(st.lists(st.integers(10, 70), min_size=21, max_size=21))
def test_they_round_to_the_ratings(levels):
    found = unrounded_ratings(BANDS_HZ, levels)
    ratings = rate(dict(zip(BANDS_HZ, levels, strict=True)))
    assert (math.floor(found["rw"] + 1e-9), math.floor(found["stc"] + 1e-9)) == (ratings.rw, ratings.stc)
    assert abs(found["rw_ctr"] - ratings.rw - ratings.ctr) <= 0.5
