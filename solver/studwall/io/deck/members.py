"""A stud, a channel or a track meshed much as the solver has it. Timber's 27-node bricks become 20-node ones."""

from itertools import product

import numpy as np
from scipy import sparse

from studwall.arrays import Array
from studwall.hybrid.frame.links import Pose
from studwall.io.deck.bodies import Body, Elements, Material
from studwall.studs.extrusion import divide, extrude
from studwall.studs.member import Member, Y, Z
from studwall.studs.modes import mesh_member, supported_model
from studwall.studs.probes import bar_probes, surface_probes
from studwall.studs.solid import Bar, elasticity
from studwall.studs.substructures import slice_count
from studwall.studs.surface import Surface
from studwall.wall.base import GPA, MM
from studwall.wall.sections import TimberStud
from studwall.wall.sections.profile import Profile

_DEEPEST_CHANNEL = 0.03  # m
# A 20-node brick's nodes, in half bricks from its first corner, in the order that both programs use.
_FACE = [(0, 0), (2, 0), (2, 2), (0, 2)]
_SIDES = [(1, 0), (2, 1), (1, 2), (0, 1)]
_BRICK = np.array(
    [(*place, z) for places, z in ((_FACE, 0), (_FACE, 2), (_SIDES, 0), (_SIDES, 2), (_FACE, 1)) for place in places]
)


def _onto_twenty_nodes(bar: Bar) -> sparse.csr_array:
    """(nodes, nodes): a weight on a node in the middle of a face or a brick is passed to those that remain.

    At the centre of a face, a serendipity element moves by ½ Σ (middles of sides) - ¼ Σ (corners). At the centre of a
    brick it is ¼ Σ (middles of edges) - ¼ Σ (corners).
    """
    numbering = bar.numbering
    places = np.indices(numbering.shape).reshape(3, -1).T
    rows = []
    columns = []
    weights = []
    for is_middle in map(np.array, product((0, 1), repeat=3)):
        of_kind = places[(places % 2 == is_middle).all(axis=1)]
        middles = is_middle.sum()
        for step in map(np.array, product(*((-1, 0, 1) if odd and middles > 1 else (0,) for odd in is_middle))):
            still_middle = middles - np.count_nonzero(step)
            weight = 1.0 if middles < 2 else {0: -0.25, 1: 0.5 if middles == 2 else 0.25}.get(still_middle, 0.0)
            if weight:
                rows.append(numbering[tuple((of_kind + step).T)])
                columns.append(numbering[tuple(of_kind.T)])
                weights.append(np.full(len(of_kind), weight))
    places_in_matrix = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.concatenate(weights), places_in_matrix), shape=(numbering.size,) * 2)


def _mesh_for_deck(member: Member) -> Surface | Bar:
    """CalculiX's four-node shells are stiff beside a fold, so a profile gets twice as many across its section.

    On the solver's own mesh, the natural frequencies of a steel wall come out up to 2.5 % too high. A channel's folds
    are closer together, so it gets four times as many: with twice as many, its own are up to 2 % too high.
    """
    section = member.section
    if isinstance(section, Profile) and not section.holes:
        element = section.element_mm * MM
        across = element / (4 if section.depth < _DEEPEST_CHANNEL else 2)
        return extrude(divide(section.outline, across), member.length, slice_count(member.length, element))
    return mesh_member(member)


def _shells(surface: Surface) -> list[Elements]:
    found = []
    for thickness, (kind, corners) in product(np.unique(surface.thicknesses), (("S4", 4), ("S3", 3))):
        is_chosen = (surface.thicknesses == thickness) & (surface.is_triangle == (corners == 3))
        if is_chosen.any():
            found.append(Elements(kind, surface.cells[is_chosen, :corners], float(thickness)))
    return found


class MemberMesh:
    """One kind of member in its own axes. `ports` (nodes, ports) reads each port from the motion along its axis."""

    def __init__(self, member: Member) -> None:
        self.member = member
        self._mesh = mesh = _mesh_for_deck(member)
        model = supported_model(member, mesh)
        probes = bar_probes(mesh, member.ports) if isinstance(mesh, Bar) else surface_probes(mesh, member.ports)
        entries = probes.tocoo()
        ports = sparse.csr_array(
            (entries.data, (entries.row // model.per_node, entries.col)), (len(mesh.nodes), len(member.ports))
        )
        self._is_kept = np.ones(len(mesh.nodes), dtype=bool)
        if isinstance(mesh, Bar):
            ports = _onto_twenty_nodes(mesh) @ ports
            self._is_kept[mesh.numbering] = (np.indices(mesh.numbering.shape) % 2).sum(axis=0) < 2
        self.ports = sparse.csc_array(ports[np.flatnonzero(self._is_kept)])
        self._nodes = mesh.nodes[self._is_kept]
        self._fixed = model.fixed[self._is_kept, :3]
        self._masses = np.abs(model.nodal_masses()[self._is_kept])

    def sliding(self) -> tuple[Array, Array] | None:
        """Nodes and weights that read the mean slide of the middle cross-section, if nothing else holds that."""
        if self._fixed[:, Y].any():
            return None
        distances = np.abs(self._nodes[:, Y] - self.member.length / 2)
        nodes = np.flatnonzero(distances < distances.min() + 1e-6)
        return nodes, self._masses[nodes] / self._masses[nodes].sum()

    def _elements(self, is_mirrored: bool) -> list[Elements]:
        if isinstance(self._mesh, Surface):
            return _shells(self._mesh)
        # A brick that is seen in a mirror must be numbered the other way round, or its volume is negative.
        offsets = _BRICK[:, [1, 0, 2]] if is_mirrored else _BRICK
        corners = 2 * np.indices(self._mesh.bricks).reshape(3, -1, 1)
        cells = self._mesh.numbering[tuple(corners + offsets.T[:, None])]
        return [Elements("C3D20R", (np.cumsum(self._is_kept) - 1)[cells])]

    def _material(self, axes: list[int]) -> Material:
        section = self.member.section
        material = section.material
        if not isinstance(section, TimberStud):
            return Material(
                "ISO", (material.youngs_modulus_gpa * GPA, material.poisson), material.density, material.loss_factor
            )
        tensor = elasticity(section.material)[np.ix_(axes, axes, axes, axes)]
        order = ("1111", "1122", "2222", "1133", "2233", "3333", "1212", "1313", "2323")
        constants = tuple(float(tensor[tuple(int(digit) - 1 for digit in indices)]) for indices in order)
        return Material("ORTHOTROPIC", constants, material.density, material.loss_factor)

    def placed(self, name: str, pose: Pose, near_side: float) -> Body:
        """`near_side` is the z at which its cavity starts."""
        axes = wall_axes(pose)
        nodes = (self._nodes * [pose.x_sense, 1, pose.z_sense])[:, axes] + pose.origin
        nodes[:, Z] += near_side
        is_mirrored = pose.x_sense * pose.z_sense * (1 if pose.is_upright else -1) < 0
        fixed = np.pad(self._fixed[:, axes], ((0, 0), (0, 3)))
        return Body(name, nodes, self._elements(is_mirrored), self._material(axes), fixed)


def wall_axes(pose: Pose) -> list[int]:
    """The wall's axis for each of the member's. It is its own inverse."""
    return [0, 1, 2] if pose.is_upright else [1, 0, 2]
