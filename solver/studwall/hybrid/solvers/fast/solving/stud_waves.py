"""A large frame on sines across its studs.

Like studs, evenly spaced, would keep a wave across an endless wall at its wavenumber. So on those sines the matrix
between the frame's points is nearly block diagonal, with one stud's points in each block.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.frame.separate import SeparateStuds
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.pairs import PointPairs
from studwall.hybrid.sizes import FEWEST_POINTS_ITERATED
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


def _short_terms(band: Band) -> Iterator[ShortTerms]:
    """A short wave dies out between two screws, so most nodes along y have the same pattern, and make one term.

    The terms are the leading singular vectors of the receptance in the middle of the band.
    """
    pairs = band.problem.pairs
    in_the_middle = band.short_modes.at(band.middle_hz)
    for pair, (x, y) in zip(pairs.grid_pairs, band.short_products, strict=True):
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


def _string_modes(places: Array) -> Array:
    """(beads, modes) of a string of unit length with a bead at each place: sines if those are evenly spaced.

    They are the eigenvectors of its flexibility, min(a, b) (1 - max(a, b)).
    """
    flexibility = np.minimum.outer(places, places) * (1 - np.maximum.outer(places, places))
    return np.linalg.eigh(flexibility)[1].astype(np.float32)


class StudWaves:
    """What a band's lines share. `sines` is (studs, waves), and `numbers` (studs, points of each)."""

    def __init__(self, band: Band, separate: SeparateStuds) -> None:
        self.band = band
        self.numbers = separate.numbers
        self.is_of_kind = separate.is_of_kind
        studs = len(separate.numbers)
        grids = band.shapes.grids
        positions = np.reshape([span.centre for span in grids[0].x], (studs, -1)).mean(axis=1)
        self.sines = _string_modes(positions / band.wall.width_m)

        def by_wave(of_grids: list[Array]) -> list[Array]:
            return [(self.sines.T @ x.reshape(len(x), studs, -1)).reshape(x.shape) for x in of_grids]

        all_shapes = band.problem.all_shapes
        self._pairs = PointPairs(grids, studs)
        self._within = self._pairs.products(by_wave(band.shapes.x), band.shapes.y)
        self._beyond = self._pairs.products(by_wave(all_shapes.x), all_shapes.y, band.short_modes.shares)
        self.short_terms = list(_short_terms(band))

    @classmethod
    def where_they_pay(cls, band: Band) -> "StudWaves | None":
        """None for a small frame, and for one whose studs are joined by channels or tracks."""
        studs = band.problem.frame.separate_studs if band.shapes.count >= FEWEST_POINTS_ITERATED else None
        return None if studs is None or len(studs.numbers) < tuning.FEWEST_STUDS_ITERATED else cls(band, studs)

    def leaf_blocks(self, within: Chain, beyond: Chain) -> Array:
        """(waves, points, points) in m/N, for these receptances of the rectangle's modes and of the short ones."""
        return self._pairs.receptance((self._within, within), (self._beyond, beyond))
