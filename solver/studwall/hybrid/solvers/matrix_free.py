"""One line of the wall as operators on fields (loads, leaves, orders along x, orders along y), in single precision.

The preconditioner holds the modal diagonal, all of the frame and the cavities' sharpest resonances; GMRES supplies
the rest of the air.
"""

from functools import cached_property

import numpy as np

from studwall.arrays import Array
from studwall.errors import SolverError
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.transforms import turned
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers.gmres import gmres
from studwall.hybrid.solvers.preconditioner import Preconditioner
from studwall.hybrid.solvers.remainder import Remainder, add_rooms
from studwall.hybrid.solvers.resonances import is_damped, take_resonances
from studwall.hybrid.solvers.stud_waves import StudWaves

TOLERANCE = 5e-3
_MOST_STEPS = 150
_RESTARTS = 4
# The rooms' air is a light load below this ratio of ρc to a leaf's mass impedance, over the wall's size in radians.
_LIGHT_AIR = 0.002
# Under a heavier load, few modes radiate and little averages out, so the iteration goes this much further.
_HEAVY_AIR_MARGIN, _DRAFT_MARGIN = 0.2, 0.4


class NotConverged(SolverError):
    pass


class Line:
    """The band must be in single precision. Without `waves`, the matrix over the frame's links is factored whole."""

    def __init__(self, band: Band, frequency: float, waves: StudWaves | None = None) -> None:
        self.frequency, self._band, wall = frequency, band, band.wall
        cavities, resonances = band.cavities(frequency), []
        for near, cavity in enumerate(wall.cavities):
            if not cavity.is_filled:
                found, cavities[near] = take_resonances(band, near, frequency, cavities[near])
                resonances += found
        (x, y), self._radiation = band.transforms, band.radiation(frequency)
        self._cavities = Chain([turned(entries) for entries in band.chained(cavities).diagonals])
        self._diagonal = Chain([x.diagonal(turned(y.diagonal(entries))) for entries in self._cavities.diagonals])
        self._radiating = self._radiation.diagonal(x, y)

        coupled = band.coupled(frequency)
        stiffness = Chain([entries * coupled for entries in self._diagonal.diagonals])
        add_rooms(stiffness.own, self._radiating * coupled)
        stiffness.own[...] += band.leaf_stiffness(frequency)
        self._preconditioner = Preconditioner(band, frequency, stiffness, resonances, waves)

    @cached_property
    def _is_light(self) -> bool:
        wall = self._band.wall
        lightest = min(wall.leaves[0].surface_mass, wall.leaves[-1].surface_mass)
        wavenumber = 2 * np.pi * self.frequency / wall.air.sound_speed
        return wall.air.density / (lightest * wavenumber**2 * np.sqrt(wall.area)) < _LIGHT_AIR

    @cached_property
    def _remainder(self) -> Remainder:
        mixes = not (self._is_light and is_damped(self._band.wall))
        return Remainder(self._band.transforms, self._cavities, self._diagonal, self._radiation, self._radiating, mixes)

    def _on_first_leaf(self, loads: Array) -> Array:
        forces = np.zeros((len(loads), len(self._band.wall.leaves), *loads.shape[1:]), dtype=np.complex64)
        forces[:, 0] = loads
        return forces

    def solve_roughly(self, loads: Array, tolerance: float) -> Array:
        """As `solve`, but with the air that the preconditioner holds and no more."""
        return self._preconditioner.respond(self._on_first_leaf(loads), tolerance)[0]

    def solve(self, loads: Array, tolerance: float = TOLERANCE) -> Array:
        """The leaves' displacements under loads (loads, orders along x, orders along y) on the first leaf."""
        if not self._is_light:
            is_draft = self._band.problem.settings.quick
            tolerance = _DRAFT_MARGIN * tolerance if is_draft else min(_HEAVY_AIR_MARGIN * tolerance, TOLERANCE)
        first_guess = self.solve_roughly(loads, tolerance / 2)
        # Errors count for more in the modes that radiate.
        resistance = np.abs(self._radiating.imag)
        weights = np.sqrt(np.minimum(resistance / resistance[0, 0], 1) + np.float32(0.03))
        # The last leaf can be 80 dB below the first, so each leaf is judged against its own level.
        levels = np.abs(first_guess[:4] * weights).astype(float)
        levels = np.sqrt(np.einsum("flmn,flmn->l", levels, levels))
        scale = weights / np.maximum(levels, 1e-9 * levels[0])[:, None, None]
        scale, unscale = scale.astype(np.complex64), (1 / scale).astype(np.complex64)

        def apply(vectors: Array) -> Array:
            forces = self._remainder.forces(vectors.reshape(first_guess.shape) * unscale)
            response = self._preconditioner.respond(forces, tolerance)[0]
            response *= scale
            return response.reshape(len(loads), -1)

        targets = (first_guess * scale).reshape(len(loads), -1)
        solution, error = gmres(apply, targets, tolerance, _MOST_STEPS)
        for _ in range(_RESTARTS):
            if not error > tolerance:
                break
            change, gain = gmres(apply, targets - solution - apply(solution), tolerance / error, _MOST_STEPS)
            solution, error = solution + change, error * gain
        if not error <= tolerance:
            raise NotConverged(f"the iteration at {self.frequency:.0f} Hz stopped at a residual of {error:.1g}")
        return solution.reshape(first_guess.shape) * unscale

    def frame_forces(self, loads: Array, fields: Array) -> Array:
        """(loads, points): the forces on the frame in solved fields."""
        return self._preconditioner.respond(self._on_first_leaf(loads) - self._remainder.forces(fields), TOLERANCE)[1]
