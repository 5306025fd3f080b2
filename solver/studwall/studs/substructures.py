"""Modes of a long member by multilevel substructuring.

The member is halved again and again along its length. Each piece is reduced to its two cut faces plus its own
clamped modes (Craig and Bampton), and neighbours are joined in pairs. Pieces that repeat are reduced once, so
a uniform stud costs about twenty small eigenproblems; holes and free meshes take the same route, more slowly.
"""

import hashlib
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from studwall.arrays import Array
from studwall.studs.model import Model
from studwall.studs.piece_modes import SHIFT
from studwall.studs.pieces import Assembled, Piece, condense
from studwall.studs.symmetry import Symmetry

# A smaller piece is reduced whole, for halving it would cost more in bookkeeping than it saves.
_FEWEST_UNKNOWNS_HALVED = 300


def slice_count(length: float, element: float) -> int:
    """Slices within 6 % of `element` thick, in a number that halves evenly, so that each level has one piece."""
    count = max(2, round(length / element))
    step = 2 ** max(0, count.bit_length() - 4)
    return step * round(count / step)


class _Loads(NamedTuple):
    """Unit forces at ports in several copies of a piece, as they reach its cut and its modes.

    There is a column for each port in each copy: column i is port `ports[i]` in copy `copies[i]`.
    """

    copies: Array
    ports: Array
    on_cut: Array
    on_modes: Array


def _in_copies(probes: sparse.csr_array, unknowns: Array) -> tuple[Array, Array, Array]:
    """The probes' entries on some unknowns (copies, count): which of those, copy · ports + port, and the weight."""
    entries = probes[unknowns.ravel()].tocoo()
    copies, rows = np.divmod(entries.row.astype(int), max(1, unknowns.shape[1]))
    return rows, copies * probes.shape[1] + entries.col, entries.data


def _add_discarded(residual: Array, piece: Piece, loads: _Loads, on_joined: Array, on_basis: Array) -> None:
    """A load f moves what the piece discards by u = (K⁻¹ - Φ Φᵀ) f. That adds fᵀu to R₀, and uᵀ M u to R₁."""
    on_face = on_basis[len(on_basis) - piece.face.shapes.shape[1] :]
    lost_on_face = piece.flexibility @ on_joined - piece.face.shapes @ on_face
    lost = on_basis - piece.modes.summed(loads.on_modes)
    forces = np.vstack([on_joined, lost]).T
    motions = np.vstack([lost_on_face, lost]).T
    inertias = np.vstack([piece.inner_mass @ lost_on_face, piece.mass_times(lost)]).T
    # That motion stays within its copy of the piece, so only the ports of one copy feel each other.
    first_of_each_copy = 1 + np.flatnonzero(np.diff(loads.copies))
    for in_copy in np.split(np.arange(len(loads.ports)), first_of_each_copy):
        among = np.ix_(loads.ports[in_copy], loads.ports[in_copy])
        residual[0][among] += forces[in_copy] @ motions[in_copy].T
        residual[1][among] += inertias[in_copy] @ motions[in_copy].T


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
        self._symmetry = Symmetry.of(model, self._heights)
        self._known: dict[bytes, Piece] = {}
        self._root = self._reduce(np.arange(len(model.cells)), level=0)[0]
        for piece in self._known.values():
            piece.stiffness = piece.mass = piece.coupling = np.empty(0)
        self.angular_frequencies = np.sqrt(np.maximum(1 / self._root.modes.masses - SHIFT, 0))

    @property
    def bytes(self) -> int:
        """The memory that the pieces and the model hold."""
        of_model = sum(array.nbytes for array in vars(self.model).values())
        return int(of_model + sum(piece.bytes for piece in self._known.values()))

    def at_ports(self, probes: sparse.csr_array) -> tuple[Array, Array]:
        """The mass-normalised modes at the ports (modes, ports), and the residual (2, ports, ports).

        The residual is the receptance of all that was discarded on the way, and its slope against ω².
        """
        residual = np.zeros((2, probes.shape[1], probes.shape[1]))
        shapes = np.zeros((len(self._root.modes.masses), probes.shape[1]))
        probes = sparse.csr_array(probes, copy=True)
        probes.sum_duplicates()
        probes.eliminate_zeros()
        loads = self._gather(self._root, np.arange(len(self.model.nodes))[None], probes, residual)
        shapes[:, loads.ports] = loads.on_modes
        return shapes / np.sqrt(self._root.modes.masses)[:, None], residual

    def _gather(self, piece: Piece, nodes: Array, probes: sparse.csr_array, residual: Array) -> _Loads:
        """The loads inside copies of a piece, whose nodes are (copies, nodes).

        The flexibility that the piece discards is added to `residual`.
        """
        model = self.model
        port_count = probes.shape[1]
        order = _ordering(piece.joined, piece.cut, nodes.shape[1])
        joined = len(piece.free)
        # A column for each port that reaches inside a copy, known by copy · ports + port.
        inside_nodes = np.delete(nodes, piece.cut, axis=1)
        columns = np.unique(_in_copies(probes, model.unknowns(inside_nodes))[1])
        copies, ports = np.divmod(columns, max(1, port_count))
        on_nodes = np.zeros(((order.max() + 1) * model.per_node, len(columns)))
        if not len(columns):
            return _Loads(copies, ports, on_nodes[joined:], np.zeros((len(piece.modes.masses), 0)))
        rows, keys, weights = _in_copies(probes, model.unknowns(nodes[:, piece.joined]))
        on_nodes[rows, np.searchsorted(columns, keys)] = weights

        # The loads on the parts' modes, then on the shapes of the face between them.
        starts = np.cumsum([0, *(len(part.modes.masses) for part, _ in piece.parts)])
        on_basis = np.zeros((piece.modes.coordinates, len(columns)))
        for part in {id(part): part for part, _ in piece.parts}.values():
            places = [
                (within, start) for (other, within), start in zip(piece.parts, starts, strict=False) if other is part
            ]
            inside = self._gather(part, np.vstack([nodes[:, within] for within, _ in places]), probes, residual)
            place_of_column, copy_of_column = np.divmod(inside.copies, len(nodes))
            for place, (within, start) in enumerate(places):
                chosen = place_of_column == place
                at = np.searchsorted(columns, copy_of_column[chosen] * port_count + inside.ports[chosen])
                on_nodes[np.ix_(model.unknowns(order[within[part.cut]]), at)] += inside.on_cut[:, chosen]
                on_basis[start : start + len(part.modes.masses), at] = inside.on_modes[:, chosen]
        on_joined = on_nodes[:joined][piece.free]
        on_basis[starts[-1] :] = piece.face.shapes.T @ on_joined

        loads = _Loads(copies, ports, on_nodes[joined:] + piece.static.T @ on_joined, piece.modes.projected(on_basis))
        _add_discarded(residual, piece, loads, on_joined, on_basis)
        return loads

    def translations(self, amplitudes: Array) -> Array:
        """(nodes, 3, fields): `unknowns` without the rotations."""
        return self.unknowns(amplitudes, 3)

    def unknowns(self, amplitudes: Array, count: int | None = None) -> Array:
        """(nodes, the first `count` unknowns of each, fields) for real amplitudes (modes, fields) of the modes.

        The work is done in the precision of the amplitudes.
        """
        fields = amplitudes.shape[1]
        kind = amplitudes.dtype
        found = np.zeros((len(self.model.nodes), count or self.model.per_node, fields))
        modal = amplitudes / np.sqrt(self._root.modes.masses)[:, None].astype(kind)
        self._scatter(self._root, np.arange(len(found)), modal, np.zeros((0, fields), kind), found)
        return found

    def _scatter(self, piece: Piece, nodes: Array, modal: Array, on_cut: Array, found: Array) -> None:
        """Writes the motion inside the piece into `found`: u = Ψ u_cut + Φ q, and so on through its parts."""
        fields = modal.shape[1]
        precision = modal.dtype
        static = piece.static.astype(precision, copy=False)
        face_shapes = piece.face.shapes.astype(precision, copy=False)
        on_basis = piece.modes.summed(modal)
        on_face = on_basis[len(on_basis) - face_shapes.shape[1] :]
        on_joined = np.zeros((len(piece.free), fields), precision)
        on_joined[piece.free] = static @ on_cut + face_shapes @ on_face
        found[nodes[piece.joined]] = on_joined.reshape(-1, self.model.per_node, fields)[:, : found.shape[1]]

        on_nodes = np.vstack([on_joined, on_cut])
        order = _ordering(piece.joined, piece.cut, len(nodes))
        start = 0
        for part, within in piece.parts:
            stop = start + len(part.modes.masses)
            on_its_cut = on_nodes[self.model.unknowns(order[within[part.cut]])]
            self._scatter(part, nodes[within], on_basis[start:stop], on_its_cut, found)
            start = stop

    def _halves(self, cells: Array, nodes: Array, level: int) -> list[tuple[Piece, Array]]:
        """The middle one of an odd number of slices stands alone, if that leaves two halves that are alike."""
        heights = np.unique(self._heights[cells])
        middle = len(heights) // 2
        bounds = [middle, middle + 1] if self._symmetry and len(heights) % 2 else [middle]
        sides = np.searchsorted(heights[bounds], self._heights[cells], side="right")
        parts = []
        for side in range(len(bounds) + 1):
            part, its_nodes = self._reduce(cells[sides == side], level + 1)
            parts.append((part, np.searchsorted(nodes, its_nodes)))
        return parts

    def _assembled_from_parts(self, parts: list[tuple[Piece, Array]], order: Array) -> Assembled:
        size = (order.max() + 1) * self.model.per_node
        stiffness, mass = np.zeros((2, size, size))
        starts = np.cumsum([0, *(len(part.modes.masses) for part, _ in parts)])
        coupling = np.zeros((starts[-1], size))
        for (part, within), its_modes in zip(parts, pairwise(starts), strict=True):
            runs = _runs(self.model.unknowns(order[within[part.cut]]))
            for columns, in_whole in runs:
                coupling[slice(*its_modes), in_whole] = part.coupling[:, columns]
                for rows, rows_in_whole in runs:
                    stiffness[rows_in_whole, in_whole] += part.stiffness[rows, columns]
                    mass[rows_in_whole, in_whole] += part.mass[rows, columns]
        return Assembled(stiffness, mass, coupling)

    def _assembled_from_cells(self, cells: Array, nodes_in_order: Array) -> Assembled:
        at = self.model.unknowns(nodes_in_order)
        _, stiffness, mass = self.model.assemble(cells)
        dense_mass = mass.toarray()[np.ix_(at, at)]
        shifted_stiffness = stiffness.toarray()[np.ix_(at, at)] + SHIFT * dense_mass
        return Assembled(shifted_stiffness, dense_mass, np.zeros((0, len(at))))

    def _reduce(self, cells: Array, level: int) -> tuple[Piece, Array]:
        """These cells as a piece, and their nodes. `level` counts the halvings from the whole member."""
        model = self.model
        nodes, local, uses = np.unique(model.cells[cells], return_inverse=True, return_counts=True)
        on_cut = (uses < self._uses[nodes]) & (level > 0)
        key = hashlib.sha256(b"|".join(map(np.ndarray.tobytes, (local, model.kinds[cells], on_cut)))).digest()
        if key in self._known:
            return self._known[key], nodes

        cut = np.flatnonzero(on_cut)
        is_worth_halving = len(nodes) - len(cut) > max(len(cut), _FEWEST_UNKNOWNS_HALVED // model.per_node)
        if is_worth_halving and np.ptp(self._heights[cells]) > 0:
            parts = self._halves(cells, nodes, level)
            joined = np.setdiff1d(np.concatenate([within[part.cut] for part, within in parts]), cut)
            matrices = self._assembled_from_parts(parts, _ordering(joined, cut, len(nodes)))
        else:
            parts = []
            joined = np.flatnonzero(~on_cut)
            matrices = self._assembled_from_cells(cells, np.concatenate([joined, cut]))

        free = ~model.fixed[nodes[joined]].ravel()
        # Shorter pieces have more cuts between them, so each must be truer.
        cutoff = self._cutoff * np.sqrt(2) ** max(0, level - 1)
        images = self._symmetry.images(nodes[joined], nodes) if self._symmetry and len(joined) else [None, None]
        self._known[key] = condense(parts, joined, cut, free, matrices, images, cutoff)
        return self._known[key], nodes


def _runs(places: Array) -> list[tuple[slice, slice]]:
    """Each run of consecutive places: where it stands among them, and what it spans. A cut face is mostly one run."""
    starts = np.flatnonzero(np.diff(places, prepend=-2) != 1)
    return [
        (slice(start, stop), slice(places[start], places[start] + stop - start))
        for start, stop in pairwise([*starts, len(places)])
    ]


def _ordering(joined: Array, cut: Array, count: int) -> Array:
    """For each of a piece's nodes, its place in the list of joined, then cut nodes."""
    order = np.full(count, -1)
    order[np.concatenate([joined, cut])] = np.arange(len(joined) + len(cut))
    return order
