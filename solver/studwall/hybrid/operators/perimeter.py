"""The path round the wall's perimeter, from the first leaf to the last.

A leaf's edges are screwed to tracks and edge studs, and those are anchored to a surround that all leaves share.
The source leaf's reactions shake that surround, and the surround shakes the edges of the receiving leaf. The
surround moves far less than a free edge would, so the path is a small perturbation and its τ adds to the wall's.
"""

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.operators.basis import Side
from studwall.hybrid.operators.leaves import Plate, plate
from studwall.wall.leaves import Leaf
from studwall.wall.wall import Wall


def _mean_square_receptance(own: Plate, radiation: Array, edges_hz: Array) -> Array:
    """The mean of 1/|Z|² of each mode over ω² between two frequencies, in closed form: it is an arc tangent."""
    low, high = (own.at(2 * np.pi * edge) + radiation for edge in edges_hz)
    damping, low, high = np.abs(low.imag + high.imag) / 2, low.real, high.real
    return np.arctan2(damping * (low - high), damping**2 + low * high) / (damping * (low - high))


def _edge_forces(wall: Wall, leaf: Leaf, x: Side, y: Side, radiation: Array, edges_hz: Array) -> list[Array]:
    """The mean square line force on one held edge under a load of covariance Im D, for each sine along that edge.

    First for an upright edge, then for a level one. A mode's reaction is Kirchhoff's shear force, and the modes
    add without phase. By reciprocity, this is also the power radiated when that edge is moved.
    """
    kx, ky = x.sine_wavenumbers[:, None], y.sine_wavenumbers
    own = plate(wall, leaf, kx, ky, float(np.sqrt(np.mean(edges_hz**2))))
    amplitudes = np.abs(radiation.imag) * _mean_square_receptance(own, radiation, edges_hz)
    rigidity = np.abs(own.stiffness) / (kx**2 + ky**2) ** 2
    twisting = 2 - leaf.boards[0].poisson
    upright = 2 / x.length * (rigidity * kx * (kx**2 + twisting * ky**2)) ** 2
    level = 2 / y.length * (rigidity * ky * (ky**2 + twisting * kx**2)) ** 2
    return [np.sum(amplitudes * upright, axis=0), np.sum(amplitudes * level, axis=1)]


def _passed_by_edge(wall: Wall, leaf: Leaf, frequency: float) -> float:
    """The share of a held edge's force that passes the fixing, a spring of `edge_stiffness` per metre.

    The free edge of a plate has a dynamic stiffness of about m ω²/(√2 k), with k its bending wavenumber.
    """
    edge = leaf.surface_mass * (2 * np.pi * frequency) ** 2 / (np.sqrt(2) * leaf.bending_wavenumber(frequency))
    return float(1 / np.hypot(1, edge / wall.mechanisms.edge_stiffness))


def perimeter_trace(wall: Wall, x: Side, y: Side, radiation: Array, edges_hz: Array) -> float:
    """tr(Im D H Im D Hᴴ) of this path, as a mean between two frequencies. `radiation` is the diagonal of D.

    Each length of surround moves by itself, with a velocity of `surround_mobility` times the force per metre.
    """
    frequency, ends = float(edges_hz.mean()), (wall.leaves[0], wall.leaves[-1])
    receptance = wall.mechanisms.surround_mobility / (2 * np.pi * frequency)
    receptance *= _passed_by_edge(wall, ends[0], frequency) * _passed_by_edge(wall, ends[1], frequency)
    source = _edge_forces(wall, ends[0], x, y, radiation, edges_hz)
    receiver = source if ends[0] == ends[1] else _edge_forces(wall, ends[1], x, y, radiation, edges_hz)
    # There are two edges of each kind.
    return float(sum(2 * receptance**2 * np.dot(*forces) for forces in zip(source, receiver, strict=True)))


def flanking_transmission(wall: Wall, frequency: float) -> float:
    """τ from the laboratory's stated limit: straight lines over log frequency, and level beyond their ends."""
    bands_hz, levels = np.array(sorted(wall.laboratory.flanking_limit_db)).T
    return float(10 ** (-np.interp(np.log(frequency), np.log(bands_hz), levels) / 10))
