"""Solves S λ = gaps for the forces in the links, by factoring S. The links are the frame's points, then the resonances.

The `border` (resonances, links) is the resonances' rows of S.
"""

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.frame.mirror import both_sides, even_and_odd
from studwall.hybrid.symmetric import SymmetricFactors


def bordered_factors(at_points: Array, border: Array) -> SymmetricFactors:
    """The factors of the matrix between the points, with the resonances' rows and columns round it.

    Both may be stacks.
    """
    if not border.size:
        return SymmetricFactors(at_points)
    points = at_points.shape[-1]
    links = border.shape[-1]
    matrix = np.empty((*at_points.shape[:-2], links, links), dtype=at_points.dtype)
    matrix[..., :points, :points] = at_points
    matrix[..., points:, :] = border
    matrix[..., points:] = border.mT
    return SymmetricFactors(matrix)


class MirroredFactors:
    """A mirrored wall's links, in an even and an odd half, at a quarter of the work.

    `halves` are the two parts A ± B of the matrix [[A, B], [B, A]] between the points. A resonance moves the leaves
    alike or oppositely, so it lies in one half, and the `even_resonances` come first. With R their rows at the first
    leaf's points, and Q those among themselves, each half solves

        [[A ± B, Rᵀ], [R, Q/2]] [λ₁ ± λ₂, 2μ] = [gaps₁ ± gaps₂, their own gaps].

    The half with fewer resonances is filled up with idle unknowns, so that the two are solved as one stack.
    """

    def __init__(self, halves: Array, border: Array, even_resonances: int) -> None:
        half = self._half = halves.shape[-1]
        self._resonances = even_resonances, len(border) - even_resonances
        most = max(self._resonances)
        borders = np.array([np.eye(most, half + most, half, dtype=border.dtype)] * 2)
        for its_border, chosen in zip(borders, (np.s_[:even_resonances], np.s_[even_resonances:]), strict=True):
            rows = border[chosen]
            among_themselves = rows[:, 2 * half :][:, chosen]
            its_border[: len(rows), : half + len(rows)] = np.hstack([rows[:, :half], among_themselves / 2])
        self._size = half + most
        self._factors = bordered_factors(halves, borders)

    def solve(self, gaps: Array) -> Array:
        """The forces (loads, links) that close these gaps."""
        half = self._half
        if self._size == half:
            return both_sides(*self._factors.solve(even_and_odd(gaps)))
        of_even, of_odd = self._resonances
        targets = np.zeros((2, len(gaps), self._size), dtype=gaps.dtype)
        targets[..., :half] = even_and_odd(gaps[:, : 2 * half])
        targets[0, :, half : half + of_even] = gaps[:, 2 * half : 2 * half + of_even]
        targets[1, :, half : half + of_odd] = gaps[:, 2 * half + of_even :]
        even, odd = self._factors.solve(targets)
        on_points = both_sides(even[:, :half], odd[:, :half])
        return np.concatenate([on_points, even[:, half : half + of_even] / 2, odd[:, half : half + of_odd] / 2], axis=1)
