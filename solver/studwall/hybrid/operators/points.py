"""The leaves' modes at the frame's points: the constraint matrix C of eq. 26.

Point (i, j) of a grid reads mode (m, n) as X[m, i] Y[n, j], so C is applied along one side at a time.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.frame.framing import Grid
from studwall.hybrid.frame.links import Span
from studwall.hybrid.operators.basis import sines
from studwall.wall.wall import Wall


def _sines_of_each(orders: Array, length: float, of_grids: list[tuple[Span, ...]], precision: type) -> list[Array]:
    distinct: dict[tuple[Span, ...], Array] = {
        spans: sines(orders, length, spans).astype(precision) for spans in set(of_grids)
    }
    return [distinct[spans] for spans in of_grids]


class _GridPart(NamedTuple):
    """A grid's `columns` among those on its leaf, the `numbers` of its points, and its sines along `y`, as complex."""

    columns: slice
    numbers: slice
    y: Array


class _OnLeaf(NamedTuple):
    """The sines along `x` of all the grids on one leaf, side by side, so that its field is passed over only once."""

    x: Array
    grids: list[_GridPart]


class PointShapes:
    """The leaves' modes at the points: for each grid, the sines (orders, spans) along `x` and along `y`, and the
    `numbers` of its points.
    """

    def __init__(
        self, wall: Wall, grids: Sequence[Grid], orders_x: Array, orders_y: Array, precision: type = np.float64
    ) -> None:
        self.grids = grids
        self.x = _sines_of_each(orders_x, wall.width_m, [grid.x for grid in grids], precision)
        self.y = _sines_of_each(orders_y, wall.height_m, [grid.y for grid in grids], precision)
        ends = [0, *accumulate(grid.size for grid in grids)]
        self.numbers = [slice(start, stop) for start, stop in pairwise(ends)]
        self.count = ends[-1]

    @cached_property
    def _leaves(self) -> dict[int, _OnLeaf]:
        found = {}
        for leaf in {grid.leaf for grid in self.grids}:
            its_grids = [number for number, grid in enumerate(self.grids) if grid.leaf == leaf]
            along_x = np.hstack([self.x[number] for number in its_grids])
            ends = accumulate((len(self.grids[number].x) for number in its_grids), initial=0)
            parts = [
                _GridPart(slice(*columns), self.numbers[number], self.y[number].astype(np.result_type(along_x, 1j)))
                for number, columns in zip(its_grids, pairwise(ends), strict=True)
            ]
            found[leaf] = _OnLeaf(along_x, parts)
        return found

    def matrix(self, leaf: int, m: Array, n: Array) -> Array:
        """C (points, modes) in 1/m for one leaf's modes, given by their indices along x and y."""
        matrix = np.zeros((self.count, len(m)))
        for grid, numbers, x, y in zip(self.grids, self.numbers, self.x, self.y, strict=True):
            if grid.leaf == leaf:
                matrix[numbers] = (x[m, :, None] * y[n, None, :]).reshape(len(m), -1).T
        return matrix

    def read(self, fields: Array) -> Array:
        """C u = Xᵀ u Y, as (loads, points), for displacements u (loads, leaves, m, n)."""
        at_points = np.empty((len(fields), self.count), dtype=fields.dtype)
        for leaf, (x, grids) in self._leaves.items():
            at_columns = (x.T @ fields[:, leaf].view(x.dtype)).view(fields.dtype)
            for columns, numbers, y in grids:
                at_points[:, numbers] = (at_columns[:, columns].reshape(-1, len(y)) @ y).reshape(len(fields), -1)
        return at_points

    def spread(self, forces: Array, leaves: int) -> Array:
        """Cᵀ λ = X λ Yᵀ, as (loads, leaves, m, n), for forces λ (loads, points)."""
        loads = len(forces)
        on_modes = np.empty((loads, leaves, len(self.x[0]), len(self.y[0])), dtype=forces.dtype)
        for leaf in range(leaves):
            if leaf not in self._leaves:
                on_modes[:, leaf] = 0
                continue
            x, grids = self._leaves[leaf]
            on_columns = np.empty((loads, x.shape[1], on_modes.shape[3]), dtype=forces.dtype)
            for columns, numbers, y in grids:
                on_columns[:, columns] = (forces[:, numbers].reshape(-1, y.shape[1]) @ y.T).reshape(loads, -1, len(y))
            real_times(x, on_columns, out=on_modes[:, leaf])
        return on_modes
