"""GMRES for several right-hand sides in step, so that each product is one large one. SciPy's takes them singly."""

from collections.abc import Callable

import numpy as np

from studwall.arrays import Array

# The residual may lie where `apply` is larger than it was seen to be, so no less than this is believed.
_LEAST_GAIN = 0.25


def gmres(apply: Callable[[Array], Array], targets: Array, tolerance: float, most: int) -> tuple[Array, float]:
    """Solves x + apply(x) = targets (systems, size) in at most `most` steps; also gives the relative error left.

    Where `apply` is small, adding the last residual to x is one more step, and costs no product. The error is then
    the residual times the size of `apply`, which the last step measured.
    """
    systems, size = targets.shape
    norms = np.sqrt(np.vecdot(targets, targets).real)
    norms[norms == 0] = 1
    basis = np.empty((systems, min(most, 4) + 1, size), dtype=targets.dtype)
    np.multiply(targets, 1 / norms[:, None], out=basis[:, 0])
    hessenberg = np.zeros((systems, basis.shape[1], basis.shape[1]), dtype=complex)
    # The residual's direction is the Hessenberg matrix's left null vector, which grows by one entry a step.
    null = np.zeros((systems, most + 1), dtype=complex)
    null[:, 0] = 1
    for step in range(1, most + 1):
        known = basis[:, :step]
        vector = apply(known[:, -1])
        overlaps = np.vecdot(known, vector[:, None])
        vector -= overlaps * known[:, 0] if step == 1 else (overlaps[:, None] @ known)[:, 0]
        length = np.sqrt(np.vecdot(vector, vector).real) + np.float32(1e-12)
        if step == basis.shape[1]:
            basis = np.concatenate([basis, np.empty_like(basis[:, : most + 1 - step])], axis=1)
            hessenberg = np.pad(hessenberg, [(0, 0), *[(0, basis.shape[1] - step)] * 2])
        np.multiply(vector, 1 / length[:, None], out=basis[:, step])
        column = hessenberg[:, : step + 1, step - 1]
        column[:, :step], column[:, step] = overlaps, length
        gain = float(np.sqrt(np.vdot(column, column).real / systems))
        column[:, step - 1] += 1
        null[:, step] = -np.vecdot(null[:, :step].conj(), column[:, :step]) / length
        squares = 1 / np.vecdot(null, null).real
        error = float(np.sqrt(squares.mean())) * min(1.0, max(gain, _LEAST_GAIN))
        if not error > tolerance:
            break
    # The residual in the basis, and the coordinates of the x that leaves it.
    residuals = null[:, : step + 1].conj() * squares[:, None]
    reached = np.eye(1, step) - residuals[:, :step]
    weights = residuals if gain < 1 else np.zeros_like(residuals)
    weights[:, :step] += np.linalg.solve(hessenberg[:, :step, :step], reached[..., None])[..., 0]
    return ((weights * norms[:, None]).astype(basis.dtype)[:, None] @ basis[:, : step + 1])[:, 0], error
