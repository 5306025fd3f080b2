"""A uniform member is the same turned end for end. Its modes are then even or odd, and each kind is found apart."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from studwall.arrays import Array
from studwall.studs.model import Model

# The signs that a turn gives x, y and z. A hinged C suits the first, a hinged Z the second, and any free length the last.
_TURNS = ((1, -1, -1), (-1, -1, -1), (1, -1, 1))
_SAME_PLACE = 1e-8  # m
_SAME_STIFFNESS = 1e-6


class Images(NamedTuple):
    """The turn takes unknown i to unknown `partners[i]`, times `signs[i]`."""

    partners: Array
    signs: Array

    def leave_unchanged(self, stiffness: Array) -> bool:
        turned = stiffness[np.ix_(self.partners, self.partners)] * np.outer(self.signs, self.signs)
        scales = np.sqrt(stiffness.diagonal())
        return bool(np.all(np.abs(turned - stiffness) <= _SAME_STIFFNESS * np.outer(scales, scales)))

    def basis(self, parity: int) -> sparse.csr_array:
        """(shapes, unknowns): orthonormal shapes that the turn multiplies by `parity`, which is 1 or -1."""
        own = np.arange(len(self.partners))
        first = np.flatnonzero((own < self.partners) | ((own == self.partners) & (self.signs == parity)))
        weights = np.where(first == self.partners[first], 0.5, np.sqrt(0.5))
        values, rows = np.concatenate([weights, parity * self.signs[first] * weights]), np.arange(len(first))
        places = np.tile(rows, 2), np.concatenate([first, self.partners[first]])
        return sparse.csr_array((values, places), shape=(len(first), len(own)))


class Turn(NamedTuple):
    """Of a whole model, or of any length of it about that length's middle."""

    model: Model
    flips: Array

    @classmethod
    def of(cls, model: Model, heights: Array) -> "Turn | None":
        """The turn that suits the supports too, if one does. None unless the slices at all `heights` are alike."""
        counts = np.unique(heights, return_counts=True)[1]
        if np.ptp(counts) or np.any(np.diff(heights) < 0) or np.ptp(model.kinds.reshape(len(counts), -1), axis=0).any():
            return None
        y = model.nodes[:, 1]
        ends = np.flatnonzero((y < y.min() + _SAME_PLACE) | (y > y.max() - _SAME_PLACE))
        turns = [cls(model, np.array(flips)) for flips in _TURNS]
        return next((turn for turn in turns if turn.images(ends, ends) is not None), turns[-1])

    def images(self, nodes: Array, piece: Array) -> Images | None:
        """Among the free unknowns of some nodes of a piece, if the turn takes them to one another."""
        model, corners = self.model, self.model.nodes[piece]
        places = model.nodes[nodes] - (corners.min(axis=0) + corners.max(axis=0)) / 2
        gaps, partners = KDTree(places).query(places * self.flips)
        if np.any(gaps > _SAME_PLACE) or np.any(model.fixed[nodes] != model.fixed[nodes[partners]]):
            return None
        # A rotation is an axial vector, which a mirror reverses once more.
        signs = np.concatenate([self.flips, self.flips * self.flips.prod()])[: model.per_node]
        free = ~model.fixed[nodes].ravel()
        among_free = (np.cumsum(free) - 1)[model.unknowns(partners)]
        return Images(among_free[free], np.tile(signs, len(nodes))[free])
