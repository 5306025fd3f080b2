import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from studwall import InputError, rate
from studwall.ratings import astm, bands, iso717
from studwall.ratings.bands import BANDS_HZ


def curve(levels, start=50):
    return dict(zip(bands.between(start, 5000), map(float, levels.split()), strict=False))


# I1: ISO 717-1 annex C. I2 to I4: ISO 717-1:2020 table E.1. I5: ISO 12999-1:2020 annex B.
# Expected: Rw, then C and Ctr over 100-3150, 50-3150, 50-5000 and 100-5000 Hz, then Rw in 0.1 dB steps.
ISO = {
    "18.7 19.2 20 20.4 16.3 17.7 22.6 22.4 22.7 24.8 26.6 28 30.5 31.8 32.5 33.4 33 31 25.5 26.8 29.2":
        (30, -2, -3, -2, -4, -2, -4, -2, -3, 30.0),
    "35.3 37.3 39.4 40 40 40 40 41 43.5 46.1 48.5 51 53.6 56 58.4 61.1 63.6 65 65 65 65":
        (53, -1, -5, -1, -5, 0, -5, 0, -5, 53.4),
    "34 36 38.1 40 40 40 40 40 41.8 44.4 46.8 49.3 51.9 54.4 56.8 59.5 61.9 64.3 65 65 65":
        (52, -1, -5, -1, -5, 0, -5, 0, -5, 52.0),
    "21.3 23.3 25.3 27 27 27 27 27 27 27 27 28 30.5 32.8 35.1 37.6 40 42.3 44.6 47.1 49.4":
        (33, -1, -2, -1, -3, 0, -3, 0, -2, 33.4),
    "39.5 40.3 41.6 43.1 43.3 43.1 42.5 44.7 48 50.5 53.2 55.9 58.1 60 62.2 63.7 65.4 66.8 68.4 68.8 65.1":
        (57, -1, -5, -1, -6, -1, -6, 0, -5, 57.4),
}  # fmt: skip


@pytest.mark.parametrize(("levels", "expected"), ISO.items())
def test_iso_vectors(levels, expected):
    found = rate(curve(levels))
    terms = [getattr(found, term + span) for span in ("", "_50_3150", "_50_5000", "_100_5000") for term in ("c", "ctr")]
    assert (found.rw, *terms, found.rw_decimal) == expected


def test_unrounded_level_differences_of_annex_c():
    found = [iso717.level_difference(curve(next(iter(ISO))), term, 50, 5000) for term in ("c", "ctr")]
    assert found == pytest.approx([28.212, 26.355], abs=0.002)


def test_barron_example_4_11_covers_only_stc():
    found = rate(curve("22 21 21 22 18 21 19 22 24 23 29 32 31 28 28 30", start=125))
    assert (found.stc, found.rw, found.oitc, found.stc_limiting_band_hz) == (25, None, None, None)


@pytest.mark.parametrize(
    ("changes", "rw"), [({}, 54), ({100: 32.9}, 53), ({100: 32.94}, 53), ({100: 32.95}, 54), ({2500: 36}, 52)]
)
def test_rw_edges(changes, rw):
    assert rate(iso717.REFERENCE | changes).rw == rw


def test_a_sum_of_exactly_32_survives_floating_point():
    assert rate(curve("14.1 16.4 19 21.3 24.4 26.6 29.7 30.5 32 35 35.5 37.3 36 36.3 37.5 36.4", start=100)).rw == 34
    assert (rate(iso717.REFERENCE).c, rate(iso717.REFERENCE).ctr) == (-2, -6)


@pytest.mark.parametrize(
    ("shift", "dip", "stc"),
    [(50, None, 52), (49.5, None, 52), (49.4, None, 51), (50, 44, 48), (50, 44.4, 48), (50, 44.45, 48), (50, 44.5, 49)],
)
def test_stc_edges(shift, dip, stc):
    found = rate({band: level + shift for band, level in astm.CONTOUR.items()} | ({2500: dip} if dip else {}))
    assert (found.stc, found.stc_limiting_band_hz) == (stc, 2500 if dip else None)


@pytest.mark.parametrize("level", [40, 0, -7])
def test_flat_spectrum(level):
    found = rate(dict.fromkeys(BANDS_HZ, level))
    assert (found.rw, found.stc, found.oitc, found.c, found.ctr, found.ctr_50_5000) == (level, level, level, 0, 0, 0)


def test_oitc_includes_80_hz():
    assert astm.outdoor_indoor_class(dict.fromkeys(BANDS_HZ, 100) | {80: 20}) == pytest.approx(39.63, abs=0.005)


@pytest.mark.parametrize("level", [math.nan, math.inf])
def test_non_numbers_are_refused(level):
    with pytest.raises(InputError, match="500 Hz"):
        rate(dict.fromkeys(BANDS_HZ, 40) | {500: level})


tenths = st.lists(st.integers(0, 900), min_size=21, max_size=21)


@given(tenths, st.integers(-20, 20))
def test_a_whole_shift_moves_ratings_and_not_terms(levels, shift):
    a, b = (rate({band: level / 10 + by for band, level in zip(BANDS_HZ, levels, strict=True)}) for by in (0, shift))
    assert (b.rw - a.rw, b.stc - a.stc, b.oitc - a.oitc, b.c, b.ctr) == (shift, shift, shift, a.c, a.ctr)


@given(tenths, st.sampled_from(BANDS_HZ), st.floats(0, 30))
def test_raising_a_band_never_lowers_a_rating(levels, band, rise):
    before = {band: level / 10 for band, level in zip(BANDS_HZ, levels, strict=True)}
    a = rate(before)
    b = rate(before | {band: before[band] + rise})
    assert b.rw >= a.rw and b.stc >= a.stc and b.oitc >= a.oitc


def test_lines_are_the_papers_320():
    lines = [line for band in bands.between(50, 4000) for line in bands.lines(band)]
    assert lines == pytest.approx([1000 * 2 ** (-13 / 3 - 1 / 6 + (index + 0.5) / 48) for index in range(320)])
