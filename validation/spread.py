"""The spread of the model's error by class and third, and how often the intervals that it gives hold."""

from functools import cache

import numpy as np

from judged import Judged
from series import series_of
from studwall.arrays import Array
from studwall.prediction.interval import interval_of
from studwall.ratings.bands import BANDS_HZ
from studwall.results import Interval

# A class's own curves are pooled with this many typical ones, so that a class of two gets no narrow interval by luck.
PRIOR_WALLS = 4
_MIDDLE_THIRDS = range(1, len(BANDS_HZ), 3)


def mean(values: Array | list[Array], axis: int) -> Array:
    """Of those that are known; NaN where none is."""
    return np.ma.masked_invalid(values).mean(axis=axis).filled(np.nan)


def _by_octave(by_third: Array) -> Array:
    return mean(by_third.reshape(-1, 3), axis=1)


@cache
def _third_variances(wall: Judged, model: str) -> Array:
    """(octaves,): the mean squared error of each octave's thirds, less what the rooms explain."""
    return _by_octave(wall.band_errors(model) ** 2 - wall.rooms_db**2)


@cache
def _octave_variances(wall: Judged, model: str) -> Array:
    """(octaves,): the same for whole octaves, in which the rooms' scatter averages over three thirds."""
    return _by_octave(wall.band_errors(model)) ** 2 - _by_octave(wall.rooms_db**2) / 3


def _variances(members: list[Judged], walls: list[Judged], model: str) -> Array:
    """(members, octaves), of thirds. A curve in octaves hides some error: as much as merging hides in the others."""
    in_thirds = [wall for wall in walls if wall.has_thirds]
    hidden = mean([_third_variances(wall, model) - _octave_variances(wall, model) for wall in in_thirds], axis=0)
    hidden = np.maximum(np.nan_to_num(hidden), 0)
    rows = [
        _third_variances(wall, model) if wall.has_thirds else _octave_variances(wall, model) + hidden
        for wall in members
    ]
    return np.reshape(rows, (-1, len(hidden)))


def _stc_variance(walls: list[Judged], model: str) -> float:
    errors = [error for wall in walls if (error := wall.rating_error(model, "stc")) is not None]
    return float(np.mean(np.square(errors))) if errors else 0.0


def spread_db(members: list[Judged], walls: list[Judged], model: str) -> Array:
    """The model's standard deviation in every third, for one class. Its bias counts, for the curve is not corrected.

    A class whose STCs scatter more than the rest starts from a spread that is wider in that ratio.
    """
    widening = max(1, _stc_variance(members, model) / _stc_variance(walls, model))
    typical = widening * mean(_variances(walls, walls, model), axis=0)
    of_class = _variances(members, walls, model)
    counts = np.isfinite(of_class).sum(axis=0)
    variances = np.maximum((np.nansum(of_class, axis=0) + PRIOR_WALLS * typical) / (counts + PRIOR_WALLS), 1)
    # Too few curves reach below 100 Hz, so the 125 Hz octave stands for those bands.
    return np.sqrt(np.interp(range(len(BANDS_HZ)), _MIDDLE_THIRDS[1:], variances[1:]))


def correlation_octaves(walls: list[Judged], model: str) -> float:
    """The distance over which the correlation of the errors falls by e, from that of neighbouring octaves."""
    octaves = np.array([_by_octave(wall.band_errors(model)) for wall in walls])
    correlation = np.nanmean(octaves[:, 1:] * octaves[:, :-1]) / np.nanmean(_variances(walls, walls, model))
    return round(float(-1 / np.log(correlation)), 2)


def left_out_intervals(walls: list[Judged]) -> dict[Judged, Interval]:
    """Each wall's interval, with both the constants and the spread found without any wall of its series."""

    @cache
    def without(series: str, wall_class: str) -> tuple[Array, float]:
        others = [wall for wall in walls if series_of(wall.specimen) != series]
        members = [wall for wall in others if wall.wall_class == wall_class]
        return spread_db(members, others, "left out"), correlation_octaves(others, "left out")

    return {
        wall: interval_of(wall.curves["left out"], wall.rooms_db, *without(series_of(wall.specimen), wall.wall_class))
        for wall in walls
    }


def thirds_inside(wall: Judged, interval: Interval) -> list[bool]:
    errors = wall.band_errors("left out")
    half_widths = (np.array(interval.high_db) - interval.low_db) / 2
    return (np.abs(errors) <= half_widths)[np.isfinite(errors)].tolist() if wall.has_thirds else []


def rating_inside(wall: Judged, interval: Interval, rating: str) -> list[bool]:
    measured = getattr(wall.specimen.ratings, rating)
    if measured is None:
        return []
    return [getattr(interval, f"{rating}_low") <= measured <= getattr(interval, f"{rating}_high")]
