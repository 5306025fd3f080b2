"""The stiffness that a viscoelastic layer between boards adds to a leaf."""

import numpy as np

from studwall.arrays import Array
from studwall.wall.base import MM
from studwall.wall.leaves import Interlayer, Leaf


def shear_modulus(layer: Interlayer, frequency: float) -> complex:
    """Pa."""
    return 1e6 * layer.shear_modulus_mpa * (frequency / 1000) ** layer.frequency_exponent * (1 + 1j * layer.loss_factor)


def added_bending(leaf: Leaf, wavenumbers_squared: Array, frequency: float) -> Array | float:
    """In N m, beyond that of the slipping boards; zero without an interlayer.

    Bending slides each board over the next by the distance between their middles times the slope. The interlayers
    resist that in shear, in series with the stretching of the boards. Long waves therefore see a bonded leaf, and
    short ones slipping boards. For two boards this is the result of Ross, Kerwin and Ungar (1959).
    """
    if not isinstance(leaf.bond, Interlayer):
        return 0.0
    thickness = leaf.bond.thickness_mm * MM
    levers = np.diff(leaf.layer_offsets) + thickness
    stretching = np.array([layer.plate_modulus * layer.thickness for layer in leaf.layers])
    slips = np.diff(np.eye(len(stretching)), axis=0)
    # Patterns of slip that stretch the boards independently of each other.
    compliances, patterns = np.linalg.eigh(slips / stretching @ slips.T)
    in_shear = wavenumbers_squared * (thickness / shear_modulus(leaf.bond, frequency))
    return sum(lever**2 / (in_shear + own) for lever, own in zip(levers @ patterns, compliances, strict=True))
