"""The balance of power at one line. Each term is found from the motion and its own law, and none as a remainder.

A force f does the work ω/2 Im(uᴴ f) on a displacement u. The factor ω/2 is left out here, for only ratios are wanted.
The leaves' equations, (Z + D + K) u + Cᵀ λ = f, then give

    Im(uᴴ f) - u₁ᴴ Im D u₁  =  uᴴ Im Z u  +  uᴴ Im K u  -  λᴴ Im A λ  +  u_Nᴴ Im D u_N.

On the left is what enters from the room. On the right are the leaves, the cavities, the frame with the leaves' short
modes, and what the last leaf radiates.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.frame.film import SqueezeFilm
from studwall.hybrid.operators.leaves import plate
from studwall.hybrid.operators.transforms import turned
from studwall.hybrid.power.diffuse_state import DiffuseState

RADIATED = "radiated"


class Balance(NamedTuple):
    """`taken` is by what takes it. The last leaf gets `by_cavity`, and `by_points` (points,) from the frame."""

    entering: float
    taken: dict[str, float]
    by_cavity: float
    by_points: Array


def _work(displacements: Array, forces: Array) -> float:
    """Im(uᴴ f), in double precision."""
    return float(np.vdot(displacements.astype(complex), forces.astype(complex)).imag)


def _leaf_of_points(band: Band) -> Array:
    grids = band.shapes.grids
    return np.repeat(np.array([grid.leaf for grid in grids], dtype=int), [grid.size for grid in grids])


def _share_of_edges(band: Band, number: int, squares: Array, frequency: float) -> float:
    """The edges' share of what leaf `number` loses, for the squared amplitudes (m, n)."""
    wall = band.wall
    leaf = wall.leaves[number]
    if not (wall.mechanisms.edge_share or leaf.is_masonry):
        return 0.0
    losses = []
    for has_edge_losses in (True, False):
        modes = plate(wall, leaf, band.x.sine_wavenumbers[:, None], band.y.sine_wavenumbers, frequency, has_edge_losses)
        losses.append(np.sum(modes.at(math.tau * frequency).imag * squares))
    return 1 - losses[1] / losses[0]


def _unsolved_motion(band: Band, state: DiffuseState) -> Array:
    """C G Cᵀ λ (loads, points), of the modes that feel no air. A mirrored wall's two leaves have the same C G Cᵀ."""
    leaves = band.at_points_of_a_half if band.problem.is_mirrored else band.at_points
    within = band.as_the_frame_feels(band.unsolved_receptance(state.frequency), state.frequency)
    (receptance,) = leaves.receptance(within, band.short_modes.at(state.frequency))
    by_leaf = state.on_frame.reshape(2 * len(state.on_frame), -1) if band.problem.is_mirrored else state.on_frame
    return (by_leaf @ receptance).reshape(state.on_frame.shape)


def _in_leaves(band: Band, state: DiffuseState) -> dict[str, float]:
    """Σ Im Z |u|² over the modes that are solved for, and -λᴴ Im(C G Cᵀ) λ for those that only the frame drives."""
    stiffness = band.leaf_stiffness(state.frequency)
    by_point = -np.sum(state.on_frame.conj() * _unsolved_motion(band, state), axis=0).imag
    leaf_of_points = _leaf_of_points(band)
    taken = {}
    at_edges = 0.0
    for number in range(len(band.wall.leaves)):
        squares = np.sum(np.abs(state.displacements[:, number]).astype(float) ** 2, axis=0)
        lost = float(np.sum(stiffness[number].imag * squares) + by_point[leaf_of_points == number].sum())
        share = _share_of_edges(band, number, squares, state.frequency)
        taken[f"leaf {number + 1}"] = (1 - share) * lost
        at_edges += share * lost
    return taken | {"edges": at_edges}


def _in_cavities(band: Band, state: DiffuseState) -> tuple[float, float, Array]:
    """What the cavities dissipate, vᴴ Im K v on the cosines, and what the last one gives to the last leaf.

    K holds the compliances of the thick leaves' faces. What those lose, for each leaf, is given third.
    """
    x, y = band.transforms
    on_cosines = turned(y.to_cosines(turned(x.to_cosines(state.displacements))))
    forces = band.chained(state.cavities).times(on_cosines)
    in_faces = np.zeros(len(band.wall.leaves))
    for near, faces in enumerate(state.cavities if band.thick_leaves else ()):
        pressures = (
            faces.near * on_cosines[:, near] + faces.cross * on_cosines[:, near + 1],
            faces.cross * on_cosines[:, near] + faces.far * on_cosines[:, near + 1],
        )
        for side, compliance in enumerate(band.compliances_beside(near, state.frequency)):
            in_faces[near + side] += _work(compliance * pressures[side], pressures[side])
    in_cavities = _work(on_cosines, forces) - in_faces.sum()
    return in_cavities, in_faces[-1] - _work(on_cosines[:, -1], forces[:, -1]), in_faces


def _in_loaded_face(band: Band, state: DiffuseState) -> float:
    """What the room's own load loses in the face of a thick first leaf."""
    if 0 not in band.thick_leaves:
        return 0.0
    return _work(band.thick_leaves[0].at(state.frequency).near * state.loads, state.loads)


def _in_frame(band: Band, state: DiffuseState) -> tuple[dict[str, float], Array]:
    """What members, links and the leaves' planes dissipate, and the frame's motion (points, loads) at the leaves."""
    frame = band.problem.frame
    omega = math.tau * state.frequency
    on_points = state.on_frame.T
    forces = state.frame.link_forces(on_points)
    lost = -frame.laws.compliances(omega).imag * np.sum(np.abs(forces).astype(float) ** 2, axis=1)
    is_film = frame.laws.are_of_kind(SqueezeFilm)
    taken = defaultdict(float, members=0.0, film=float(lost[is_film].sum()), fixings=float(lost[~is_film].sum()))
    for member, halves in zip(frame.mounted, band.frame_modes, strict=True):
        taken["members"] += member.loss(omega, halves, forces)
        for in_leaf in member.in_leaves:
            in_its_links = forces[member.links[:, in_leaf.links]]
            taken["leaves in plane"] += _work(in_leaf.receptance(omega) @ in_its_links, in_its_links)
    motion = state.frame.from_points(on_points)
    if len(frame.seats):
        motion += state.frame.from_seats(forces[frame.seats])
    return dict(taken), motion


def balance_of(band: Band, state: DiffuseState) -> Balance:
    first_leaf = state.displacements[:, 0]
    entering = _work(first_leaf, state.loads) - state.waves.radiated(first_leaf).sum()
    in_cavities, by_cavity, in_faces = _in_cavities(band, state)
    in_loaded_face = _in_loaded_face(band, state)
    entering += in_loaded_face
    in_faces[0] += in_loaded_face
    in_frame, at_points = _in_frame(band, state)
    radiated = float(state.waves.radiated(state.displacements[:, -1]).sum())
    taken = _in_leaves(band, state) | {"cavity": in_cavities} | in_frame | {RADIATED: radiated}
    for number, lost in enumerate(in_faces, 1):
        taken[f"leaf {number}"] += lost
    # The frame pushes a leaf with -λ.
    into_leaves = -np.sum(at_points.conj() * state.on_frame.T, axis=1).imag
    is_on_last_leaf = _leaf_of_points(band) == len(band.wall.leaves) - 1
    return Balance(entering, taken, by_cavity, into_leaves * is_on_last_leaf)
