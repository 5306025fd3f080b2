"""Modes of a long member by multilevel substructuring.

The member is halved again and again along its length. Each piece is reduced to its two cut faces plus its own
clamped modes (Craig and Bampton), and neighbours are joined in pairs. Pieces that repeat are reduced once, so
a uniform stud costs about twenty small eigenproblems; holes and free meshes take the same route, more slowly.
"""

import hashlib
from typing import NamedTuple

import numpy as np
from scipy import sparse

from studwall.arrays import Array
from studwall.studs.model import Model
from studwall.studs.pieces import SHIFT, Assembled, Piece, condense
from studwall.studs.symmetry import Symmetry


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

    def at_ports(self, probes: sparse.csr_array) -> tuple[Array, Array]:
        """The mass-normalised modes at the ports (modes, ports), and the residual (2, ports, ports).

        The residual is the receptance of all that was discarded on the way, and its slope against ω².
        """
        residual = np.zeros((2, probes.shape[1], probes.shape[1]))
        shapes = np.zeros((len(self._root.modes.masses), probes.shape[1]))
        probes = sparse.csr_array(probes, copy=True)
        # SciPy 1.13.0 leaves entries that repeat unsummed.
        probes.sum_duplicates()
        probes.eliminate_zeros()
        loads = self._gather(self._root, np.arange(len(self.model.nodes))[None], probes, residual)
        shapes[:, loads.ports] = loads.on_modes
        return shapes / np.sqrt(self._root.modes.masses)[:, None], residual

    def _gather(self, piece: Piece, nodes: Array, probes: sparse.csr_array, residual: Array) -> _Loads:
        """The loads inside copies of a piece, whose nodes are (copies, nodes).

        The flexibility that the piece discards is added to `residual`.
        """
        model, order, port_count = self.model, self._positions(piece, nodes.shape[1]), probes.shape[1]
        columns = np.unique(_in_copies(probes, model.unknowns(np.delete(nodes, piece.cut, axis=1)))[1])
        copies, ports = np.divmod(columns, max(1, port_count))
        loads, joined = np.zeros(((order.max() + 1) * model.per_node, len(columns))), len(piece.free)
        if not len(columns):
            return _Loads(copies, ports, loads[joined:], np.zeros((len(piece.modes.masses), 0)))
        rows, keys, weights = _in_copies(probes, model.unknowns(nodes[:, piece.joined]))
        loads[rows, np.searchsorted(columns, keys)] = weights

        # The loads on the parts' modes, then on the shapes of the face between them.
        starts = np.cumsum([0, *(len(part.modes.masses) for part, _ in piece.parts)])
        below = np.zeros((len(piece.modes.shapes), len(columns)))
        for part in {id(part): part for part, _ in piece.parts}.values():
            places = [(within, start) for (own, within), start in zip(piece.parts, starts, strict=False) if own is part]
            inside = self._gather(part, np.vstack([nodes[:, within] for within, _ in places]), probes, residual)
            place_of_column, copy = np.divmod(inside.copies, len(nodes))
            for place, (within, start) in enumerate(places):
                chosen = place_of_column == place
                at = np.searchsorted(columns, copy[chosen] * port_count + inside.ports[chosen])
                loads[np.ix_(model.unknowns(order[within[part.cut]]), at)] += inside.on_cut[:, chosen]
                below[start : start + len(part.modes.masses), at] = inside.on_modes[:, chosen]

        inner = loads[:joined][piece.free]
        below[starts[-1] :] = piece.face.shapes.T @ inner
        kept = piece.modes.shapes.T @ below
        lost_on_face = piece.flexibility @ inner - piece.face.shapes @ below[starts[-1] :]
        lost = below - piece.modes.shapes @ kept
        forces, motions = np.vstack([inner, lost]).T, np.vstack([lost_on_face, lost]).T
        inertias = np.vstack([piece.inner_mass @ lost_on_face, piece.mass_times(lost)]).T
        for own in np.split(np.arange(len(columns)), 1 + np.flatnonzero(np.diff(copies))):
            among = np.ix_(ports[own], ports[own])
            residual[0][among] += forces[own] @ motions[own].T
            residual[1][among] += inertias[own] @ motions[own].T
        return _Loads(copies, ports, loads[joined:] + piece.static.T @ inner, kept)

    def translations(self, amplitudes: Array) -> Array:
        """(nodes, 3, fields) for real amplitudes (modes, fields) of the mass-normalised modes.

        The work is done in the precision of the amplitudes.
        """
        fields, kind = amplitudes.shape[1], amplitudes.dtype
        found = np.zeros((len(self.model.nodes), 3, fields))

        modal = amplitudes / np.sqrt(self._root.modes.masses)[:, None].astype(kind)
        self._scatter(self._root, np.arange(len(found)), modal, np.zeros((0, fields), kind), found)
        return found

    def _scatter(self, piece: Piece, nodes: Array, modal: Array, on_cut: Array, found: Array) -> None:
        """Writes the translations inside the piece into `found`, from the motion of its modes and its cut."""
        per_node, fields, kind = self.model.per_node, modal.shape[1], modal.dtype
        modes, static, faces = (
            own.astype(kind, copy=False) for own in (piece.modes.shapes, piece.static, piece.face.shapes)
        )
        below = modes @ modal
        inner = np.zeros((len(piece.free), fields), kind)
        on_faces = below[len(below) - piece.face.shapes.shape[1] :]
        inner[piece.free] = static @ on_cut + faces @ on_faces
        found[nodes[piece.joined]] = inner.reshape(-1, per_node, fields)[:, :3]
        values, order, start = np.vstack([inner, on_cut]), self._positions(piece, len(nodes)), 0
        for part, within in piece.parts:
            stop = start + len(part.modes.masses)
            self._scatter(
                part,
                nodes[within],
                below[start:stop],
                values[self.model.unknowns(order[within[part.cut]])],
                found,
            )
            start = stop

    @staticmethod
    def _positions(piece: Piece, count: int) -> Array:
        return _ordering(piece.joined, piece.cut, count)

    def _reduce(self, cells: Array, level: int) -> tuple[Piece, Array]:
        model = self.model
        nodes, local, uses = np.unique(model.cells[cells], return_inverse=True, return_counts=True)
        on_cut = (uses < self._uses[nodes]) & (level > 0)
        key = hashlib.sha256(b"|".join(map(np.ndarray.tobytes, (local, model.kinds[cells], on_cut)))).digest()
        if key in self._known:
            return self._known[key], nodes

        heights = np.unique(self._heights[cells])
        cut, parts = np.flatnonzero(on_cut), []
        if len(heights) > 1 and len(nodes) - len(cut) > max(len(cut), 300 // model.per_node):
            # The middle one of an odd number of slices stands alone, if that leaves two halves that are alike.
            bounds = [len(heights) // 2, len(heights) // 2 + 1][: 2 if self._symmetry and len(heights) % 2 else 1]
            sides = np.searchsorted(heights[bounds], self._heights[cells], side="right")
            for side in range(len(bounds) + 1):
                part, its_nodes = self._reduce(cells[sides == side], level + 1)
                parts.append((part, np.searchsorted(nodes, its_nodes)))
            joined = np.setdiff1d(np.concatenate([within[part.cut] for part, within in parts]), cut)
        else:
            joined = np.flatnonzero(~on_cut)

        order = _ordering(joined, cut, len(nodes))
        size = (len(joined) + len(cut)) * model.per_node
        if parts:
            stiffness, mass = np.zeros((2, size, size))
            couplings = []
            for part, within in parts:
                at = model.unknowns(order[within[part.cut]])
                stiffness[np.ix_(at, at)] += part.stiffness
                mass[np.ix_(at, at)] += part.mass
                couplings.append(np.zeros((len(part.modes.masses), size)))
                couplings[-1][:, at] = part.coupling
            coupling = np.vstack(couplings)
        else:
            at = model.unknowns(np.concatenate([joined, cut]))
            stiffness, mass = (matrix.toarray()[np.ix_(at, at)] for matrix in model.assemble(cells)[1:])
            stiffness += SHIFT * mass
            coupling = np.zeros((0, size))

        free = ~model.fixed[nodes[joined]].ravel()
        # Shorter pieces have more cuts between them, so each must be truer.
        cutoff = self._cutoff * np.sqrt(2) ** max(0, level - 1)
        images = self._symmetry.images(nodes[joined], nodes) if self._symmetry and len(joined) else [None, None]
        self._known[key] = condense(parts, joined, cut, free, Assembled(stiffness, mass, coupling), images, cutoff)
        return self._known[key], nodes


def _ordering(joined: Array, cut: Array, count: int) -> Array:
    """For each of a piece's nodes, its place in the list of joined, then cut nodes."""
    order = np.full(count, -1)
    order[np.concatenate([joined, cut])] = np.arange(len(joined) + len(cut))
    return order
