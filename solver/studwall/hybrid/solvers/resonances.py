"""The modes of an empty cavity that are near resonance at one line.

They are what slows the iteration, and there are few of them, so the preconditioner takes them exactly, as links
like the screws: each has a shape on the cavity's two leaves, and a compliance.
"""

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.operators.basis import PARITIES, quarter
from studwall.hybrid.operators.cavity import Faces
from studwall.hybrid.operators.leaves import thin_plate_stiffness
from studwall.hybrid.problem import Band
from studwall.wall.wall import Wall

# A mode is taken if it is this stiff relative to the leaves, up to so many in each parity class.
# A weaker resonance that is left to the iteration can hide in a small residual, and τ then comes out too low.
_STRENGTH = 0.1
_MOST = 20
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


class Resonances:
    """The strongest modes of the cavity behind leaf `near`, as many in each parity class. `rest` is without them.

    The modes are numbered class by class.
    """

    def __init__(self, band: Band, near: int, frequency: float, faces: Faces) -> None:
        self._leaves, self._shape = slice(near, near + 2), (len(band.wall.leaves), *band.wavenumbers.shape)
        # An empty cavity is symmetric: the leaves meet it in phase (+) or in antiphase (-).
        signs = np.where((faces.near * faces.cross.conj()).real > 0, np.float32(1), np.float32(-1))
        stiffness = faces.near + signs * faces.cross
        strength = np.abs(stiffness) * _softness(band, near, frequency)
        by_class = np.array([quarter(strength, parity).ravel() for parity in PARITIES])
        strong, great = (int(np.count_nonzero(strength > least)) for least in (_STRENGTH, _GREAT_STRENGTH))
        count = max(min(strong // 4, _MOST), min(great // 6, _MOST_OF_GREAT))
        self._count = count = min(count, by_class.shape[1] // 2)
        half_x, half_y = (size // 2 for size in strength.shape)
        p, q = np.divmod(np.argpartition(-by_class, count)[:, :count], half_y)
        rows, columns = np.array(PARITIES).T[..., None]
        chosen = rows * half_x + p, columns * half_y + q

        self.compliances = 2 / stiffness[chosen].ravel()
        own, cross = faces.near.copy(), faces.cross.copy()
        own[chosen] -= stiffness[chosen] / 2
        cross[chosen] -= signs[chosen] * stiffness[chosen] / 2
        self.rest = Faces(own, cross, own)
        # (class along x, class along y, count, orders in that class), and for y first the cavity's two leaves.
        self._x = band.x.projection[rows, :, p].astype(np.float32).reshape(2, 2, count, self._shape[1] // 2)
        y = band.y.projection[columns, :, q]
        self._y = np.array([y, signs[chosen][..., None] * y], np.complex64).reshape(2, 2, 2, count, self._shape[2] // 2)

    def __len__(self) -> int:
        return 4 * self._count

    @staticmethod
    def _by_class(fields: Array) -> Array:
        """A view (..., class along x, class along y, orders, orders)."""
        *stack, rows, columns = fields.shape
        return fields.reshape(*stack, 2, rows // 2, 2, columns // 2).swapaxes(-3, -2)

    def shapes(self) -> Array:
        """(count, leaves, orders along x, orders along y): field i holds mode i of each parity class."""
        fields = np.zeros((self._count, *self._shape), dtype=np.complex64)
        x, y = np.moveaxis(self._x, 2, 0)[:, None, ..., None], np.moveaxis(self._y, 3, 0)[..., None, :]
        np.multiply(x, y, out=self._by_class(fields[:, self._leaves]))
        return fields

    def read(self, fields: Array) -> Array:
        """(loads, modes): how much of each mode the displacements hold."""
        along_x = (self._x @ self._by_class(fields[:, self._leaves]).view(np.float32)).view(np.complex64)
        return np.vecdot(self._y, along_x).sum(axis=1).reshape(len(fields), -1)

    def push(self, forces: Array, fields: Array) -> None:
        """Adds to `fields` the pressures of the modes with these amplitudes (loads, modes)."""
        along_y = forces.reshape(len(forces), 1, 2, 2, -1, 1) * self._y
        self._by_class(fields[:, self._leaves])[...] += real_times(self._x.swapaxes(2, 3), along_y)
