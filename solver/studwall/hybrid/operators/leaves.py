"""A simply supported leaf, as a dynamic stiffness for each wavenumber and frequency."""

import math
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.operators.bond import added_bending
from studwall.hybrid.shear import is_thick
from studwall.wall.leaves import Bending, Interlayer, Leaf
from studwall.wall.wall import Wall

_STATED_AT_HZ = 500.0


class Plate(NamedTuple):
    """Complex stiffness in Pa/m and mass in kg/m² of each mode, good for a third of an octave."""

    stiffness: Array
    mass: Array

    def at(self, omega: float) -> Array:
        """The dynamic stiffness in vacuo, Pa/m."""
        return self.stiffness - self.mass * float(omega) ** 2


def thin_plate_stiffness(bending: Bending, kx: Array, ky: Array) -> Array:
    """Pa/m of the modes with these wavenumbers in rad/m (Van den Wyngaert 2018, eqs. 3 and 7)."""
    return bending.x * kx**4 + (2 * bending.twist * kx**2) * ky**2 + bending.y * ky**4


def _damped_bending(wall: Wall, leaf: Leaf, frequency: float) -> Bending:
    """A board's stated loss factor is taken as that of the mounted board at 500 Hz, `edge_share` of it at its edges.

    Edges take a fixed share of each wave that reaches them, so their loss factor falls as 1/√f (ISO 12354-1, annex C).
    """
    share = 0.0 if leaf.is_masonry else wall.mechanisms.edge_share
    factor = 1 - share + share * math.sqrt(_STATED_AT_HZ / frequency)
    return Bending(*(complex(term.real, factor * term.imag) for term in leaf.bending))


def plate(wall: Wall, leaf: Leaf, kx: Array, ky: Array, frequency: float) -> Plate:
    """Near `frequency`, for wavenumbers kx (n, 1) and ky (m,) in rad/m.

    A thick leaf yields in shear, in series with its bending, and its sections have rotary inertia (Mindlin 1951):
    it resists with k² / (1/b + 1/S), where b = B k² - I ω² and S is the shear stiffness.
    """
    squares, omega = kx**2 + ky**2, math.tau * frequency
    stiffness = thin_plate_stiffness(_damped_bending(wall, leaf, frequency), kx, ky)
    if isinstance(leaf.bond, Interlayer):
        stiffness += added_bending(leaf, squares, frequency) * squares**2
    mass = np.array(leaf.surface_mass * (1 - 1j * leaf.masonry_edge_loss(frequency)))
    if not is_thick(wall, leaf):
        return Plate(stiffness, mass)
    turning = stiffness / squares - leaf.rotary_inertia * omega**2
    softening = 1 + turning * (1 / (leaf.shear_stiffness * (1 + 1j * leaf.loss_factor)))
    # The rotary inertia's slope against ω² counts as mass, which makes the result exact at `frequency`.
    rotary_mass = leaf.rotary_inertia * squares / np.maximum(softening.real, 0.5) ** 2
    return Plate(squares * turning / softening + rotary_mass * omega**2, mass + rotary_mass)


def plates(wall: Wall, kx: Array, ky: Array, frequency: float, precision: type) -> Plate:
    """`plate` for every leaf, as (leaves, n, m)."""
    found = np.empty((2, len(wall.leaves), len(kx), len(ky)), dtype=np.result_type(precision, np.complex64))
    for number, leaf in enumerate(wall.leaves):
        if number and leaf == wall.leaves[0]:
            found[:, number] = found[:, 0]
        else:
            found[0, number], found[1, number] = plate(wall, leaf, kx, ky, frequency)
    return Plate(*found)
