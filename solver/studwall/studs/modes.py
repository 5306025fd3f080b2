"""The modal model that stands for a member in a wall."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from studwall.arrays import Array, real_times
from studwall.studs.member import Member


@dataclass(frozen=True)
class Modes:
    """Undamped modes: angular frequencies (modes,), ascending, and mass-normalised shapes (modes, ports).

    `residual` (2, ports, ports) is the flexibility of the modes above the cut-off in m/N, and its slope against ω².
    """

    angular_frequencies: Array
    shapes: Array
    residual: Array
    cutoff_hz: float

    def modal_receptances(self, omega: float, loss_factor: float) -> Array:
        """(modes,) in s²: 1 / (ω_r² (1 + iη) - ω²), which is eq. 20 of Van den Wyngaert et al. (2018), inverted."""
        return 1 / (self.angular_frequencies**2 * (1 + 1j * loss_factor) - omega**2)

    def residual_weights(self, omega: float, loss_factor: float) -> Array:
        """(2,): the modes above the cut-off ω_c have a receptance that is a sum of the terms R₀ and R₁ of `residual`,

            R₀ / (1 + iη) + R₁ ω² / ((1 + iη)² (1 - 0.6 ω²/ω_c²)).

        The last bracket sums the terms beyond ω² as for a plate, whose modes are evenly spaced.
        """
        ratio = omega / (2 * np.pi * self.cutoff_hz)
        damped = 1 + 1j * loss_factor
        return np.array([1 / damped, (omega / damped) ** 2 / (1 - 0.6 * ratio**2)])

    def residual_receptance(self, omega: float, loss_factor: float) -> Array:
        """(ports, ports) in m/N, of the modes above the cut-off."""
        weights = self.residual_weights(omega, loss_factor).astype(np.result_type(self.residual, np.complex64))
        return real_times(self.residual.reshape(len(weights), -1).T, weights[:, None]).reshape(self.residual.shape[1:])

    def receptance(self, omega: float, loss_factor: float, out: Array | None = None) -> Array:
        """(ports, ports) in m/N: H = Σ φ_r φ_rᵀ / (ω_r² (1 + iη) - ω²) and the residual, for 0 < ω < the cut-off."""
        modal = self.modal_receptances(omega, loss_factor).astype(np.result_type(self.shapes, np.complex64))
        total = real_times(self.shapes.T, modal[:, None] * self.shapes, out)
        return np.add(total, self.residual_receptance(omega, loss_factor), out=total)

    def loss(self, omega: float, loss_factor: float, forces: Array) -> float:
        """-fᴴ Im H f in J, summed over complex forces f (ports, loads) in N. The power dissipated is ω/2 times this."""
        parts = np.hstack([forces.real, forces.imag]).astype(self.shapes.dtype)
        on_modes = (self.shapes @ parts).astype(float)
        of_modes = self.modal_receptances(omega, loss_factor).imag @ np.vecdot(on_modes, on_modes)
        of_terms = (self.residual @ parts).reshape(len(self.residual), -1).astype(float) @ parts.ravel()
        return -float(of_modes + self.residual_weights(omega, loss_factor).imag @ of_terms)

    def rounded_to(self, precision: type) -> "Modes":
        """The same modes in this precision, in which `receptance` then sums them."""
        shapes: Array = self.shapes.astype(precision, copy=False)
        return replace(self, shapes=shapes, residual=self.residual.astype(precision, copy=False))

    def up_to(self, cutoff_hz: float) -> "Modes":
        """A copy with the modes above a lower cut-off moved into the residual, which makes `receptance` quicker.

        Each adds φφᵀ/ω_r² to R₀, and φφᵀ/ω_r⁴ to R₁.
        """
        if cutoff_hz >= self.cutoff_hz:
            return self
        kept = np.searchsorted(self.angular_frequencies, 2 * np.pi * cutoff_hz)
        higher = self.angular_frequencies[kept:, None].astype(self.shapes.dtype)
        static = self.shapes[kept:] / higher
        inertial = static / higher
        residual = self.residual + np.array([static.T @ static, inertial.T @ inertial], dtype=self.residual.dtype)
        return Modes(self.angular_frequencies[:kept], self.shapes[:kept], residual, cutoff_hz)


ModeSource = Callable[[Member], Modes]
