"""Between the leaves' sines and the cosines, in single precision, and the air that is diagonal on each.

A cavity is diagonal on the cosines. A field extended by zero is half its odd plus half its even extension, so the
Rayleigh convolution is diagonal too: a quarter each on sine-sine, sine-cosine, cosine-sine and cosine-cosine.
"""

from typing import NamedTuple

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.operators.basis import Side


def in_halves(blocks: Array, values: Array) -> Array:
    """Two blocks (2, rows, columns) times complex values (..., 2 * columns, any): one block for each parity."""
    *stack, _, last = values.shape
    return real_times(blocks, values.reshape(*stack, 2, -1, last)).reshape(*stack, -1, last)


class Transform:
    """Along one side, on the second last axis of a field."""

    def __init__(self, side: Side) -> None:
        self._from_cosines = side.projection.astype(np.float32)
        self.onto_cosines = np.ascontiguousarray(self._from_cosines.swapaxes(1, 2))
        self._squares = self._from_cosines**2

    def to_cosines(self, values: Array) -> Array:
        return in_halves(self.onto_cosines, values)

    def from_cosines(self, values: Array) -> Array:
        return in_halves(self._from_cosines, values)

    def diagonal(self, values: Array) -> Array:
        """The diagonal on the sines of an operator that is diagonal on the cosines."""
        return in_halves(self._squares, values)


def turned(values: Array) -> Array:
    """With the last two axes swapped, so that the other side can be transformed."""
    return np.ascontiguousarray(values.swapaxes(-1, -2))


class Radiation(NamedTuple):
    """The four diagonals of the direct-field stiffness, in Pa/m. Those with cosines along y are `turned`."""

    sine_sine: Array
    cosine_sine: Array
    sine_cosine: Array
    cosine_cosine: Array

    @classmethod
    def of(cls, spectrum: Array, x: Side, y: Side) -> "Radiation":
        """From `Rayleigh.spectrum`."""
        quarters = spectrum * np.float32(0.25)
        sines, cosines = quarters[x.sine_orders], quarters[x.cosine_orders]
        on_sines = (np.take(rows, y.sine_orders, axis=1) for rows in (sines, cosines))
        return cls(*on_sines, *(rows.T[y.cosine_orders] for rows in (sines, cosines)))

    def diagonal(self, x: Transform, y: Transform) -> Array:
        """Each mode's own direct-field stiffness (orders along x, orders along y)."""
        with_cosines = x.diagonal(self.cosine_sine + y.diagonal(self.cosine_cosine).T)
        return self.sine_sine + y.diagonal(self.sine_cosine).T + with_cosines
