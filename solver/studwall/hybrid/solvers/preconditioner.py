"""The wall with only the modal diagonal of its air, solved directly with all of the frame."""

from collections.abc import Sequence

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers.resonances import Resonances
from studwall.hybrid.solvers.symmetric import SymmetricFactors


class Preconditioner:
    """Fields are (loads, leaves, orders along x, orders along y), in single precision.

    The links are the frame's points, then the resonances. Modes that feel no air only add to the points' receptance,
    so `respond` gives the coupled modes alone.
    """

    def __init__(self, band: Band, frequency: float, stiffness: Chain, resonances: Sequence[Resonances]) -> None:
        self._points, self._resonances = band.shapes, resonances
        self.receptance = stiffness.inverse()
        coupled = band.coupled(frequency)
        self._coupled_receptance = Chain([entries * coupled for entries in self.receptance.diagonals])
        matrix = self._bordered(band.point_receptance(frequency, self.receptance))
        self._factors = SymmetricFactors(matrix) if matrix.size else None

    def _bordered(self, at_points: Array) -> Array:
        """The receptance between all links."""
        if not self._resonances:
            return at_points
        points, rows = len(at_points), []
        classes = np.concatenate([np.repeat(np.arange(4), len(own) // 4) for own in self._resonances])
        for own in self._resonances:
            responses = self._coupled_receptance.times(own.shapes())
            among = np.hstack([other.read(responses) for other in self._resonances])
            # Each field holds a mode of every class, and classes do not couple through the air.
            among = (among * (classes == np.arange(4)[:, None, None])).reshape(len(own), -1)
            rows.append(np.hstack([self._points.read_by_class(responses).reshape(len(own), points), among]))
        lower = np.vstack(rows)
        lower[:, points:] += np.diag(np.concatenate([own.compliances for own in self._resonances]))
        matrix = np.empty((lower.shape[1],) * 2, dtype=lower.dtype)
        matrix[:points, :points], matrix[points:], matrix[:, points:] = at_points, lower, lower.T
        return matrix

    def respond(self, forces: Array) -> tuple[Array, Array]:
        """The displacements under these forces, and the forces (loads, points) that they put on the frame."""
        free = self._coupled_receptance.times(forces)
        if self._factors is None:
            return free, np.zeros((len(forces), 0), dtype=np.complex64)
        gaps = np.hstack([self._points.read(free), *(own.read(free) for own in self._resonances)])
        links = self._factors.solve(gaps)
        start = self._points.count
        on_frame = links[:, :start]
        reactions = self._points.spread(on_frame, free.shape[1]) if start else np.zeros_like(free)
        for own in self._resonances:
            own.push(links[:, start : start + len(own)], reactions)
            start += len(own)
        free -= self._coupled_receptance.times(reactions)
        return free, on_frame
