"""The modes of an empty cavity that are near resonance at one line.

They are what slows the iteration, and there are few of them, so the preconditioner takes them exactly, as links
like the screws: each has a shape on the cavity's two leaves, and a compliance.
"""

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.operators.cavity import Faces
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import thin_plate_stiffness
from studwall.hybrid.operators.points import PointShapes
from studwall.hybrid.problem import Band
from studwall.wall.wall import Wall

# A mode is taken if it is this stiff relative to the leaves, up to so many in each parity class.
# A weaker resonance that is left to the iteration can hide in a small residual, and τ then comes out too low.
_STRENGTH = 0.1
_MOST, _MOST_IN_DRAFT = 20, 12
# Near coincidence so many can be this strong that it pays to take two thirds of them, up to so many.
_GREAT_STRENGTH, _MOST_OF_GREAT = 0.5, 64


def is_damped(wall: Wall) -> bool:
    """Whether wool takes up enough of every cavity to leave it no sharp resonances."""
    return all(cavity.is_filled and cavity.fill >= cavity.depth / 2 for cavity in wall.cavities)


def _softness(band: Band, near: int, frequency: float) -> Array:
    """Roughly, the two leaves' mean receptance to each cosine mode, m/Pa."""
    kx, ky = (side.cosine_wavenumbers.astype(np.float32) for side in (band.x, band.y))
    inertia, leaves = (2 * np.pi * frequency) ** 2, band.wall.leaves[near : near + 2]
    stiffnesses = {
        leaf: np.abs(thin_plate_stiffness(leaf.bending, kx[:, None], ky) - leaf.surface_mass * inertia)
        for leaf in set(leaves)
    }
    return 0.5 / stiffnesses[leaves[0]] + 0.5 / stiffnesses[leaves[1]]


def _count(strength: Array, most: int) -> int:
    """How many modes of each parity class to take."""
    strong, great = (int(np.count_nonzero(strength > least)) for least in (_STRENGTH, _GREAT_STRENGTH))
    return min(max(min(strong // 4, most), min(great // 6, _MOST_OF_GREAT)), strength.size // 8)


def _by_class(modal: Array) -> Array:
    """A view (..., class along x, class along y, orders, orders)."""
    *stack, rows, columns = modal.shape
    return modal.reshape(*stack, 2, rows // 2, 2, columns // 2).swapaxes(-3, -2)


class Resonances:
    """Modes of the cavity behind leaf `near`, as many in each parity class, and numbered class by class.

    They push its second leaf as they do the first, times `sign`. `p` and `q` (2, 2, count) are their cosines' places
    in the class, and `compliances` are in m/Pa.
    """

    def __init__(self, band: Band, near: int, sign: int, p: Array, q: Array, compliances: Array) -> None:
        self._near, self._with_second, self.compliances = near, np.add if sign > 0 else np.subtract, compliances
        x, y = band.transforms
        # (class along x, class along y, count, orders in that class).
        self._x, self._y = x.onto_cosines[[[[0]], [[1]]], p], y.onto_cosines[[[[0], [1]]], q].astype(np.complex64)

    def __len__(self) -> int:
        return len(self.compliances)

    def read(self, fields: Array) -> Array:
        """(loads, modes): how much of each mode the displacements hold."""
        met = self._with_second(fields[:, self._near], fields[:, self._near + 1])
        along_x = (self._x @ _by_class(met).view(np.float32)).view(np.complex64)
        return np.vecdot(self._y, along_x).reshape(len(fields), -1)

    def push(self, forces: Array, fields: Array) -> None:
        """Adds to `fields` the pressures of the modes with these amplitudes (loads, modes)."""
        pressures, second = np.empty_like(fields[:, 0]), fields[:, self._near + 1]
        along_y = forces.reshape(len(forces), 2, 2, -1, 1) * self._y
        np.matmul(self._x.swapaxes(2, 3), along_y.view(np.float32), out=_by_class(pressures).view(np.float32))
        fields[:, self._near] += pressures
        self._with_second(second, pressures, out=second)

    def _motion(self, receptance: Chain, leaf: int) -> Array:
        """A leaf's modal displacements under unit modal pressures of this kind."""
        first, second = (receptance.between(leaf, own) for own in (self._near, self._near + 1))
        assert first is not None and second is not None
        return self._with_second(first, second)

    def _summed_along_x(self, other_x: Array, motion: Array) -> Array:
        """(2, 2, count, others, orders along y): each mode's motion, read along x with each of `other_x`."""
        products = self._x[:, :, :, None] * other_x[:, :, None]
        sums = products.reshape(2, 2, -1, products.shape[-1]) @ _by_class(motion).view(np.float32)
        return sums.view(np.complex64).reshape(*products.shape[:4], -1)

    def at_points(self, receptance: Chain, points: PointShapes) -> Array:
        """(modes, points): the leaves' displacements under each mode."""
        found = np.empty((len(self), points.count), dtype=np.complex64)
        for grid, numbers, x, y in zip(points.grids, points.numbers, points.x, points.y, strict=True):
            sums = self._summed_along_x(x.reshape(2, 1, len(x) // 2, -1).mT, self._motion(receptance, grid.leaf))
            along_y = self._y[..., None] * y.reshape(2, 1, len(y) // 2, -1)
            found[:, numbers] = (sums @ along_y).reshape(len(self), -1)
        return found

    def on(self, other: "Resonances", receptance: Chain) -> Array:
        """(modes, the other's modes): what each reads of the displacements under each. Classes do not couple."""
        met = other._with_second(*(self._motion(receptance, other._near + side) for side in (0, 1)))
        blocks = np.vecdot(other._y[:, :, None], self._summed_along_x(other._x, met) * self._y[:, :, :, None])
        found = np.zeros((4, len(self) // 4, 4, len(other) // 4), dtype=np.complex64)
        found[range(4), :, range(4)] = blocks.reshape(4, *blocks.shape[2:])
        return found.reshape(len(self), len(other))


def take_resonances(band: Band, near: int, frequency: float, faces: Faces) -> tuple[list[Resonances], Faces]:
    """The strongest modes of the empty cavity behind leaf `near`, and its stiffness without them.

    It is symmetric, so the leaves meet each mode in phase or in antiphase.
    """
    found, softness = [], _softness(band, near, frequency)
    is_in_phase, own, cross = (faces.near * faces.cross.conj()).real > 0, faces.near.copy(), faces.cross.copy()
    for sign, is_of_sign in ((1, is_in_phase), (-1, ~is_in_phase)):
        stiffness = faces.near + sign * faces.cross
        strength = np.abs(stiffness) * softness * is_of_sign
        if count := _count(strength, _MOST_IN_DRAFT if band.problem.settings.quick else _MOST):
            strongest = np.argpartition(-_by_class(strength).reshape(2, 2, -1), count)[..., :count]
            p, q = np.divmod(strongest, strength.shape[1] // 2)
            chosen = p + [[[0]], [[strength.shape[0] // 2]]], q + [[[0], [strength.shape[1] // 2]]]
            own[chosen] -= stiffness[chosen] / 2
            cross[chosen] -= sign * stiffness[chosen] / 2
            found.append(Resonances(band, near, sign, p, q, 2 / stiffness[chosen].ravel()))
    return found, Faces(own, cross, own)
