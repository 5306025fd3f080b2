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
def _wavenumbers_at_1_hz(leaf: Leaf) -> tuple[float, float]:
    """Of bending alone, which grows as √f, and of shear alone, ω √(m″/S), which grows as f. Both are in rad/m."""
    return leaf.bending_wavenumber(1.0), math.tau * math.sqrt(leaf.surface_mass / leaf.shear_stiffness)


def free_wavenumber(wall: Wall, frequency: float) -> float:
    """rad/m, of the shortest wave that runs free on any leaf.

    With bending and shear in series, k⁴ = kb⁴ + ks² k², where kb and ks are the wavenumbers of each alone. So

        k² = ks²/2 + √(ks⁴/4 + kb⁴).
    """
    largest = wall.bending_wavenumber_at_1_hz * math.sqrt(frequency)
    for leaf in wall.leaves:
        if is_thick(wall, leaf):
            bending, shear = _wavenumbers_at_1_hz(leaf)
            half_shear_squared = (shear * frequency) ** 2 / 2
            bending_squared = bending**2 * frequency
            largest = max(largest, math.sqrt(half_shear_squared + math.hypot(half_shear_squared, bending_squared)))
    return largest
