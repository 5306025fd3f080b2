"""Modes of a long member by multilevel substructuring.

The member is halved again and again along its length. Each piece is reduced to its two cut faces plus its own
clamped modes (Craig and Bampton), and neighbours are joined in pairs. Pieces that repeat are reduced once, so
a uniform stud costs about twenty small eigenproblems; holes and free meshes take the same route, more slowly.

Coordinates are scaled to unit stiffness throughout, so a mode's modal mass is 1/ω².
"""

import hashlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from studwall.arrays import Array
from studwall.studs.model import Model

# K + SHIFT M is definite even for a member that floats. (rad/s)².
SHIFT = (2 * np.pi * 30) ** 2
# Small pieces keep this many modes whatever their frequency, which costs next to nothing.
_FEWEST_MODES = 120
# Shapes of a cut face are kept to this multiple of its piece's cut-off.
_FACE_MARGIN = 8.0
_LARGE_EIGENPROBLEM = 3000


def slice_count(length: float, element: float) -> int:
    """Slices within 6 % of `element` thick, in a number that halves evenly, so that each level has one piece."""
    count = max(2, round(length / element))
    step = 2 ** max(0, count.bit_length() - 4)
    return step * round(count / step)


@dataclass
class _Piece:
    """A reduced length of the member. Node numbers are positions in the piece's own sorted list of nodes."""

    halves: list[tuple["_Piece", Array]]
    joined: Array  # nodes that are eliminated here
    cut: Array  # nodes that stay
    free: Array  # which unknowns of `joined` are not fixed
    flexibility: Array  # the inverse stiffness of those unknowns
    inner_mass: Array  # and their mass
    static: Array  # their response to unit motion of the cut nodes
    face_shapes: Array  # the shapes that they are reduced to
    face_masses: Array
    face_coupling: Array  # mass between the face shapes and the halves' modes
    modes: Array  # the piece's modes, over its halves' modes and the face shapes
    modal_masses: Array
    # What the next level needs, on the cut nodes:
    stiffness: Array
    mass: Array
    coupling: Array


class _Loads(NamedTuple):
    """Unit forces at some ports, as they reach a piece's cut (unknowns, ports) and its modes (modes, ports)."""

    ports: Array
    on_cut: Array
    on_modes: Array


def _ports_by_node(probes: sparse.csr_array, per_node: int) -> sparse.csr_array:
    """(nodes, ports): which ports read each node."""
    unknowns, ports = probes.nonzero()
    shape = probes.shape[0] // per_node, probes.shape[1]
    return sparse.csr_array((np.ones(len(ports)), (unknowns // per_node, ports)), shape=shape)


class Substructures:
    """The modes of a model up to `cutoff_hz`; they are accurate to about 0.7 of that frequency."""

    def __init__(self, model: Model, cutoff_hz: float) -> None:
        self.model = model
        self._cutoff = 2 * np.pi * cutoff_hz
        self._heights = model.nodes[model.cells, 1].mean(axis=1).round(7)
        # The ends count as cut faces until the last step, so that end pieces repeat the inner ones.
        y = model.nodes[:, 1]
        self._uses = np.bincount(model.cells.ravel()) + ((y < y.min() + 1e-6) | (y > y.max() - 1e-6))
        self._uses += model.fixed.any(axis=1)
        self._known: dict[bytes, _Piece] = {}
        self._root = self._reduce(np.arange(len(model.cells)), level=0)[0]
        for piece in self._known.values():
            piece.stiffness = piece.mass = piece.coupling = np.empty(0)
        self.angular_frequencies = np.sqrt(np.maximum(1 / self._root.modal_masses - SHIFT, 0))

    def at_ports(self, probes: sparse.csr_array) -> tuple[Array, Array]:
        """The mass-normalised modes at the ports (modes, ports), and the residual (2, ports, ports).

        The residual is the receptance of all that was discarded on the way, and its slope against ω².
        """
        residual = np.zeros((2, probes.shape[1], probes.shape[1]))
        shapes = np.zeros((len(self._root.modal_masses), probes.shape[1]))
        touches = _ports_by_node(probes, self.model.per_node)
        loads = self._gather(self._root, np.arange(len(self.model.nodes)), probes, touches, residual)
        shapes[:, loads.ports] = loads.on_modes
        return shapes / np.sqrt(self._root.modal_masses)[:, None], residual

    def _gather(
        self, piece: _Piece, nodes: Array, probes: sparse.csr_array, touches: sparse.csr_array, residual: Array
    ) -> _Loads:
        """The loads of the ports inside a piece. The flexibility that the piece discards is added to `residual`."""
        model, order = self.model, self._positions(piece, len(nodes))
        ports = np.unique(touches[np.delete(nodes, piece.cut)].indices)
        loads = np.zeros(((order.max() + 1) * model.per_node, len(ports)))
        own = model.unknowns(nodes[piece.joined])
        masses = np.concatenate([*(half.modal_masses for half, _ in piece.halves), piece.face_masses])
        # The loads on the halves' modes, then on the shapes of the face between them.
        below, start = np.zeros((len(masses), len(ports))), 0
        if not len(ports):
            return _Loads(ports, loads[len(own) :], np.zeros((len(piece.modal_masses), 0)))
        loads[: len(own)] = probes[own].toarray()[:, ports]
        for half, within in piece.halves:
            inside = self._gather(half, nodes[within], probes, touches, residual)
            columns = np.searchsorted(ports, inside.ports)
            loads[np.ix_(model.unknowns(order[within[half.cut]]), columns)] += inside.on_cut
            below[start : start + len(half.modal_masses), columns] = inside.on_modes
            start += len(half.modal_masses)

        inner, among = loads[: len(own)][piece.free], np.ix_(ports, ports)
        below[start:] = piece.face_shapes.T @ inner
        lost_on_face = piece.flexibility @ inner - piece.face_shapes @ below[start:]
        kept = piece.modes.T @ below
        lost = below - piece.modes @ kept
        crossed = lost[start:].T @ piece.face_coupling @ lost[:start]
        residual[0][among] += inner.T @ lost_on_face + lost.T @ lost
        residual[1][among] += lost_on_face.T @ piece.inner_mass @ lost_on_face
        residual[1][among] += lost.T @ (masses[:, None] * lost) + crossed + crossed.T
        return _Loads(ports, loads[len(own) :] + piece.static.T @ inner, kept)

    def translations(self, amplitudes: Array) -> Array:
        """(nodes, 3, fields) for real amplitudes (modes, fields) of the mass-normalised modes.

        The work is done in the precision of the amplitudes.
        """
        fields, kind = amplitudes.shape[1], amplitudes.dtype
        found = np.zeros((len(self.model.nodes), 3, fields))

        modal = amplitudes / np.sqrt(self._root.modal_masses)[:, None].astype(kind)
        self._scatter(self._root, np.arange(len(found)), modal, np.zeros((0, fields), kind), found)
        return found

    def _scatter(self, piece: _Piece, nodes: Array, modal: Array, on_cut: Array, found: Array) -> None:
        """Writes the translations inside the piece into `found`, from the motion of its modes and its cut."""
        per_node, fields, kind = self.model.per_node, modal.shape[1], modal.dtype
        modes, static, faces = (own.astype(kind, copy=False) for own in (piece.modes, piece.static, piece.face_shapes))
        below = modes @ modal
        inner = np.zeros((len(piece.free), fields), kind)
        on_faces = below[len(below) - piece.face_shapes.shape[1] :]
        inner[piece.free] = static @ on_cut + faces @ on_faces
        found[nodes[piece.joined]] = inner.reshape(-1, per_node, fields)[:, :3]
        values, order, start = np.vstack([inner, on_cut]), self._positions(piece, len(nodes)), 0
        for half, within in piece.halves:
            stop = start + len(half.modal_masses)
            self._scatter(
                half,
                nodes[within],
                below[start:stop],
                values[self.model.unknowns(order[within[half.cut]])],
                found,
            )
            start = stop

    @staticmethod
    def _positions(piece: _Piece, count: int) -> Array:
        return _ordering(piece.joined, piece.cut, count)

    def _reduce(self, cells: Array, level: int) -> tuple[_Piece, Array]:
        model = self.model
        nodes, local, uses = np.unique(model.cells[cells], return_inverse=True, return_counts=True)
        on_cut = (uses < self._uses[nodes]) & (level > 0)
        key = hashlib.sha256(b"|".join(map(np.ndarray.tobytes, (local, model.kinds[cells], on_cut)))).digest()
        if key in self._known:
            return self._known[key], nodes

        heights = np.unique(self._heights[cells])
        cut, halves = np.flatnonzero(on_cut), []
        if len(heights) > 1 and len(nodes) - len(cut) > max(len(cut), 300 // model.per_node):
            lower = self._heights[cells] < heights[len(heights) // 2]
            for side in (lower, ~lower):
                half, its_nodes = self._reduce(cells[side], level + 1)
                halves.append((half, np.searchsorted(nodes, its_nodes)))
            joined = np.setdiff1d(np.concatenate([within[half.cut] for half, within in halves]), cut)
        else:
            joined = np.flatnonzero(~on_cut)

        order = _ordering(joined, cut, len(nodes))
        size = (len(joined) + len(cut)) * model.per_node
        if halves:
            stiffness, mass = np.zeros((2, size, size))
            couplings = []
            for half, within in halves:
                at = model.unknowns(order[within[half.cut]])
                stiffness[np.ix_(at, at)] += half.stiffness
                mass[np.ix_(at, at)] += half.mass
                couplings.append(np.zeros((len(half.modal_masses), size)))
                couplings[-1][:, at] = half.coupling
            coupling = np.vstack(couplings)
        else:
            at = model.unknowns(np.concatenate([joined, cut]))
            stiffness, mass = (matrix.toarray()[np.ix_(at, at)] for matrix in model.assemble(cells)[1:])
            stiffness += SHIFT * mass
            coupling = np.zeros((0, size))

        free = ~model.fixed[nodes[joined]].ravel()
        # Shorter pieces have more cuts between them, so each must be truer.
        cutoff = self._cutoff * np.sqrt(2) ** max(0, level - 1)
        self._known[key] = _condense(halves, joined, cut, free, stiffness, mass, coupling, cutoff, level == 0)
        return self._known[key], nodes


def _ordering(joined: Array, cut: Array, count: int) -> Array:
    """For each of a piece's nodes, its place in the list of joined, then cut nodes."""
    order = np.full(count, -1)
    order[np.concatenate([joined, cut])] = np.arange(len(joined) + len(cut))
    return order


def _slowest(modal_masses: Array, cutoff: float, fewest: int) -> Array:
    """From ascending eigenvalues, the indices to keep, slowest mode first."""
    count = max(np.count_nonzero(modal_masses * (cutoff**2 + SHIFT) > 1), fewest)
    return np.flatnonzero(modal_masses > 0)[::-1][:count]


def _eigenpairs(lower: Array) -> tuple[Array, Array]:
    """From a symmetric matrix's lower triangle, which may be overwritten.

    NumPy does all other algebra here, for its threads and SciPy's would fight for the cores. But it holds two more
    copies of the matrix, which for a long stud are gigabytes.
    """
    if len(lower) < _LARGE_EIGENPROBLEM:
        return np.linalg.eigh(lower)
    return linalg.eigh(lower.T, lower=False, overwrite_a=True, check_finite=False, driver="evd")


def _condense(
    halves: list[tuple[_Piece, Array]],
    joined: Array,
    cut: Array,
    free: Array,
    stiffness: Array,
    mass: Array,
    coupling: Array,
    cutoff: float,
    whole: bool,
) -> _Piece:
    """Eliminates the joined nodes."""
    inner, outer = np.flatnonzero(free), slice(len(free), None)
    inner_stiffness, inner_mass = stiffness[np.ix_(inner, inner)], mass[np.ix_(inner, inner)]
    unit_stiffness = np.linalg.inv(np.linalg.cholesky(inner_stiffness))
    passed_on = unit_stiffness @ stiffness[inner, outer]
    static = -unit_stiffness.T @ passed_on
    carried = mass[inner, outer] + inner_mass @ static

    face_masses, face_shapes = np.linalg.eigh(unit_stiffness @ inner_mass @ unit_stiffness.T)
    kept = _slowest(face_masses, _FACE_MARGIN * cutoff, _FEWEST_MODES)
    face_shapes, face_masses = unit_stiffness.T @ face_shapes[:, kept], face_masses[kept]
    face_coupling = (coupling[:, inner] @ face_shapes).T
    modal_mass = np.diag(np.concatenate([*(half.modal_masses for half, _ in halves), face_masses]))
    modal_mass[len(coupling) :, : len(coupling)] = face_coupling
    modal_masses, modes = _eigenpairs(modal_mass)
    kept = _slowest(modal_masses, cutoff, 1 if whole else _FEWEST_MODES)
    modes = modes[:, kept]
    return _Piece(
        *(halves, joined, cut, free, unit_stiffness.T @ unit_stiffness, inner_mass, static),
        *(face_shapes, face_masses, face_coupling, modes, modal_masses[kept]),
        stiffness=stiffness[outer, outer] - passed_on.T @ passed_on,
        mass=mass[outer, outer] + static.T @ carried + mass[outer, inner] @ static,
        coupling=modes.T @ np.vstack([coupling[:, outer] + coupling[:, inner] @ static, face_shapes.T @ carried]),
    )
