"""One line of the wall as operators on fields (loads, leaves, orders along x, orders along y), in single precision.

The preconditioner holds the modal diagonal, all of the frame and the cavities' sharpest resonances; GMRES supplies
the rest of the air.
"""

import numpy as np

from studwall.arrays import Array
from studwall.errors import SolverError
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.transforms import turned
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers.gmres import gmres
from studwall.hybrid.solvers.preconditioner import Preconditioner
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
        self.frequency, wall = frequency, band.wall
        self._x, self._y = x, y = band.transforms
        self._leaves = len(wall.leaves)
        cavities, resonances = band.cavities(frequency), []
        for near, cavity in enumerate(wall.cavities):
            if not cavity.is_filled:
                found, cavities[near] = take_resonances(band, near, frequency, cavities[near])
                resonances += found
        self._on_cosines = Chain([turned(entries) for entries in band.chained(cavities).diagonals])

        self._radiation = radiation = band.radiation(frequency)
        radiating = radiation.diagonal(x, y)
        lightest = min(wall.leaves[0].surface_mass, wall.leaves[-1].surface_mass)
        wavenumber = 2 * np.pi * frequency / wall.air.sound_speed
        loading = wall.air.density / (lightest * wavenumber**2 * np.sqrt(wall.area))
        self._is_light = loading < _LIGHT_AIR
        self._is_draft = band.problem.settings.quick
        # The mixed terms differ from the other two only by the wall's image in a corner. Keeping just their diagonal
        # and doubling the cosine term saves a third of the transforms, but misjudges how radiation damps a cavity.
        self._mixes = not (self._is_light and is_damped(wall))
        cosine_weight = 1 if self._mixes else 2
        self._add_rooms(self._on_cosines.own, radiation.cosine_cosine * cosine_weight)
        air = [x.diagonal(turned(y.diagonal(entries))) for entries in self._on_cosines.diagonals]
        self._on_sines = Chain([-entries for entries in air])
        cosine_part = x.diagonal(turned(y.diagonal(radiation.cosine_cosine)))
        self._add_rooms(air[0], radiating - cosine_part * cosine_weight)
        if self._mixes:
            self._add_rooms(self._on_sines.own, radiation.sine_sine + cosine_part - radiating)

        coupled = band.coupled(frequency)
        air = [entries * coupled for entries in air]
        air[0] += band.leaf_stiffness(frequency)
        self._preconditioner = Preconditioner(band, frequency, Chain(air), resonances, waves)
        # Errors count for more in the modes that radiate.
        resistance = np.abs(radiating.imag)
        self._weights = np.sqrt(np.minimum(resistance / resistance[0, 0], 1) + np.float32(0.03))

    @staticmethod
    def _add_rooms(own: Array, radiation: Array) -> None:
        """A single leaf faces both rooms."""
        own[0] += radiation
        own[-1] += radiation

    def _air(self, fields: Array) -> Array:
        """The air's forces, less the part that the preconditioner holds."""
        x, y = self._x, self._y
        along_x = x.to_cosines(fields)
        on_cosines = self._on_cosines.times(y.to_cosines(turned(along_x)))
        on_rows = turned(y.from_cosines(on_cosines))
        forces = self._on_sines.times(fields)
        if self._mixes:
            for outer in [slice(None)] if self._leaves == 2 else [0, -1]:
                on_rows[:, outer] += self._radiation.cosine_sine * along_x[:, outer]
                along_y = self._radiation.sine_cosine * y.to_cosines(turned(fields[:, outer]))
                forces[:, outer] += y.from_cosines(along_y).mT
        forces += x.from_cosines(on_rows)
        return forces

    def _on_first_leaf(self, loads: Array) -> Array:
        forces = np.zeros((len(loads), self._leaves, *loads.shape[1:]), dtype=np.complex64)
        forces[:, 0] = loads
        return forces

    def solve_roughly(self, loads: Array, tolerance: float) -> Array:
        """As `solve`, but with the air that the preconditioner holds and no more."""
        return self._preconditioner.respond(self._on_first_leaf(loads), tolerance)[0]

    def solve(self, loads: Array, tolerance: float = TOLERANCE) -> Array:
        """The leaves' displacements under loads (loads, orders along x, orders along y) on the first leaf."""
        if not self._is_light:
            tolerance = _DRAFT_MARGIN * tolerance if self._is_draft else min(_HEAVY_AIR_MARGIN * tolerance, TOLERANCE)
        first_guess = self.solve_roughly(loads, tolerance / 2)
        # The last leaf can be 80 dB below the first, so each leaf is judged against its own level.
        levels = np.abs(first_guess[:4] * self._weights).astype(float)
        levels = np.sqrt(np.einsum("flmn,flmn->l", levels, levels))
        scale = self._weights / np.maximum(levels, 1e-9 * levels[0])[:, None, None]
        scale, unscale = scale.astype(np.complex64), (1 / scale).astype(np.complex64)

        def apply(vectors: Array) -> Array:
            forces = self._air(vectors.reshape(first_guess.shape) * unscale)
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
        return self._preconditioner.respond(self._on_first_leaf(loads) - self._air(fields), TOLERANCE)[1]
