"""The leaves' modes at the frame's points: the constraint matrix C of Van den Wyngaert (2018), eq. 26."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.frame.framing import Grid
from studwall.hybrid.frame.links import Span
from studwall.hybrid.operators.basis import sines
from studwall.wall.wall import Wall


def _sines_of_each(orders: Array, length: float, spans: list[tuple[Span, ...]], precision: type) -> list[Array]:
    distinct: dict[tuple[Span, ...], Array] = {own: sines(orders, length, own).astype(precision) for own in set(spans)}
    return [distinct[own] for own in spans]


class PointShapes:
    """For each grid, the sines (orders, spans) along `x` and along `y`, and the `numbers` of its points."""

    def __init__(
        self, wall: Wall, grids: Sequence[Grid], orders_x: Array, orders_y: Array, precision: type = np.float64
    ) -> None:
        self.grids = grids
        self.x = _sines_of_each(orders_x, wall.width_m, [grid.x for grid in grids], precision)
        self.y = _sines_of_each(orders_y, wall.height_m, [grid.y for grid in grids], precision)
        ends = [0, *accumulate(grid.size for grid in grids)]
        self.numbers = [slice(start, stop) for start, stop in pairwise(ends)]
        self.count = ends[-1]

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

    def spread(self, forces: Array, leaves: int) -> Array:
        """Cᵀ λ (loads, leaves, orders along x, orders along y), for forces (loads, points)."""
        found = np.zeros((len(forces), leaves, len(self.x[0]), len(self.y[0])), dtype=forces.dtype)
        for grid, numbers, x, y in zip(self.grids, self.numbers, self.x, self.y, strict=True):
            on_columns = forces[:, numbers].reshape(-1, len(grid.y)) @ y.T
            found[:, grid.leaf] += real_times(x, on_columns.reshape(len(forces), len(grid.x), -1))
        return found
