"""The wall's equations at one frequency, as operators on fields (loads, leaves, m, n) in single precision.

The total stiffness of eq. 36 is split as P + E. The preconditioner P holds the leaves, the air's modal diagonal, all of
the frame and the cavities' sharpest resonances, and is solved directly. The remainder E is the rest of the air. GMRES
then solves

    u + P⁻¹ E u = P⁻¹ f.
"""

from copy import copy
from functools import cached_property

import numpy as np

from studwall.arrays import Array
from studwall.errors import SolverError
from studwall.hybrid.band import Band
from studwall.hybrid.damping import is_damped
from studwall.hybrid.operators.cavity import Faces
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.transforms import turned
from studwall.hybrid.solvers.fast import tuning
from studwall.hybrid.solvers.fast.solving.frame_waves import FrameWaves
from studwall.hybrid.solvers.fast.solving.gmres import gmres
from studwall.hybrid.solvers.fast.solving.preconditioner import Preconditioner, Response
from studwall.hybrid.solvers.fast.solving.remainder import Air, Remainder, add_rooms
from studwall.hybrid.solvers.fast.solving.resonances import Resonances, take_resonances

# A leaf's level of motion is judged on this many loads.
_LOADS_FOR_LEVELS = 4


class NotConverged(SolverError):
    pass


def _split_off_resonances(band: Band, frequency: float, cavities: list[Faces]) -> tuple[list[Resonances], list[Faces]]:
    """The empty cavities' sharpest resonances, and every cavity's stiffness without them."""
    resonances = []
    rest = []
    for near, (cavity, faces) in enumerate(zip(band.wall.cavities, cavities, strict=True)):
        if cavity.is_empty:
            taken, faces = take_resonances(band, near, frequency, faces)
            resonances += taken
        rest.append(faces)
    return resonances, rest


def _air(band: Band, frequency: float, cavities: list[Faces]) -> Air:
    x, y = band.transforms
    on_cosines = Chain([turned(entries) for entries in band.chained(cavities).diagonals])
    radiation = band.radiation(frequency)
    return Air(
        cavities=on_cosines,
        cavities_diagonal=Chain([x.diagonal(turned(y.diagonal(entries))) for entries in on_cosines.diagonals]),
        radiation=radiation,
        radiation_diagonal=radiation.diagonal(x, y),
    )


class WallSystem:
    """The band must be in single precision. Without `waves`, the matrix over the frame's links is factored whole."""

    def __init__(
        self,
        band: Band,
        frequency: float,
        waves: FrameWaves | None = None,
        cavities: list[Faces] | None = None,
    ) -> None:
        self.frequency = frequency
        self._band = band
        self.cavities = cavities or band.cavities(frequency)
        resonances, without_resonances = _split_off_resonances(band, frequency, self.cavities)
        self._air = _air(band, frequency, without_resonances)

        coupled = band.coupled(frequency)
        stiffness = Chain([entries * coupled for entries in self._air.cavities_diagonal.diagonals])
        add_rooms(stiffness.main, self._air.radiation_diagonal * coupled)
        stiffness.main[...] += band.leaf_stiffness(frequency)
        self._preconditioner = Preconditioner(band, frequency, stiffness, coupled, resonances, waves)
        self.frame = self._preconditioner.frame

    @cached_property
    def _air_is_light(self) -> bool:
        """Whether ρc / (ωm″) is small against the wall's size in radians, k√S."""
        wall = self._band.wall
        lightest = min(wall.leaves[0].surface_mass, wall.leaves[-1].surface_mass)
        wavenumber = 2 * np.pi * self.frequency / wall.air.sound_speed
        return wall.air.density / (lightest * wavenumber**2 * np.sqrt(wall.area)) < tuning.LIGHT_AIR

    @cached_property
    def _remainder(self) -> Remainder:
        has_mixed_terms = not (self._air_is_light and is_damped(self._band.wall))
        return Remainder(self._band.transforms, self._air, has_mixed_terms)

    def with_all_air(self) -> "WallSystem":
        """A copy that shares the factors, and keeps the terms of the radiation that τ can do without.

        A balance of power needs them.
        """
        whole = copy(self)
        whole._remainder = Remainder(self._band.transforms, self._air, True)
        return whole

    def _tightened(self, tolerance: float) -> float:
        if self._air_is_light:
            return tolerance
        is_crowded = self._band.wavenumbers.size > tuning.FEW_MODES and len(self._band.wall.leaves) <= 2
        if self._band.problem.settings.quick and is_crowded:
            return tuning.HEAVY_AIR_TIGHTENING_IN_DRAFT * tolerance
        return min(tuning.HEAVY_AIR_TIGHTENING * tolerance, tuning.USUAL_TOLERANCE)

    def _weights_of_errors(self, fields: Array) -> Array:
        """(leaves, m, n). An error counts for more in a mode that radiates, and against its own leaf's level.

        The last leaf can be 80 dB below the first.
        """
        resistance = np.abs(self._air.radiation_diagonal.imag)
        of_modes = np.sqrt(np.minimum(resistance / resistance[0, 0], 1) + np.float32(tuning.WEIGHT_OF_SILENT_MODES))
        weighted = np.abs(fields[:_LOADS_FOR_LEVELS] * of_modes).astype(float)
        levels = np.sqrt(np.einsum("flmn,flmn->l", weighted, weighted))
        return of_modes / np.maximum(levels, 1e-9 * levels.max())[:, None, None]

    def solve_roughly(self, loads: Array, tolerance: float, leaf: int = 0) -> Array:
        """P⁻¹ f: as `solve`, but with the air that the preconditioner holds and no more."""
        return self._preconditioner.respond_to_loads(loads, leaf, tolerance).displacements

    def solve(self, loads: Array, tolerance: float = tuning.USUAL_TOLERANCE, leaf: int = 0) -> Array:
        """The displacements (loads, leaves, m, n) under loads (loads, m, n) on one leaf: m for each Pa."""
        tolerance = self._tightened(tolerance)
        first_guess = self.solve_roughly(loads, tolerance / 2, leaf)
        weights = self._weights_of_errors(first_guess)
        scale = weights.astype(np.complex64)
        unscale = (1 / weights).astype(np.complex64)

        def apply(vectors: Array, residual: float = 1.0) -> Array:
            forces = self._remainder.forces(vectors.reshape(first_guess.shape) * unscale)
            of_links = min(tolerance / residual, tuning.LOOSEST_LINKS)
            response = self._preconditioner.respond(forces, of_links).displacements
            response *= scale
            return response.reshape(len(loads), -1)

        targets = (first_guess * scale).reshape(len(loads), -1)
        solution, error = gmres(apply, targets, tolerance, tuning.MOST_STEPS)
        for _ in range(tuning.RESTARTS):
            if not error > tolerance:
                break
            residuals = targets - solution - apply(solution)
            correction, reduction = gmres(apply, residuals, tolerance / error, tuning.MOST_STEPS)
            solution = solution + correction
            error *= reduction
        if not error <= tolerance:
            raise NotConverged(f"the iteration at {self.frequency:.0f} Hz stopped at a residual of {error:.1g}")
        return solution.reshape(first_guess.shape) * unscale

    def solve_with_frame(self, loads: Array, tolerance: float) -> Response:
        """The same as `solve`, with the forces on the frame.

        Both are what P finds under f - E u, so they match exactly.
        """
        forces = -self._remainder.forces(self.solve(loads, tolerance))
        forces[:, 0] += loads
        return self._preconditioner.respond(forces, tolerance)
