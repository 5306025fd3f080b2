"""The array type used in annotations, and the few operations that NumPy does wastefully."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def real_times(matrix: Array, values: Array) -> Array:
    """A real matrix times complex values of the same precision, at half the cost of a complex product."""
    return (matrix @ np.ascontiguousarray(values).view(matrix.dtype)).view(values.dtype)


def complex_of(real: Array, imaginary: Array) -> Array:
    found = np.empty(real.shape, dtype=np.result_type(real, np.complex64))
    found.real, found.imag = real, imaginary
    return found


def complex_root(real: Array, imaginary: Array) -> Array:
    """The square root whose real part is positive. NumPy's complex functions take ten times as long."""
    larger = np.sqrt((np.sqrt(real**2 + imaginary**2) + np.abs(real)) / 2) + 1e-9
    smaller, decays = imaginary / (2 * larger), real >= 0
    return complex_of(
        np.where(decays, larger, np.abs(smaller)), np.where(decays, smaller, np.copysign(larger, imaginary))
    )
