"""Solves for the forces in a large frame's links without forming the matrix between them.

Its blocks on sines across the studs are solved directly, and GMRES supplies the rest: the reflections from the wall's
edges, and any unevenness.
"""

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.solvers.gmres import gmres
from studwall.hybrid.solvers.stud_waves import StudWaves
from studwall.hybrid.solvers.symmetric import SymmetricFactors

_MOST_STEPS = 60


class IteratedLinks:
    """One line's links. `modal` is the leaves' receptance, and `border` (resonances, links) the resonances' rows."""

    def __init__(self, waves: StudWaves, frequency: float, modal: Chain, border: Array) -> None:
        band, self._waves, self._modal = waves.band, waves, modal
        self._shapes, beyond = band.shapes, band.short_modes.at(frequency)
        self._short_along_x = [
            real_times(own.along_x, beyond.own[band.shapes.grids[own.target].leaf] @ own.to_terms)
            for own in waves.short_terms
        ]
        self._studs = band.problem.frame.of_separate_studs(2 * np.pi * frequency, band.frame_modes)
        blocks = waves.leaf_blocks(modal, beyond)
        for stud, shares in zip(self._studs, waves.is_of_kind @ waves.sines**2, strict=True):
            blocks += stud if len(self._studs) == 1 else shares[:, None, None] * stud
        self._factors = SymmetricFactors(blocks)
        self._border, among = np.hsplit(border, [self._shapes.count])
        if len(border):
            self._under_border = self._solve_blocks(self._border)
            self._resonances = np.linalg.inv(among - self._under_border @ self._border.T)

    def _to_waves(self, at_points: Array) -> Array:
        """From (loads, points) to (waves, loads, points of a stud)."""
        by_stud = at_points[:, self._waves.numbers].swapaxes(0, 1)
        return real_times(self._waves.sines.T, by_stud.reshape(len(by_stud), -1)).reshape(by_stud.shape)

    def _from_waves(self, by_wave: Array) -> Array:
        by_stud = real_times(self._waves.sines, by_wave.reshape(len(by_wave), -1)).reshape(by_wave.shape)
        found = np.empty((by_wave.shape[1], self._shapes.count), dtype=by_wave.dtype)
        found[:, self._waves.numbers] = by_stud.swapaxes(0, 1)
        return found

    def _solve_blocks(self, gaps: Array) -> Array:
        return self._from_waves(self._factors.solve(self._to_waves(gaps)))

    def _solve_roughly(self, gaps: Array) -> Array:
        """With the blocks for the whole matrix over the points, and the resonances as they are."""
        forces = self._solve_blocks(gaps[:, : self._shapes.count])
        if not len(self._border):
            return forces
        amplitudes = (gaps[:, self._shapes.count :] - forces @ self._border.T) @ self._resonances
        return np.hstack([forces - amplitudes @ self._under_border, amplitudes])

    def _gaps(self, links: Array) -> Array:
        """(loads, points): the true gaps that these forces (loads, links) open."""
        shapes, numbers = self._shapes, self._waves.numbers
        forces, amplitudes = np.hsplit(links, [shapes.count])
        gaps = shapes.read(self._modal.times(shapes.spread(forces, len(self._modal.own))))
        for stud, chosen in zip(self._studs, self._waves.is_of_kind, strict=True):
            on_studs = forces[:, numbers[chosen]]
            gaps[:, numbers[chosen]] += (on_studs.reshape(-1, len(stud)) @ stud).reshape(on_studs.shape)
        for terms, along_x in zip(self._waves.short_terms, self._short_along_x, strict=True):
            _, rows, columns = terms.along_y.shape
            # (terms, y of target, loads, x of source), and then (loads, y of target, x of source and term).
            summed = real_times(terms.along_y, forces[:, shapes.numbers[terms.source]].reshape(-1, columns).T)
            summed = summed.reshape(len(summed), rows, len(links), -1).transpose(2, 1, 3, 0)
            found = along_x.reshape(len(along_x), -1) @ summed.reshape(len(links), rows, -1).swapaxes(1, 2)
            gaps[:, shapes.numbers[terms.target]] += found.reshape(len(links), -1)
        return gaps + amplitudes @ self._border if len(self._border) else gaps

    def _levels(self, gaps: Array) -> Array:
        """(links,): the size of each leaf's motion, free or with the frame, against which its gaps are judged."""
        count, levels = self._shapes.count, np.empty(gaps.shape[1], dtype=np.float32)
        commonest = self._studs[self._waves.is_of_kind.sum(axis=1).argmax()]
        held = np.empty_like(gaps[:1, :count])
        held[0, self._waves.numbers] = self._solve_roughly(gaps[:1])[0, self._waves.numbers] @ commonest
        for numbers in self._shapes.numbers:
            levels[numbers] = np.abs(gaps[:, numbers]).mean() + np.abs(held[:, numbers]).mean()
        levels[count:] = np.abs(gaps[0, count:]).sum() + levels[:count].max()
        return np.maximum(levels, 1e-9 * levels.max() + 1e-35)

    def solve(self, gaps: Array, tolerance: float) -> Array | None:
        """The forces (loads, links) that close these gaps; None if the iteration does not get there."""
        levels, count = self._levels(gaps), self._shapes.count

        def apply(scaled: Array) -> Array:
            missed = np.zeros_like(scaled)
            missed[:, :count] = self._gaps(self._solve_roughly(scaled * levels)) / levels[:count] - scaled[:, :count]
            return missed

        scaled, error = gmres(apply, gaps / levels, tolerance, _MOST_STEPS)
        return self._solve_roughly(scaled * levels) if error <= tolerance else None
