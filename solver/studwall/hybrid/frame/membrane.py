"""A leaf's receptance in its own plane, between the screws of one member.

The leaf is free in its plane, and is described by the shapes cos(mπx/W) cos(nπy/L), with x across the member. A force
along x on a shape of the wavenumber κ and the direction φ drives a longitudinal and a shear wave:

    g = cos²φ / (K κ² (1 + iη) - m″ω²) + sin²φ / (G κ² (1 + iη) - m″ω²),    in m/Pa,

and a force along y the same with cos and sin exchanged. K and G are the leaf's stiffnesses against stretching and
shear. The uniform shape is the whole leaf sliding as a mass, and the short ones are the dent round a screw.

Those shapes are right on average, but misplace the few lowest modes, and lack the leaf's free turn. So the true modes
of a free sheet take their place at the low end, and give way to them smoothly.

Like members share one receptance: the mean of what each meets when their forces are correlated as the pressures of a
diffuse field are, by γ = sin(kΔx)/(kΔx). So long sound waves move all members together, and each has its own bay of
leaf to move. Under short waves, each meets the whole leaf alone.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array, complex_of, real_times
from studwall.hybrid.frame.free_sheet import sheet_modes
from studwall.hybrid.frame.in_plane import ScrewRow

# Shapes count up to this many radians across a screw's patch. The rest would add under 2 % to its own compliance.
_RADIANS_ON_A_PATCH = 8.0
_SHORTEST_WAVENUMBER = 800.0  # rad/m
# A shape's mass counts up to this multiple of the shear wave's wavenumber, and this many orders more.
_DYNAMIC_REACH = 3.0
_SPARE_ORDERS = 8
# About this many true modes are used. Below this share of the last one's stiffness, they alone count.
_TRUE_MODES = 60
_WHOLLY_TRUE = 0.4
# The receptance is kept at this many frequencies, which are those of a usual band.
_LINES_KEPT = 16


def _cosines(length: float, places: tuple[float, ...], patch: float) -> tuple[Array, Array]:
    """The wavenumbers (orders,) in rad/m, and the orthonormal cosines' means over each patch (orders, places)."""
    reach = min(_RADIANS_ON_A_PATCH / patch, _SHORTEST_WAVENUMBER)
    wavenumbers = np.pi / length * np.arange(int(reach * length / np.pi) + _SPARE_ORDERS)
    norms = np.sqrt(np.where(wavenumbers == 0, 1, 2) / length)
    means = norms * np.sinc(wavenumbers * patch / (2 * np.pi))
    return wavenumbers, means[:, None] * np.cos(np.outer(wavenumbers, places))


class _Waves(NamedTuple):
    """For the longitudinal and the shear wave (2, m, n): K κ² or G κ² in Pa/m.

    `static` (direction, 2, m, n) in m/Pa is each wave's term of g at rest and undamped, as far as the true modes leave
    that wave to the cosines.
    """

    stiffnesses: Array
    static: Array

    def first(self, count_m: int, count_n: int) -> "_Waves":
        return _Waves(*(values[..., :count_m, :count_n] for values in self))


class Membrane:
    """A leaf as one row of screws meets it. Its directions are across the member, and then along it."""

    def __init__(self, row: ScrewRow) -> None:
        self._row = row
        across, self._at_members = _cosines(row.width, row.neighbours, row.patch)
        along, self._at_screws = _cosines(row.length, row.stations, row.patch)
        self._distances = np.subtract.outer(row.neighbours, row.neighbours)
        self._across = across[:, None]
        self._along = along
        # By Weyl's count, N = S m″ω² (1/K + 1/G) / 4π.
        self._stiffest = 4 * np.pi * _TRUE_MODES / (row.width * row.length * (1 / row.stretching + 1 / row.shearing))
        true = sheet_modes(row.stretching, row.shearing, row.width, row.length, self._stiffest)
        self._true_stiffnesses = true.stiffnesses * (1 + 1j * row.loss_factor)
        self._true_shares = self._true_share(true.stiffnesses)
        # (members, modes, direction · screws)
        at_screws = true.at(row.neighbours, row.stations).transpose(2, 0, 1, 3)
        self._true_shapes = at_screws.reshape(*at_screws.shape[:2], -1)
        # (direction, m, screws²): the static receptance, summed over n once for all frequencies.
        pairs = np.einsum("ni,nj->nij", self._at_screws, self._at_screws).reshape(len(along), -1)
        self._static = self._waves(len(across), len(along)).static.sum(axis=1) @ pairs
        self._longest = self._waves(0, 0)
        self._latest: dict[float, Array] = {}

    def _true_share(self, stiffnesses: Array) -> Array:
        """How far the true modes stand for the cosines, at these values of m″ω²: from one down to zero."""
        progress = np.clip((stiffnesses / self._stiffest - _WHOLLY_TRUE) / (1 - _WHOLLY_TRUE), 0, 1)
        # The cosine is dear, and nearly all shapes lie beyond the true modes.
        return (1 + np.cos(np.pi * progress, out=np.full(progress.shape, -1.0), where=progress < 1)) / 2

    def _waves(self, count_m: int, count_n: int) -> _Waves:
        """The uniform shape has no direction."""
        across = self._across[:count_m] ** 2
        squares = across + self._along[:count_n] ** 2
        stiffnesses = np.array([self._row.stretching * squares, self._row.shearing * squares])
        shares = 1 - self._true_share(stiffnesses)
        stiffnesses = np.maximum(stiffnesses, 1.0)
        cos_squared = across / np.maximum(squares, 1e-30)
        polarisations = np.array([[cos_squared, 1 - cos_squared], [1 - cos_squared, cos_squared]])
        return _Waves(stiffnesses, polarisations * (shares / stiffnesses))

    def _longest_waves(self, count_m: int, count_n: int) -> _Waves:
        """They are kept for the highest frequency so far, which has the most."""
        known_m, known_n = self._longest.stiffnesses.shape[1:]
        if count_m > known_m or count_n > known_n:
            self._longest = self._waves(max(count_m, known_m), max(count_n, known_n))
        return self._longest.first(count_m, count_n)

    def _by_cosines(self, omega: float, correlations: Array) -> Array:
        """(direction, screws, screws) in m/N. On the row's own line, a force across it moves no screw along it."""
        row = self._row
        # (m,) in 1/m: Σ γᵢⱼ cₘ(xᵢ) cₘ(xⱼ) / N over the N members, for the cosines c across them.
        weights = np.vecdot(self._at_members @ correlations, self._at_members)
        screws = len(row.stations)
        static = (weights @ self._static).reshape(2, screws, screws)

        reach = _DYNAMIC_REACH * omega * math.sqrt(row.surface_mass / row.shearing)
        count_m = min(int(reach * row.width / np.pi) + _SPARE_ORDERS * len(row.neighbours), len(self._across))
        count_n = min(int(reach * row.length / np.pi) + _SPARE_ORDERS, len(self._along))
        waves = self._longest_waves(count_m, count_n)
        # Mass adds m″ω² / (k (1 + iη) - m″ω²) times a wave's static term. Real arithmetic finds that sooner.
        inertia = row.surface_mass * omega**2
        real = waves.stiffnesses - inertia
        imaginary = waves.stiffnesses * row.loss_factor
        scale = (inertia * weights[:count_m, None]) / (real * real + imaginary * imaginary)
        real *= scale
        imaginary *= scale
        by_order = complex_of(*(np.einsum("dwmn,wmn->dn", waves.static, part) for part in (real, imaginary))).conj()
        at_screws = self._at_screws[:count_n]
        return (static + real_times(at_screws.T, by_order[:, :, None] * at_screws)) / (1 + 1j * row.loss_factor)

    def _by_true_modes(self, omega: float, correlations: Array) -> Array:
        """(direction · screws, direction · screws) in m/N."""
        shapes = self._true_shapes
        members, _, links = shapes.shape
        receptances = self._true_shares / (self._true_stiffnesses - self._row.surface_mass * omega**2)
        driven = (correlations @ shapes.reshape(members, -1)).reshape(shapes.shape) * receptances[:, None]
        return real_times(shapes.reshape(-1, links).T, driven.reshape(-1, links))

    def _receptance(self, omega: float) -> Array:
        correlations = np.sinc(omega / self._row.sound_speed / np.pi * self._distances) / len(self._distances)
        screws = len(self._row.stations)
        total = self._by_true_modes(omega, correlations).reshape(2, screws, 2, screws)
        for direction, by_cosines in enumerate(self._by_cosines(omega, correlations)):
            total[direction, :, direction] += by_cosines
        return total

    def receptance(self, omega: float) -> Array:
        """(direction, screws, direction, screws) in m/N. Like leaves and a balance of power ask for it again."""
        if (known := self._latest.get(omega)) is None:
            known = self._receptance(omega)
            self._latest = dict([*self._latest.items(), (omega, known)][-_LINES_KEPT:])
        return known


@lru_cache(maxsize=16)
def membrane_of(row: ScrewRow) -> Membrane:
    return Membrane(row)
