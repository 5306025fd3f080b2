"""Orthonormal sines (the leaves, eq. 3) and cosines (the cavities, eq. 8) along one side of the wall."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import jv

from studwall.arrays import Array
from studwall.hybrid.frame.links import Span

# The four symmetry classes, as the half along x and the half along y of `Side`'s orders.
PARITIES = ((0, 0), (0, 1), (1, 0), (1, 1))
# A sine spreads over the cosines next to it, so there are more cosines: in each half, this many and this share more.
# More cost time in every transform. `truncation` raises both, and validation/verify.py shows what that changes.
_EXTRA_COSINES = 4
_EXTRA_SHARE_OF_COSINES = 0.08


def sines(orders: Array, length: float, spans: Sequence[Span]) -> Array:
    """(orders, spans) in 1/√m: the shape √(2/L) sin(kx), with k = mπ/L, as each span reads it.

    A span of width 2a round x₀ weights the shape by √(2d + 1) times Legendre's polynomial of degree d. It reads

        √(2/L) · sin(k x₀ + dπ/2) · √(2d + 1) j_d(ka),

    where j_d(z) = √(π/2z) J_(d+½)(z) is the spherical Bessel function. A point has a = 0 and d = 0.
    """
    centres, sizes, degrees = np.array(spans, dtype=float).reshape(-1, 3).T
    wavenumbers = np.pi * orders[:, None] / length
    values = np.sqrt(2 / length) * np.sin(wavenumbers * centres + degrees * np.pi / 2)
    for size, degree in {(span.size, span.order) for span in spans} - {(0, 0)}:
        ka = wavenumbers * size / 2 + 1e-30
        averaging = np.sqrt((2 * degree + 1) * np.pi / (2 * ka)) * jv(degree + 0.5, ka)
        values[:, (sizes == size) & (degrees == degree)] *= averaging
    return values


def projection(sine_orders: Array, cosine_orders: Array) -> Array:
    """(..., sines, cosines): the inner products of the orthonormal shapes, which couple a leaf to a cavity.

        ∫₀¹ sin(mπx) cos(pπx) dx = 2m / (π (m² - p²)) where m + p is odd, and 0 where it is even.

    That is eq. 18, whose indices are exchanged in print. The shapes' norms add a factor of 2, or √2 for p = 0.
    """
    m = sine_orders[..., :, None]
    p = cosine_orders[..., None, :]
    is_odd = (m + p) % 2 == 1
    norms = np.where(p == 0, np.sqrt(2), 2)
    return is_odd * norms * 2 * m / (np.pi * np.where(is_odd, m**2 - p**2, 1))


def _by_parity(half: int) -> Array:
    """0, 2, 4, … and then 1, 3, 5, …, with `half` of each."""
    return np.concatenate([np.arange(0, 2 * half, 2), np.arange(1, 2 * half, 2)])


@dataclass(frozen=True)
class Side:
    """The first half of each list of orders is symmetric about the wall's centre, and the second antisymmetric.

    So the sines run 1, 3, 5, …, 2, 4, 6, … and the cosines 0, 2, 4, …, 1, 3, 5, …. Air never couples the halves, and
    every transform is two blocks.
    """

    length: float
    sine_orders: Array
    cosine_orders: Array

    @classmethod
    def up_to(cls, wavenumber: float, length: float, truncation: float = 1.0) -> "Side":
        """Sines to this wavenumber in rad/m, and enough cosines to describe them."""
        half = int(np.ceil(wavenumber * length / (2 * np.pi)))
        extra = int(np.ceil((_EXTRA_COSINES + _EXTRA_SHARE_OF_COSINES * half) * truncation**2))
        return cls(length, 1 + _by_parity(half), _by_parity(half + extra))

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
    """One symmetry class of an array (..., m, n), as a view."""
    rows = modal.shape[-2] // 2
    columns = modal.shape[-1] // 2
    along_x = slice(parity[0] * rows, (parity[0] + 1) * rows)
    along_y = slice(parity[1] * columns, (parity[1] + 1) * columns)
    return modal[..., along_x, along_y]
