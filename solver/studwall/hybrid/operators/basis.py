"""Orthonormal sines (the leaves) and cosines (the cavities) along one side of the wall."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import jv

from studwall.arrays import Array
from studwall.hybrid.frame.links import Span

# The four symmetry classes, as the half along x and the half along y of `Side`'s orders.
PARITIES = ((0, 0), (0, 1), (1, 0), (1, 1))


def sines(orders: Array, length: float, spans: Sequence[Span]) -> Array:
    """(orders, spans) in 1/√m: √(2/L) sin(mπx/L), weighted over each span as its order says.

    The mean of exp(ikx) against Legendre's polynomial of order n over a half-width a is iⁿ jₙ(ka).
    """
    centres, sizes, degrees = np.array(spans, dtype=float).reshape(-1, 3).T
    wavenumbers = np.pi * orders[:, None] / length
    found = np.sqrt(2 / length) * np.sin(wavenumbers * centres + degrees * np.pi / 2)
    for size, degree in {(span.size, span.order) for span in spans} - {(0, 0)}:
        phases = wavenumbers * size / 2 + 1e-30
        weights = np.sqrt((2 * degree + 1) * np.pi / (2 * phases)) * jv(degree + 0.5, phases)
        found[:, (sizes == size) & (degrees == degree)] *= weights
    return found


def projection(sine_orders: Array, cosine_orders: Array) -> Array:
    """(..., sines, cosines): their inner products (Van den Wyngaert 2018, eq. 18, corrected)."""
    m, p = sine_orders[..., :, None], cosine_orders[..., None, :]
    odd = (m + p) % 2 == 1
    return odd * np.where(p == 0, np.sqrt(2), 2) * 2 * m / (np.pi * np.where(odd, m**2 - p**2, 1))


@dataclass(frozen=True)
class Side:
    """The first half of each list of orders is symmetric about the wall's centre, and the second antisymmetric.

    Air never couples the halves, so every transform is two blocks.
    """

    length: float
    sine_orders: Array
    cosine_orders: Array

    @classmethod
    def up_to(cls, wavenumber: float, length: float, truncation: float = 1.0) -> "Side":
        """Sines to this wavenumber in rad/m, and enough cosines to describe them."""
        half = int(np.ceil(wavenumber * length / (2 * np.pi)))
        cosine_half = half + int(np.ceil((4 + 0.08 * half) * truncation**2))

        def by_parity(count: int) -> Array:
            return np.arange(2 * count).reshape(-1, 2).T.ravel()

        return cls(length, 1 + by_parity(half), by_parity(cosine_half))

    @property
    def sine_wavenumbers(self) -> Array:
        return np.pi * self.sine_orders / self.length

    @property
    def cosine_wavenumbers(self) -> Array:
        return np.pi * self.cosine_orders / self.length

    @cached_property
    def projection(self) -> Array:
        """(2, sines in a half, cosines in a half)."""
        return projection(self.sine_orders.reshape(2, -1), self.cosine_orders.reshape(2, -1))


def quarter(modal: Array, parity: tuple[int, int]) -> Array:
    """One symmetry class of an array (..., orders along x, orders along y), as a view."""
    rows, columns = (size // 2 for size in modal.shape[-2:])
    return modal[..., parity[0] * rows : (parity[0] + 1) * rows, parity[1] * columns : (parity[1] + 1) * columns]
