"""Solves S λ = gaps for the forces in a large frame's links, without forming S.

`level_waves.py` or `row_waves.py` solves a matrix B that is close to S. The iteration of `search_space.py` supplies
the rest: the reflections from the wall's edges, any unevenness, and what passes between rows through the leaves and the
air.
"""

from typing import NamedTuple

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.frame.receptance import FrameBlocks
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.solvers.fast.solving.frame_waves import FrameWaves
from studwall.hybrid.solvers.fast.solving.search_space import SearchSpace


class _Forces(NamedTuple):
    """(loads, links of that kind) each."""

    points: Array
    seats: Array
    resonances: Array


class IteratedLinks:
    """The iteration for the links' forces at one frequency.

    `modal` is the leaves' receptance, and `border` (resonances, links) the resonances' rows.
    """

    def __init__(self, waves: FrameWaves, frequency: float, modal: Chain, frame: FrameBlocks, border: Array) -> None:
        band = waves.band
        self._waves = waves
        modal = band.as_the_frame_feels(modal, frequency)
        self._modal = modal
        self._shapes = band.shapes
        beyond = band.short_modes.at(frequency)
        self._short_along_x = [
            real_times(terms.along_x, beyond.main[band.shapes.grids[terms.target].leaf] @ terms.to_terms)
            for terms in waves.short_terms
        ]
        self._frame = frame
        self._blocks = waves.blocks(frame, modal, beyond)
        self._searched = SearchSpace(border.shape[1])
        self._levels: Array | None = None

        # The resonances are eliminated after the points, through their Schur complement.
        points = self._shapes.count
        self._border, among_resonances = np.hsplit(border, [points])
        if len(border):
            self._under_border = self._blocks.solve(self._border)
            self._resonances = np.linalg.inv(among_resonances - self._under_border[:, :points] @ self._border.T)

    def _solve_roughly(self, gaps: Array) -> _Forces:
        """B⁻¹ gaps, for gaps (loads, points and then resonances)."""
        points = self._shapes.count
        in_frame = self._blocks.solve(gaps[:, :points])
        amplitudes = gaps[:, points:]
        if len(self._border):
            amplitudes = (amplitudes - in_frame[:, :points] @ self._border.T) @ self._resonances
            in_frame -= amplitudes @ self._under_border
        return _Forces(in_frame[:, :points], in_frame[:, points:], amplitudes)

    def _frame_motion(self, forces: _Forces) -> Array:
        """(loads, points): T_pp λ_p + T_ps λ_s."""
        motion = self._frame.from_points(forces.points.T)
        if forces.seats.size:
            motion += self._frame.from_seats(forces.seats.T)
        return motion.T

    def _add_short_modes(self, gaps: Array, forces: Array) -> None:
        loads = len(forces)
        numbers = self._shapes.numbers
        for terms, along_x in zip(self._waves.short_terms, self._short_along_x, strict=True):
            count, target_rows, source_rows = terms.along_y.shape
            on_source = forces[:, numbers[terms.source]].reshape(-1, source_rows).T
            # (terms, y of target, loads, x of source)
            summed_over_y = real_times(terms.along_y, on_source).reshape(count, target_rows, loads, -1)
            # (loads, x of source and term, y of target)
            reordered = summed_over_y.transpose(2, 1, 3, 0).reshape(loads, target_rows, -1).swapaxes(1, 2)
            on_target = along_x.reshape(len(along_x), -1) @ reordered
            gaps[:, numbers[terms.target]] += on_target.reshape(loads, -1)

    def _gaps(self, forces: _Forces) -> Array:
        """(loads, points) of S λ: the true gaps that these forces open."""
        shapes = self._shapes
        gaps = shapes.read(self._modal.times(shapes.spread(forces.points, len(self._modal.main))))
        gaps += self._frame_motion(forces)
        self._add_short_modes(gaps, forces.points)
        return gaps + forces.resonances @ self._border if len(self._border) else gaps

    def _levels_of(self, gaps: Array) -> Array:
        """(links,): the size of each leaf's motion, free or with the frame, against which its gaps are judged."""
        points = self._shapes.count
        with_frame = self._frame_motion(self._solve_roughly(gaps[:1]))
        levels = np.empty(gaps.shape[1], dtype=np.float32)
        for numbers in self._shapes.numbers:
            levels[numbers] = np.abs(gaps[:, numbers]).mean() + np.abs(with_frame[:, numbers]).mean()
        levels[points:] = np.abs(gaps[0, points:]).sum() + levels[:points].max()
        return np.maximum(levels, 1e-9 * levels.max() + 1e-35)

    def solve(self, gaps: Array, tolerance: float) -> Array | None:
        """The forces (loads, links) that close these gaps; None if the iteration does not get there."""
        if self._levels is None:
            self._levels = self._levels_of(gaps)
        levels = self._levels
        points = self._shapes.count

        def search(leads: Array) -> tuple[Array, Array]:
            """B holds the resonances' rows exactly, so there the image is the lead itself."""
            forces = self._solve_roughly(leads * levels)
            images = np.hstack([self._gaps(forces) / levels[:points], leads[:, points:]])
            return np.hstack([forces.points, forces.resonances]), images

        return self._searched.solve(search, gaps / levels, tolerance)
