"""The array type used in annotations, and the one product that NumPy does wastefully."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def real_times(matrix: Array, values: Array) -> Array:
    """A real matrix times complex values of the same precision, at half the cost of a complex product."""
    return (matrix @ np.ascontiguousarray(values).view(matrix.dtype)).view(values.dtype)
