"""Rw and its spectrum adaptation terms (ISO 717-1), from one-third-octave or octave bands."""

import math
from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

from studwall.ratings.bands import BANDS_HZ, OCTAVES_HZ, between
from studwall.ratings.rounding import round_half_up


class Method(NamedTuple):
    """The reference curve in dB, and the most that the unfavourable deviations may sum to.

    The spectra are in dB below the overall level. That of "c" is the column for ranges that end at 3150 Hz.
    """

    bands_hz: tuple[int, ...]
    reference: dict[int, int]
    allowed_db: int
    spectra: dict[str, tuple[int, ...]]

    def bands_in(self, low_hz: int, high_hz: int) -> list[int]:
        """The bands whose centres lie in a range of thirds."""
        return [band for band in self.bands_hz if low_hz <= band <= high_hz]


RATED_BANDS = between(100, 3150)
REFERENCE = dict(zip(RATED_BANDS, (33, 36, 39, 42, 45, 48, 51, 52, 53, 54, 55, 56, 56, 56, 56, 56), strict=True))
THIRDS = Method(
    BANDS_HZ,
    REFERENCE,
    32,
    {
        "c": (40, 36, 33, 29, 26, 23, 21, 19, 17, 15, 13, 12, 11, 10, 9, 9, 9, 9, 9, 9, 9),
        "ctr": (25, 23, 21, 20, 20, 18, 16, 15, 14, 13, 12, 11, 9, 8, 9, 10, 11, 13, 15, 16, 18),
    },
)
OCTAVES = Method(
    OCTAVES_HZ,
    {125: 36, 250: 45, 500: 52, 1000: 55, 2000: 56},
    10,
    {"c": (31, 21, 14, 8, 5, 4, 4), "ctr": (18, 14, 10, 7, 4, 6, 11)},
)


def weighted_index_tenths(r_db: Mapping[int, float], method: Method = THIRDS) -> int:
    """Rw in 0.1 dB steps, times ten. The ordinary Rw is this rounded down.

    The reference curve is raised while R falls short of it by at most `allowed_db` in all. Rw is its value at 500 Hz.
    """
    margins = [round_half_up(r_db[band], 10) - 10 * (level - 52) for band, level in method.reference.items()]
    # If the n worst bands fall short, it can rise to (what is allowed + their margins)/n. The lowest of these holds.
    sums_of_worst = enumerate(accumulate(sorted(margins)), 1)
    return min((10 * method.allowed_db + total) // count for count, total in sums_of_worst)


def level_difference(r_db: Mapping[int, float], term: str, low_hz: int, high_hz: int, method: Method = THIRDS) -> float:
    """X_A = -10 lg Σ 10^((L - R)/10) for the spectrum L of the term "c" or "ctr", unrounded. The term is X_A - Rw."""
    below = dict(zip(method.bands_hz, method.spectra[term], strict=True))
    offset = 1 if term == "c" and high_hz == 5000 else 0
    passed = (below[band] + offset + round_half_up(r_db[band], 10) / 10 for band in method.bands_in(low_hz, high_hz))
    return -10 * math.log10(sum(10 ** (-level / 10) for level in passed))


def shifted_reference(rw: int) -> dict[int, int]:
    return {band: level + rw - 52 for band, level in REFERENCE.items()}
