"""A large frame on sines across its studs.

Like studs, evenly spaced, would keep a wave across an endless wall at its wavenumber. So on those sines the matrix
between the frame's points is nearly block diagonal, with one stud's points in each block.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.frame.separate import SeparateStuds
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.pairs import PointPairs
from studwall.hybrid.problem import Band
from studwall.hybrid.sizes import FEWEST_POINTS_ITERATED

_FEWEST_STUDS = 6
# Of the strongest term of the short modes' receptance.
_WEAKEST_TERM = 2e-4


class _ShortTerms(NamedTuple):
    """The short modes' receptance from one grid to another, as a few products Σ X[term] ⊗ Y[term].

    X is `along_x` (x of target, x of source, nodes) times the nodes' receptances, times `to_terms` (nodes, terms).
    `along_y` is (terms, y of target, y of source).
    """

    target: int
    source: int
    along_x: Array
    to_terms: Array
    along_y: Array


def _short_terms(band: Band) -> Iterator[_ShortTerms]:
    """A short wave dies out between two screws, so most nodes along y have the same pattern, and make one term."""
    pairs, every = band.problem.pairs, band.problem.all_shapes
    products, middle = pairs.products(every.x, every.y, band.short_modes.shares), band.short_modes.at(band.middle_hz)
    for (a, b), (x, y), spans_x, spans_y in zip(pairs.of_grids, products, pairs.along_x, pairs.along_y, strict=True):
        if (receptances := middle.between(pairs.grids[a].leaf, pairs.grids[b].leaf)) is None:
            continue
        patterns, of_nodes = np.linalg.qr(y)
        mixes, strengths, _ = np.linalg.svd(of_nodes @ (x @ receptances.real).T, full_matrices=False)
        mixes = mixes[:, strengths > _WEAKEST_TERM * strengths[0]]
        along_x, along_y = x[spans_x.rows[0]], (patterns @ mixes).T[:, spans_y.rows[0]]
        yield _ShortTerms(a, b, along_x, of_nodes.T @ mixes, along_y)
        if a != b:
            yield _ShortTerms(b, a, along_x.swapaxes(0, 1), of_nodes.T @ mixes, along_y.swapaxes(1, 2))


class StudWaves:
    """What a band's lines share. `sines` is (studs, waves), and `numbers` (studs, points of each)."""

    def __init__(self, band: Band, separate: SeparateStuds) -> None:
        self.band, self.numbers, self.is_of_kind, studs = band, *separate[:2], len(separate.numbers)
        grids, every, shares = band.shapes.grids, band.problem.all_shapes, band.short_modes.shares
        # The modes of a string with a bead at each stud: sines if the studs are evenly spaced, and near them if not.
        places = np.reshape([span.centre for span in grids[0].x], (studs, -1)).mean(axis=1) / band.wall.width_m
        flexibility = np.minimum.outer(places, places) * (1 - np.maximum.outer(places, places))
        self.sines = np.linalg.eigh(flexibility)[1].astype(np.float32)

        def by_wave(along_x: list[Array]) -> list[Array]:
            return [(self.sines.T @ own.reshape(len(own), studs, -1)).reshape(own.shape) for own in along_x]

        self._pairs = PointPairs(grids, studs)
        self._within = self._pairs.products(by_wave(band.shapes.x), band.shapes.y)
        self._beyond = self._pairs.products(by_wave(every.x), every.y, shares)
        self.short_terms = list(_short_terms(band))

    @classmethod
    def where_they_pay(cls, band: Band) -> "StudWaves | None":
        """None for a small frame, and for one whose studs are joined by channels or tracks."""
        studs = band.problem.frame.separate_studs if band.shapes.count >= FEWEST_POINTS_ITERATED else None
        return None if studs is None or len(studs.numbers) < _FEWEST_STUDS else cls(band, studs)

    def leaf_blocks(self, within: Chain, beyond: Chain) -> Array:
        """(waves, points, points) in m/N, for these receptances of the rectangle's modes and of the short ones."""
        return self._pairs.receptance((self._within, within), (self._beyond, beyond))
