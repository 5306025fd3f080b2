"""The leaves' modes at the frame's points: the constraint matrix C of Van den Wyngaert (2018), eq. 26."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.frame.framing import Grid
from studwall.hybrid.operators.basis import sines
from studwall.hybrid.operators.chain import Chain
from studwall.wall.wall import Wall


class _Products(NamedTuple):
    """Along one side, span i's sines times span j's are `values[rows[i, j]]`."""

    values: Array
    rows: Array

    @classmethod
    def of(cls, first: Array, second: Array) -> "_Products":
        """From two grids' sines (orders, spans). Where they are the same, (i, j) and (j, i) share a row."""
        rows = np.empty((first.shape[1], second.shape[1]), dtype=int)
        if np.array_equal(first, second):
            i, j = np.triu_indices(len(rows))
            rows[j, i] = np.arange(len(i))
        else:
            i, j = np.indices(rows.shape).reshape(2, -1)
        rows[i, j] = np.arange(len(i))
        return cls(first.T[i] * second.T[j], rows)


class PointShapes:
    """For each grid, the sines (orders, spans) along `x` and along `y`, and the `numbers` of its points."""

    def __init__(
        self, wall: Wall, grids: Sequence[Grid], orders_x: Array, orders_y: Array, precision: type = np.float64
    ) -> None:
        self.grids = grids
        self.x: list[Array] = [sines(orders_x, wall.width_m, grid.x).astype(precision) for grid in grids]
        self.y: list[Array] = [sines(orders_y, wall.height_m, grid.y).astype(precision) for grid in grids]
        ends = [0, *accumulate(grid.size for grid in grids)]
        self.numbers = [slice(start, stop) for start, stop in pairwise(ends)]
        self.count = ends[-1]

    @cached_property
    def _products(self) -> dict[tuple[int, int], tuple[_Products, _Products]]:
        """For each two grids, along x and along y."""
        return {
            (a, b): (_Products.of(self.x[a], self.x[b]), _Products.of(self.y[a], self.y[b]))
            for a, b in combinations_with_replacement(range(len(self.grids)), 2)
        }

    def add_receptance(self, total: Array, modal: Chain) -> None:
        """Adds C G Cᵀ to `total` (points, points), for modal receptances G in m/Pa. The sum separates in x and y."""
        for (a, b), (along_x, along_y) in self._products.items():
            receptances = modal.between(self.grids[a].leaf, self.grids[b].leaf)
            if receptances is None:
                continue
            if len(along_y.values) < len(along_x.values):
                sums = real_times(along_x.values, real_times(along_y.values, receptances.T).T)
            else:
                sums = real_times(along_y.values, real_times(along_x.values, receptances).T).T
            # (x of a, x of b, y of a, y of b), and then by point of a and point of b.
            block = sums.take(along_y.rows, axis=1)[along_x.rows].swapaxes(1, 2).reshape(self.grids[a].size, -1)
            total[self.numbers[a], self.numbers[b]] += block
            if a != b:
                total[self.numbers[b], self.numbers[a]] += block.T

    def matrix(self, leaf: int, m: Array, n: Array) -> Array:
        """C (points, modes) for one leaf's modes, given by their indices along x and y."""
        found = np.zeros((self.count, len(m)))
        for grid, numbers, x, y in zip(self.grids, self.numbers, self.x, self.y, strict=True):
            if grid.leaf == leaf:
                found[numbers] = (x[m, :, None] * y[n, None, :]).reshape(len(m), -1).T
        return found

    def read(self, fields: Array) -> Array:
        """C u (loads, points), for displacements (loads, leaves, orders along x, orders along y)."""
        found = np.empty((len(fields), self.count), dtype=fields.dtype)
        for grid, numbers, x, y in zip(self.grids, self.numbers, self.x, self.y, strict=True):
            at_columns = (x.T @ fields[:, grid.leaf].view(x.dtype)).view(fields.dtype)
            found[:, numbers] = (at_columns.reshape(-1, len(y)) @ y).reshape(len(fields), -1)
        return found

    def read_by_class(self, fields: Array) -> Array:
        """C u (4, loads, points), for each parity class of the displacements apart."""
        found = np.empty((2, 2, len(fields), self.count), dtype=fields.dtype)
        for grid, numbers, x, y in zip(self.grids, self.numbers, self.x, self.y, strict=True):
            halves = fields[:, grid.leaf].reshape(len(fields), 2, len(x) // 2, len(y))
            at_columns = (x.reshape(2, len(x) // 2, -1).swapaxes(1, 2) @ halves.view(x.dtype)).view(fields.dtype)
            at_columns = at_columns.reshape(len(fields), 2, -1, 2, len(y) // 2).transpose(1, 3, 0, 2, 4)
            at_points = at_columns.reshape(2, 2, -1, len(y) // 2) @ y.reshape(2, len(y) // 2, -1)
            found[..., numbers] = at_points.reshape(2, 2, len(fields), -1)
        return found.reshape(4, len(fields), self.count)

    def spread(self, forces: Array, leaves: int) -> Array:
        """Cᵀ λ (loads, leaves, orders along x, orders along y), for forces (loads, points)."""
        found = np.zeros((len(forces), leaves, len(self.x[0]), len(self.y[0])), dtype=forces.dtype)
        for grid, numbers, x, y in zip(self.grids, self.numbers, self.x, self.y, strict=True):
            on_columns = forces[:, numbers].reshape(-1, len(grid.y)) @ y.T
            found[:, grid.leaf] += real_times(x, on_columns.reshape(len(forces), len(grid.x), -1))
        return found
