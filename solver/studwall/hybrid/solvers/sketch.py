"""A rough τ in closed form, which takes much of the chance out of the fast solver's choice of lines and loads.

Each cosine mode of the cavities is taken to transmit by itself, between leaves that have no frame and no edges. That
is decibels off in level, but it rises and falls with the true τ from line to line and from load to load. Only those
changes are used, and what they fail to explain is counted in the standard error.
"""

import numpy as np

from studwall.arrays import Array, complex_root
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import plates
from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.operators.transforms import turned
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers.remainder import add_rooms

# A loss factor of the leaves' mass, for the energy that their edges and the frame scatter out of a mode.
_SCATTERING = 0.08
# The rooms' waves die out by this many nepers across the wall, which stands for its finite size.
_DECAY = 1.5


class Sketch:
    """The band must be in single precision."""

    def __init__(self, band: Band) -> None:
        self._band, wall = band, band.wall
        # The nudge gives the uniform mode a direction.
        kx, ky = ((side.cosine_wavenumbers + 1e-3).astype(np.float32) for side in (band.x, band.y))
        self._squares = kx[:, None] ** 2 + ky**2
        self._decay = _DECAY * (kx[:, None] / wall.width_m + ky / wall.height_m) / np.sqrt(self._squares)
        leaves = plates(wall, kx[:, None], ky, band.middle_hz, np.float32)
        self._leaves = leaves._replace(mass=leaves.mass * (1 - 1j * _SCATTERING))
        self._known: dict[float, tuple[float, Array]] = {}

    def _at(self, frequency: float) -> tuple[float, Array]:
        """τ but for a factor, and the power that a unit load on each cosine mode makes the last leaf radiate."""
        if frequency not in self._known:
            band, air, omega = self._band, self._band.wall.air, 2 * np.pi * float(frequency)
            k = omega / air.sound_speed
            # An endless plane's direct-field stiffness is -ρω²/√(kx² + ky² - k²), here with a complex k.
            root = complex_root(self._squares - k**2 + self._decay**2, 2 * k * self._decay)
            radiation = np.reciprocal(root) * (-air.density * omega**2)
            own, *across = band.chained(band.cavities(frequency)).diagonals
            own += self._leaves.at(omega)
            add_rooms(own, radiation)
            passed = np.abs(Chain([own, *across]).end_to_end()).astype(float) ** 2 * radiation.imag
            passed *= self._squares < (1.1 * k + 2) ** 2
            self._known[frequency] = float(np.vdot(passed, radiation.imag)) / k**2, passed
        return self._known[frequency]

    def taus(self) -> Array:
        """At each of the band's lines, but for one factor."""
        return np.array([self._at(line)[0] for line in self._band.lines_hz])

    def powers(self, frequency: float, waves: PlaneWaves, loads: Array) -> Array:
        """What each load (loads, orders along x, orders along y) transmits, over the diffuse field's exact mean."""
        (x, y), passed = self._band.transforms, self._at(frequency)[1]
        weights = (passed / np.vdot(passed, waves.on_cosines(x, y))).T.astype(np.float32).ravel()
        return np.abs(y.to_cosines(turned(x.to_cosines(loads)))).reshape(len(loads), -1) ** 2 @ weights
