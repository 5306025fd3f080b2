"""The path round the wall's perimeter, from the first leaf to the last.

A leaf's edges are screwed to tracks and edge studs, and those are anchored to a surround that all leaves share.
The source leaf's reactions shake that surround, and the surround shakes the edges of the receiving leaf. The
surround moves far less than a free edge would, so the path is a small perturbation and its τ adds to the wall's.
"""

from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.operators.basis import Side
from studwall.hybrid.operators.leaves import Plate, plate
from studwall.wall.leaves import Leaf
from studwall.wall.wall import Wall


class EdgeForces(NamedTuple):
    """Mean square forces per length on one held edge, for each sine along that edge: (n,) and (m,)."""

    upright: Array
    level: Array


def _mean_square_receptance(modes: Plate, radiation: Array, edges_hz: Array) -> Array:
    """(m, n) in (m/Pa)²: the mean of 1/|Z|² over ω² between two frequencies.

    Z = a + ib, where a is linear in ω² and b nearly constant. So the mean is an arc tangent:

        (atan(a₁/b) - atan(a₂/b)) / (b (a₁ - a₂)).
    """
    at_low = modes.at(2 * np.pi * edges_hz[0]) + radiation
    at_high = modes.at(2 * np.pi * edges_hz[1]) + radiation
    damping = np.abs(at_low.imag + at_high.imag) / 2
    swept = damping * (at_low.real - at_high.real)
    return np.arctan2(swept, damping**2 + at_low.real * at_high.real) / swept


def edge_forces(wall: Wall, leaf: Leaf, x: Side, y: Side, radiation: Array, edges_hz: Array) -> EdgeForces:
    """Under a load of covariance Im D. A mode's reaction is Kirchhoff's shear force, and the modes add without phase:

        F²[n] = Σₘ Im D / |Z|² · (2/Lx) · (B kx (kx² + (2 - ν) ky²))²

    on an upright edge, and likewise with x and y exchanged. By reciprocity, this is also the power that is radiated
    when that edge is moved.
    """
    kx = x.sine_wavenumbers[:, None]
    ky = y.sine_wavenumbers
    modes = plate(wall, leaf, kx, ky, float(np.sqrt(np.mean(edges_hz**2))))
    mean_squares = np.abs(radiation.imag) * _mean_square_receptance(modes, radiation, edges_hz)
    rigidity = np.abs(modes.stiffness) / (kx**2 + ky**2) ** 2
    twisting = 2 - leaf.boards[0].poisson
    upright = 2 / x.length * (rigidity * kx * (kx**2 + twisting * ky**2)) ** 2
    level = 2 / y.length * (rigidity * ky * (ky**2 + twisting * kx**2)) ** 2
    return EdgeForces(np.sum(mean_squares * upright, axis=0), np.sum(mean_squares * level, axis=1))


def passed_by_edge(wall: Wall, leaf: Leaf, frequency: float) -> float:
    """The share t of a held edge's force that passes the fixing, a spring of `edge_stiffness` k_e per metre:

        t = 1 / √(1 + (Z_e / k_e)²),    Z_e = m″ω² / (√2 kb).

    Z_e is about the dynamic stiffness of a plate's free edge, and kb is the plate's bending wavenumber.
    """
    free_edge = leaf.surface_mass * (2 * np.pi * frequency) ** 2 / (np.sqrt(2) * leaf.bending_wavenumber(frequency))
    return float(1 / np.hypot(1, free_edge / wall.mechanisms.edge_stiffness))


def perimeter_trace(wall: Wall, x: Side, y: Side, radiation: Array, edges_hz: Array) -> float:
    """tr(Im D H Im D Hᴴ) of this path, as a mean between two frequencies. `radiation` (m, n) is the diagonal of D.

    Each length of surround moves by itself, with a velocity of Y, the `surround_mobility`, times the force per metre:

        trace = (Y t₁ t₂ / ω)² · Σ F₁² F₂²,

    summed over the four edges and the sines along each. 1 is the first leaf and 2 the last.
    """
    frequency = float(edges_hz.mean())
    first = wall.leaves[0]
    last = wall.leaves[-1]
    receptance = wall.mechanisms.surround_mobility / (2 * np.pi * frequency)
    receptance *= passed_by_edge(wall, first, frequency) * passed_by_edge(wall, last, frequency)
    source = edge_forces(wall, first, x, y, radiation, edges_hz)
    receiver = source if first == last else edge_forces(wall, last, x, y, radiation, edges_hz)
    by_upright_edges = 2 * receptance**2 * np.dot(source.upright, receiver.upright)
    by_level_edges = 2 * receptance**2 * np.dot(source.level, receiver.level)
    return float(by_upright_edges + by_level_edges)


def flanking_transmission(wall: Wall, frequency: float) -> float:
    """τ = 10^(-R/10) from the laboratory's stated limit, which is interpolated over log f and level beyond its ends."""
    bands_hz, levels = np.array(sorted(wall.laboratory.flanking_limit_db)).T
    return float(10 ** (-np.interp(np.log(frequency), np.log(bands_hz), levels) / 10))
