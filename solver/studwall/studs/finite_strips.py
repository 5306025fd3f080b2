"""The finite strips of Cheung (1976), for the buckling of a thin-walled member into waves along its length.

A node has four unknowns: its motion along x, y and z, and its turn about y. Within a strip, which runs across from
s = 0 to its width, the motions across, along and out of its plane are

    u = U(s) sin ky,    v = V(s) cos ky,    w = W(s) sin ky,

with U and V linear and W cubic. The half-wavelength is π/k.
"""

import numpy as np
from scipy import linalg

from studwall.arrays import Array
from studwall.studs.surface import CrossSection
from studwall.wall.base import GPA
from studwall.wall.materials import Metal

PER_NODE = 4
_GAUSS_PLACES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
# Hermite's cubics on 0 to 1, by rising power: for the first node's deflection and slope, and then the second's.
_CUBICS = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], dtype=float)


class _StripMotions:
    """Rows that give U, V, W and their derivatives across, from the section's unknowns: (strips, points, unknowns)."""

    def __init__(self, section: CrossSection) -> None:
        sides = np.diff(section.points[section.pairs], axis=1)[:, 0]
        self.widths = np.linalg.norm(sides, axis=1)
        self.places = (_GAUSS_PLACES + 1) / 2
        cosines = (sides[:, 0] / self.widths)[:, None, None]
        sines = (sides[:, 1] / self.widths)[:, None, None]
        widths = self.widths[:, None, None]

        # Each is (strips, the strip's two nodes, unknowns).
        unknowns = np.eye(PER_NODE * len(section.points)).reshape(len(section.points), PER_NODE, -1)
        x, y, z, turn = np.moveaxis(unknowns[section.pairs], 2, 0)
        across = cosines * x + sines * z
        out_of_plane = cosines * z - sines * x

        linear = np.column_stack([1 - self.places, self.places])
        slope = np.tile([-1.0, 1.0], (len(self.places), 1))
        self.u = linear @ across
        self.v = linear @ y
        self.du = slope @ across / widths
        self.dv = slope @ y / widths

        ends = np.stack([out_of_plane, widths * turn], axis=2).reshape(len(sides), 4, -1)
        self.w = self._cubics(0) @ ends
        self.dw = self._cubics(1) @ ends / widths
        self.ddw = self._cubics(2) @ ends / widths**2

    def _cubics(self, derivative: int) -> Array:
        polynomial = np.polynomial.polynomial
        return polynomial.polyval(self.places, polynomial.polyder(_CUBICS.T, derivative)).T

    def integral(self, weight: Array, first: Array, second: Array) -> Array:
        """∫ weight · firstᵀ second ds over the section, made symmetric. The weight is (strips, 1 or points)."""
        weights = weight * self.widths[:, None] * _GAUSS_WEIGHTS / 2
        size = first.shape[-1]
        matrix = (weights[..., None] * first).reshape(-1, size).T @ second.reshape(-1, size)
        return (matrix + matrix.T) / 2


class FiniteStrips:
    """A section under the `stresses` (nodes,) along its length, in Pa, with compression positive.

    With C = E t/(1 - ν²) and D = C t²/12, the elastic and the geometric stiffness are the quadratic forms

        K = ∫ C (U′² + k²V² - 2νk U′V) + G t (kU + V′)² + D (W″² + k⁴W² - 2νk² W W″ + 2(1 - ν) k² W′²) ds,
        K_σ = k² ∫ σ t (U² + V² + W²) ds.
    """

    def __init__(self, section: CrossSection, material: Metal, stresses: Array) -> None:
        strips = _StripMotions(section)
        poisson = material.poisson
        thickness = section.thicknesses[:, None]
        stretching = material.youngs_modulus_gpa * GPA * thickness / (1 - poisson**2)
        shearing = stretching * (1 - poisson) / 2
        bending = stretching * thickness**2 / 12
        integral = strips.integral
        self._stiffness_by_power_of_k = {
            0: integral(stretching, strips.du, strips.du)
            + integral(shearing, strips.dv, strips.dv)
            + integral(bending, strips.ddw, strips.ddw),
            1: 2 * integral(shearing, strips.u, strips.dv) - 2 * poisson * integral(stretching, strips.du, strips.v),
            2: integral(stretching, strips.v, strips.v)
            + integral(shearing, strips.u, strips.u)
            - 2 * poisson * integral(bending, strips.w, strips.ddw)
            + 2 * (1 - poisson) * integral(bending, strips.dw, strips.dw),
            4: integral(bending, strips.w, strips.w),
        }
        thrust = thickness * (stresses[section.pairs] @ np.array([1 - strips.places, strips.places]))
        self._geometric = np.sum([integral(thrust, part, part) for part in (strips.u, strips.v, strips.w)], axis=0)

    def load_factor(self, half_wavelength: float, is_held: Array) -> float:
        """The least |λ| with det(K - λ K_σ) = 0, so the stresses may act either way. `is_held` is (nodes, 4)."""
        wavenumber = np.pi / half_wavelength
        free = np.ix_(np.flatnonzero(~is_held), np.flatnonzero(~is_held))
        elastic = np.sum([wavenumber**power * term for power, term in self._stiffness_by_power_of_k.items()], axis=0)
        inverses = linalg.eigh(wavenumber**2 * self._geometric[free], elastic[free], eigvals_only=True, driver="gv")
        return float(1 / np.abs(inverses).max())
