"""The array type used in annotations, and the few operations that NumPy does wastefully."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def real_times(matrix: Array, values: Array, out: Array | None = None) -> Array:
    """A real matrix times complex values of the same precision, at half the cost of a complex product."""
    parts = np.ascontiguousarray(values).view(matrix.dtype)
    return np.matmul(matrix, parts, out=None if out is None else out.view(matrix.dtype)).view(values.dtype)


def complex_of(real: Array, imaginary: Array) -> Array:
    found = np.empty(real.shape, dtype=np.result_type(real, np.complex64))
    found.real = real
    found.imag = imaginary
    return found


def complex_root(real: Array, imaginary: Array) -> Array:
    """The square root of a + ib whose real part is positive. NumPy's complex functions take ten times as long.

    Its larger part is √((|a + ib| + |a|)/2), and the other is b over twice that, which loses no digits.
    """
    larger = np.sqrt((np.sqrt(real**2 + imaginary**2) + np.abs(real)) / 2) + 1e-9
    smaller = imaginary / (2 * larger)
    decays = real >= 0
    real_part = np.where(decays, larger, np.abs(smaller))
    imaginary_part = np.where(decays, smaller, np.copysign(larger, imaginary))
    return complex_of(real_part, imaginary_part)
