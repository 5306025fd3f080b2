"""Solves a complex symmetric system, in its own precision, at half the work of LU."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.linalg import lapack

from studwall.arrays import Array

# Rows in a block. LAPACK inverts a large block slowly, and a product of thin ones is slow too. Both were timed.
_SMALLEST_BLOCK = 36
_LARGEST_BLOCK = 96


def _invert(blocks: Array) -> None:
    """Overwrites a matrix, or each of a stack of them, with its inverse."""
    if blocks.ndim > 2:
        for block in blocks:
            _invert(block)
        return
    is_single = blocks.dtype == np.complex64
    factorise, invert = (lapack.cgetrf, lapack.cgetri) if is_single else (lapack.zgetrf, lapack.zgetri)
    # LAPACK stores a matrix by columns, so the transposes are the quicker to copy.
    factors, pivots, zero_pivot = factorise(blocks.T)
    if zero_pivot:
        raise np.linalg.LinAlgError("a matrix over the frame's links is singular")
    blocks.T[:] = invert(factors, pivots, overwrite_lu=True)[0]


@lru_cache(maxsize=64)
def _block_edges(size: int) -> tuple[tuple[int, int], ...]:
    """Sixteen equal blocks, unless those would be too small or too large."""
    rows = min(max(size // 16, _SMALLEST_BLOCK), _LARGEST_BLOCK)
    count = math.ceil(size / rows)
    return tuple(pairwise(size * index // count for index in range(count + 1))) if size else ()


class SymmetricFactors:
    """A = L D Lᵀ by blocks, so that nearly all the work is in matrix products. For each row of blocks i in turn,

        Uᵢⱼ = Aᵢⱼ - Σ Lᵢₖ Uₖⱼ over k < i,    Dᵢ = Uᵢᵢ,    Lⱼᵢ = Uᵢⱼᵀ Dᵢ⁻¹.

    `matrix` is overwritten with -L below the diagonal blocks, D⁻¹ in them and U above. It may be a stack of matrices,
    and what lies below its diagonal blocks is not read. Rows are exchanged within a block only, which is safe for a
    damped structure: all of it dissipates, so no block of D can be singular.

    The last `left` unknowns are not eliminated. `remaining` and `following` then take the place of `solve`.
    """

    def __init__(self, matrix: Array, left: int = 0) -> None:
        self._matrix = matrix
        self._eliminated = matrix.shape[-1] - left
        self._blocks = _block_edges(self._eliminated)
        for start, stop in self._blocks:
            rows = matrix[..., start:stop, start:]
            if start:
                rows += matrix[..., start:stop, :start] @ matrix[..., :start, start:]
            inverse = matrix[..., start:stop, start:stop]
            _invert(inverse)
            np.matmul(matrix[..., start:stop, stop:].mT, -inverse, out=matrix[..., stop:, start:stop])

    def solve(self, targets: Array) -> Array:
        """Solves for targets (..., systems, size): forwards through L, and back through D and Lᵀ."""
        matrix = self._matrix
        unknowns = targets.mT.copy()
        for start, stop in self._blocks[1:]:
            unknowns[..., start:stop, :] += matrix[..., start:stop, :start] @ unknowns[..., :start, :]
        return self._substituted_back(unknowns).mT

    def _substituted_back(self, unknowns: Array) -> Array:
        for start, stop in reversed(self._blocks):
            unknowns[..., start:stop, :] = self._matrix[..., start:, start:stop].mT @ unknowns[..., start:, :]
        return unknowns

    def remaining(self) -> Array:
        """The Schur complement A_ll - A_le A_ee⁻¹ A_el, on the unknowns (l) that are left after the others (e)."""
        matrix = self._matrix
        first = self._eliminated
        return matrix[..., first:, first:] + matrix[..., first:, :first] @ matrix[..., :first, first:]

    def following(self, left: Array) -> Array:
        """All the unknowns (..., size, systems), from those that are left, where the others have no target."""
        unknowns = np.zeros((*self._matrix.shape[:-1], left.shape[-1]), dtype=np.result_type(self._matrix, left))
        unknowns[..., self._eliminated :, :] = left
        return self._substituted_back(unknowns)
