"""Solves a complex symmetric system in single precision, at half the work of LU."""

from itertools import pairwise

import numpy as np
from scipy.linalg.lapack import cgetrf, cgetri

from studwall.arrays import Array

# Rows in a block. LAPACK inverts a block slowly, and a product of thin blocks is slow too.
_SMALLEST_BLOCK, _LARGEST_BLOCK = 36, 96


def _inverse(blocks: Array) -> Array:
    if blocks.ndim > 2:
        return np.array([_inverse(block) for block in blocks])
    return cgetri(*cgetrf(blocks)[:2], overwrite_lu=True)[0]


class SymmetricFactors:
    """A = L D Lᵀ by blocks, so that nearly all the work is in matrix products. `matrix` is overwritten.

    It may be a stack of matrices. Only its diagonal blocks and what lies above them are read. Rows are exchanged within
    a block only, which is safe for a damped structure: all of it dissipates, so no block of D can be singular.
    """

    def __init__(self, matrix: Array) -> None:
        size, self._matrix = matrix.shape[-1], matrix
        blocks = -(-size // min(max(size // 16, _SMALLEST_BLOCK), _LARGEST_BLOCK))
        self._blocks = list(pairwise(size * index // blocks for index in range(blocks + 1)))
        # -L takes the place of the lower triangle, D's inverse that of the diagonal blocks, and D Lᵀ that of the rest.
        for start, stop in self._blocks:
            rows = matrix[..., start:stop, start:]
            if start:
                rows += matrix[..., start:stop, :start] @ matrix[..., :start, start:]
            rows[..., : stop - start] = inverse = _inverse(rows[..., : stop - start])
            np.matmul(rows[..., stop - start :].mT, -inverse, out=matrix[..., stop:, start:stop])

    def solve(self, targets: Array) -> Array:
        """For targets (..., systems, size)."""
        matrix, unknowns = self._matrix, targets.mT.copy()
        for start, stop in self._blocks[1:]:
            unknowns[..., start:stop, :] += matrix[..., start:stop, :start] @ unknowns[..., :start, :]
        for start, stop in reversed(self._blocks):
            unknowns[..., start:stop, :] = matrix[..., start:, start:stop].mT @ unknowns[..., start:, :]
        return unknowns.mT
