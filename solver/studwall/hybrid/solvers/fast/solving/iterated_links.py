"""Solves S λ = gaps for the forces in a large frame's links, without forming S.

Its blocks on sines across the studs make a matrix B, which is solved directly. GMRES then solves S B⁻¹ y = gaps, which
supplies the rest: the reflections from the wall's edges, and any unevenness.
"""

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.solvers.fast import tuning
from studwall.hybrid.solvers.fast.solving.gmres import gmres
from studwall.hybrid.solvers.fast.solving.stud_waves import StudWaves
from studwall.hybrid.solvers.fast.solving.symmetric import SymmetricFactors


class IteratedLinks:
    """At one frequency. `modal` is the leaves' receptance, and `border` (resonances, links) the resonances' rows."""

    def __init__(self, waves: StudWaves, frequency: float, modal: Chain, border: Array) -> None:
        band = waves.band
        self._waves = waves
        self._modal = modal
        self._shapes = band.shapes
        beyond = band.short_modes.at(frequency)
        self._short_along_x = [
            real_times(terms.along_x, beyond.main[band.shapes.grids[terms.target].leaf] @ terms.to_terms)
            for terms in waves.short_terms
        ]
        self._studs = band.problem.frame.of_separate_studs(2 * np.pi * frequency, band.frame_modes)

        # Each wave meets each kind of stud in proportion to its mean square on those studs.
        blocks = waves.leaf_blocks(modal, beyond)
        for stud, shares in zip(self._studs, waves.is_of_kind @ waves.sines**2, strict=True):
            blocks += stud if len(self._studs) == 1 else shares[:, None, None] * stud
        self._factors = SymmetricFactors(blocks)

        # The resonances are eliminated after the points, through their Schur complement.
        self._border, among_resonances = np.hsplit(border, [self._shapes.count])
        if len(border):
            self._under_border = self._solve_blocks(self._border)
            self._resonances = np.linalg.inv(among_resonances - self._under_border @ self._border.T)

    def _to_waves(self, at_points: Array) -> Array:
        """From (loads, points) to (waves, loads, points of a stud)."""
        by_stud = at_points[:, self._waves.numbers].swapaxes(0, 1)
        return real_times(self._waves.sines.T, by_stud.reshape(len(by_stud), -1)).reshape(by_stud.shape)

    def _from_waves(self, by_wave: Array) -> Array:
        by_stud = real_times(self._waves.sines, by_wave.reshape(len(by_wave), -1)).reshape(by_wave.shape)
        at_points = np.empty((by_wave.shape[1], self._shapes.count), dtype=by_wave.dtype)
        at_points[:, self._waves.numbers] = by_stud.swapaxes(0, 1)
        return at_points

    def _solve_blocks(self, gaps: Array) -> Array:
        return self._from_waves(self._factors.solve(self._to_waves(gaps)))

    def _solve_roughly(self, gaps: Array) -> Array:
        """B⁻¹ gaps: with the blocks for the whole matrix over the points, and the resonances as they are."""
        forces = self._solve_blocks(gaps[:, : self._shapes.count])
        if not len(self._border):
            return forces
        amplitudes = (gaps[:, self._shapes.count :] - forces @ self._border.T) @ self._resonances
        return np.hstack([forces - amplitudes @ self._under_border, amplitudes])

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

    def _gaps(self, link_forces: Array) -> Array:
        """(loads, points) of S λ: the true gaps that these forces (loads, links) open."""
        shapes = self._shapes
        forces, amplitudes = np.hsplit(link_forces, [shapes.count])
        gaps = shapes.read(self._modal.times(shapes.spread(forces, len(self._modal.main))))
        for stud, is_of_kind in zip(self._studs, self._waves.is_of_kind, strict=True):
            numbers = self._waves.numbers[is_of_kind]
            on_studs = forces[:, numbers]
            gaps[:, numbers] += (on_studs.reshape(-1, len(stud)) @ stud).reshape(on_studs.shape)
        self._add_short_modes(gaps, forces)
        return gaps + amplitudes @ self._border if len(self._border) else gaps

    def _levels(self, gaps: Array) -> Array:
        """(links,): the size of each leaf's motion, free or with the frame, against which its gaps are judged."""
        points = self._shapes.count
        by_stud = self._waves.numbers
        commonest_stud = self._studs[self._waves.is_of_kind.sum(axis=1).argmax()]
        with_frame = np.empty_like(gaps[:1, :points])
        with_frame[0, by_stud] = self._solve_roughly(gaps[:1])[0, by_stud] @ commonest_stud
        levels = np.empty(gaps.shape[1], dtype=np.float32)
        for numbers in self._shapes.numbers:
            levels[numbers] = np.abs(gaps[:, numbers]).mean() + np.abs(with_frame[:, numbers]).mean()
        levels[points:] = np.abs(gaps[0, points:]).sum() + levels[:points].max()
        return np.maximum(levels, 1e-9 * levels.max() + 1e-35)

    def solve(self, gaps: Array, tolerance: float) -> Array | None:
        """The forces (loads, links) that close these gaps; None if the iteration does not get there."""
        levels = self._levels(gaps)
        points = self._shapes.count

        def apply(scaled: Array) -> Array:
            """S B⁻¹ - I. It is zero in the resonances' rows, which B holds exactly."""
            missed = np.zeros_like(scaled)
            true_gaps = self._gaps(self._solve_roughly(scaled * levels))
            missed[:, :points] = true_gaps / levels[:points] - scaled[:, :points]
            return missed

        scaled, error = gmres(apply, gaps / levels, tolerance, tuning.MOST_LINK_STEPS)
        return self._solve_roughly(scaled * levels) if error <= tolerance else None
