"""A member that is tied alike to two like leaves is its own mirror image in the wall's middle plane.

Its links then come in pairs (i, i′), and its motions are even or odd: λᵢ′ = ± sᵢ λᵢ, with a sign sᵢ for the way in
which the link is read. The two kinds do not couple, so one large system falls into two of half the size, at a quarter
of the work. Nothing is approximated.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.studs.modes import Modes

_ROOT_HALF = 0.5**0.5
# Even and odd links count as uncoupled below this share of their own flexibilities, which is about the rounding.
_MOST_COUPLING = 1e-6
# A mode with less than this share of its squared shape in one kind is left out of that kind.
_LEAST_SHARE = 1e-12


class Mirror(NamedTuple):
    """Link `second[i]` is the image of link `first[i]`, times `signs[i]`."""

    first: Array
    second: Array
    signs: Array

    def folded(self, values: Array) -> Array:
        """The even and odd parts (2, pairs, columns) of values (links, columns)."""
        own = values[self.first]
        images = values[self.second]
        images *= self.signs[:, None]
        halves = np.empty((2, *own.shape), dtype=own.dtype)
        np.add(own, images, out=halves[0])
        np.subtract(own, images, out=halves[1])
        halves *= _ROOT_HALF
        return halves

    def unfolded(self, halves: Array) -> Array:
        """The inverse of `folded`."""
        even, odd = halves
        values = np.empty((2 * len(even), even.shape[1]), dtype=even.dtype)
        values[self.first] = (even + odd) * _ROOT_HALF
        values[self.second] = (even - odd) * _ROOT_HALF * self.signs[:, None]
        return values

    def halves_of(self, modes: Modes) -> tuple[Modes, ...] | None:
        """The even modes and the odd ones, on the pairs. None unless an even force moves the member evenly."""
        shapes = self.folded(modes.shapes.T)
        # (term, kind of the rows, kind of the columns, pairs, pairs)
        residual = np.array([[self.folded(rows.T) for rows in self.folded(term)] for term in modes.residual])
        if not _are_uncoupled(shapes / np.hypot(modes.angular_frequencies, modes.cutoff_hz), residual[0]):
            return None
        squares = np.einsum("kpm,kpm->km", shapes, shapes)
        halves = []
        for kind, is_kept in enumerate(squares > _LEAST_SHARE * squares.sum(axis=0)):
            half = replace(
                modes,
                angular_frequencies=modes.angular_frequencies[is_kept],
                shapes=np.ascontiguousarray(shapes[kind].T[is_kept]),
                residual=residual[:, kind, kind].copy(),
            )
            halves.append(half)
        return tuple(halves)


def _are_uncoupled(static_shapes: Array, residual: Array) -> bool:
    """Whether the flexibility Σ φ φᵀ + R₀ has nothing between its even and its odd links.

    `static_shapes` (kind, pairs, modes) are the φ, and `residual` (kind, kind, pairs, pairs) is R₀.
    """
    even, odd = static_shapes
    coupling = odd @ even.T + residual[0, 1]
    of_modes = np.vecdot(even, even) + np.vecdot(odd, odd)
    own = np.sqrt((of_modes + np.diag(residual[0, 0] + residual[1, 1])) / 2)
    return bool(np.all(np.abs(coupling) <= _MOST_COUPLING * np.outer(own, own)))


def even_and_odd(values: Array) -> Array:
    """The stack of a + b and a - b, from values [a, b] along the last axis, where b are the images of a."""
    half = values.shape[-1] // 2
    first = values[..., :half]
    second = values[..., half:]
    return np.array([first + second, first - second])


def both_sides(even: Array, odd: Array) -> Array:
    """The inverse of `even_and_odd`."""
    return np.concatenate([even + odd, even - odd], axis=-1) * 0.5


def whole_of(even: Array, odd: Array) -> Array:
    """The matrix [[A, B], [B, A]], from A + B and A - B, which act on the even values and on the odd ones."""
    return np.concatenate([both_sides(even, odd), both_sides(even, -odd)])
