"""The leaves' short modes between a large frame's points, in a form that is quick to apply."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.solvers.fast import tuning


class ShortTerms(NamedTuple):
    """The short modes' receptance from one grid to another, as a few products Σ X[term] ⊗ Y[term].

    X is `along_x` (x of target, x of source, nodes) times the nodes' receptances, times `to_terms` (nodes, terms).
    `along_y` is (terms, y of target, y of source).
    """

    target: int
    source: int
    along_x: Array
    to_terms: Array
    along_y: Array


def short_terms(band: Band) -> Iterator[ShortTerms]:
    """A short wave dies out between two screws, so most nodes along y have the same pattern, and make one term.

    The terms are the leading singular vectors of the receptance in the middle of the band.
    """
    pairs = band.at_points.pairs
    in_the_middle = band.short_modes.at(band.middle_hz)
    for pair, (x, y) in zip(pairs.grid_pairs, band.at_points.beyond, strict=True):
        receptances = in_the_middle.between(pairs.grids[pair.first].leaf, pairs.grids[pair.second].leaf)
        if receptances is None:
            continue
        patterns, of_nodes = np.linalg.qr(y)
        mixes, strengths, _ = np.linalg.svd(of_nodes @ (x @ receptances.real).T, full_matrices=False)
        mixes = mixes[:, strengths > tuning.WEAKEST_SHORT_TERM * strengths[0]]
        to_terms = of_nodes.T @ mixes
        along_x = x[pair.x.numbers[0]]
        along_y = (patterns @ mixes).T[:, pair.y.numbers[0]]
        yield ShortTerms(pair.first, pair.second, along_x, to_terms, along_y)
        if pair.first != pair.second:
            yield ShortTerms(pair.second, pair.first, along_x.swapaxes(0, 1), to_terms, along_y.swapaxes(1, 2))
