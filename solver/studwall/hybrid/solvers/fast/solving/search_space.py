"""A GMRES that keeps what it has searched, for a matrix S that is solved many times.

A rough solve turns a lead into a direction z, whose image is w = S z. The lead is the residual r, unless that has
hardly moved and would give the same direction again: then it is the last image (Jiránek and Rozložník 2010). The images
are kept orthonormal, so the best solution among all directions so far is a projection:

    x = Σ (wᴴ b) z,    r = b - Σ (wᴴ b) w.

The few shapes that the rough solve gets badly wrong are the same for every b. So they are found once, and later solves
take a few steps where the first took many.
"""

from collections.abc import Callable

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.solvers.fast import tuning

# Leads (systems, size) -> a direction for each, and its image.
Search = Callable[[Array], tuple[Array, Array]]

# An image that adds less than this share of its squared length to the others is mostly rounding error. Below the second
# share enough cancels to spoil the right angles in single precision, so the work is done again.
_LEAST_NEW_SHARE = 1e-7
_SAFE_SHARE = 0.03
# A step that leaves more than this share of the residual has stalled.
_STALLED = 0.9


def _squared_lengths(vectors: Array) -> Array:
    return np.vecdot(vectors, vectors).real


def _to_unit_length(vectors: Array) -> Array:
    """(systems, 1): the factors that make them so."""
    return 1 / np.sqrt(_squared_lengths(vectors) + np.float32(1e-30))[:, None]


class SearchSpace:
    def __init__(self, size: int) -> None:
        self._directions = np.empty((tuning.MOST_DIRECTIONS, size), dtype=np.complex64)
        self._images = np.empty_like(self._directions)
        self._count = 0

    def _project(self, vectors: Array) -> tuple[Array, Array]:
        """The x among the kept directions whose image is nearest each vector, and what is left of that vector."""
        images = self._images[: self._count]
        amounts = (vectors.conj() @ images.T).conj()
        return amounts @ self._directions[: self._count], vectors - amounts @ images

    def _orthonormal(self, directions: Array, images: Array) -> tuple[Array, Array]:
        """Mixes them with the kept ones and with each other, so that their images are orthonormal to all."""
        scales = _to_unit_length(images)
        known, images = self._project(images * scales)
        directions = directions * scales - known
        precise = images.astype(complex)
        shares, mixes = np.linalg.eigh(precise @ precise.conj().T)
        is_new = shares > _LEAST_NEW_SHARE
        mixing = (mixes[:, is_new] / np.sqrt(shares[is_new])).conj().T.astype(np.complex64)
        if np.any(shares[is_new] < _SAFE_SHARE):
            return self._orthonormal(mixing @ directions, mixing @ images)
        return mixing @ directions, mixing @ images

    def _keep(self, directions: Array, images: Array) -> None:
        """When there is no more room, the space starts afresh from these."""
        room = len(self._images)
        start = self._count if self._count + len(images) <= room else 0
        self._count = min(start + len(images), room)
        self._directions[start : self._count] = directions[:room]
        self._images[start : self._count] = images[:room]

    def solve(self, search: Search, targets: Array, tolerance: float) -> Array | None:
        """x for targets b (systems, size), to this RMS relative residual; None if it does not get there."""
        squared_lengths = _squared_lengths(targets) + np.float32(1e-30)
        solution, residuals = self._project(targets)
        leads = residuals
        error_before = np.inf
        for _ in range(tuning.MOST_LINK_STEPS):
            error = np.sqrt(np.mean(_squared_lengths(residuals) / squared_lengths))
            if error <= tolerance:
                return solution
            if error < _STALLED * error_before:
                leads = residuals
            error_before = error
            directions, whole_images = search(leads)
            directions, images = self._orthonormal(directions, whole_images)
            # Leads that were not scaled would grow at each step of a stall, and overflow.
            leads = images if len(images) else whole_images * _to_unit_length(whole_images)
            self._keep(directions, images)
            amounts = residuals @ images.conj().T
            solution += amounts @ directions
            residuals = residuals - amounts @ images
        return None
