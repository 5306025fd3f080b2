"""Which of a band's lines to solve, and what to make of the rest."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array

# Where in a band the first lines lie: in a full run, and in a draft where τ is smooth or has peaks.
EIGHTHS, FOUR_LINES, FIVE_LINES = tuple(np.linspace(0, 1, 9)), (0.12, 0.36, 0.64, 0.88), (0.1, 0.3, 0.49, 0.7, 0.9)
# A line is a peak where the sketch stands this far above its trend or its mean.
# Elsewhere τ follows this power of the sketch.
_PEAK, _SKETCH_POWER = 2.0, 0.9
# The spacing of eight lines in a band, as a share of their frequency.
_EIGHTH = math.log(2) / 24
# What is missed has aliases on both sides; for peaks at random places that makes it this much stronger.
_BOTH_ALIASES = 1.7
# Both are set so that the errors come out honest on a dozen walls (validation/seeds.py).
_LEAST_ROUGHNESS, _SKETCH_ROUGHNESS = 0.12, 0.8


def line_stages(count: int, places: Sequence[float]) -> list[Array]:
    """Ever larger sets of lines, each of which holds the one before. The last is all of them.

    The first are the lines at these places in the band, from 0 to 1. Each next set adds the band's ends, and halves
    the widest gaps.
    """
    stages, ends = [np.unique(np.minimum(np.multiply(places, count).astype(int), count - 1))], [0, count - 1]
    while len(stages[-1]) < count:
        lines = np.union1d(stages[-1], ends)
        gaps = np.diff(lines)
        stages.append(np.union1d(lines, (lines[:-1] + gaps // 2)[gaps >= 0.8 * gaps.max()]))
    return stages


class Filling(NamedTuple):
    """τ at all lines is `shares` (lines, solved lines) times τ at the solved ones. `variance` is that of their sum."""

    shares: Array
    variance: float


class LineShape(NamedTuple):
    """What is known of τ over a band before any line is solved: its `shape` but for a trend, and where it `peaks`.

    `roughness` is the variance that skipping lines causes, over what it would if they scattered independently.
    """

    shape: Array
    peaks: Array
    roughness: float

    @classmethod
    def smooth(cls, count: int, loss_factor: float) -> "LineShape":
        """No peak is narrower than the wall's least loss factor allows. So the spectrum of τ over frequency falls off
        exponentially, and the part that the solved lines miss is that much weaker than the part that they see.
        """
        missed = _BOTH_ALIASES * math.exp(-math.pi * loss_factor / _EIGHTH)
        return cls(np.ones(count), np.arange(0), min(max(missed, _LEAST_ROUGHNESS), 1.0))

    @classmethod
    def like(cls, sketch: Array) -> "LineShape":
        """From a rough τ at every line."""
        if len(sketch) <= len(FIVE_LINES) or not np.all((sketch > 0) & (sketch < np.inf)):
            return cls.smooth(len(sketch), 0.0)
        lines, levels = np.arange(len(sketch)), np.log(sketch / sketch.max())
        trend = np.minimum(np.exp(np.polyval(np.polyfit(lines, levels, 2), lines)), np.exp(levels).mean())
        peaks = np.flatnonzero(np.exp(levels) > _PEAK * trend)
        return cls(np.exp(_SKETCH_POWER * levels), peaks, _SKETCH_ROUGHNESS)

    def filling(self, solved: Array, taus: Array, noise: Array) -> Filling:
        """τ over the shape runs straight between solved lines, and beyond them along the band's trend.

        A peak between other solved lines stands for itself alone. Second differences of log τ measure the scatter about
        its trend (Wolter 1984). `noise`, the variance of each line's own estimate, explains up to half of it.
        """
        lines = np.arange(len(self.shape))
        if len(solved) == len(lines):
            return Filling(np.eye(len(lines)), 0.0)
        levels, is_plain = np.log(taus / self.shape[solved]), ~np.isin(solved, self.peaks)
        is_plain[[0, -1]] = True
        plain = np.flatnonzero(is_plain)
        offsets = solved[plain] - solved[plain].mean()
        shape = self.shape * np.exp(offsets @ levels[plain] / (offsets @ offsets) * lines)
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
        return Filling(shares, float(self.roughness * scatter * (skipped @ skipped + skipped.sum() ** 2 / len(solved))))
