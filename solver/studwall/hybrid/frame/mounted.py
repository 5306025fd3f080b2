"""Members as they are mounted. Most joints lie on one member, and are eliminated there, once for all its like.

Forces λ in a member's links open the gaps T λ. With its receptance H at its ports, and the weights B of its ties,

    T = B H Bᵀ + diag(the compliances of the links' laws) + (the leaves' receptance in their planes),    in m/N.

A *private* joint (j), such as a film of air or an anchor, is tied to this member alone. Without those, what is left on
its outer links (o) is T_oo - T_oj T_jj⁻¹ T_jo. The outer links are its points on the leaves, and then its *seats*: the
joints that it shares with another member. The private joints are numbered before the outer links.

A member that is its own mirror image is reduced in two halves, as `mirror.py` describes.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from studwall.arrays import Array
from studwall.hybrid.frame.framing import Framing
from studwall.hybrid.frame.in_plane import InLeafPlane
from studwall.hybrid.frame.laws import Laws
from studwall.hybrid.frame.links import RIGID, Law
from studwall.hybrid.frame.membrane import Membrane, membrane_of
from studwall.hybrid.frame.mirror import Mirror, whole_of
from studwall.hybrid.symmetric import SymmetricFactors
from studwall.studs.member import X
from studwall.studs.modes import Modes

# A member's modes as gaps in its links: all of them, or the even and the odd ones on its pairs of links.
Halves = tuple[Modes, ...]


class _Tying(NamedTuple):
    """All that a mounted member's receptance depends on. Tie i adds port `ports[i]` to the gap of link `rows[i]`."""

    member: int
    rows: tuple[int, ...]
    ports: tuple[int, ...]
    weights: tuple[float, ...]
    laws: tuple[Law, ...]
    private: int
    points: int
    seats: int


class Reduced(NamedTuple):
    """A mounted member at one frequency: the receptance (halves, links, links) in m/N between each half's `outer`
    links, and the `factors` by which its private joints were eliminated.
    """

    outer: Array
    factors: SymmetricFactors

    @property
    def whole(self) -> Array:
        """The receptance between all the outer links."""
        return whole_of(*self.outer) if len(self.outer) == 2 else self.outer[0]


class InOneLeaf(NamedTuple):
    """A member's `links` that move one leaf in its plane, with the weight of each and its place in the `membrane`'s
    directions and screws.
    """

    membrane: Membrane
    links: Array
    places: Array
    weights: Array

    def receptance(self, omega: float) -> Array:
        """(links, links) in m/N."""
        by_screw = self.membrane.receptance(omega)
        between = by_screw.reshape(2 * by_screw.shape[1], -1)[self.places[:, None], self.places]
        return between * (self.weights[:, None] * self.weights)


def _in_leaves(laws: tuple[Law, ...]) -> list[InOneLeaf]:
    by_leaf: dict[int, dict[int, InLeafPlane]] = {}
    for link, law in enumerate(laws):
        if isinstance(law, InLeafPlane):
            by_leaf.setdefault(law.leaf, {})[link] = law
    return [
        InOneLeaf(
            membrane=membrane_of(next(iter(of_leaf.values())).row),
            links=np.array(list(of_leaf)),
            places=np.array([law.axis * len(law.row.stations) + law.screw for law in of_leaf.values()]),
            weights=np.array([law.weight for law in of_leaf.values()]),
        )
        for of_leaf in by_leaf.values()
    ]


def _are_images(first: Law, second: Law) -> bool:
    if isinstance(first, InLeafPlane) and isinstance(second, InLeafPlane):
        weight = second.weight if second.axis == X else -second.weight
        return first.leaf != second.leaf and first == replace(second, leaf=first.leaf, weight=weight)
    return first == second


def _mirror_of(tying: _Tying) -> Mirror | None:
    """Points and private joints are each numbered leaf by leaf, so the images are the second half of either."""
    laws = tying.laws
    if tying.seats or tying.points % 2 or len(laws) % 2:
        return None
    private, points = np.split(np.arange(len(laws)), [tying.private])
    first, second = np.hstack([private.reshape(2, -1), points.reshape(2, -1)])
    if not all(_are_images(laws[link], laws[image]) for link, image in zip(first, second, strict=True)):
        return None
    # The mirror turns round every link that reads z, and so none that ties the member across, in a leaf's plane.
    is_across = [isinstance(law := laws[link], InLeafPlane) and law.axis == X for link in first]
    return Mirror(first, second, np.where(is_across, -1, 1).astype(np.int8))


class MountedMember:
    """One way in which a member is tied, with all its copies.

    `links` (copies, links of each) and `points` are numbered among all the frame's links, and `seats` among its seats.
    `halves` are the member's modes in one copy's links.
    """

    def __init__(self, tying: _Tying, links: Array, seats: Array, modes: Modes, loss_factor: float) -> None:
        self.links = links
        _, self.points, shared = np.hsplit(links, [tying.private, tying.private + tying.points])
        self.seats = np.searchsorted(seats, shared)
        self.loss_factor = loss_factor
        self.in_leaves = _in_leaves(tying.laws)
        gaps = sparse.csr_array((tying.weights, (tying.rows, tying.ports)), (len(tying.laws), modes.shapes.shape[1]))
        residual = np.array([gaps @ (gaps @ term).T for term in modes.residual])
        in_links = replace(modes, shapes=(gaps @ modes.shapes.T).T, residual=residual)
        mirror = _mirror_of(tying)
        halves = mirror.halves_of(in_links) if mirror else None
        self.mirror = mirror if halves else None
        self.halves = halves or (replace(in_links, shapes=np.ascontiguousarray(in_links.shapes)),)

        laws_of_half = tuple(tying.laws[link] for link in self.mirror.first) if self.mirror else tying.laws
        self._laws_of_half = Laws(laws_of_half)
        self._in_leaves_of_half = _in_leaves(laws_of_half)
        self._outer_of_half = (tying.points + tying.seats) // len(self.halves)

    def reduced(self, omega: float, halves: Halves) -> Reduced:
        """`halves` are this member's, perhaps to a lower cut-off."""
        links = halves[0].shapes.shape[1]
        total = np.empty((len(halves), links, links), dtype=np.result_type(halves[0].shapes, np.complex64))
        for modes, of_half in zip(halves, total, strict=True):
            modes.receptance(omega, self.loss_factor, out=of_half)
        total.reshape(len(halves), -1)[:, :: links + 1] += self._laws_of_half.compliances(omega)
        for leaf in self._in_leaves_of_half:
            total[:, leaf.links[:, None], leaf.links] += leaf.receptance(omega)
        factors = SymmetricFactors(total, left=self._outer_of_half)
        return Reduced(factors.remaining(), factors)

    def _by_half(self, in_links: Array) -> Array:
        """This member's forces (halves, links of a half, copies · loads), from the whole frame's (links, loads)."""
        side_by_side = in_links[self.links.T].reshape(self.links.shape[1], -1)
        return self.mirror.folded(side_by_side) if self.mirror else side_by_side[None]

    def fill_private_forces(self, reduced: Reduced, in_links: Array) -> None:
        """Writes the forces in the private joints into the frame's (links, loads), which has those in the others."""
        by_half = self._by_half(in_links)
        in_outer = by_half[:, by_half.shape[1] - self._outer_of_half :]
        halves = reduced.factors.following(in_outer)
        side_by_side = self.mirror.unfolded(halves) if self.mirror else halves[0]
        in_links[self.links.T] = side_by_side.reshape(*self.links.T.shape, -1)

    def loss(self, omega: float, halves: Halves, in_links: Array) -> float:
        """-λᴴ Im(B H Bᵀ) λ in J: what the copies themselves dissipate, under the frame's forces (links, loads)."""
        of_halves = zip(halves, self._by_half(in_links), strict=True)
        return sum(modes.loss(omega, self.loss_factor, forces) for modes, forces in of_halves)


def seats_of(framing: Framing) -> Array:
    """The numbers of the joints that several members share, in order."""
    members_at = Counter(link for mount in framing.mounts for link in set(mount.links))
    return np.array(sorted(link for link, count in members_at.items() if count > 1), dtype=int)


def mounted_members(framing: Framing, modes: tuple[Modes, ...], seats: Array) -> list[MountedMember]:
    shared = set(seats.tolist())
    copies: dict[_Tying, list[list[int]]] = {}
    for mount in framing.mounts:
        tied = sorted(set(mount.links))
        points = [link for link in tied if link < framing.points]
        its_seats = [link for link in tied if link in shared]
        private = [link for link in tied[len(points) :] if link not in shared]
        links = private + points + its_seats
        place = {link: number for number, link in enumerate(links)}
        tying = _Tying(
            member=mount.member,
            rows=tuple(place[link] for link in mount.links),
            ports=mount.ports,
            weights=mount.weights,
            # A seat's own law is added once, where the seats are assembled.
            laws=tuple(RIGID if link in shared else framing.laws[link] for link in links),
            private=len(private),
            points=len(points),
            seats=len(its_seats),
        )
        if links:
            copies.setdefault(tying, []).append(links)
    loss_factors = [member.section.material.loss_factor for member in framing.members]
    return [
        MountedMember(tying, np.array(links), seats, modes[tying.member], loss_factors[tying.member])
        for tying, links in copies.items()
    ]
