"""One step of the substructuring: a length of member is reduced to its two cut faces and its own clamped modes.

This is the method of Craig and Bampton (1968). The motion of the joined unknowns i follows that of the cut ones c
statically, and adds modes Φ with the cuts held:

    u_i = Ψ u_c + Φ q,    Ψ = -K_ii⁻¹ K_ic.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from studwall.arrays import Array
from studwall.studs.piece_modes import Face, PieceModes, modes_of, slowest
from studwall.studs.symmetry import parity_bases

# Small pieces keep this many modes whatever their frequency, which costs next to nothing.
_FEWEST_MODES = 120
# Shapes of a cut face are kept to this multiple of its piece's cut-off.
_FACE_MARGIN = 8.0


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
    face: Face  # the shapes that they are reduced to
    face_coupling: Array  # mass between the face's shapes and the parts' modes
    modes: PieceModes  # over its parts' modes and the face's shapes
    # What the next level needs, on the cut nodes:
    stiffness: Array
    mass: Array
    coupling: Array

    @property
    def bytes(self) -> int:
        """The memory of what stays, once the next level is built."""
        arrays = self.flexibility, self.inner_mass, self.static, self.face.shapes, self.face_coupling
        return sum(array.nbytes for array in arrays) + self.modes.bytes

    def mass_times(self, amplitudes: Array) -> Array:
        """The mass matrix times amplitudes (the parts' modes and then the face's shapes, fields)."""
        masses = np.concatenate([*(part.modes.masses for part, _ in self.parts), self.face.masses])
        product = masses[:, None] * amplitudes
        count = self.face_coupling.shape[1]
        product[:count] += self.face_coupling.T @ amplitudes[count:]
        product[count:] += self.face_coupling @ amplitudes[:count]
        return product


class Assembled(NamedTuple):
    """A piece's matrices on its joined, then its cut nodes. `coupling` is their mass with its parts' modes."""

    stiffness: Array
    mass: Array
    coupling: Array


def _face(stiffness: Array, mass: Array, images: list[sparse.csr_array | None], cutoff: float) -> tuple[Array, Face]:
    """A factor U of the flexibility K⁻¹ = UᵀU of the joined unknowns, and their slowest shapes.

    The shapes are Uᵀ v, for the eigenvectors v of U M Uᵀ. Each set of parities is solved by itself.
    """
    factors = []
    masses = []
    shapes = []
    parities = []
    for parity, basis in parity_bases(images, stiffness).items():
        factor = np.linalg.inv(np.linalg.cholesky(basis @ (basis @ stiffness).T))
        class_masses, class_shapes = np.linalg.eigh(factor @ (basis @ (basis @ mass).T) @ factor.T)
        factors.append(factor @ basis)
        masses.append(class_masses)
        shapes.append((class_shapes.T @ factor) @ basis)
        parities.append(np.full((len(class_masses), 2), parity))
    kept = slowest(np.concatenate(masses), _FACE_MARGIN * cutoff, _FEWEST_MODES)
    face = Face(np.concatenate(masses)[kept], np.vstack(shapes)[kept].T, np.concatenate(parities)[kept])
    return np.vstack(factors), face


def condense(
    parts: list[tuple[Piece, Array]],
    joined: Array,
    cut: Array,
    free: Array,
    matrices: Assembled,
    images: list[sparse.csr_array | None],
    cutoff: float,
) -> Piece:
    """Eliminates the joined nodes, keeping modes up to `cutoff` in rad/s. What is left on the cut nodes is

        K = K_cc + K_ci Ψ,    M = M_cc + X + Xᵀ,    X = Ψᵀ (M_ic + M_ii Ψ/2),

    and the mass between those nodes and the modes, Φᵀ (M_ic + M_ii Ψ).
    """
    stiffness, mass, coupling = matrices
    # A slice copies nothing, and only the whole member has unknowns that are fixed.
    inner = slice(len(free)) if free.all() else np.flatnonzero(free)
    outer = slice(len(free), None)
    inner_mass = mass[inner][:, inner].copy()
    factor, face = _face(stiffness[inner][:, inner], inner_mass, images, cutoff)
    passed_on = factor @ stiffness[inner, outer]
    static = -factor.T @ passed_on
    carried = mass[inner, outer] + inner_mass @ static
    half_of_added_mass = static.T @ (mass[inner, outer] + carried) / 2
    inner_coupling = coupling[:, inner]
    face_coupling = (inner_coupling @ face.shapes).T
    modes = modes_of([part.modes for part, _ in parts], face, face_coupling, cutoff, _FEWEST_MODES if len(cut) else 1)
    moved = np.vstack([coupling[:, outer] + inner_coupling @ static, face.shapes.T @ carried])
    return Piece(
        parts=parts,
        joined=joined,
        cut=cut,
        free=free,
        flexibility=factor.T @ factor,
        inner_mass=inner_mass,
        static=static,
        face=face,
        face_coupling=face_coupling,
        modes=modes,
        stiffness=stiffness[outer, outer] - passed_on.T @ passed_on,
        mass=mass[outer, outer] + half_of_added_mass + half_of_added_mass.T,
        coupling=modes.projected(moved),
    )
