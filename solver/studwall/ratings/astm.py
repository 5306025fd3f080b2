"""STC (ASTM E413) and OITC (ASTM E1332)."""

import math
from collections.abc import Mapping

from studwall.ratings.bands import between
from studwall.ratings.rounding import round_half_up

STC_BANDS = between(125, 4000)
OITC_BANDS = between(80, 4000)
CONTOUR = dict(zip(STC_BANDS, (-16, -13, -10, -7, -4, -1, 0, 1, 2, 3, 4, 4, 4, 4, 4, 4), strict=True))
_SOURCE = (103, 102, 101, 98, 97, 95, 94, 93, 93, 91, 90, 89, 89, 88, 88, 87, 85, 84)
_A_WEIGHTING = (
    -22.5, -19.1, -16.1, -13.4, -10.9, -8.6, -6.6, -4.8, -3.2, -1.9, -0.8, 0.0, 0.6, 1.0, 1.2, 1.3, 1.2, 1.0,
)  # fmt: skip


def sound_transmission_class(r_db: Mapping[int, float]) -> tuple[int, int | None]:
    """STC, and the band whose 8 dB deficiency sets it (None where the sum of 32 dB does).

    The contour is raised in whole decibels while R falls short of it by at most 32 dB in all, and 8 dB in one band.
    """
    margins = {band: round_half_up(r_db[band]) - CONTOUR[band] for band in STC_BANDS}
    worst = min(margins, key=margins.__getitem__)
    rating = margins[worst]
    while sum(max(0, rating + 1 - margin) for margin in margins.values()) <= 32:
        if rating == margins[worst] + 8:
            return rating, worst
        rating += 1
    return rating, None


def outdoor_indoor_class(r_db: Mapping[int, float]) -> float:
    """OITC = 100.13 - 10 lg Σ 10^((L + A - R)/10), unrounded, for the source spectrum L and the A-weighting."""
    spectrum = zip(OITC_BANDS, _SOURCE, _A_WEIGHTING, strict=True)
    indoors = [source + weighting - r_db[band] for band, source, weighting in spectrum]
    return 100.13 - 10 * math.log10(sum(10 ** (level / 10) for level in indoors))
