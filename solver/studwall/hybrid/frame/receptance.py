"""The frame as the solvers see it: one receptance between points on the leaves.

Forces λ in the links open the gaps T λ. Each member adds its receptance at its ports, through the weights B of its
ties, and each link adds the compliance of its law:

    T = Σ B H_member Bᵀ + diag(compliances),    in m/N.

The joints (j) stay closed, so they are eliminated, and what is left at the points (p) is the sum of eq. 30:

    A_frame = T_pp - T_pj T_jj⁻¹ T_jp.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from studwall.arrays import Array
from studwall.hybrid.frame.framing import Framing, Mount
from studwall.hybrid.frame.links import Law
from studwall.hybrid.frame.separate import SeparateStuds, separate_studs
from studwall.studs.modes import Modes


def _incidence(mounts: Sequence[Mount], links: int) -> sparse.csr_array:
    """(mounts, links): which links each mount is tied to."""
    rows = [number for number, mount in enumerate(mounts) for _ in mount.links]
    columns = [link for mount in mounts for link in mount.links]
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(mounts), links))


@dataclass(frozen=True)
class _Assembly:
    """Mounts that joints hold together, such as one stud, or all studs with their channels. Links are its own."""

    mounts: tuple[Mount, ...]
    laws: tuple[Law, ...]
    points: int


class _Ties(NamedTuple):
    """How a mount's links open when the ports of its member move: tie i adds to the gap of link `rows[i]`."""

    member: int
    rows: tuple[int, ...]
    ports: tuple[int, ...]
    weights: tuple[float, ...]

    def modes_at_links(self, modes: Modes) -> Modes:
        gaps = sparse.csr_array((self.weights, (self.rows, self.ports)), (max(self.rows) + 1, modes.shapes.shape[1]))
        residual = np.array([gaps @ (gaps @ term).T for term in modes.residual])
        return replace(modes, shapes=np.ascontiguousarray((gaps @ modes.shapes.T).T), residual=residual)


# For each distinct way in which a member is tied, its modes as gaps in those links.
LinkModes = dict[_Ties, Modes]


class _Condenser:
    """Finds the receptance of one kind of assembly, and knows where all its copies stand in the frame."""

    def __init__(self, assembly: _Assembly, copies: Sequence[Array], points: int) -> None:
        self._assembly = assembly
        self.copies = copies
        self.places = np.array([links[: assembly.points, None] * points + links[: assembly.points] for links in copies])
        self._laws = list(dict.fromkeys(assembly.laws))
        self._law_of_link = np.array([self._laws.index(law) for law in assembly.laws])
        self.ties: list[_Ties] = []
        self._among: list[Any] = []
        for mount in assembly.mounts:
            links, rows = np.unique(mount.links, return_inverse=True)
            self.ties.append(_Ties(mount.member, tuple(rows.tolist()), mount.ports, mount.weights))
            # A mount that has every link, as a lone stud does, needs no slow gathering of rows and columns.
            self._among.append(np.ix_(links, links) if len(links) < len(assembly.laws) else ...)

    def solve(self, omega: float, receptances: dict[_Ties, Array]) -> tuple[Array, Array]:
        """The receptance at the points with every joint closed, and the joints' forces for unit forces at them."""
        # (links, links) in m/N: the gaps that unit forces in the links open.
        total = np.diag(np.array([law.compliance(omega) for law in self._laws], dtype=complex)[self._law_of_link])
        for ties, among in zip(self.ties, self._among, strict=True):
            total[among] += receptances[ties]
        points = self._assembly.points
        if len(total) == points:
            return total, total[points:]
        in_joints = -np.linalg.solve(total[points:, points:], total[points:, :points])
        return total[:points, :points] + total[:points, points:] @ in_joints, in_joints


class FrameReceptance:
    """A framing with the modes of each of its members."""

    def __init__(self, framing: Framing, modes: Sequence[Modes]) -> None:
        self.framing = framing
        self.modes = tuple(modes)
        incidence = _incidence(framing.mounts, len(framing.laws))
        count, groups = connected_components(incidence @ incidence.T, directed=False)
        copies: dict[_Assembly, list[Array]] = {}
        for group in range(count):
            mounts = [mount for mount, its_group in zip(framing.mounts, groups, strict=True) if its_group == group]
            if links := sorted({link for mount in mounts for link in mount.links}):
                copies.setdefault(self._renumbered(mounts, links), []).append(np.array(links))
        self._condensers = [_Condenser(assembly, links, framing.points) for assembly, links in copies.items()]
        distinct = dict.fromkeys(ties for condenser in self._condensers for ties in condenser.ties)
        self._at_links = {ties: ties.modes_at_links(self.modes[ties.member]) for ties in distinct}

    def _renumbered(self, mounts: Sequence[Mount], links: Sequence[int]) -> _Assembly:
        local = {link: number for number, link in enumerate(links)}
        renumbered = tuple(mount._replace(links=tuple(local[link] for link in mount.links)) for mount in mounts)
        points = int(np.searchsorted(links, self.framing.points))
        return _Assembly(renumbered, tuple(self.framing.laws[link] for link in links), points)

    def joins(self, first: int, second: int) -> bool:
        """Whether a chain of members, and of leaves between them, runs from one leaf to another."""
        grids = self.framing.grids
        leaf_of_point = np.repeat([grid.leaf for grid in grids], [grid.size for grid in grids]).astype(int)
        joined = np.zeros((max(first, second, *leaf_of_point) + 1,) * 2)
        for condenser in self._condensers:
            for links in condenser.copies:
                touched = np.unique(leaf_of_point[links[links < self.framing.points]])
                joined[np.ix_(touched, touched)] = 1
        groups = connected_components(joined, directed=False)[1]
        return bool(groups[first] == groups[second])

    def modes_up_to(self, cutoff_hz: float, precision: type = np.float64) -> LinkModes:
        """For `add_to`, which is then quicker at frequencies well below the cut-off."""
        return {ties: modes.rounded_to(precision).up_to(cutoff_hz) for ties, modes in self._at_links.items()}

    def _of_members(self, omega: float, modes: LinkModes) -> dict[_Ties, Array]:
        losses = [member.section.material.loss_factor for member in self.framing.members]
        return {ties: at_links.receptance(omega, losses[ties.member]) for ties, at_links in modes.items()}

    def add_to(self, total: Array, omega: float, modes: LinkModes | None = None) -> None:
        """Adds to `total` (points, points) the frame's motion along z for unit forces on it, in m/N."""
        receptances = self._of_members(omega, self._at_links if modes is None else modes)
        for condenser in self._condensers:
            total.reshape(-1)[condenser.places] += condenser.solve(omega, receptances)[0].astype(total.dtype)

    @cached_property
    def separate_studs(self) -> SeparateStuds | None:
        points = self.framing.points
        copies = [(kind, links[links < points]) for kind, each in enumerate(self._condensers) for links in each.copies]
        return separate_studs(self.framing.grids, copies)

    def of_separate_studs(self, omega: float, modes: LinkModes) -> Array:
        """(kinds, points, points) in m/N and single precision: the receptance of each kind of stud."""
        assert self.separate_studs is not None
        numbers, _, kinds = self.separate_studs
        receptances = self._of_members(omega, modes)
        total = np.zeros((len(kinds), numbers.shape[1], numbers.shape[1]), dtype=np.complex64)
        for of_kind, parts in zip(total, kinds, strict=True):
            for condenser, places in parts:
                of_kind[np.ix_(places, places)] = self._condensers[condenser].solve(omega, receptances)[0]
        return total

    def port_forces(self, omega: float, on_points: Array) -> list[Array]:
        """For each mount, the forces (its member's ports, fields) in N, from those (points, fields) on the points."""
        framing = self.framing
        receptances = self._of_members(omega, self._at_links)
        in_links = np.zeros((len(framing.laws), on_points.shape[1]), dtype=complex)
        in_links[: framing.points] = on_points
        for condenser in self._condensers:
            in_joints = condenser.solve(omega, receptances)[1]
            for links in condenser.copies:
                points, joints = np.split(links, [in_joints.shape[1]])
                in_links[joints] = in_joints @ on_points[points]
        found = []
        for mount in framing.mounts:
            forces = np.zeros((len(framing.members[mount.member].ports), on_points.shape[1]), dtype=complex)
            np.add.at(forces, list(mount.ports), np.array(mount.weights)[:, None] * in_links[list(mount.links)])
            found.append(forces)
        return found
