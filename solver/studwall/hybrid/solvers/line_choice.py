"""Which of a band's lines to solve, and what to make of the rest."""

import math
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array

_FEWEST_IN_DRAFT, _FEWEST = 5, 8
# A line is a peak where the sketch stands this far above its own trend. Elsewhere τ follows this power of the sketch.
_PEAK, _SKETCH_POWER = 2.0, 0.9
# The spacing of eight lines in a band, as a share of their frequency.
_EIGHTH = math.log(2) / 24
_LEAST_ROUGHNESS = 0.12


def line_stages(count: int, is_draft: bool) -> list[Array]:
    """Ever larger sets of about evenly spaced lines, each of which holds the one before. The last is all of them."""
    if is_draft:
        chosen = ((np.arange(_FEWEST_IN_DRAFT) + 0.5) * count / _FEWEST_IN_DRAFT).astype(int)
    else:
        chosen = np.append(np.arange(0, count, max(1, count // _FEWEST)), count - 1)
    stages = [np.unique(chosen)]
    while 2 * len(stages[-1]) <= count:
        stages.append(np.union1d(stages[-1], (stages[-1][:-1] + stages[-1][1:] + 1) // 2))
    return [*(own for own in stages if len(own) < count), np.arange(count)]


def roughness(loss_factor: float) -> float:
    """The variance that skipping lines causes, over what it would cause if they scattered independently.

    No peak is narrower than the least loss factor allows. So the spectrum of τ falls off exponentially, and the part
    that the solved lines miss is this much weaker than the part that they see.
    """
    return max(_LEAST_ROUGHNESS, math.exp(-math.pi * loss_factor / _EIGHTH))


class Filling(NamedTuple):
    """τ at all lines is `shares` (lines, solved lines) times τ at the solved ones. `variance` is that of their sum."""

    shares: Array
    variance: float


class LineShape:
    """What is known of τ over a band before any line is solved: a `sketch` of it, or only that it is smooth."""

    def __init__(self, count: int, roughness: float, sketch: Array | None = None) -> None:
        self._lines, self._roughness = np.arange(count), roughness
        self._shape, self.peaks = np.ones(count), np.arange(0)
        if sketch is not None and count > _FEWEST_IN_DRAFT and np.all((sketch > 0) & (sketch < np.inf)):
            levels = np.log(sketch / sketch.max())
            self._shape = np.exp(_SKETCH_POWER * levels)
            trend = np.polyval(np.polyfit(self._lines, levels, 2), self._lines)
            self.peaks = np.flatnonzero(levels - trend > math.log(_PEAK))

    def filling(self, solved: Array, taus: Array, noise: Array) -> Filling:
        """τ over the shape runs straight between solved lines, and beyond them along the band's trend.

        A peak stands for itself alone. Second differences of log τ measure the scatter about its trend (Wolter 1984).
        `noise`, the variance of each line's own estimate, explains up to half of it.
        """
        lines = self._lines
        if len(solved) == len(lines):
            return Filling(np.eye(len(lines)), 0.0)
        levels, is_plain = np.log(taus / self._shape[solved]), ~np.isin(solved, self.peaks)
        plain = np.flatnonzero(is_plain | (is_plain.sum() < 3))
        offsets = solved[plain] - solved[plain].mean()
        shape = self._shape * np.exp(offsets @ levels[plain] / (offsets @ offsets) * lines)
        places = np.interp(lines, solved[plain], np.arange(len(plain)))
        shares = np.zeros((len(lines), len(solved)))
        shares[:, plain] = np.maximum(1 - np.abs(places[:, None] - np.arange(len(plain))), 0)
        shares *= shape[:, None] / shape[solved]
        shares[solved] = np.eye(len(solved))

        before = (solved[2:] - solved[1:-1]) / (solved[2:] - solved[:-2])
        bends = levels[1:-1] - before * levels[:-2] - (1 - before) * levels[2:]
        weights = np.maximum(taus / taus.mean(), 1)[1:-1]
        scatter = np.mean((weights * bends) ** 2 / (1 + before**2 + (1 - before) ** 2))
        scatter = max(scatter - np.mean(noise / taus**2), scatter / 2)
        skipped = np.delete(shares @ taus, solved)
        return Filling(shares, float(self._roughness * scatter * (skipped @ skipped + skipped.sum() ** 2 / len(solved))))
