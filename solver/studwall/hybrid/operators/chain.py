"""Symmetric matrices over the chain of leaves, one for every mode."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array


class Chain(NamedTuple):
    """`diagonals[d]` is (leaves - d, m, n): the entries between leaves i and i + d.

    Cavities join neighbours only, so a stiffness has two diagonals at most; its inverse has them all.
    """

    diagonals: Sequence[Array]

    @property
    def main(self) -> Array:
        """The main diagonal: each leaf's entry with itself."""
        return self.diagonals[0]

    def between(self, first: int, second: int) -> Array | None:
        """The entry between two leaves, or None where the entry is zero."""
        apart = abs(first - second)
        return self.diagonals[apart][min(first, second)] if apart < len(self.diagonals) else None

    def column(self, leaf: int) -> Array:
        """(leaves, m, n): the entries between one leaf and each, of a matrix that has all its diagonals."""
        leaves = len(self.main)
        return np.array([self.between(other, leaf % leaves) for other in range(leaves)])

    def times(self, fields: Array) -> Array:
        """The product with fields (loads, leaves, m, n)."""
        product = self.main * fields
        for apart, entries in enumerate(self.diagonals[1:], 1):
            product[:, :-apart] += entries * fields[:, apart:]
            product[:, apart:] += entries * fields[:, :-apart]
        return product

    def end_to_end(self) -> Array:
        """The far corner of the inverse of a tridiagonal stiffness: the last leaf's displacement under a unit force on
        the first.

        It is the corner of `inverse`, for half the work.
        """
        receptance = np.reciprocal(self.main[0])
        passed_on = receptance
        for stiffness, cross in zip(self.main[1:], self.diagonals[-1], strict=False):
            receptance = np.reciprocal(stiffness - cross * cross * receptance)
            passed_on = -cross * passed_on * receptance
        return passed_on

    def inverse(self) -> "Chain":
        """G = K⁻¹ of a tridiagonal stiffness, by elimination from the first leaf to the last and substitution back.

        With leaves 0 to i free and the next one held, leaf i has the receptance r_i and follows the next by f_i:

            r_i = 1 / (K_ii + K_(i-1,i) f_(i-1)),    f_i = -K_(i,i+1) r_i,
            G_ij = f_i G_(i+1,j) for j > i,          G_ii = r_i + f_i G_(i,i+1).
        """
        leaves = len(self.main)
        receptances = [np.reciprocal(self.main[0])]
        follows = []
        for leaf in range(1, leaves):
            cross = self.diagonals[1][leaf - 1]
            follows.append(-cross * receptances[-1])
            receptances.append(np.reciprocal(self.main[leaf] + cross * follows[-1]))

        diagonals = [np.empty_like(self.main[apart:]) for apart in range(leaves)]
        diagonals[0][-1] = receptances[-1]
        for leaf in reversed(range(leaves - 1)):
            for apart in range(1, leaves - leaf):
                diagonals[apart][leaf] = follows[leaf] * diagonals[apart - 1][leaf + 1]
            diagonals[0][leaf] = receptances[leaf] + follows[leaf] * diagonals[1][leaf]
        return Chain(diagonals)
