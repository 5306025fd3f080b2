"""A piece's modes with its cuts held, found over its parts' modes and the shapes of the face between them.

Those are its *coordinates*. They have unit stiffness, so a mode's modal mass is 1/ω², and only masses couple.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from studwall.arrays import Array

# K + SHIFT M is definite even for a member that floats. (rad/s)².
SHIFT = (2 * np.pi * 30) ** 2
# From this size on, SciPy's solver is used, for it works in place.
_LARGE_EIGENPROBLEM = 3000


class Face(NamedTuple):
    """Shapes (unknowns, modes) of unit stiffness, slowest first.

    `parities` (modes, 2) are under the turn and the mirror: 1 or -1, or 0 where there is no such symmetry.
    """

    masses: Array
    shapes: Array
    parities: Array


class _Class(NamedTuple):
    """The modes of one pair of parities, as `shapes` (vectors, modes) over an orthonormal `basis` (vectors,
    coordinates).
    """

    parities: tuple[int, int]
    basis: sparse.csr_array
    masses: Array
    shapes: Array


class PieceModes:
    """The slowest of the classes' modes, in that order, with their `masses` and `parities` as a `Face` has them.

    Their shapes Φ (coordinates, modes) stay in the classes, for written out they would take four times the work.
    """

    def __init__(self, classes: Sequence[_Class], cutoff: float, fewest: int) -> None:
        masses = np.concatenate([of_class.masses for of_class in classes])
        kept = slowest(masses, cutoff, fewest)
        self.masses = masses[kept]
        self.parities = np.zeros((len(kept), 2))
        self._basis = sparse.vstack([of_class.basis for of_class in classes], format="csr")
        self._blocks: list[tuple[slice, Array, Array]] = []
        first_mode = 0
        first_vector = 0
        for of_class in classes:
            vectors, modes = of_class.shapes.shape
            numbers = np.flatnonzero((first_mode <= kept) & (kept < first_mode + modes))
            shapes = of_class.shapes[:, kept[numbers] - first_mode]
            self._blocks.append((slice(first_vector, first_vector + vectors), numbers, shapes))
            self.parities[numbers] = of_class.parities
            first_mode += modes
            first_vector += vectors

    @property
    def coordinates(self) -> int:
        return int(self._basis.shape[1])

    @property
    def bytes(self) -> int:
        return sum(shapes.nbytes for _, _, shapes in self._blocks)

    def projected(self, forces: Array) -> Array:
        """Φᵀ f (modes, fields), for forces (coordinates, fields)."""
        on_vectors = self._basis @ forces
        on_modes = np.empty((len(self.masses), forces.shape[1]))
        for vectors, numbers, shapes in self._blocks:
            on_modes[numbers] = shapes.T @ on_vectors[vectors]
        return on_modes

    def summed(self, amplitudes: Array) -> Array:
        """Φ q (coordinates, fields), in the precision of the amplitudes (modes, fields)."""
        precision = amplitudes.dtype
        on_vectors = np.empty((self._basis.shape[0], amplitudes.shape[1]), precision)
        for vectors, numbers, shapes in self._blocks:
            np.matmul(shapes.astype(precision, copy=False), amplitudes[numbers], out=on_vectors[vectors])
        return self._basis.T.astype(precision, copy=False) @ on_vectors


def slowest(modal_masses: Array, cutoff: float, fewest: int) -> Array:
    """The indices to keep, slowest mode first."""
    count = max(np.count_nonzero(modal_masses * (cutoff**2 + SHIFT) > 1), fewest)
    return np.argsort(-modal_masses, kind="stable")[: min(count, np.count_nonzero(modal_masses > 0))]


def _eigenpairs(part_masses: Array, face_masses: Array, coupling: Array) -> tuple[Array, Array]:
    """The eigenpairs of the mass matrix over the parts' modes and then the face's shapes.

    NumPy does all other algebra here, for its threads and SciPy's would fight for the cores. But it holds two more
    copies of the matrix, which for a long stud are gigabytes.
    """
    lower = np.diag(np.concatenate([part_masses, face_masses]))
    lower[len(part_masses) :, : len(part_masses)] = coupling
    if len(lower) < _LARGE_EIGENPROBLEM:
        return np.linalg.eigh(lower)
    return linalg.eigh(lower.T, lower=False, overwrite_a=True, check_finite=False, driver="evd")


def _symmetric_classes(parts: list[PieceModes], face: Face, coupling: Array) -> Iterator[_Class]:
    """The two halves of a symmetric piece move alike or oppositely, so the first stands for both.

    A mode of both halves is (first ± second)/√2, which couples √2 times as strongly to the face.
    """
    masses = np.concatenate([part.masses for part in parts])
    turns, mirrors = np.vstack([*(part.parities for part in parts), face.parities]).T
    # The mirror counts only if every coordinate has a parity under it.
    mirrors = mirrors * mirrors.all()
    half = len(parts[0].masses)
    second_half = len(masses) - half
    numbers = np.arange(len(turns))
    identity = sparse.eye_array(len(numbers), format="csr")
    # A middle slice, and the face, are their own images.
    is_middle = (half <= numbers) & (numbers < second_half)
    is_face = numbers >= len(masses)
    for turn, mirror in product((1, -1), np.unique(mirrors)):
        is_alike = (turns == turn) & (mirrors == mirror)
        in_half = np.flatnonzero(mirrors[:half] == mirror)
        in_middle = np.flatnonzero(is_alike & is_middle)
        in_face = np.flatnonzero(is_alike & is_face)
        in_parts = np.append(in_half, in_middle)
        face_shapes = in_face - len(masses)
        class_coupling = coupling[np.ix_(face_shapes, in_parts)] * np.where(in_parts < half, np.sqrt(2), 1)
        images = identity[second_half + in_half] * (turn * turns[in_half, None])
        both_halves = np.sqrt(0.5) * (identity[in_half] + images)
        basis = sparse.vstack([both_halves, identity[np.append(in_middle, in_face)]], format="csr")
        yield _Class((turn, mirror), basis, *_eigenpairs(masses[in_parts], face.masses[face_shapes], class_coupling))


def _classes_of_a_face(face: Face) -> Iterator[_Class]:
    """A piece that has no parts has its face's shapes for modes."""
    identity = sparse.eye_array(len(face.masses), format="csr")
    for turn, mirror in product((1, 0, -1), repeat=2):
        alike = np.flatnonzero(np.all(face.parities == (turn, mirror), axis=1))
        yield _Class((turn, mirror), identity[alike], face.masses[alike], np.eye(len(alike)))


def modes_of(parts: list[PieceModes], face: Face, coupling: Array, cutoff: float, fewest: int) -> PieceModes:
    """The modes up to `cutoff` in rad/s. `coupling` is the mass between the face's shapes and the parts' modes."""
    has_turn = face.parities[:, 0].all() and all(part.parities[:, 0].all() for part in parts)
    if not parts:
        classes = list(_classes_of_a_face(face))
    elif parts[0] is parts[-1] and has_turn:
        classes = list(_symmetric_classes(parts, face, coupling))
    else:
        masses, shapes = _eigenpairs(np.concatenate([part.masses for part in parts]), face.masses, coupling)
        classes = [_Class((0, 0), sparse.eye_array(len(masses), format="csr"), masses, shapes)]
    return PieceModes(classes, cutoff, fewest)
