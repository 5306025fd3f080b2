"""An unassembled finite-element model of one member, and the places where it is held."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from studwall.arrays import Array


@dataclass(frozen=True)
class Model:
    """Congruent cells share their matrices: cell i has `stiffness[kinds[i]]` and `mass[kinds[i]]`.

    Unknowns are numbered node by node, translations first. `fixed` is (nodes, unknowns per node), and may
    hold only nodes at the member's two ends.
    """

    nodes: Array
    cells: Array
    kinds: Array
    stiffness: Array
    mass: Array
    fixed: Array

    @property
    def per_node(self) -> int:
        return self.fixed.shape[1]

    def unknowns(self, nodes: Array) -> Array:
        """The unknowns of nodes (..., n) as (..., n * per_node)."""
        numbers = nodes[..., None] * self.per_node + np.arange(self.per_node)
        return numbers.reshape(*nodes.shape[:-1], -1)

    def assemble(self, chosen: Array | slice = slice(None)) -> tuple[Array, sparse.csr_array, sparse.csr_array]:
        """The nodes of the chosen cells, and those cells' stiffness and mass on them, with nothing fixed."""
        nodes, local = np.unique(self.cells[chosen], return_inverse=True)
        unknowns = self.unknowns(local.reshape(-1, self.cells.shape[1]))
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None])
        places = rows.ravel(), columns.ravel()
        size = len(nodes) * self.per_node
        kinds = self.kinds[chosen]
        stiffness = sparse.csr_array((self.stiffness[kinds].ravel(), places), shape=(size, size))
        mass = sparse.csr_array((self.mass[kinds].ravel(), places), shape=(size, size))
        return nodes, stiffness, mass

    def nodal_masses(self) -> Array:
        """Row sums of the translational mass, kg."""
        step = self.per_node
        per_cell = self.mass[:, ::step, ::step].sum(axis=2)[self.kinds]
        return np.bincount(self.cells.ravel(), per_cell.ravel(), len(self.nodes))
