"""The flexibility at the frame's points of the leaves' short modes, which feel no air."""

from collections.abc import Callable, Sequence

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.frame.framing import Grid
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import plate
from studwall.hybrid.operators.points import PointShapes
from studwall.wall.leaves import Leaf
from studwall.wall.wall import Wall

# rad/m: a half wave of 4 mm, beyond which a board is no plate.
STATIC_WAVENUMBER = 800.0
# The static modes have the damping of this frequency.
_STATIC_HZ = 1000.0
_MODES_AT_ONCE = 100_000


class ResidualFlexibility:
    """All modes are summed once as if static; for each band, the nearer ones are then corrected."""

    def __init__(self, wall: Wall, grids: Sequence[Grid], truncation: float) -> None:
        self._wall, self._grids, self._truncation = wall, grids, truncation
        (self._static,) = self._sums(STATIC_WAVENUMBER * truncation, lambda *mode: [self._at_rest(*mode)])

    def _at_rest(self, leaf: Leaf, kx: Array, ky: Array) -> Array:
        return np.reciprocal(plate(self._wall, leaf, kx, ky, _STATIC_HZ, is_at_rest=True).stiffness)

    def beyond(self, corner: tuple[float, float], frequency: float) -> list[Array]:
        """For modes outside the rectangle with this corner (kx, ky): the receptance (points, points) in m/N, and
        its slope against ω².
        """

        def terms(leaf: Leaf, kx: Array, ky: Array) -> list[Array]:
            own = plate(self._wall, leaf, kx, ky, frequency)
            outside = (kx > corner[0] * (1 + 1e-9)) | (ky > corner[1] * (1 + 1e-9))
            dynamic = outside * np.reciprocal(own.at(2 * np.pi * frequency))
            return [dynamic - self._at_rest(leaf, kx, ky), own.mass * dynamic**2]

        reach = max(min(STATIC_WAVENUMBER, 2.2 * min(corner)) * self._truncation, *corner)
        correction, slope = self._sums(reach, terms, count=2)
        return [self._static + correction, slope]

    def _sums(self, wavenumber: float, terms: Callable[[Leaf, Array, Array], list[Array]], count: int = 1) -> Array:
        """(count, points, points): C G Cᵀ for each G that `terms` gives, over the modes up to a wavenumber."""
        wall, points = self._wall, sum(grid.size for grid in self._grids)
        totals = np.zeros((count, points, points), dtype=complex)
        if not points:
            return totals
        m, n = (np.arange(1, int(wavenumber * side / np.pi) + 2) for side in (wall.width_m, wall.height_m))
        kx, ky = np.pi * m[:, None] / wall.width_m, np.pi * n / wall.height_m
        by_leaf = {leaf: np.empty((count, len(m), len(n)), dtype=complex) for leaf in wall.leaves}
        step = max(1, _MODES_AT_ONCE // len(n))
        for leaf, values in by_leaf.items():
            for start in range(0, len(m), step):
                values[:, start : start + step] = terms(leaf, kx[start : start + step], ky)
        shapes = PointShapes(wall, self._grids, m, n)
        for index, total in enumerate(totals):
            shapes.add_receptance(total, Chain([np.array([by_leaf[leaf][index] for leaf in wall.leaves])]))
        return totals
