"""The 90 % interval for one laboratory test: the scatter of the rooms, and the model's own error."""

from statistics import NormalDist
from typing import Any

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.lines import Lines
from studwall.hybrid.operators.rooms import room_scatter_db
from studwall.prediction.confidence import validation_record
from studwall.ratings import bands
from studwall.ratings.unrounded import unrounded_ratings
from studwall.results import Confidence, Curve, Interval
from studwall.wall.wall import Wall

DEVIATIONS = NormalDist().inv_cdf(0.95)
# Assumed, for there is nothing to measure them on: outside the sizes of a class, and outside every class.
_WIDER_OUTSIDE_RANGES = 1.2
_WIDER_OUTSIDE_CLASSES = 1.5
_SAMPLES = 2000


def model_spread_db(wall: Wall, confidence: Confidence) -> Array:
    """The standard deviation of the model's error in every band, from walls outside the fit, without the rooms."""
    classes = validation_record()["classes"]
    if confidence.wall_class not in classes:
        typical = np.sqrt(np.mean([np.square(seen["spread_db"][wall.model]) for seen in classes.values()], axis=0))
        return _WIDER_OUTSIDE_CLASSES * typical
    spread = np.array(classes[confidence.wall_class]["spread_db"][wall.model])
    return spread * (_WIDER_OUTSIDE_RANGES if confidence.note else 1.0)


def sample_errors(rooms_db: Array, model_db: Array, correlation_octaves: float) -> Array:
    """(samples, bands) in dB, always the same ones. The rooms' part is independent from band to band.

    The model's part is not: its errors in bands Δ octaves apart have the correlation exp(-Δ / `correlation_octaves`).
    """
    octaves = np.arange(len(rooms_db)) / 3
    correlation = np.exp(-np.abs(octaves[:, None] - octaves) / correlation_octaves)
    covariance = model_db[:, None] * correlation * model_db + np.diag(rooms_db**2)
    return np.random.default_rng(0).standard_normal((_SAMPLES, len(octaves))) @ np.linalg.cholesky(covariance).T


def interval(wall: Wall, curve: Curve, lines: Lines, confidence: Confidence) -> Interval:
    rooms = room_scatter_db(wall, curve.bands_hz, lines)
    model = model_spread_db(wall, confidence)[[bands.BANDS_HZ.index(band) for band in curve.bands_hz]]
    return interval_of(curve, rooms, model, validation_record()["correlation_octaves"][wall.model])


def interval_of(curve: Curve, rooms: Array, model: Array, correlation_octaves: float) -> Interval:
    """By band it is R ± 1.645 √(σ_rooms² + σ_model²). A rating's limits come from rating curves with such errors."""
    levels = np.array(curve.r_db)
    half_width = DEVIATIONS * np.hypot(rooms, model)
    errors = sample_errors(rooms, model, correlation_octaves)
    sampled = unrounded_ratings(curve.bands_hz, levels + errors)
    limits = dict[str, Any]()
    for name in sampled.keys() & {"rw", "stc"}:
        # Noise can only lower a rating on average, and validation shows no such bias: the spread is centred.
        low, middle, high = np.quantile(sampled[name], [0.05, 0.5, 0.95])
        rating = getattr(curve.ratings, name)
        limits |= {f"{name}_low": rating - round(middle - low), f"{name}_high": rating + round(high - middle)}
    low_db = tuple((levels - half_width).tolist())
    high_db = tuple((levels + half_width).tolist())
    return Interval(low_db, high_db, tuple(rooms.tolist()), tuple(model.tolist()), **limits)
