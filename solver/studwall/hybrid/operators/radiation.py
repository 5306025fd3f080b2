"""The direct-field stiffness of a baffled leaf, from the Rayleigh integral.

D[mn, pq] = ∫∫ Fx_mp(u) Fy_nq(v) g(u, v) du dv over the wall, where F correlates two sines and
g = -ρω² exp(-ikR)/(2πR). D is in Pa/m; its imaginary part, which radiates, is positive. It is eq. 34 of
Van den Wyngaert (2018).
"""

from functools import cache

import numpy as np
from scipy.special import roots_legendre

from studwall.arrays import Array, real_times
from studwall.hybrid.operators.basis import Side
from studwall.wall.materials import Air


@cache
def gauss_rule(count: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = roots_legendre(count)
    return (nodes + 1) / 2, weights / 2


def graded_rule(length: float, wavenumber: float) -> tuple[Array, Array]:
    """Nodes and weights on [0, length] for waves up to `wavenumber`, crowded towards the singularity at 0."""
    near = min(length / 2, 6 / wavenumber)
    edges = [0.0, *(near / 4.0 ** np.arange(6, -1, -1))]
    counts = [4] * 6 + [7]
    panels = int(np.ceil((length - near) * wavenumber / 300))
    edges += list(np.linspace(near, length, panels + 1)[1:])
    counts += [int(0.066 * wavenumber * (length - near) / panels) * 4 + 12] * panels
    rules = [(low, high - low, *gauss_rule(count)) for low, high, count in zip(edges, edges[1:], counts, strict=False)]
    return (
        np.concatenate([low + size * nodes for low, size, nodes, _ in rules]),
        np.concatenate([size * weights for _, size, _, weights in rules]),
    )


def correlations(orders: Array, length: float, lags: Array) -> Array:
    """F (orders, orders, lags) for sines of one parity."""
    a = (np.pi * orders / length)[:, None]
    sine = np.sin(a * lags)
    crossed = a[:, None] * sine[None] - a[None] * sine[:, None]
    found = 4 / length * crossed / (a[:, None] ** 2 - a[None] ** 2 + np.eye(len(orders))[..., None])
    found[np.diag_indices(len(orders))] = 2 * ((1 - lags / length) * np.cos(a * lags) + sine / (a * length))
    return found


def separable_matrix(x_pairs: Array, kernel: Array, y_pairs: Array, m: Array, n: Array) -> Array:
    """Σ x_pairs[m, m', u] kernel[u, v] y_pairs[n, n', v] for the modes (m[i], n[i]), as a square matrix."""
    along_y = real_times(y_pairs.reshape(-1, y_pairs.shape[2]), kernel.T)
    whole = real_times(x_pairs.reshape(-1, x_pairs.shape[2]), along_y.T).ravel()
    orders_x, orders_y = len(x_pairs), len(y_pairs)
    rows, columns = (m * orders_x * orders_y + n) * orders_y, m * orders_y**2 + n
    return whole[rows[:, None] + columns]


class Rayleigh:
    """The integral's grid for modes on two sides, at frequencies up to `highest_hz`."""

    def __init__(self, air: Air, x: Side, y: Side, highest_hz: float) -> None:
        self._air, self._sides = air, (x, y)
        acoustic = 2 * np.pi * highest_hz / air.sound_speed
        self._rules = [graded_rule(side.length, side.cosine_wavenumbers.max() + acoustic) for side in (x, y)]
        (u, u_weights), (v, v_weights) = self._rules
        self._distances = np.hypot(u[:, None], v)
        self._weights = u_weights[:, None] * v_weights / (2 * np.pi * self._distances)
        self._single = self._distances.astype(np.float32), self._weights.astype(np.float32)
        self._cosines = [
            (2 * np.cos(np.pi / side.length * np.outer(np.arange(side.cosine_orders.size), lags))).astype(np.float32)
            for side, (lags, _) in zip(self._sides, self._rules, strict=True)
        ]

    def matrix(self, frequency: float, parity: tuple[int, int], m: Array, n: Array) -> Array:
        """D in Pa/m between the modes of one parity class that have these indices within it."""
        omega = 2 * np.pi * frequency
        phase = omega / self._air.sound_speed * self._distances
        kernel = -self._air.density * omega**2 * self._weights * np.exp(-1j * phase)
        x_pairs, y_pairs = (
            correlations(side.sine_orders.reshape(2, -1)[half, : indices.max() + 1], side.length, lags)
            for side, half, indices, (lags, _) in zip(self._sides, parity, (m, n), self._rules, strict=True)
        )
        return separable_matrix(x_pairs, kernel, y_pairs, m, n)

    def spectrum(self, frequency: float) -> Array:
        """The transform of g, cut off at the wall's size, at wavenumbers (pπ/Lx, qπ/Ly); single precision.

        On a domain twice the wall's size the convolution is diagonal, with these values.
        """
        omega = 2 * np.pi * frequency
        distances, weights = self._single
        phase = np.float32(omega / self._air.sound_speed) * distances
        real, imaginary = (self._cosines[0] @ (wave(phase) * weights) @ self._cosines[1].T for wave in (np.cos, np.sin))
        return np.float32(self._air.density * omega**2) * (1j * imaginary - real)
