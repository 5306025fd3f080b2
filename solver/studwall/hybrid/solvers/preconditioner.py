"""The wall with only the modal diagonal of its air, solved with all of the frame."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers.iterated_links import IteratedLinks
from studwall.hybrid.solvers.resonances import Resonances
from studwall.hybrid.solvers.stud_waves import StudWaves
from studwall.hybrid.solvers.symmetric import SymmetricFactors


class Preconditioner:
    """Fields are (loads, leaves, orders along x, orders along y), in single precision.

    The links are the frame's points, then the resonances. Modes that feel no air only add to the points' receptance,
    so `respond` gives the coupled modes alone.
    """

    def __init__(
        self, band: Band, frequency: float, stiffness: Chain, resonances: Sequence[Resonances], waves: StudWaves | None
    ) -> None:
        self._band, self._frequency, self._points, self._resonances = band, frequency, band.shapes, resonances
        self._receptance, coupled = stiffness.inverse(), band.coupled(frequency)
        self._coupled_receptance = Chain([entries * coupled for entries in self._receptance.diagonals])
        self._border = self._rows_of_resonances()
        self._iterated = waves and IteratedLinks(waves, frequency, self._receptance, self._border)

    def _rows_of_resonances(self) -> Array:
        """(resonances, links): their part of the receptance between all links."""
        points = self._points.count
        if not self._resonances:
            return np.empty((0, points), dtype=np.complex64)
        modal, every = self._coupled_receptance, self._resonances
        border = np.block(
            [[own.at_points(modal, self._points), *(own.on(other, modal) for other in every)] for own in every]
        )
        border[:, points:] += np.diag(np.concatenate([own.compliances for own in self._resonances]))
        return border

    @cached_property
    def _factors(self) -> SymmetricFactors:
        at_points, points = self._band.point_receptance(self._frequency, self._receptance), self._points.count
        if not self._resonances:
            return SymmetricFactors(at_points)
        matrix = np.empty((self._border.shape[1],) * 2, dtype=at_points.dtype)
        matrix[:points, :points], matrix[points:], matrix[:, points:] = at_points, self._border, self._border.T
        return SymmetricFactors(matrix)

    def _link_forces(self, gaps: Array, tolerance: float) -> Array:
        if self._iterated and (forces := self._iterated.solve(gaps, tolerance)) is not None:
            return forces
        self._iterated = None
        return self._factors.solve(gaps)

    def respond(self, forces: Array, tolerance: float) -> tuple[Array, Array]:
        """The displacements under these forces, and the forces (loads, points) that they put on the frame.

        `tolerance` is the relative error that may be left where the links are solved by iteration.
        """
        free = self._coupled_receptance.times(forces)
        if not self._border.shape[1]:
            return free, np.zeros((len(forces), 0), dtype=np.complex64)
        gaps = np.hstack([self._points.read(free), *(own.read(free) for own in self._resonances)])
        links = self._link_forces(gaps, tolerance)
        start = self._points.count
        on_frame = links[:, :start]
        reactions = self._points.spread(on_frame, free.shape[1]) if start else np.zeros_like(free)
        for own in self._resonances:
            own.push(links[:, start : start + len(own)], reactions)
            start += len(own)
        free -= self._coupled_receptance.times(reactions)
        return free, on_frame
