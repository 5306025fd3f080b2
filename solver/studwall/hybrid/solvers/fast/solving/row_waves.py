"""A large frame on sines across each of its rows of members.

Like studs, evenly spaced, would keep a wave across an endless wall at its wavenumber. So on those sines the matrix
between the studs' points is nearly block diagonal, with one stud's points in each block. The same holds for channels,
on sines up the wall.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.frame.rows import Row
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.pairs import LeavesAtPoints, Panels, PointPairs, Products
from studwall.hybrid.operators.points import PointShapes
from studwall.hybrid.operators.transforms import turned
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


def _string_modes(places: Array) -> Array:
    """(beads, modes) of a string of unit length with a bead at each place: sines if those are evenly spaced.

    They are the eigenvectors of its flexibility, min(a, b) (1 - max(a, b)).
    """
    flexibility = np.minimum.outer(places, places) * (1 - np.maximum.outer(places, places))
    return np.linalg.eigh(flexibility)[1].astype(np.float32)


class RowWaves:
    """One row, on its `sines` (positions, waves). A level row is worked with x and y exchanged."""

    def __init__(self, band: Band, row: Row) -> None:
        self.row = row
        grids = [band.shapes.grids[number] for number in row.grids]
        if not row.is_upright:
            grids = [grid._replace(x=grid.y, y=grid.x) for grid in grids]
        positions = len(row.points)
        centres = np.reshape([span.centre for span in grids[0].x], (positions, -1)).mean(axis=1)
        self.sines = _string_modes(centres / (band.wall.width_m if row.is_upright else band.wall.height_m))
        self._pairs = PointPairs(grids, positions)
        panels = band.short_modes.panels
        within = self._products(band.shapes, None)
        beyond = self._products(band.problem.all_shapes, panels if row.is_upright else (panels[1], panels[0]))
        self._leaves = LeavesAtPoints(self._pairs, within, beyond)

    def _products(self, shapes: PointShapes, panels: Panels | None) -> Products:
        across, along = (shapes.x, shapes.y) if self.row.is_upright else (shapes.y, shapes.x)
        by_wave = []
        for number in self.row.grids:
            by_position = across[number].reshape(len(across[number]), len(self.sines), -1)
            by_wave.append((self.sines.T @ by_position).reshape(across[number].shape))
        return self._pairs.products(by_wave, [along[number] for number in self.row.grids], panels)

    def leaf_blocks(self, within: Chain, beyond: Chain) -> Array:
        """(waves, points, points) in m/N, for these receptances of the rectangle's modes and of the short ones."""
        if not self.row.is_upright:
            within = Chain([turned(entries) for entries in within.diagonals])
            beyond = Chain([turned(entries) for entries in beyond.diagonals])
        return self._leaves.receptance(within, beyond)


class FrameWaves:
    """What a band's lines share."""

    def __init__(self, band: Band, rows: Sequence[Row]) -> None:
        self.band = band
        self.rows = [RowWaves(band, row) for row in rows]
        self.short_terms = list(_short_terms(band))

    @classmethod
    def where_they_pay(cls, band: Band) -> "FrameWaves | None":
        """The waves, or None for a small frame, which is quicker to factor whole."""
        rows = band.problem.frame.rows if band.shapes.count >= FEWEST_POINTS_ITERATED else None
        if rows is None or max(len(row.points) for row in rows) < tuning.FEWEST_MEMBERS_ITERATED:
            return None
        return cls(band, rows)
