"""How stiff a thin-walled stud is under a screw that is pushed into one flange, before the screw has pierced it."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.sparse.linalg import splu

from studwall.errors import InputError
from studwall.studs.extrusion import divide, extrude, mesh_profile
from studwall.studs.member import Port, Y, Z
from studwall.studs.probes import surface_probes
from studwall.studs.shell import shell_model
from studwall.studs.surface import Surface
from studwall.wall.base import MM
from studwall.wall.sections.outline import FLAT
from studwall.wall.sections.profile import Profile

# A usual stud's length. The flange sways over most of it.
LENGTH = 2.5
# The side of the square over which the screw's force is spread.
SCREW_WIDTH = 4 * MM
_ELEMENT = 5 * MM
# Slices grow from 4 mm under the screw to 0.4 m at the ends. Halving every element changes the stiffness by 2 %.
_SLICES = 24
_GROWTH = 5.6


def _graded_mesh(profile: Profile, length: float) -> Surface:
    surface = extrude(divide(profile.outline, _ELEMENT), 2.0, _SLICES)
    nodes = surface.nodes.copy()
    nodes[:, Y] = length / 2 * (1 + np.sinh(_GROWTH * (nodes[:, Y] - 1)) / np.sinh(_GROWTH))
    return replace(surface, nodes=nodes)


def _pierced_mesh(profile: Profile, length: float) -> Surface:
    """Holes need equal slices, so the elements are made larger if the holes allow it."""
    try:
        return mesh_profile(profile.model_copy(update={"element_mm": 2 * _ELEMENT / MM}), length)
    except InputError:
        return mesh_profile(profile, length)


@lru_cache(maxsize=4096)
def push_stiffness(profile: Profile, length: float = LENGTH) -> float:
    """k = 1/(fᵀ K⁻¹ f) in N/m, from the shell's stiffness K and a unit force f on the middle of leaf 1's flange.

    The other flange lies on its board, and cannot move. The force acts half-way along, or beside the hole that is
    nearest to there. The answer is linear, so it says nothing of the flange yielding.
    """
    height = length / 2
    if profile.holes:
        surface = _pierced_mesh(profile, length)
        height = min(profile.holes[0].heights(length), key=lambda hole: abs(hole - length / 2), default=height)
    else:
        surface = _graded_mesh(profile, length)
    _, stiffness, _ = shell_model(surface, profile.material).assemble()

    screw = Port(profile.flanges[0].centre, height, 0.0, SCREW_WIDTH, SCREW_WIDTH)
    force = surface_probes(surface, [screw]).toarray().ravel()
    is_held = np.zeros((len(surface.nodes), 6), dtype=bool)
    is_held[surface.nodes[:, Z] > profile.depth - FLAT, :3] = True
    free = np.flatnonzero(~is_held)

    # The matrix is positive definite, so it needs no pivoting, which would spoil the ordering.
    factors = splu(stiffness[free][:, free].tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    return float(1 / (force[free] @ factors.solve(force[free])))
