"""A diffuse field as a quadrature over the directions of plane waves."""

import math
from functools import cache

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.operators.basis import PARITIES, Side, quarter
from studwall.hybrid.operators.radiation import gauss_rule
from studwall.hybrid.operators.transforms import Transform
from studwall.wall.materials import Air
from studwall.wall.wall import Wall

# Shapes of load that radiate less than this share of the strongest are left out.
_WEAKEST = 3e-4


def radiating_shapes(wall: Wall, frequency: float) -> float:
    """About how many loads make up a diffuse field."""
    k = 2 * np.pi * frequency / wall.air.sound_speed
    return k**2 * wall.area / (4 * np.pi) + 0.8 * k * (wall.width_m + wall.height_m) + 4


def _transforms(side: Side, wavenumbers: Array) -> tuple[Array, Array, Array]:
    """Each sine's Fourier transform about the wall's centre, less its class's phase, in three factors.

    For order n and h = kL/π it is √(8L)/π · n · 1/(n² - h²) · (cos or sin)(πh/2), for odd or even n. The factors
    are (2, orders), (2, rows, orders, columns) and (2, rows, columns), for wavenumbers (rows, columns).
    """
    orders = side.sine_orders.reshape(2, -1).astype(np.float32)
    squares = np.square(wavenumbers * side.length / np.pi).astype(np.float32)
    # A pole cancels against a zero of the last factor, so both use the same rounded h, which is never a whole number.
    squares = np.where(squares == np.rint(squares), np.nextafter(squares, np.float32(np.inf)), squares)
    angles = np.pi / 2 * np.sqrt(squares.astype(float))
    poles = orders.reshape(-1, 1) ** 2 - squares.ravel()
    poles = np.divide(np.float32(1), poles, out=poles).reshape(*orders.shape, *squares.shape).swapaxes(1, 2)
    waves = np.array([np.cos(angles), np.sin(angles)], dtype=np.float32)
    return orders * np.float32(np.sqrt(8 * side.length) / np.pi), poles, waves


@cache
def _lattice_step(strata: int) -> int:
    """Wave (i, j) is in stratum (j + step · i) mod `strata`. This step keeps a stratum's waves furthest apart."""

    def nearest(step: int) -> float:
        return min(math.hypot(rows, math.remainder(step * rows, strata)) for rows in range(1, strata + 1))

    return max(range(strata), key=nearest)


class PlaneWaves:
    """Loads W on a leaf's modes with W Wᵀ = Im D, in single precision.

    By the diffuse-field reciprocity relation (Shorter and Langley 2005), Im D is both the covariance of a diffuse
    field's load and the form that gives the radiated power.
    """

    def __init__(self, air: Air, x: Side, y: Side, frequency: float) -> None:
        omega = 2 * np.pi * frequency
        k = omega / air.sound_speed
        # Solid angle is uniform in kx and in the angle around the x axis.
        count_x, count_y = int(0.27 * k * np.hypot(x.length, y.length)) + 3, int(0.27 * k * y.length) + 3
        count_x += -count_x % 4 if count_x > 20 else 0  # neighbouring lines then share a rule
        nodes, weights = (values[count_x:] for values in gauss_rule(2 * count_x))
        kx, angles = k * (2 * nodes - 1), np.pi / 2 * (np.arange(count_y) + 0.5) / count_y
        amplitudes = np.sqrt(air.density * omega**2 * k * weights / (np.pi * count_y)).astype(np.float32)
        orders, poles, waves = _transforms(x, kx[None])
        self._x = orders[..., None] * poles[:, 0] * (waves * amplitudes)
        self._orders, self._poles, self._waves = _transforms(y, np.sqrt(k**2 - kx**2)[:, None] * np.sin(angles))

    def random(self, generator: np.random.Generator, count: int, strata: int = 1) -> Array:
        """(count, orders along x, orders along y): loads from waves of random phase, with a mean covariance of Im D.

        The power scatters mostly because neighbouring waves interfere. With several `strata`, the waves are dealt
        out among that many loads in turn, so that no neighbours share one. `count` is then a multiple of `strata`.
        """
        _, count_x, half_y, count_y = self._poles.shape
        # A bit for the real and the imaginary part of each wave, in each half along x, for each load.
        shape = 2, count_x, count_y, 2 * count * 2
        bits = np.unpackbits(
            np.frombuffer(generator.bytes(-(-math.prod(shape) // 8)), np.uint8), count=math.prod(shape)
        )
        signs = bits.reshape(shape) - np.float32(0.5)
        signs *= self._waves[..., None]
        if strata > 1:
            of_wave = (_lattice_step(strata) * np.arange(count_x)[:, None] + np.arange(count_y)) % strata
            of_load = np.repeat(np.arange(count) % strata, 4)
            signs *= (of_wave[..., None] == of_load) * np.float32(math.sqrt(strata))
        along_y = (self._poles @ signs).view(np.complex64).reshape(2, count_x, half_y, count, 2)
        along_y = np.multiply(along_y.transpose(3, 4, 1, 0, 2), self._orders * np.float32(np.sqrt(2)), order="C")
        return real_times(self._x, along_y.reshape(count, 2, count_x, -1)).reshape(count, -1, 2 * half_y)

    def radiated(self, displacements: Array) -> Array:
        """uᴴ Im D u in N m, for each field of one leaf (loads, orders along x, orders along y)."""
        count, (_, count_x, half_y, _) = len(displacements), self._poles.shape
        along_x = real_times(self._x.swapaxes(1, 2), displacements.reshape(count, 2, -1, 2 * half_y))
        along_x = (along_x.reshape(count, 2, count_x, 2, half_y) * self._orders).transpose(3, 2, 4, 0, 1)
        waves = real_times(self._poles.swapaxes(2, 3), along_x.reshape(2, count_x, half_y, 2 * count))
        waves = waves.view(np.float32).reshape(-1, 4 * count)
        # Scaled first, since the square of a displacement in metres can be too small for single precision.
        scale = np.abs(waves[:: len(waves) // 64 + 1]).max() + np.float32(1e-35)
        waves *= (self._waves / scale).reshape(-1, 1)
        return np.einsum("wf,wf->f", waves, waves).reshape(count, 4).sum(axis=1, dtype=float) * float(scale) ** 2

    def on_cosines(self, x: Transform, y: Transform) -> Array:
        """(cosines along x, cosines along y): the mean square of the diffuse field's load on each."""
        along_y = (y.onto_cosines * self._orders[:, None])[:, None] @ self._poles
        along_y = np.vecdot(along_y, along_y * np.square(self._waves)[:, :, None])
        along_x = np.square(x.onto_cosines @ self._x).reshape(-1, self._x.shape[2])
        return along_x @ np.hstack(list(along_y))

    def principal(self) -> Array:
        """(rank, orders along x, orders along y): the fewest loads whose outer products sum to Im D."""
        along_y = self._orders[:, None, :, None] * self._poles * self._waves[:, :, None]
        waves = np.einsum("ami,binj->abmnij", self._x, along_y)
        half_x, half_y = waves.shape[2:4]
        waves = waves.reshape(4, half_x * half_y, -1).astype(float)
        powers, mixes = np.linalg.eigh(waves.swapaxes(1, 2) @ waves)
        strong, loads = powers > _WEAKEST * powers.max(), []
        for number, parity in enumerate(PARITIES):
            shapes = waves[number] @ mixes[number][:, strong[number]]
            loads.append(np.zeros((shapes.shape[1], 2 * half_x, 2 * half_y), dtype=np.complex64))
            quarter(loads[-1], parity)[:] = shapes.T.reshape(-1, half_x, half_y)
        return np.concatenate(loads)
