"""A member's modes for the lines of one band. Only those near the band are summed at every line.

With the damping d = 1 + iη, the others have the receptance F(z)/d at z = ω²/d, where

    F(z) = Σ φ_r φ_rᵀ / (ω_r² - z).

F is smooth over the band, and real on the real axis. So it is summed once at a few real nodes, and interpolated.
"""

from dataclasses import dataclass

import numpy as np

from studwall.arrays import Array
from studwall.studs.modes import Modes

# Chebyshev's nodes, and the relative error that they may leave in the nearest of the far modes. It falls fast beyond.
_NODES = 5
_MOST_ERROR = 3e-4
# With fewer far modes than this, summing them at every line takes less time.
_FEWEST_FAR_MODES = 120
_PLACES = np.cos(np.pi * (np.arange(_NODES) + 0.5) / _NODES)
# From the powers of a place to the values of Lagrange's polynomials there.
_LAGRANGE = np.linalg.inv(np.vander(_PLACES, increasing=True))


@dataclass(frozen=True)
class _NearBand(Modes):
    """After R₀ and R₁, `residual` holds F at the nodes. They lie within `radius` of the `centre`, in (rad/s)²."""

    centre: float
    radius: float

    def residual_weights(self, omega: float, loss_factor: float) -> Array:
        damped = 1 + 1j * loss_factor
        place = (omega**2 / damped - self.centre) / self.radius
        of_nodes = place ** np.arange(_NODES) @ _LAGRANGE / damped
        return np.concatenate([super().residual_weights(omega, loss_factor), of_nodes])


def _squared(shapes: Array, distances: Array) -> Array:
    """Σ φ φᵀ / distance. As a matrix times its own transpose, it takes half the work."""
    scaled = shapes * (distances**-0.5).astype(shapes.dtype)[:, None]
    return scaled.T @ scaled


def _far_radii(places: Array) -> float:
    """How far from the centre a mode must lie, for these complex places z. Both are in the band's radii.

    On the nodes of Chebyshev's polynomial T, the relative error in 1/(p - z) is T(z)/T(p). Damping takes z off the real
    axis, where T is larger. For a steel stud this comes to three or four.
    """
    largest = np.abs(np.cos(_NODES * np.arccos(places))).max(initial=1)
    return float(np.cosh(np.arccosh(largest / _MOST_ERROR) / _NODES))


def near_band(modes: Modes, low_hz: float, high_hz: float, loss_factor: float) -> Modes:
    """The same modes, but quicker to sum, and good only between these two frequencies and for this loss factor."""
    ends = (2 * np.pi * np.array([low_hz, high_hz])) ** 2 / (1 + 1j * loss_factor)
    centre = float(ends.real.mean())
    radius = float(np.abs(ends - centre).max())
    reach = radius * _far_radii((ends - centre) / radius)
    squares = modes.angular_frequencies**2
    first, last = np.searchsorted(squares, [centre - reach, centre + reach])
    if len(squares) - (last - first) < _FEWEST_FAR_MODES:
        return modes
    at_nodes = [
        _squared(modes.shapes[last:], squares[last:] - node) - _squared(modes.shapes[:first], node - squares[:first])
        for node in centre + radius * _PLACES
    ]
    return _NearBand(
        angular_frequencies=modes.angular_frequencies[first:last],
        shapes=modes.shapes[first:last],
        residual=np.array([*modes.residual, *at_nodes]),
        cutoff_hz=modes.cutoff_hz,
        centre=centre,
        radius=radius,
    )
