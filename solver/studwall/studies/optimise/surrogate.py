"""Chooses the profiles to solve next, from a smooth guess at those that have not been solved.

It is the stochastic radial basis method of Regis and Shoemaker (2007), on SciPy's interpolator. Many points are drawn
round the best so far, and are ranked by their guessed rating and by their distance from all that has been tried.
"""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.spatial.distance import cdist

from studwall.arrays import Array
from studwall.studies.optimise.stud_shapes import StudShapes

# The weight of the guessed rating against the distance, from exploring to exploiting. They are Regis and Shoemaker's.
_GREEDS = (0.5, 0.8, 0.95, 1.0)
# The step from a leader, in the unit cube, at the start and at the end of the search.
_FIRST_STEP = 0.25
_LAST_STEP = 0.03
# Keeps the guess from following a draft's random error.
_SMOOTHING = 1e-3
_DRAWN = 600


class Tried(NamedTuple):
    """`room` is that of `SheetRange`. A profile that was not solved has no rating, steel or push stiffness."""

    genes: Array
    room: float
    rating: float = np.nan
    steel: float = np.nan
    push: float = np.nan


def _guess(places: Array, values: Array) -> RBFInterpolator:
    # With a plane in the guess, it needs more points than there are genes, and in general position.
    if len(places) > 2 * places.shape[1]:
        try:
            return RBFInterpolator(places, values, kernel="cubic", degree=1, smoothing=_SMOOTHING)
        except np.linalg.LinAlgError:
            pass
    return RBFInterpolator(places, values, kernel="linear", degree=0, smoothing=_SMOOTHING)


def _from_zero_to_one(values: Array) -> Array:
    return (values - values.min()) / (np.ptp(values) or 1.0)


def proposals(tried: list[Tried], spent: float, generator: np.random.Generator) -> Iterator[Array]:
    """Genes without end, once the share `spent` of the search is over. At least one profile must have been solved.

    One in five looks for the best with less steel, or with a stiffer flange, so that both fronts are filled.
    """
    places = np.array([one.genes for one in tried])
    room = _guess(places, np.array([one.room for one in tried]))
    solved = [one for one in tried if np.isfinite(one.rating)]
    solved_places = np.array([one.genes for one in solved])
    # The rating, and two costs: the steel, and how little the flange resists a push.
    outcomes = np.array([[one.rating, one.steel, -one.push] for one in solved])
    outcome = _guess(solved_places, outcomes)
    step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** spent

    for number, greed in enumerate(cycle(_GREEDS)):
        limits = np.full(2, np.inf)
        if number % 5 == 4:
            cost = generator.integers(2)
            limits[cost] = generator.uniform(outcomes[:, 1 + cost].min(), outcomes[outcomes[:, 0].argmax(), 1 + cost])
        is_within = (outcomes[:, 1:] <= limits).all(axis=1)
        leaders = solved_places[is_within][np.argsort(-outcomes[is_within, 0])]
        # Early on, the search follows several leaders, since the best first draft may be on the wrong hill.
        leaders = leaders[: 1 + round(7 * max(0.0, 1 - 1.5 * spent))]

        drawn = leaders[generator.integers(len(leaders), size=_DRAWN)]
        is_moved = generator.random(drawn.shape) < 0.6
        drawn = StudShapes.in_order(np.clip(drawn + is_moved * generator.normal(0, step, drawn.shape), 0, 1))
        guessed = outcome(drawn)
        distances = cdist(drawn, places).min(axis=1)
        merit = greed * _from_zero_to_one(guessed[:, 0]) + (1 - greed) * _from_zero_to_one(distances)
        is_promising = (room(drawn) >= 0) & (guessed[:, 1:] <= limits).all(axis=1) & (distances > step / 2)
        chosen = drawn[np.argmax(merit + is_promising)]
        places = np.vstack([places, chosen])
        yield chosen
