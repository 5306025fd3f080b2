"""Which leaves yield in shear, and how short that makes their waves. No numpy, so that sizes are checked fast."""

import math
from functools import lru_cache

from studwall.wall.leaves import Leaf
from studwall.wall.wall import Wall

THICK = 0.02  # m


def is_thick(wall: Wall, leaf: Leaf) -> bool:
    """A thinner board's modulus is found from its critical frequency, so it holds what little shear there is."""
    solid = leaf.thickness if leaf.bond == "rigid" else max(board.thickness for board in leaf.boards)
    return wall.mechanisms.thick_leaves and solid > THICK


@lru_cache(maxsize=64)
def _at_1_hz(leaf: Leaf) -> tuple[float, float]:
    return leaf.bending_wavenumber(1.0), math.tau * math.sqrt(leaf.surface_mass / leaf.shear_stiffness)


def free_wavenumber(wall: Wall, frequency: float) -> float:
    """rad/m, of the shortest wave that runs free on any leaf.

    With bending and shear in series, k⁴ = kb⁴ + ks² k², where kb and ks are the wavenumbers of each alone.
    """
    found = wall.bending_wavenumber_at_1_hz * math.sqrt(frequency)
    for leaf in wall.leaves:
        if is_thick(wall, leaf):
            bending, shear = _at_1_hz(leaf)
            half = (shear * frequency) ** 2 / 2
            found = max(found, math.sqrt(half + math.hypot(half, bending**2 * frequency)))
    return found
