"""The leaves' receptance between every two points of the frame, C G Cᵀ, as a sum that separates in x and y."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, combinations_with_replacement
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.frame.framing import Grid
from studwall.hybrid.frame.links import Span
from studwall.hybrid.operators.chain import Chain

# For each two grids, the products (pairs of spans, orders) of their sines along x, and along y.
Products = list[tuple[Array, Array]]


class _SpanPairs(NamedTuple):
    """Along one side, row r pairs span `first[r]` of one grid with span `second[r]` of another.

    `rows` (groups, spans in a group, spans in a group) finds the row of two spans.
    """

    first: Array
    second: Array
    rows: Array

    @classmethod
    def of(cls, first: tuple[Span, ...], second: tuple[Span, ...], groups: int = 1) -> "_SpanPairs":
        """Where the grids have the same spans, (i, j) and (j, i) share a row."""
        rows = np.empty((groups, len(first) // groups, len(second) // groups), dtype=int)
        group, i, j = np.indices(rows.shape).reshape(3, -1)
        if first == second:
            group, i, j = group[i <= j], i[i <= j], j[i <= j]
            rows[group, j, i] = np.arange(len(i))
        rows[group, i, j] = np.arange(len(i))
        return cls(group * rows.shape[1] + i, group * rows.shape[2] + j, rows)


class PointPairs:
    """With several `groups`, each grid's columns are shared out among them in order, and pairs stay within a group."""

    def __init__(self, grids: Sequence[Grid], groups: int = 1) -> None:
        self.grids, self._groups = grids, groups
        self.of_grids = list(combinations_with_replacement(range(len(grids)), 2))
        self.along_x = [_SpanPairs.of(grids[a].x, grids[b].x, groups) for a, b in self.of_grids]
        self.along_y = [_SpanPairs.of(grids[a].y, grids[b].y) for a, b in self.of_grids]
        sizes = (len(x.first) * len(y.first) for x, y in zip(self.along_x, self.along_y, strict=True))
        self._starts = [0, *accumulate(sizes)]

    def products(self, x: Sequence[Array], y: Sequence[Array], onto: tuple[Array, Array] | None = None) -> Products:
        """From each grid's sines (orders, spans). `onto` sums the orders with weights (orders, nodes) on each side."""
        onto_x, onto_y = onto or (None, None)
        along_x = self._along_side(x, [grid.x for grid in self.grids], self.along_x, onto_x)
        along_y = self._along_side(y, [grid.y for grid in self.grids], self.along_y, onto_y)
        return list(zip(along_x, along_y, strict=True))

    def _along_side(
        self, sines: Sequence[Array], spans: list[tuple[Span, ...]], pairs: list[_SpanPairs], onto: Array | None
    ) -> list[Array]:
        """Grids with the same spans, as on the two leaves of most walls, share their products."""
        like, found = [spans.index(own) for own in spans], dict[tuple[int, int], Array]()
        for (a, b), own in zip(self.of_grids, pairs, strict=True):
            if (like[a], like[b]) not in found:
                precision = sines[a].dtype if onto is None else onto.dtype
                values = sines[a].T.astype(precision, order="C")[own.first]
                values *= sines[b].T.astype(precision, order="C")[own.second]
                found[like[a], like[b]] = values if onto is None else values @ onto
        return [found[like[a], like[b]] for a, b in self.of_grids]

    def receptance(self, *parts: tuple[Products, Chain]) -> Array:
        """(groups, points, points) in m/N, summed over sets of modes that have these receptances in m/Pa."""
        sums = np.zeros(self._starts[-1], dtype=parts[0][1].own.dtype)
        for products, modal in parts:
            for (a, b), (along_x, along_y), start in zip(self.of_grids, products, self._starts, strict=False):
                receptances = modal.between(self.grids[a].leaf, self.grids[b].leaf)
                if receptances is not None:
                    found = real_times(along_y, real_times(along_x, receptances).T)
                    sums[start : start + found.size] += found.ravel()
        # Wrapping spares a check of the bounds.
        return sums.take(self._places, mode="wrap")

    @cached_property
    def _places(self) -> Array:
        """Where each entry of the receptance stands among the sums, which run along y and then along x."""
        ends = [0, *accumulate(grid.size // self._groups for grid in self.grids)]
        places = np.empty((self._groups, ends[-1], ends[-1]), dtype=np.intp)
        for (a, b), x, y, start in zip(self.of_grids, self.along_x, self.along_y, self._starts, strict=False):
            rows, columns = slice(ends[a], ends[a + 1]), slice(ends[b], ends[b + 1])
            block = start + x.rows[:, :, None, :, None] + len(x.first) * y.rows[:, None, :, None, :]
            places[:, rows, columns] = block = block.reshape(places[:, rows, columns].shape)
            places[:, columns, rows] = block.swapaxes(1, 2)
        return places
