"""The wall with only the modal diagonal of its air, solved with all of the frame.

The leaves then have a receptance G that does not couple their modes. The frame's points, and the cavities' sharpest
resonances, are links with the shapes C and the receptance A. As in `exact.py`,

    u = G (f - Cᵀ λ),    (A + C G Cᵀ) λ = C G f.

C G f are the gaps that the links would have without their forces λ.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.solvers.fast.solving.factored_links import MirroredFactors, bordered_factors
from studwall.hybrid.solvers.fast.solving.frame_waves import FrameWaves
from studwall.hybrid.solvers.fast.solving.iterated_links import IteratedLinks
from studwall.hybrid.solvers.fast.solving.resonances import Resonances
from studwall.hybrid.symmetric import SymmetricFactors


class Response(NamedTuple):
    """u (loads, leaves, m, n), and the forces λ (loads, points) that it puts on the frame."""

    displacements: Array
    on_frame: Array


class Preconditioner:
    """The wall's approximate inverse, in single precision.

    The links are numbered with the frame's points first, and then the resonances.

    Modes that feel no air only add to the points' receptance, so `respond` gives the `coupled` modes alone.
    """

    def __init__(
        self,
        band: Band,
        frequency: float,
        stiffness: Chain,
        coupled: Array,
        resonances: Sequence[Resonances],
        waves: FrameWaves | None,
    ) -> None:
        self._band = band
        self._frequency = frequency
        self._points = band.shapes
        self._resonances = resonances
        self._receptance = stiffness.inverse()
        self._coupled_receptance = Chain([entries * coupled for entries in self._receptance.diagonals])
        self._border = self._rows_of_resonances()
        self.frame = band.frame_at(frequency)
        self._iterated = waves and IteratedLinks(waves, frequency, self._receptance, self.frame, self._border)

    def _rows_of_resonances(self) -> Array:
        """(resonances, links): their rows of A + C G Cᵀ."""
        points = self._points.count
        if not self._resonances:
            return np.empty((0, points), dtype=np.complex64)
        modal = self._coupled_receptance
        blocks = [
            [group.at_points(modal, self._points), *(group.on(other, modal) for other in self._resonances)]
            for group in self._resonances
        ]
        border = np.block(blocks)
        border[:, points:] += np.diag(np.concatenate([group.compliances for group in self._resonances]))
        return border

    @cached_property
    def _factors(self) -> SymmetricFactors | MirroredFactors:
        band = self._band
        if not band.problem.is_mirrored:
            return bordered_factors(band.point_receptance(self._frequency, self._receptance, self.frame), self._border)
        halves = band.half_receptances(self._frequency, self._receptance, self.frame)
        return MirroredFactors(halves, self._border, sum(len(group) for group in self._resonances if group.sign > 0))

    def _link_forces(self, gaps: Array, tolerance: float) -> Array:
        if self._iterated and (forces := self._iterated.solve(gaps, tolerance)) is not None:
            return forces
        self._iterated = None
        return self._factors.solve(gaps)

    def respond(self, forces: Array, tolerance: float) -> Response:
        """The response to forces (loads, leaves, m, n).

        `tolerance` is the relative error of links that are solved by iteration.
        """
        return self._with_links(self._coupled_receptance.times(forces), tolerance)

    def respond_to_loads(self, loads: Array, leaf: int, tolerance: float) -> Response:
        """The same as `respond`, for loads (loads, m, n) that are all on one leaf."""
        free = np.multiply(self._coupled_receptance.column(leaf), loads[:, None], dtype=np.complex64, order="C")
        return self._with_links(free, tolerance)

    def _with_links(self, displacements: Array, tolerance: float) -> Response:
        """The response, from the displacements G f that the leaves would have without the links."""
        if not self._border.shape[1]:
            return Response(displacements, np.zeros((len(displacements), 0), dtype=np.complex64))
        gaps = [self._points.read(displacements), *(group.read(displacements) for group in self._resonances)]
        link_forces = self._link_forces(np.concatenate(gaps, axis=1), tolerance)

        start = self._points.count
        on_frame = link_forces[:, :start]
        reactions = self._points.spread(on_frame, displacements.shape[1]) if start else np.zeros_like(displacements)
        for group in self._resonances:
            group.push(link_forces[:, start : start + len(group)], reactions)
            start += len(group)
        displacements -= self._coupled_receptance.times(reactions)
        return Response(displacements, on_frame)
