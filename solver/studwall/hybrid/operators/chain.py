"""Symmetric matrices over the chain of leaves, one for every mode."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array


class Chain(NamedTuple):
    """`diagonals[d]` is (leaves - d, modes along x, modes along y): the entries between leaves i and i + d.

    Cavities join neighbours only, so a stiffness has two diagonals at most; its inverse has them all.
    """

    diagonals: Sequence[Array]

    @property
    def own(self) -> Array:
        return self.diagonals[0]

    def between(self, first: int, second: int) -> Array | None:
        """None where the entry is zero."""
        apart = abs(first - second)
        return self.diagonals[apart][min(first, second)] if apart < len(self.diagonals) else None

    def times(self, fields: Array) -> Array:
        """For fields (loads, leaves, modes along x, modes along y)."""
        product = self.own * fields
        for apart, entries in enumerate(self.diagonals[1:], 1):
            product[:, :-apart] += entries * fields[:, apart:]
            product[:, apart:] += entries * fields[:, :-apart]
        return product

    def end_to_end(self) -> Array:
        """Of a tridiagonal chain: the last leaf's displacement under a unit force on the first."""
        receptance = passed = np.reciprocal(self.own[0])
        for own, cross in zip(self.own[1:], self.diagonals[-1], strict=False):
            receptance = np.reciprocal(own - cross * cross * receptance)
            passed = -cross * passed * receptance
        return passed

    def inverse(self) -> "Chain":
        """Of a tridiagonal chain: eliminates the leaves from the first to the last, then works back."""
        leaves = len(self.own)
        # With leaves 0 to i free and the next one held, leaf i has this receptance, and follows the next by this ratio.
        receptances, follows = [np.reciprocal(self.own[0])], []
        for leaf in range(1, leaves):
            cross = self.diagonals[1][leaf - 1]
            follows.append(-cross * receptances[-1])
            receptances.append(np.reciprocal(self.own[leaf] + cross * follows[-1]))
        found = [np.empty_like(self.own[apart:]) for apart in range(leaves)]
        found[0][-1] = receptances[-1]
        for leaf in reversed(range(leaves - 1)):
            for apart in range(1, leaves - leaf):
                found[apart][leaf] = follows[leaf] * found[apart - 1][leaf + 1]
            found[0][leaf] = receptances[leaf] + follows[leaf] * found[1][leaf]
        return Chain(found)
