"""The three families of finite elements that a section can ask for, each with what its modes will cost.

These only describe. `studs/modes.py` makes the meshes, so that a wall is checked without numpy.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from studwall.wall.base import GPA, MM
from studwall.wall.materials import Metal, Timber
from studwall.wall.sections.outline import Point

if TYPE_CHECKING:
    from studwall.wall.sections.mesh import MeshStud
    from studwall.wall.sections.profile import Profile


class MemberSize(NamedTuple):
    """Estimates for one member: the unknowns in a cut through it, its nodes and modes, and the bytes to find those.

    The mesh of a member that `repeats` is the same in every slice, which makes its modes far quicker to find.
    """

    unknowns: float
    nodes: float
    modes: float
    bytes: float
    repeats: bool

    @property
    def seconds(self) -> float:
        """A rough time to find the modes on one core."""
        for_the_pieces = (self.unknowns / 200) ** 3 * (0.5 if self.repeats else 15)
        for_the_eigenproblem = (1e-10 if self.repeats else 3e-10) * self.modes**3
        return for_the_pieces + for_the_eigenproblem


def _shell_size(
    material: Metal,
    thickness: float,
    surface: float,
    nodes_across: float,
    nodes: float,
    cutoff_hz: float,
    repeats: bool,
) -> MemberSize:
    """A sheet of area S and thickness h has √3 S f / (h c) modes below the frequency f."""
    unknowns = 6 * nodes_across
    speed = math.sqrt(material.youngs_modulus_gpa * GPA / material.density)
    modes = 1.7 * surface * cutoff_hz / (thickness * speed)
    for_the_eigenproblem = 80 * modes**2
    for_the_pieces = 1000 * unknowns**2 + (0 if repeats else 1500 * nodes_across * nodes)
    return MemberSize(unknowns, nodes, modes, for_the_eigenproblem + for_the_pieces + 1000 * nodes, repeats)


@dataclass(frozen=True)
class DrawnShell:
    """Shells along a profile's mid-line, drawn out to the member's length."""

    profile: "Profile"

    def size(self, length: float, cutoff_hz: float, refinement: int = 1) -> MemberSize:
        profile = self.profile
        element = profile.element_mm * MM / refinement
        surface = sum(profile.outline.lengths) * length
        nodes_across = sum(max(1, piece / element) for piece in profile.outline.lengths)
        nodes = nodes_across * length / element
        repeats = not profile.holes
        return _shell_size(profile.material, profile.thickness, surface, nodes_across, nodes, cutoff_hz, repeats)


@dataclass(frozen=True)
class GivenShell:
    """The shells of a user's own mesh."""

    mesh: "MeshStud"

    def size(self, length: float, cutoff_hz: float, refinement: int = 1) -> MemberSize:
        mesh = self.mesh
        girth = mesh.area / mesh.thickness
        nodes_across = math.sqrt(len(mesh.nodes_m) * girth / length) * refinement
        nodes = len(mesh.nodes_m) * refinement**2
        return _shell_size(mesh.material, mesh.thickness, girth * length, nodes_across, nodes, cutoff_hz, False)


class Block(NamedTuple):
    """A rectangle of one material in a solid section, between two x and two z, in m."""

    x: tuple[float, float]
    z: tuple[float, float]
    material: Timber

    @property
    def width(self) -> float:
        return self.x[1] - self.x[0]

    @property
    def depth(self) -> float:
        return self.z[1] - self.z[0]

    def corner(self, right: int, far: int) -> Point:
        return self.x[right], self.z[far]


class Diagonals(NamedTuple):
    """Struts of a `thickness` that zigzag between two `z`, and come back to the same chord after a `panel`. In m."""

    z: tuple[float, float]
    thickness: float
    panel: float

    @property
    def rise(self) -> float:
        return self.z[1] - self.z[0]

    def count(self, length: float) -> int:
        return 2 * max(1, round(length / self.panel))

    def foot(self, half_panel: float) -> float:
        """The chord f that a strut's end covers, for a thickness t and a rise r: f r = t √(r² + (p/2 - f)²)."""
        foot = self.thickness
        for _ in range(30):
            foot = (foot + self.thickness * math.hypot(1, (half_panel - foot) / self.rise)) / 2
        return foot


@dataclass(frozen=True)
class Bricks:
    """Solid bricks with sides of about `element` m, which fill some blocks that touch but do not overlap.

    With `diagonals`, the blocks are the two chords of a truss.
    """

    blocks: tuple[Block, ...]
    element: float
    diagonals: Diagonals | None = None

    def size(self, length: float, cutoff_hz: float, refinement: int = 1) -> MemberSize:
        """A solid's modes grow as its volume times f³. A brick has two rows of nodes each way."""
        element = self.element / refinement
        nodes_across = sum((2 * block.width / element + 1) * (2 * block.depth / element + 1) for block in self.blocks)
        area = sum(block.width * block.depth for block in self.blocks)
        # The diagonals add about as much again as the chords.
        factor = 1 if self.diagonals is None else 2
        unknowns = 3 * factor * nodes_across
        modes = 1.3e-10 * factor * length * area * cutoff_hz**3 / 2
        nodes = 2 * factor * nodes_across * length / element
        repeats = self.diagonals is None
        for_the_pieces = 1000 * unknowns**2 + (0 if repeats else 500 * unknowns * nodes)
        return MemberSize(unknowns, nodes, modes, for_the_pieces + 80 * modes**2, repeats)


Elements = DrawnShell | GivenShell | Bricks
