"""Power from a timber stud into a screwed board, by mobilities (Nightingale, Kohler and Rohlfing 2004)."""

import math

from studwall.wall.base import GPA, MM
from studwall.wall.leaves import Leaf
from studwall.wall.sections import TimberStud


def stud_mobility(stud: TimberStud, frequency: float) -> complex:
    """Y = 1 / (2 (1 + i) ρA c_B) of an infinite beam whose bending waves have the speed c_B, in m/(N s); eq. 2."""
    timber = stud.material
    gyration = timber.youngs_modulus_gpa * GPA * (stud.depth_mm * MM) ** 2 / (12 * timber.density)
    bending_speed = ((math.tau * frequency) ** 2 * gyration) ** 0.25
    return 1 / (2 * timber.density * stud.area * bending_speed * (1 + 1j))


def board_mobility(leaf: Leaf) -> float:
    """Y = 1 / (8 √(B m″)) of an infinite plate, in m/(N s); eq. 3."""
    return 1 / (8 * math.sqrt(leaf.bending_stiffness * leaf.surface_mass))


def transmitted_power(stud: TimberStud, leaf: Leaf, screws: int, frequency: float) -> float:
    """N Y_board / |Y_stud + Y_board|² in W, through N screws from a stud with a mean square velocity of 1; eq. 1."""
    board = board_mobility(leaf)
    return screws * board / abs(stud_mobility(stud, frequency) + board) ** 2


def velocity_level_difference(stud: TimberStud, leaf: Leaf, board_area: float, screws: int, frequency: float) -> float:
    """10 lg(m″ S η ω / W) from stud to board, in dB, where W is the `transmitted_power`; eq. 4."""
    dissipated = leaf.surface_mass * board_area * leaf.loss_factor * math.tau * frequency
    return 10 * math.log10(dissipated / transmitted_power(stud, leaf, screws, frequency))
