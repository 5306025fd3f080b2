"""A large frame's matrix, roughly: on waves that run up its members.

Studs that are screwed at even steps would keep a wave up an endless wall at its wavenumber. So on those waves the
matrix between their points is nearly block diagonal, with one level's points in each block. The studs may stand
anywhere and be of any kinds, for across the wall nothing is approximated.

A wave moves a screw by sin(nπy/L), and so gives it a slope up the wall in proportion to cos(nπy/L).
"""

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.band import Band
from studwall.hybrid.frame.levels import Levels
from studwall.hybrid.frame.receptance import FrameBlocks
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.solvers.fast.solving.leaves_by_wave import GridWaves, LeavesByWave
from studwall.hybrid.symmetric import SymmetricFactors


def _sines_and_cosines(places: Array) -> Array:
    """(2, levels, waves), at places from 0 to 1, each set made orthonormal from its longest wave on.

    The shortest wave has no slope at the screws, so the uniform cosine takes its place.
    """
    angles = np.pi * np.outer(places, np.arange(len(places) + 1))
    sines = np.linalg.qr(np.sin(angles[:, 1:]))[0]
    cosines = np.linalg.qr(np.cos(angles[:, :-1]))[0]
    return np.array([sines, np.roll(cosines, -1, axis=1)], dtype=np.float32)


class LevelWaves:
    """What a band's lines share. `shares` (points at a level, levels, waves) are each point's sines or cosines."""

    def __init__(self, band: Band, levels: Levels) -> None:
        self.levels = levels
        sines_and_cosines = _sines_and_cosines(levels.heights / band.wall.height_m)
        of_grids = {}
        of_points = []
        for number, (grid, spans) in enumerate(zip(band.shapes.grids, levels.spans, strict=True)):
            shares = sines_and_cosines[[grid.y[span].order % 2 for span in spans[0]]]
            of_grids[number] = GridWaves(spans, shares)
            of_points.append(shares.repeat(len(grid.x), axis=0))
        self.leaves = LeavesByWave(band, of_grids, along_x=False)
        self.shares = np.vstack(of_points)


class LevelBlocks:
    """The frame's matrix by waves, at one frequency.

    `within` and `beyond` are the receptances of the leaves' rectangle and short modes.
    """

    def __init__(self, waves: LevelWaves, frame: FrameBlocks, within: Chain, beyond: Chain) -> None:
        self._waves = waves
        blocks = waves.leaves.blocks(within, beyond)
        for (points, places), receptance in zip(waves.levels.parts, frame.among_points, strict=True):
            shares = waves.shares[places[0]]
            # (point a, its level, point b, its level)
            by_level = receptance[points.T[:, :, None, None], points.T]
            on_waves = real_times(shares.mT, by_level.reshape(*points.T.shape, -1)).reshape(by_level.shape)
            of_member = np.einsum("awbl,blw->wab", on_waves, shares)
            blocks[:, places[:, :, None], places[:, None]] += of_member[:, None]
        self._factors = SymmetricFactors(blocks)

    def solve(self, gaps: Array) -> Array:
        """The forces (loads, points) that close these gaps."""
        shares = self._waves.shares
        points = self._waves.levels.points.T
        # (points at a level, waves, loads)
        by_wave = real_times(shares.mT, gaps.T[points])
        by_wave = self._factors.solve(by_wave.transpose(1, 2, 0)).transpose(2, 0, 1)
        forces = np.empty(gaps.shape[::-1], dtype=gaps.dtype)
        forces[points] = real_times(shares, by_wave)
        return forces.T
