"""One step of the substructuring: a length of member is reduced to its two cut faces and its own clamped modes.

Coordinates are scaled to unit stiffness throughout, so a mode's modal mass is 1/ω².
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from studwall.arrays import Array
from studwall.studs.symmetry import parity_bases

# K + SHIFT M is definite even for a member that floats. (rad/s)².
SHIFT = (2 * np.pi * 30) ** 2
# Small pieces keep this many modes whatever their frequency, which costs next to nothing.
_FEWEST_MODES = 120
# Shapes of a cut face are kept to this multiple of its piece's cut-off.
_FACE_MARGIN = 8.0
_LARGE_EIGENPROBLEM = 3000


class Spectrum(NamedTuple):
    """Shapes (coordinates, modes) of unit stiffness, slowest first.

    `parities` (modes, 2) are under the turn and the mirror: 1 or -1, or 0 where there is no such symmetry.
    """

    masses: Array
    shapes: Array
    parities: Array


@dataclass
class Piece:
    """A reduced length of the member. Node numbers are positions in the piece's own sorted list of nodes."""

    parts: list[tuple["Piece", Array]]  # the shorter pieces that make it up, each with its nodes
    joined: Array  # nodes that are eliminated here
    cut: Array  # nodes that stay
    free: Array  # which unknowns of `joined` are not fixed
    flexibility: Array  # the inverse stiffness of those unknowns
    inner_mass: Array  # and their mass
    static: Array  # their response to unit motion of the cut nodes
    face: Spectrum  # the shapes that they are reduced to
    face_coupling: Array  # mass between the face's shapes and the parts' modes
    modes: Spectrum  # over its parts' modes and the face's shapes
    # What the next level needs, on the cut nodes:
    stiffness: Array
    mass: Array
    coupling: Array

    def mass_times(self, amplitudes: Array) -> Array:
        """For amplitudes (the parts' modes and then the face's shapes, fields)."""
        masses = np.concatenate([*(part.modes.masses for part, _ in self.parts), self.face.masses])
        product, count = masses[:, None] * amplitudes, self.face_coupling.shape[1]
        product[:count] += self.face_coupling.T @ amplitudes[count:]
        product[count:] += self.face_coupling @ amplitudes[:count]
        return product


class Assembled(NamedTuple):
    """A piece's matrices on its joined, then its cut nodes. `coupling` is their mass with its parts' modes."""

    stiffness: Array
    mass: Array
    coupling: Array


class _Class(NamedTuple):
    """A piece's modes of one pair of parities, over some of its coordinates: its first half's, and then the `rest`."""

    parities: tuple[int, int]
    in_half: Array
    rest: Array
    masses: Array
    shapes: Array


def _slowest(modal_masses: Array, cutoff: float, fewest: int) -> Array:
    """The indices to keep, slowest mode first."""
    count = max(np.count_nonzero(modal_masses * (cutoff**2 + SHIFT) > 1), fewest)
    return np.argsort(-modal_masses, kind="stable")[: min(count, np.count_nonzero(modal_masses > 0))]


def _face(
    stiffness: Array, mass: Array, images: list[sparse.csr_array | None], cutoff: float
) -> tuple[Array, Spectrum]:
    """A factor U of the flexibility UᵀU of the joined unknowns, and their slowest shapes."""
    factors, masses, shapes, parities = [], [], [], []
    for parity, basis in parity_bases(images, stiffness).items():
        factor = np.linalg.inv(np.linalg.cholesky(basis @ (basis @ stiffness).T))
        own_masses, own_shapes = np.linalg.eigh(factor @ (basis @ (basis @ mass).T) @ factor.T)
        factors.append(factor @ basis)
        masses.append(own_masses)
        shapes.append((own_shapes.T @ factor) @ basis)
        parities.append(np.full((len(own_masses), 2), parity))
    kept = _slowest(np.concatenate(masses), _FACE_MARGIN * cutoff, _FEWEST_MODES)
    face = Spectrum(np.concatenate(masses)[kept], np.vstack(shapes)[kept].T, np.concatenate(parities)[kept])
    return np.vstack(factors), face


def _eigenpairs(part_masses: Array, face_masses: Array, coupling: Array) -> tuple[Array, Array]:
    """Of the mass matrix over the parts' modes and then the face's shapes.

    NumPy does all other algebra here, for its threads and SciPy's would fight for the cores. But it holds two more
    copies of the matrix, which for a long stud are gigabytes.
    """
    lower = np.diag(np.concatenate([part_masses, face_masses]))
    lower[len(part_masses) :, : len(part_masses)] = coupling
    if len(lower) < _LARGE_EIGENPROBLEM:
        return np.linalg.eigh(lower)
    return linalg.eigh(lower.T, lower=False, overwrite_a=True, check_finite=False, driver="evd")


def _classes(parts: list[Spectrum], face: Spectrum, coupling: Array) -> Iterator[_Class]:
    """The two halves of a symmetric piece move alike or oppositely, so the first stands for both."""
    masses = np.concatenate([own.masses for own in parts])
    turns, mirrors = np.vstack([own.parities for own in (*parts, face)]).T
    mirrors, half, numbers = mirrors * mirrors.all(), len(parts[0].masses), np.arange(len(turns))
    # A middle slice, and the face, are their own images.
    is_middle, is_face = (half <= numbers) & (numbers < len(masses) - half), numbers >= len(masses)
    for turn, mirror in product((1, -1), np.unique(mirrors)):
        in_half, is_alike = np.flatnonzero(mirrors[:half] == mirror), (turns == turn) & (mirrors == mirror)
        in_middle, in_face = np.flatnonzero(is_alike & is_middle), np.flatnonzero(is_alike & is_face)
        in_parts, own_face = np.append(in_half, in_middle), in_face - len(masses)
        own_coupling = coupling[np.ix_(own_face, in_parts)] * np.where(in_parts < half, np.sqrt(2), 1)
        solved = _eigenpairs(masses[in_parts], face.masses[own_face], own_coupling)
        yield _Class((turn, mirror), in_half, np.append(in_middle, in_face), *solved)


def _modes(parts: list[Spectrum], face: Spectrum, coupling: Array, cutoff: float, fewest: int) -> Spectrum:
    if not parts:
        kept = _slowest(face.masses, cutoff, fewest)
        return Spectrum(face.masses[kept], np.eye(len(face.masses))[:, kept], face.parities[kept])
    if parts[0] is not parts[-1] or not all(own.parities[:, 0].all() for own in (*parts, face)):
        masses, shapes = _eigenpairs(np.concatenate([own.masses for own in parts]), face.masses, coupling)
        kept = _slowest(masses, cutoff, fewest)
        return Spectrum(masses[kept], shapes[:, kept], np.zeros((len(kept), 2)))

    classes, second_half = list(_classes(parts, face, coupling)), coupling.shape[1] - len(parts[0].masses)
    masses, start = np.concatenate([own.masses for own in classes]), 0
    kept = _slowest(masses, cutoff, fewest)
    shapes, parities = np.zeros((sum(coupling.shape), len(kept))), np.zeros((len(kept), 2))
    for own in classes:
        columns = np.flatnonzero((start <= kept) & (kept < start + len(own.masses)))
        on_half, on_rest = np.split(own.shapes[:, kept[columns] - start], [len(own.in_half)])
        signs = own.parities[0] * parts[0].parities[own.in_half, :1]
        shapes[np.ix_(own.in_half, columns)] = np.sqrt(0.5) * on_half
        shapes[np.ix_(second_half + own.in_half, columns)] = np.sqrt(0.5) * signs * on_half
        shapes[np.ix_(own.rest, columns)] = on_rest
        parities[columns], start = own.parities, start + len(own.masses)
    return Spectrum(masses[kept], shapes, parities)


def condense(
    parts: list[tuple[Piece, Array]],
    joined: Array,
    cut: Array,
    free: Array,
    matrices: Assembled,
    images: list[sparse.csr_array | None],
    cutoff: float,
) -> Piece:
    """Eliminates the joined nodes, keeping modes up to `cutoff` in rad/s."""
    (stiffness, mass, coupling), inner, outer = matrices, np.flatnonzero(free), slice(len(free), None)
    inner_stiffness, inner_mass = stiffness[np.ix_(inner, inner)], mass[np.ix_(inner, inner)]
    factor, face = _face(inner_stiffness, inner_mass, images, cutoff)
    passed_on = factor @ stiffness[inner, outer]
    static = -factor.T @ passed_on
    carried = mass[inner, outer] + inner_mass @ static

    face_coupling = (coupling[:, inner] @ face.shapes).T
    modes = _modes([part.modes for part, _ in parts], face, face_coupling, cutoff, _FEWEST_MODES if len(cut) else 1)
    moved = np.vstack([coupling[:, outer] + coupling[:, inner] @ static, face.shapes.T @ carried])
    return Piece(
        *(parts, joined, cut, free, factor.T @ factor, inner_mass, static, face, face_coupling, modes),
        stiffness=stiffness[outer, outer] - passed_on.T @ passed_on,
        mass=mass[outer, outer] + static.T @ carried + mass[outer, inner] @ static,
        coupling=modes.shapes.T @ moved,
    )
