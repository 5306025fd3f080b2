"""The leaves' receptance between every two points of the frame, C G Cᵀ, as a sum that separates in x and y.

Point (i, j) of a grid reads mode (m, n) as X[m, i] Y[n, j]. So between that point and point (i′, j′) of another grid,

    C G Cᵀ = Σₘ Σₙ (X[m, i] X′[m, i′]) · G[m, n] · (Y[n, j] Y′[n, j′]).

The two brackets do not depend on frequency, and the double sum is two matrix products.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.frame.framing import Grid
from studwall.hybrid.frame.links import Span
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.points import PointShapes
from studwall.hybrid.operators.short_modes import Panel, ShortModes

# For each two grids, the brackets above as (pairs of spans, orders): along x, and along y.
Products = list[tuple[Array, Array]]
# The panels of short modes along x, and along y.
Panels = tuple[list[Panel], list[Panel]]


class SpanPairs(NamedTuple):
    """Along one side, pair r is span `first[r]` of one grid with span `second[r]` of another.

    `numbers` (groups, spans in a group, spans in a group) finds r from the two spans.
    """

    first: Array
    second: Array
    numbers: Array

    @classmethod
    def of(cls, first: tuple[Span, ...], second: tuple[Span, ...], groups: int = 1) -> "SpanPairs":
        """Where the grids have the same spans, (i, j) and (j, i) are one pair."""
        first_per_group = len(first) // groups
        second_per_group = len(second) // groups
        numbers = np.empty((groups, first_per_group, second_per_group), dtype=int)
        group, i, j = np.indices(numbers.shape).reshape(3, -1)
        if first == second:
            group, i, j = np.array([group, i, j])[:, i <= j]
            numbers[group, j, i] = np.arange(len(i))
        numbers[group, i, j] = np.arange(len(i))
        return cls(group * first_per_group + i, group * second_per_group + j, numbers)

    @property
    def size(self) -> int:
        return len(self.first)


class GridPair(NamedTuple):
    """Two grids by their numbers, with the pairs of their spans."""

    first: int
    second: int
    x: SpanPairs
    y: SpanPairs


def _on_nodes(sines: Array, panels: list[Panel]) -> Array:
    """(spans, spans, nodes): the products of sines (orders, spans), summed over the orders by their shares."""
    sines = sines.astype(panels[0].shares.dtype)
    spans = sines.shape[1]
    of_panels = []
    for panel in panels:
        its_sines = sines[panel.orders]
        nodes = len(panel.wavenumbers)
        weighted = its_sines[:, :, None] * panel.shares[:, None]
        of_panels.append((its_sines.T @ weighted.reshape(len(its_sines), spans * nodes)).reshape(spans, spans, nodes))
    return np.concatenate(of_panels, axis=2)


class PointPairs:
    """The pairs of points on each leaf.

    With several `groups`, each grid's columns are shared out among them in order, and pairs stay within a group.
    """

    def __init__(self, grids: Sequence[Grid], groups: int = 1) -> None:
        self.grids = grids
        self._groups = groups
        self.grid_pairs = [
            GridPair(a, b, SpanPairs.of(grids[a].x, grids[b].x, groups), SpanPairs.of(grids[a].y, grids[b].y))
            for a, b in combinations_with_replacement(range(len(grids)), 2)
        ]
        self._starts = [0, *accumulate(pair.x.size * pair.y.size for pair in self.grid_pairs)]

    def products(self, x: Sequence[Array], y: Sequence[Array], panels: Panels | None = None) -> Products:
        """The sines' products, from each grid's sines (orders, spans). With `panels`, they are summed onto nodes."""
        panels_x, panels_y = panels or (None, None)
        along_x = self._along("x", x, panels_x)
        along_y = self._along("y", y, panels_y)
        return list(zip(along_x, along_y, strict=True))

    def _along(self, side: str, sines: Sequence[Array], panels: list[Panel] | None) -> list[Array]:
        """Grids with the same spans, as on the two leaves of most walls, share their products."""
        if not self.grids:
            return []
        spans = [getattr(grid, side) for grid in self.grids]
        distinct = dict(zip(spans, sines, strict=False))
        side_by_side = np.hstack(list(distinct.values()))
        start_of_spans = dict(zip(distinct, accumulate(map(len, distinct), initial=0), strict=False))
        starts = [start_of_spans[of_grid] for of_grid in spans]
        on_nodes = _on_nodes(side_by_side, panels) if panels else None
        by_span = side_by_side.T
        known: dict[tuple[int, int], Array] = {}
        products = []
        for pair in self.grid_pairs:
            key = starts[pair.first], starts[pair.second]
            if key not in known:
                first = key[0] + getattr(pair, side).first
                second = key[1] + getattr(pair, side).second
                known[key] = by_span[first] * by_span[second] if on_nodes is None else on_nodes[first, second]
            products.append(known[key])
        return products

    def sums(self, products: Products, modal: Chain) -> Array:
        """The distinct entries of C G Cᵀ in m/N, for a set of modes that have the receptances G in m/Pa.

        Each entry of G may be a stack (..., m, n), and the sums are then a stack too. `matrix` arranges them.
        """
        stack = modal.main.shape[1:-2]
        sums = np.empty((*stack, self._starts[-1]), dtype=modal.main.dtype)
        for pair, (along_x, along_y), ends in zip(self.grid_pairs, products, pairwise(self._starts), strict=True):
            of_pair = sums[..., slice(*ends)].reshape(*stack, pair.y.size, pair.x.size)
            receptances = modal.between(self.grids[pair.first].leaf, self.grids[pair.second].leaf)
            if receptances is None:
                of_pair[:] = 0
            else:
                summed_over_m = real_times(along_x, receptances)
                real_times(along_y, summed_over_m.mT, out=of_pair)
        return sums

    def matrix(self, sums: Array) -> Array:
        """(..., groups, points, points)."""
        matrices = np.empty((*sums.shape[:-1], *self._places.shape), dtype=sums.dtype)
        for index in np.ndindex(sums.shape[:-1]):
            # Wrapping spares a check of the bounds.
            sums[index].take(self._places, mode="wrap", out=matrices[index])
        return matrices

    @cached_property
    def _places(self) -> Array:
        """Where each entry of the receptance stands among the sums, which are stored as (pairs along y, along x)."""
        ends = [0, *accumulate(grid.size // self._groups for grid in self.grids)]
        places = np.empty((self._groups, ends[-1], ends[-1]), dtype=np.intp)
        for pair, start in zip(self.grid_pairs, self._starts, strict=False):
            rows = slice(ends[pair.first], ends[pair.first + 1])
            columns = slice(ends[pair.second], ends[pair.second + 1])
            # The axes are (group, x of the row's point, its y, x of the column's point, its y).
            pair_along_x = pair.x.numbers[:, :, None, :, None]
            pair_along_y = pair.y.numbers[:, None, :, None, :]
            block = (start + pair_along_y * pair.x.size + pair_along_x).reshape(places[:, rows, columns].shape)
            places[:, rows, columns] = block
            places[:, columns, rows] = block.swapaxes(1, 2)
        return places


class LeavesAtPoints(NamedTuple):
    """Some pairs of points, with the products of a band's modes `within` its rectangle and of those `beyond` it."""

    pairs: PointPairs
    within: Products
    beyond: Products

    @classmethod
    def of(cls, pairs: PointPairs, shapes: PointShapes, all_shapes: PointShapes, short: ShortModes) -> "LeavesAtPoints":
        return cls(pairs, pairs.products(shapes.x, shapes.y), pairs.products(all_shapes.x, all_shapes.y, short.panels))

    def receptance(self, within: Chain, beyond: Chain) -> Array:
        """C G Cᵀ + C_short G_short C_shortᵀ (..., groups, points, points) in m/N, for the receptances G `within`."""
        sums = self.pairs.sums(self.within, within)
        sums += self.pairs.sums(self.beyond, beyond)
        return self.pairs.matrix(sums)
