"""The modes of an empty cavity that are near resonance at one frequency.

They are what slows the iteration, and there are few of them, so the preconditioner takes them exactly, as links
like the screws. A symmetric cavity's stiffness splits into a part in phase and one in antiphase:

    [[a, b], [b, a]] = (a + b)/2 · [1, 1]ᵀ[1, 1] + (a - b)/2 · [1, -1]ᵀ[1, -1].

Only one of the two is near resonance. It is a link with the shape [1, ±1] and the compliance 2/(a ± b).
"""

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.operators.cavity import Faces
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import thin_plate_stiffness
from studwall.hybrid.operators.points import PointShapes
from studwall.hybrid.solvers.fast import tuning

# To index arrays (parity along x, parity along y, modes of that class).
_PARITY_X = np.arange(2)[:, None, None]
_PARITY_Y = np.arange(2)[None, :, None]


def _softness(band: Band, near: int, frequency: float) -> Array:
    """(p, q) in m/Pa: roughly, the mean of the two leaves' 1/|Z| at each cosine mode's wavenumbers."""
    kx = band.x.cosine_wavenumbers.astype(np.float32)[:, None]
    ky = band.y.cosine_wavenumbers.astype(np.float32)
    omega = 2 * np.pi * frequency
    first, second = band.wall.leaves[near : near + 2]
    stiffness = {
        leaf: np.abs(thin_plate_stiffness(leaf.bending, kx, ky) - leaf.surface_mass * omega**2)
        for leaf in {first, second}
    }
    return 0.5 / stiffness[first] + 0.5 / stiffness[second]


def _count_in_a_class(strength: Array, most: int) -> int:
    """How many modes of each of the four parity classes to take: the strong ones, but never half of all."""
    strong = int(np.count_nonzero(strength > tuning.STRONG_RESONANCE))
    great = int(np.count_nonzero(strength > tuning.GREAT_RESONANCE))
    for_the_strong = min(strong // 4, most)
    for_the_great = min(great // 6, tuning.MOST_GREAT_RESONANCES)
    return min(max(for_the_strong, for_the_great), strength.size // 8)


def _by_class(modal: Array) -> Array:
    """A view (..., parity along x, parity along y, orders along x, orders along y)."""
    *stack, rows, columns = modal.shape
    return modal.reshape(*stack, 2, rows // 2, 2, columns // 2).swapaxes(-3, -2)


class Resonances:
    """Modes of the cavity behind leaf `near`, as many in each parity class, and numbered class by class.

    They push its second leaf as they do the first, times `sign`. `p` and `q` (2, 2, count) are their cosines' places
    in the class, and `compliances` are in m/Pa. On a leaf, mode r has the shape X[r, m] Y[r, n].
    """

    def __init__(self, band: Band, near: int, sign: int, p: Array, q: Array, compliances: Array) -> None:
        self._near = near
        self.sign = sign
        self._with_second = np.add if sign > 0 else np.subtract
        self.compliances = compliances
        x, y = band.transforms
        # (parity along x, parity along y, count, sines of that parity)
        self._x = x.onto_cosines[_PARITY_X, p]
        self._y = y.onto_cosines[_PARITY_Y, q].astype(np.complex64)

    def __len__(self) -> int:
        return len(self.compliances)

    def read(self, fields: Array) -> Array:
        """C u (loads, modes): how much of each mode the displacements (loads, leaves, m, n) hold."""
        both_leaves = self._with_second(fields[:, self._near], fields[:, self._near + 1])
        summed_over_m = (self._x @ _by_class(both_leaves).view(np.float32)).view(np.complex64)
        return np.vecdot(self._y, summed_over_m).reshape(len(fields), -1)

    def push(self, amplitudes: Array, fields: Array) -> None:
        """Adds Cᵀ λ to `fields`: the pressures of the modes with these amplitudes (loads, modes)."""
        pressures = np.empty_like(fields[:, 0])
        along_y = amplitudes.reshape(len(amplitudes), 2, 2, -1, 1) * self._y
        np.matmul(self._x.swapaxes(2, 3), along_y.view(np.float32), out=_by_class(pressures).view(np.float32))
        fields[:, self._near] += pressures
        on_second_leaf = fields[:, self._near + 1]
        self._with_second(on_second_leaf, pressures, out=on_second_leaf)

    def _motion(self, receptance: Chain, leaf: int) -> Array:
        """(m, n): a leaf's modal displacements under unit modal pressures of this kind."""
        from_first = receptance.between(leaf, self._near)
        from_second = receptance.between(leaf, self._near + 1)
        assert from_first is not None and from_second is not None
        return self._with_second(from_first, from_second)

    def _summed_over_m(self, other_x: Array, motion: Array) -> Array:
        """(2, 2, count, others, n): Σₘ X[r, m] X′[s, m] motion[m, n], for each mode r and each shape s of `other_x`."""
        products = self._x[:, :, :, None] * other_x[:, :, None]
        sums = products.reshape(2, 2, -1, products.shape[-1]) @ _by_class(motion).view(np.float32)
        return sums.view(np.complex64).reshape(*products.shape[:4], -1)

    def at_points(self, receptance: Chain, points: PointShapes) -> Array:
        """(modes, points) of C G Cᵀ: the leaves' displacements at the frame's points under each mode."""
        rows = np.empty((len(self), points.count), dtype=np.complex64)
        for grid, numbers, x, y in zip(points.grids, points.numbers, points.x, points.y, strict=True):
            x_by_parity = x.reshape(2, 1, len(x) // 2, -1).mT
            y_by_parity = y.reshape(2, 1, len(y) // 2, -1)
            at_columns = self._summed_over_m(x_by_parity, self._motion(receptance, grid.leaf))
            rows[:, numbers] = (at_columns @ (self._y[..., None] * y_by_parity)).reshape(len(self), -1)
        return rows

    def on(self, other: "Resonances", receptance: Chain) -> Array:
        """(modes, the other's modes) of C G Cᵀ. Parity classes do not couple, so it has four blocks."""
        motion = other._with_second(self._motion(receptance, other._near), self._motion(receptance, other._near + 1))
        summed_over_m = self._summed_over_m(other._x, motion)
        blocks = np.vecdot(other._y[:, :, None], summed_over_m * self._y[:, :, :, None])
        matrix = np.zeros((4, len(self) // 4, 4, len(other) // 4), dtype=np.complex64)
        matrix[range(4), :, range(4)] = blocks.reshape(4, *blocks.shape[2:])
        return matrix.reshape(len(self), len(other))


def take_resonances(band: Band, near: int, frequency: float, faces: Faces) -> tuple[list[Resonances], Faces]:
    """The strongest modes of the empty cavity behind leaf `near`, and its stiffness without them.

    A mode's strength is its stiffness |a ± b| over that of the leaves.
    """
    softness = _softness(band, near, frequency)
    most = tuning.effort_of(band.problem.settings.quick).most_resonances
    half_p, half_q = (size // 2 for size in softness.shape)
    is_in_phase = (faces.near * faces.cross.conj()).real > 0
    same_side = faces.near.copy()
    cross = faces.cross.copy()
    groups = []
    for sign, is_of_sign in ((1, is_in_phase), (-1, ~is_in_phase)):
        stiffness = faces.near + sign * faces.cross
        strength = np.abs(stiffness) * softness * is_of_sign
        count = _count_in_a_class(strength, most)
        if not count:
            continue
        strongest = np.argpartition(-_by_class(strength).reshape(2, 2, -1), count)[..., :count]
        p, q = np.divmod(strongest, half_q)
        taken = _PARITY_X * half_p + p, _PARITY_Y * half_q + q
        same_side[taken] -= stiffness[taken] / 2
        cross[taken] -= sign * stiffness[taken] / 2
        groups.append(Resonances(band, near, sign, p, q, 2 / stiffness[taken].ravel()))
    return groups, Faces(same_side, cross, same_side)
