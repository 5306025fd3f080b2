"""The frame as the solvers see it: one receptance between points on the leaves.

`mounted.py` reduces each member to its points (p) and its seats (s), where a channel rests on a stud. The members add
up to a matrix T over those links. The seats stay closed, so what is left at the points is the sum of eq. 30:

    A_frame = T_pp - T_ps T_ss⁻¹ T_sp,    in m/N.

T_pp and T_ps have one small block for each member, and are never formed whole.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.frame.framing import Framing
from studwall.hybrid.frame.laws import Laws
from studwall.hybrid.frame.levels import Levels, levels_of
from studwall.hybrid.frame.mounted import Halves, mounted_members, seats_of
from studwall.hybrid.frame.near_band import near_band
from studwall.hybrid.frame.rows import Row, rows_of
from studwall.hybrid.symmetric import SymmetricFactors
from studwall.studs.modes import Modes


class FrameBlocks:
    """T at one frequency, in the precision of the `modes`. Its lists have a block for each kind of mounted member."""

    def __init__(self, frame: "FrameReceptance", omega: float, modes: Sequence[Halves]) -> None:
        self._frame = frame
        self._omega = omega
        self.reduced = [
            member.reduced(omega, of_member) for member, of_member in zip(frame.mounted, modes, strict=True)
        ]

    @cached_property
    def _wholes(self) -> list[tuple[Array, int]]:
        """Each member's receptance between its outer links, and how many of those are points."""
        members = zip(self.reduced, self._frame.mounted, strict=True)
        return [(reduced.whole, member.points.shape[1]) for reduced, member in members]

    @cached_property
    def among_points(self) -> list[Array]:
        return [whole[:points, :points] for whole, points in self._wholes]

    @cached_property
    def points_by_seats(self) -> list[Array]:
        return [whole[:points, points:] for whole, points in self._wholes]

    def among_seats(self) -> Array:
        """T_ss (seats, seats), of a frame that has some."""
        compliances = self._frame.laws_of_seats.compliances(self._omega)
        total = np.diag(compliances.astype(self._wholes[0][0].dtype))
        for member, (whole, points) in zip(self._frame.mounted, self._wholes, strict=True):
            total[member.seats[:, :, None], member.seats[:, None]] += whole[points:, points:]
        return total

    @cached_property
    def _seat_factors(self) -> SymmetricFactors:
        return SymmetricFactors(self.among_seats())

    def from_seats(self, forces: Array) -> Array:
        """T_ps λ: the gaps (points, loads) that forces (seats, loads) open."""
        gaps = np.empty((self._frame.framing.points, forces.shape[1]), dtype=forces.dtype)
        for member, block in zip(self._frame.mounted, self.points_by_seats, strict=True):
            gaps[member.points] = block @ forces[member.seats]
        return gaps

    def from_points(self, forces: Array) -> Array:
        """T_pp λ: the gaps (points, loads) that forces (points, loads) open, with the seats left open."""
        gaps = np.empty_like(forces)
        for member, block in zip(self._frame.mounted, self.among_points, strict=True):
            # The copies side by side make one product, which reads the block once.
            by_copy = forces[member.points.T]
            side_by_side = by_copy.reshape(len(block), len(member.points) * forces.shape[1])
            gaps[member.points.T] = (block @ side_by_side).reshape(by_copy.shape)
        return gaps

    def at_seats(self, forces: Array) -> Array:
        """T_sp λ: the gaps (seats, loads) that forces (points, loads) open."""
        gaps = np.zeros((len(self._frame.seats), forces.shape[1]), dtype=forces.dtype)
        for member, block in zip(self._frame.mounted, self.points_by_seats, strict=True):
            gaps[member.seats] += block.T @ forces[member.points]
        return gaps

    def add_to(self, total: Array) -> None:
        """Adds A_frame to `total` (points, points): the frame's motion along z for unit forces on it, in m/N."""
        for places, block in zip(self._frame.places, self.among_points, strict=True):
            total.reshape(-1)[places] += block
        if seats := len(self._frame.seats):
            inverse = self._seat_factors.solve(np.eye(seats, dtype=total.dtype)).T
            total -= self.from_seats(np.ascontiguousarray(self.from_seats(inverse).T))

    def add_halves_to(self, halves: Array) -> None:
        """Adds the even and the odd part of a mirrored frame's A_frame to `halves`, on the points of its first leaf."""
        for places, reduced in zip(self._frame.places_in_a_half, self.reduced, strict=True):
            for total, outer in zip(halves, reduced.outer, strict=True):
                total.reshape(-1)[places] += outer

    def link_forces(self, on_points: Array) -> Array:
        """The forces (links, loads) in N in every link, from those (points, loads) on the points."""
        frame = self._frame
        in_links = np.zeros((len(frame.framing.laws), on_points.shape[1]), dtype=on_points.dtype)
        in_links[: len(on_points)] = on_points
        if len(frame.seats):
            in_links[frame.seats] = -self._seat_factors.solve(self.at_seats(on_points).T).T
        for member, reduced in zip(frame.mounted, self.reduced, strict=True):
            member.fill_private_forces(reduced, in_links)
        return in_links


def _places(points: Array, size: int) -> Array:
    """Where the blocks between each copy's `points` (copies, points) stand in a flattened matrix of this size."""
    return points[:, :, None] * size + points[:, None]


def _up_to(cutoff_hz: float, of_members: list[Halves]) -> list[Halves]:
    return [tuple(half.up_to(cutoff_hz) for half in halves) for halves in of_members]


class FrameReceptance:
    """A framing with the modes of each of its members."""

    def __init__(self, framing: Framing, modes: Sequence[Modes]) -> None:
        self.framing = framing
        self.modes = tuple(modes)
        self.seats = seats_of(framing)
        self.mounted = mounted_members(framing, self.modes, self.seats)
        self.laws_of_seats = Laws(framing.laws[seat] for seat in self.seats)
        self._by_octave: dict[tuple[int, type], list[Halves]] = {}

    @cached_property
    def rows(self) -> list[Row] | None:
        return rows_of(self.framing.grids, self.mounted)

    @cached_property
    def levels(self) -> Levels | None:
        return levels_of(self.framing, self.mounted)

    @cached_property
    def places(self) -> list[Array]:
        """Where each copy of each member's block stands in the flattened matrix over the points."""
        return [_places(member.points, self.framing.points) for member in self.mounted]

    @cached_property
    def places_in_a_half(self) -> list[Array]:
        """The same as `places`, over the first leaf's points of a frame that `is_mirrored`."""
        return [_places(np.hsplit(member.points, 2)[0], self.framing.points // 2) for member in self.mounted]

    @cached_property
    def is_mirrored(self) -> bool:
        """Whether the second half of the points are the images of the first half, and each member is its own."""
        grids = self.framing.grids
        half = len(grids) // 2
        spans = [(grid.x, grid.y) for grid in grids]
        if not half or spans[:half] != spans[half:] or [grid.leaf for grid in grids] != [0] * half + [1] * half:
            return False
        for member in self.mounted:
            if member.mirror is None:
                return False
            points, images = np.hsplit(member.points, 2)
            if not np.all(images - points == self.framing.points // 2):
                return False
        return True

    @cached_property
    def laws(self) -> Laws:
        return Laws(self.framing.laws)

    def joins(self, first: int, second: int) -> bool:
        """Whether a chain of members, and of leaves between them, runs from one leaf to another."""
        return first == second or any(first in body and second in body for body in self._bodies)

    @cached_property
    def _bodies(self) -> list[set[int]]:
        """The parts of the frame that hang together, each as the leaves and the seats that it touches."""
        framing = self.framing
        leaf_of_point = [grid.leaf for grid in framing.grids for _ in range(grid.size)]
        # So as not to be taken for a leaf, a seat goes by the negative of its link's number, less one.
        seats = set(self.seats.tolist())
        bodies: list[set[int]] = []
        for mount in framing.mounts:
            links = set(mount.links)
            body = {leaf_of_point[link] for link in links if link < framing.points} | {
                -1 - link for link in links & seats
            }
            touched = [other for other in bodies if other & body]
            bodies = [other for other in bodies if not other & body] + [body.union(*touched)]
        return bodies

    def modes_up_to(self, cutoff_hz: float, precision: type = np.float64) -> list[Halves]:
        """The members' modes for `at`, which is then quicker at frequencies well below the cut-off."""
        octave = math.ceil(math.log2(cutoff_hz))
        return _up_to(cutoff_hz, self._modes_to_octave(octave, precision))

    def modes_near(self, lines_hz: Sequence[float], modes: Sequence[Halves]) -> list[Halves]:
        """These `modes`, made quicker still for many lines of one band, and good for no others."""
        return [
            tuple(near_band(half, min(lines_hz), max(lines_hz), member.loss_factor) for half in halves)
            for member, halves in zip(self.mounted, modes, strict=True)
        ]

    def _modes_to_octave(self, octave: int, precision: type) -> list[Halves]:
        """The modes up to 2^`octave` Hz. Each set is cut from the one above, so no band sums all the high modes."""
        key = octave, precision
        if key not in self._by_octave:
            if any(modes.cutoff_hz > 2**octave for modes in self.modes):
                self._by_octave[key] = _up_to(2**octave, self._modes_to_octave(octave + 1, precision))
            else:
                self._by_octave[key] = [
                    tuple(half.rounded_to(precision) for half in member.halves) for member in self.mounted
                ]
        return self._by_octave[key]

    def at(self, omega: float, modes: Sequence[Halves] | None = None) -> FrameBlocks:
        return FrameBlocks(self, omega, modes or [member.halves for member in self.mounted])

    def port_forces(self, omega: float, on_points: Array) -> list[Array]:
        """For each mount, the forces (its member's ports, loads) in N, from those (points, loads) on the points."""
        framing = self.framing
        in_links = on_points.astype(complex)
        if len(framing.laws) > framing.points:
            in_links = self.at(omega).link_forces(in_links)
        of_mounts = []
        for mount in framing.mounts:
            forces = np.zeros((len(framing.members[mount.member].ports), on_points.shape[1]), dtype=complex)
            np.add.at(forces, list(mount.ports), np.array(mount.weights)[:, None] * in_links[list(mount.links)])
            of_mounts.append(forces)
        return of_mounts
