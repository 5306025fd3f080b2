"""The leaves' receptance between some grids' points, on waves that run along one side of the wall.

The points stand at several *positions* along that side. A wave gives each position a share, and only the receptance
of a wave with itself is kept.
"""

from typing import NamedTuple

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.pairs import LeavesAtPoints, Panels, PointPairs, Products
from studwall.hybrid.operators.points import PointShapes
from studwall.hybrid.operators.transforms import turned


class GridWaves(NamedTuple):
    """A grid's `spans` (positions, spans at each) by their numbers, and `shares` (spans at each, positions, waves)."""

    spans: Array
    shares: Array


class LeavesByWave:
    """`waves` are by the numbers of their grids.

    Waves that do not run `along_x` are worked with x and y exchanged.
    """

    def __init__(self, band: Band, waves: dict[int, GridWaves], along_x: bool) -> None:
        self._waves = waves
        self._along_x = along_x
        grids = [band.shapes.grids[number] for number in waves]
        panels = band.short_modes.panels
        if not along_x:
            grids = [grid._replace(x=grid.y, y=grid.x) for grid in grids]
            panels = panels[1], panels[0]
        self._pairs = PointPairs(grids, groups=len(next(iter(waves.values())).spans))
        within = self._products(band.shapes, None)
        self._leaves = LeavesAtPoints(self._pairs, within, self._products(band.problem.all_shapes, panels))

    def _products(self, shapes: PointShapes, panels: Panels | None) -> Products:
        with_waves, other = (shapes.x, shapes.y) if self._along_x else (shapes.y, shapes.x)
        by_wave = []
        for number, (spans, shares) in self._waves.items():
            sines = with_waves[number]
            # (spans at a position, waves, orders)
            summed = shares.mT @ sines.T[spans.T]
            by_wave.append(summed.T.reshape(sines.shape))
        return self._pairs.products(by_wave, [other[number] for number in self._waves], panels)

    def blocks(self, within: Chain, beyond: Chain) -> Array:
        """(waves, points, points) in m/N, for these receptances of the rectangle's modes and of the short ones."""
        if not self._along_x:
            within = Chain([turned(entries) for entries in within.diagonals])
            beyond = Chain([turned(entries) for entries in beyond.diagonals])
        return self._leaves.receptance(within, beyond)
