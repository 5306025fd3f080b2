"""The ratings without their rounding, for many curves at once. They have slopes, as fits and searches need."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from studwall.arrays import Array
from studwall.ratings import astm, impact, iso717


def _contour_fit(margins: Array) -> Array:
    """The shift at which the deficiencies sum to 32 dB. With the n worst bands deficient it is (32 + their sum)/n."""
    worst_first = np.sort(margins, axis=-1)
    return np.min((32 + np.cumsum(worst_first, axis=-1)) / np.arange(1, margins.shape[-1] + 1), axis=-1)


def unrounded_ratings(bands_hz: Sequence[int], r_db: ArrayLike) -> dict[str, Array]:
    """Those of "rw", "rw_c", "rw_ctr" and "stc" that the bands cover, for curves (..., bands) in dB.

    Rw and STC are these rounded down, and the two sums are these rounded to the nearest dB.
    """
    levels = np.asarray(r_db, dtype=float)
    found = {}

    def less(contour: Mapping[int, float]) -> Array:
        return levels[..., [list(bands_hz).index(band) for band in contour]] - list(contour.values())

    if set(iso717.RATED_BANDS) <= set(bands_hz):
        found["rw"] = _contour_fit(less(iso717.REFERENCE) + 52)
        for term, spectrum in iso717.THIRDS.spectra.items():
            below = dict(zip(iso717.THIRDS.bands_hz, spectrum, strict=True))
            passed = less({band: -below[band] for band in iso717.RATED_BANDS})
            found[f"rw_{term}"] = -10 * np.log10(np.sum(10 ** (-passed / 10), axis=-1))
    if set(astm.STC_BANDS) <= set(bands_hz):
        margins = less(astm.CONTOUR)
        found["stc"] = np.minimum(_contour_fit(margins), margins.min(axis=-1) + 8)
    return found


def unrounded_impact_ratings(bands_hz: Sequence[int], ln_db: ArrayLike) -> dict[str, Array]:
    """Both "ln_w", which is rounded up, and "iic", which is rounded down; none if the bands do not cover them."""
    if not set(impact.RATED_BANDS) <= set(bands_hz):
        return {}
    rated = [list(bands_hz).index(band) for band in impact.RATED_BANDS]
    margins = list(impact.CONTOUR.values()) - np.asarray(ln_db, dtype=float)[..., rated]
    by_sum = _contour_fit(margins)
    return {"ln_w": -by_sum, "iic": 110 + np.minimum(by_sum, margins.min(axis=-1) + 8)}
